use crate::{
    containers::zip,
    util::{Dir, GAME, rows, run},
};

#[test]
fn no_pgn_is_taken_for_a_table() {
    for title in [
        "White,Black,Moves",
        "Games, moves, and notes",
        "Opening, moves",
        "Moves; notes and more; 2024",
        "Moves",
        "PGN",
        "; PGN",
        "No\tMoves",
        "{\"id\": 1}\n{\"x\": 2}",
        "Tal, Mikhail",
        "{\"Immortal\": a game}",
        "{\"source\": \"club\"}",
        "[]",
        "% {\"moves\": \"e4\"}",
    ] {
        for games in [
            GAME,
            "[Event 'A']\n1. e4 e5 *\n",
            "1. e4 e5 {good, so far} 2. Nf3 *\n\n1. d4 {slow, but sure}\n2. c4 *\n",
            "1. e4 e5\n2. Nf3 Nc6\n",
            "1. e4 e5 2. Nf3 Nc6\n\n1-0\n",
            "1. e4 e5 2. Nf3 Nc6\n{The Spanish} 3. Bb5 a6\n1-0\n",
            "1. e4 e5 ; d4 is good\n2. Nf3 *\n",
            "1.\te4 e5\n2.\tNf3 Nc6\n",
            "e4 e5\nNf3 Nc6\n",
            "e4 e5 Nf3 Nc6\nBb5 a6\n",
        ] {
            let text = format!("{title}\n{games}");
            assert_eq!(run("-q", &text), run("-q --input-format pgn", &text), "{text}");
        }
    }
}

#[test]
fn nor_is_pgn_in_another_language() {
    for title in ["{Berlin, 1920}", "{\"Immortal\" game}"] {
        let text = format!("{title}\n1. e4 e5 2. Sf3 Sc6 {{gut, so}} 1-0\n");
        assert_eq!(rows("games -c plies --piece-letters KDTLS", text), "4");
    }
}

#[test]
fn a_table_may_have_one_column_or_no_record() {
    assert_eq!(
        rows("games -c line,plies", "moves\ne4 e5 Nf3\n\"d4 {a, b}\"\nc2c4\n"),
        "2,3 3,1 4,1"
    );
    assert_eq!(rows("games -c plies --moves-column moves", "moves\ne4 e5\nNf3\n"), "2 1");
    assert_eq!(rows("games", "white,moves\n"), "");
}

#[test]
fn a_named_format_is_not_second_guessed() {
    assert_eq!(rows("games -c plies --input-format csv", "Moves\ne4 e5\nNf3\n"), "2 1");
    assert_eq!(rows("-c tag:a,san --input-format tsv", "a\tb,moves,c\tmoves\nx\t\te4\n"), "x,e4");
    run("--input-format pgn", "white,moves\nx,hello\n").exits(1, "no games found");
    run("--input-format csv", "a;b\n1;2\n").exits(1, "Its columns are: a, b");
    run("--input-format json", GAME).exits(1, "bad JSON");
    run("--input-format parquet", GAME).exits(1, "it is not a Parquet file");
    run("--input-format xml", GAME).exits(2, "--input-format");
}

#[test]
fn a_folder_or_an_archive_gives_its_pgn_unless_a_format_is_named() {
    let (dir, json) = (Dir::new(), r#"{"moves": "c4"}"#);
    let members = [
        ("a.pgn", "1. e4 *"),
        ("b.CSV", "id,moves\n1,d4\n"),
        ("c/d.ndjson", json),
        ("_manifest.json", "{}"),
    ];
    members.iter().for_each(|(name, text)| dir.write(&format!("in/{name}"), text));
    dir.write("in.zip", zip(&members.map(|(name, text)| (name, text.as_bytes()))));
    for input in ["in", "in.zip"] {
        let moves = ["", "--input-format csv", "--input-format json"]
            .map(|format| dir.run(&format!("-q -c san --no-header {format} {input}")).clean());
        assert_eq!(moves, ["e4\n", "d4\n", "c4\n"]);
    }
    dir.run("in/c").exits(2, "no PGN files; for tables, give --input-format");
    dir.run("--input-format parquet in.zip").exits(1, "it has no Parquet file");
}

#[test]
fn inputs_of_several_formats_are_numbered_as_one() {
    let dir = Dir::with("a.pgn", GAME);
    dir.write("b", "id,moves\n1,d4\n");
    let run = dir.pipe(
        &["games", "-q", "-c", "game,file,line", "a.pgn", "b", "-", "a.pgn"],
        br#"{"moves": "c4"}"#,
    );
    assert_eq!(run.clean(), "game,file,line\n1,a.pgn,1\n2,b,2\n3,-,1\n4,a.pgn,1\n");
}
