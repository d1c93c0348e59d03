//! The PGN that is written from tables.

use serde_json::json;

use super::{COMPARED, sample_as_csv};
use crate::util::{Dir, rows, run, sample};

#[test]
fn extract_and_annotate_give_the_same_games_as_pgn() {
    for command in ["extract", "annotate"] {
        let pgn = run(&format!("{command} -q"), sample_as_csv(b',')).clean();
        assert!(run(COMPARED, pgn).clean() == run(COMPARED, sample()).clean());
    }
}

#[test]
fn tags_have_the_standard_names_and_forms() {
    let table = "_id,white,Black Elo,utcdate,FEN,note,NOTE,moves\n\
                 7,\"a \"\"b\"\"\nc\\\",900.0,2024-05-06,4k3/8/8/8/8/8/4P3/4K3 w - - 0 1,x,y,e2e4\n";
    let expected = r#"[White "a \"b\" c\\"]
[UTCDate "2024.05.06"]
[BlackElo "900"]
[FEN "4k3/8/8/8/8/8/4P3/4K3 w - - 0 1"]
[X_id "7"]
[note_6 "x"]
[NOTE "y"]
[SetUp "1"]

1. e4 *

"#;
    assert_eq!(run("extract -q", table).clean(), expected);
}

#[test]
fn rejects_keep_the_game_of_a_record_or_else_its_text() {
    let dir = Dir::with("a.csv", "white,moves\na,e4\nb,\"1. e4 e5\n2. Ke3\"\nc,d4,d5\n");
    dir.run("--rejects bad.pgn a.csv").exits(1, "Ke3");
    assert_eq!(
        dir.read("bad.pgn"),
        "[White \"b\"]\n\n1. e4 e5 2. Ke3 *\n\n[Event \"?\"]\n\n% c,d4,d5\n*\n\n"
    );
}

#[test]
fn no_cell_starts_a_game_or_adds_a_tag_or_ends_a_comment() {
    let parts = [
        "e4 ",
        "e5 ",
        "1. d4 ",
        "Ke3 ",
        "1-0",
        "*",
        "\n",
        "\n\n",
        "\r",
        " ",
        "{",
        "}",
        "{a}",
        "(",
        ")",
        ";",
        "%",
        "\"]",
        "\\",
        "[Evil \"x\"]",
        "[Evil x]",
        "[%clk 0:01:00]",
        "\u{a0}",
        "\u{feff}",
    ];
    let mut dice = fastrand::Rng::with_seed(15);
    let mut text =
        || (0..dice.usize(..7)).map(|_| parts[dice.usize(..parts.len())]).collect::<String>();
    let records: Vec<_> = (0..3000)
        .map(|index| json!({"Round": index, "White": text(), format!("a{}", text()): text(), "moves": format!("c4 {}", text())}))
        .collect();
    let dir = Dir::with("a.json", json!(records).to_string());
    let annotated =
        dir.run("annotate --on-error skip --rejects bad.pgn --report r.json a.json").ok();
    let rejected = dir.json("r.json")["games"]["rejected"].as_u64().unwrap();
    assert!((500..2800).contains(&rejected));
    for (pgn, games) in [(annotated, 3000), (dir.read("bad.pgn"), rejected)] {
        let back = Dir::with("a.pgn", pgn);
        back.run("games --on-error skip --tag Round~. --tag Evil!~. --report r.json a.pgn").ok();
        let counts = &back.json("r.json")["games"];
        assert_eq!((&counts["read"], &counts["filtered"]), (&json!(games), &json!(0)));
    }
    assert_eq!(
        rows("-c comment", json!({"moves": "e4 {a\n\n[Event \"b\"]}"}).to_string()),
        r#""a [Event ""b""]""#
    );
}
