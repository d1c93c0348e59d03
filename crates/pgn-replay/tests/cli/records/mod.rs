//! Games in tables. `tests/python/test_tables.py` has the files that other programs write.

mod apis;
mod cells;
mod csv;
mod damage;
mod detection;
mod json;
mod moves_column;
mod output;
mod parquet;
mod running;

use crate::util::{rows, run, run_with, sample};

const FOOLS_MATE: &str = "1. f3 e5 2. g4 Qh4#";

/// A game of the sample: its tags, and its movetext with the line breaks that it has there.
pub struct Game {
    tags: Vec<(String, String)>,
    movetext: String,
}

/// The columns of the tables that are made from the sample. The moves come last.
const NAMES: [&str; 10] = [
    "Event",
    "Site",
    "Date",
    "White",
    "Black",
    "WhiteElo",
    "TimeControl",
    "Variant",
    "FEN",
    "movetext",
];
const COMPARED: &str = "-q -c game,fen,clock,eval_cp,move_time,player,white_elo,date,speed,result";

impl Game {
    fn cells(&self) -> Vec<&str> {
        let tag =
            |name: &&str| self.tags.iter().find(|tag| tag.0 == *name).map_or("", |tag| &*tag.1);
        NAMES[..NAMES.len() - 1].iter().map(tag).chain([&*self.movetext]).collect()
    }
}

fn sample_games() -> Vec<Game> {
    let (text, mut games) = (String::from_utf8(sample()).unwrap(), Vec::<Game>::new());
    for line in text.lines().filter(|line| !line.is_empty()) {
        let tag = line.strip_prefix('[').and_then(|tag| tag.strip_suffix("\"]")?.split_once(" \""));
        if tag.is_some() && games.last().is_none_or(|game| !game.movetext.is_empty()) {
            games.push(Game { tags: Vec::new(), movetext: String::new() });
        }
        let game = games.last_mut().unwrap();
        match tag {
            Some((name, value)) => game.tags.push((name.into(), value.into())),
            None => game.movetext.extend([line, "\n"]),
        }
    }
    assert!(games.len() > 5);
    games
}

fn sample_as_csv(delimiter: u8) -> String {
    let mut writer = ::csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
    writer.write_record(NAMES).unwrap();
    sample_games().iter().for_each(|game| writer.write_record(game.cells()).unwrap());
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

fn sample_as_json() -> Vec<serde_json::Value> {
    let record = |game: &Game| {
        NAMES.into_iter().zip(game.cells()).filter(|cell| !cell.1.is_empty()).collect()
    };
    sample_games().iter().map(record).collect()
}

fn sample_as_json_lines() -> String {
    sample_as_json().iter().map(|record| format!("{record}\n")).collect()
}

/// Checks that a table has the sample's rows, however it is cut into chunks.
#[track_caller]
fn assert_is_sample(table: impl AsRef<[u8]>) {
    let expected = run(COMPARED, sample()).clean();
    for more in ["", "--chunk-bytes 1 -j3"] {
        assert!(run(&format!("{COMPARED} {more}"), &table).clean() == expected, "{more}");
    }
}

/// The games that a table keeps, as `game,line,white,plies`, and its faults. Neither depends on the chunks.
#[track_caller]
fn kept_and_faults(table: impl AsRef<[u8]>) -> (String, String) {
    let [whole, cut] = ["", "--chunk-bytes 1"].map(|more| {
        run_with(&format!("games -c game,line,white,plies --no-header {more}"), &[], &table)
    });
    assert_eq!(whole, cut);
    assert_eq!(whole.status, i32::from(whole.err.lines().any(|line| !line.contains("warning"))));
    (whole.out.lines().collect::<Vec<_>>().join(" "), whole.err)
}

#[test]
fn lines_are_games_only_when_asked_for() {
    let text = "\u{feff}e4 e5\r\n\r\n  \r\n;1.d4 Nf6 2.c4\r\nd2d4 Ke3\r\n1. Nf3 *";
    let games = run("games --input-format lines -q --no-header -c game,line,plies", text);
    assert_eq!(games.exits(1, "in.pgn:5: game 3: 1... Ke3"), "1,1,2\n2,4,3\n4,6,1\n");
    assert_eq!(rows("games -c plies", "e4 e5\nNf3 Nc6\n"), "4");
    run("--input-format lines", "e4 e5\nd4 d").exits(1, "may be truncated");
}
