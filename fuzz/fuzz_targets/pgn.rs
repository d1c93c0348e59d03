//! Any bytes through the whole pipeline: no panic, and the same result however they are cut.

#![no_main]

use std::{io::Cursor, time::Duration};

use pgn_replay::internal::{Block, Input, Next, Stream, parse_job};

fn run(data: &[u8], flags: &[&str], chunk_bytes: &str) -> (String, Vec<String>) {
    let args = [&["pgn-replay"], flags, &["-", "-j1", "--chunk-bytes", chunk_bytes]].concat();
    let job = parse_job(args).expect("the flags are right");
    let input = Input::Stream { name: "fuzz".into(), reader: Box::new(Cursor::new(data.to_vec())) };
    let mut stream = Stream::start(job, vec![input]).expect("threads start");
    let (mut output, mut faults) = (Vec::new(), Vec::new());
    loop {
        match stream.poll(Duration::from_secs(1)).expect("no input is fatal") {
            Next::Batch(batch) => {
                for (_, block) in &batch.blocks {
                    let Block::Bytes(bytes) = block else { unreachable!("the format is text") };
                    output.extend_from_slice(bytes);
                }
                faults.extend(batch.faults.iter().map(ToString::to_string));
            }
            Next::Pending => {}
            Next::End => return (String::from_utf8(output).expect("the output is UTF-8"), faults),
        }
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    const MODES: [&[&str]; 4] = [
        &["-c", "game,ply,san,fen,tag:White", "--on-error", "keep", "--start"],
        &["check"],
        &["annotate", "--fen", "--judge", "--final-fen"],
        &[
            "-c",
            "game_key,line,date,speed,repetition,move_time,judgement,nags,comment",
            "--variations",
        ],
    ];
    let flags = MODES[data.len() % MODES.len()];
    let whole = run(data, flags, "1000000");
    // How much a decoder gives before it finds damage depends on how much it is asked for.
    if !whole.1.iter().any(|fault| fault.contains("can't be read to its end")) {
        assert_eq!(whole, run(data, flags, "16"));
    }
});
