//! Arrow batches, text to a writer, and an encoder of the caller's own.

use std::io::{self, Cursor, Write};

use pgn_replay::{
    BatchSender, Encoder, Format, Game, Input, Unplayed,
    arrow_array::{cast::AsArray, types::Int32Type},
};

use crate::util::{BAD_GAME, GAME, pipeline, text};

#[test]
fn arrow_batches_have_the_schema_and_all_rows() {
    let pipeline = pipeline("columns=ply,fen chunk_bytes=20");
    let mut plies = Vec::<i32>::new();
    for batch in pipeline.record_batches(text(GAME.repeat(3))).unwrap().map(Result::unwrap) {
        assert_eq!(batch.schema(), pipeline.schema());
        plies.extend(batch["ply"].as_primitive::<Int32Type>().values());
    }
    assert_eq!(plies, [1, 2, 3].repeat(3));
}

#[test]
fn any_reader_may_be_compressed() {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packed.write_all(GAME.as_bytes()).unwrap();
    let (input, mut out) =
        (Input::reader("a.gz", Cursor::new(packed.finish().unwrap())), Vec::new());
    let report =
        pipeline("columns=file,san plies=3").write([input], Format::Jsonl, &mut out).unwrap();
    assert_eq!((&out[..], report.counts.rows), (&b"{\"file\":\"a.gz\",\"san\":\"Nf3\"}\n"[..], 1));
}

/// Sends each move at once, and keeps what was not played.
#[derive(Clone, Default)]
pub struct Words(Vec<String>);

impl Encoder for Words {
    type Batch = Vec<String>;

    fn encode(&mut self, game: &Game, sender: &mut BatchSender<Vec<String>>) -> io::Result<()> {
        for played in game.plies().filter_map(|ply| ply.played()) {
            self.0.push(played.san.to_string());
            sender.send(std::mem::take(&mut self.0))?;
        }
        if game.tag("Fail").is_some() { Err(io::Error::other("as asked")) } else { Ok(()) }
    }

    fn take_batch(&mut self) -> io::Result<Option<Vec<String>>> {
        Ok(Some(std::mem::take(&mut self.0)))
    }

    fn pass_through(&mut self, unplayed: &Unplayed) {
        self.0.push(unplayed.text().into());
    }
}

#[test]
fn an_encoder_sees_all_the_input_in_order_and_may_end_the_run() {
    let run =
        pipeline("").start(text(["Notes\n\n", GAME, BAD_GAME].concat()), Words::default()).unwrap();
    assert_eq!(
        run.flat_map(Result::unwrap).collect::<Vec<_>>(),
        ["Notes", "e4", "e5", "Nf3", BAD_GAME.trim_end()]
    );
    let run = pipeline("").start(text("[Fail \"1\"]\n\n1. e4 *"), Words::default()).unwrap();
    assert!(run.last().unwrap().unwrap_err().to_string().ends_with("as asked"));
}
