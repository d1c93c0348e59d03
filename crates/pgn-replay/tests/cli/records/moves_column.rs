//! Which column gives the moves, in every format that has columns.

use super::parquet::parquet_of;
use crate::util::{rows, run};

/// The same table as CSV, JSON Lines and Parquet. An empty cell is null.
fn in_each_format(csv: &str) -> [Vec<u8>; 3] {
    let mut lines = csv.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let names = lines.next().unwrap();
    let records: Vec<_> = lines.collect();
    let as_json = |cells: &Vec<&str>| {
        let values = cells.iter().map(|cell| Some(*cell).filter(|cell| !cell.is_empty()));
        format!("{}\n", names.iter().copied().zip(values).collect::<serde_json::Value>())
    };
    let json: String = records.iter().map(as_json).collect();
    [csv.into(), json.into(), parquet_of(&names, &records, 9)]
}

#[test]
fn an_empty_cell_gives_way_to_the_next_column_of_moves() {
    for table in in_each_format("pgn,movetext,moves\nd4,,e4\n,,e4 e5\nNA,c4,e4\n,,23\n") {
        assert_eq!(
            run("games -q --no-header -c sans,tag:moves", &table).ok(),
            "d4,e4\ne4 e5,\nc4,e4\n,23\n"
        );
        assert_eq!(
            run("games -q --no-header -c plies --moves-column pgn", &table).ok(),
            "1\n0\n0\n0\n"
        );
    }
}

#[test]
fn a_game_with_no_moves_does_not_hide_the_moves_in_another_column() {
    for table in in_each_format("pgn,moves\nd4,e4\n*,e4 e5\n1-0,c4\n*,\n") {
        let refused = run("games -q --no-header -c plies", &table);
        assert_eq!(refused.exits(1, "another has moves; name one with --moves-column"), "1\n0\n");
        let named = run("games -q --no-header -c plies --moves-column moves", &table);
        assert_eq!(named.ok(), "1\n2\n1\n0\n");
    }
    run("", r#"{"pgn": "[ECO \"B20\"]\n\n*", "moves": "e4 c5"}"#).exits(1, "another has moves");
}

#[test]
fn a_column_that_holds_no_moves_is_refused_once() {
    for cells in [["23", "1", "", "40.0"], ["a.pgn", "b.pgn", "c.pgn", ""]] {
        let csv: String = cells.iter().map(|cell| format!("x,{cell}\n")).collect();
        for table in in_each_format(&format!("white,moves\n{csv}")) {
            let run = run("games -q --no-header", table);
            assert_eq!(run.err.lines().count(), 1, "{}", run.err);
            assert_eq!(run.exits(1, "and not moves; name another with --moves-column"), "");
        }
    }
    assert_eq!(run("games -c plies --no-header", "white,moves\na,?\nb,?\nc,?\n").out, "0\n0\n0\n");
    run("", r#"{"moves": 23}"#).exits(1, "the column moves holds values such as '23'");
    for table in in_each_format("white,moves\na,23\nb,24\nc,25\nd,e4\n") {
        assert_eq!(run("games -q --no-header -c white", table).exits(1, "game 3"), "d\n");
    }
}

#[test]
fn a_puzzle_beside_its_game_needs_the_column_named() {
    let fen = "rnbqkbnr/pppp1ppp/8/4p3/4P3/8/PPPP1PPP/RNBQKBNR w KQkq - 0 2";
    let start = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 1";
    let full = format!("p,{fen},g1f3 b8c6,Nf3 Nc6,1. Nf3 Nc6,{start},60,100 200\n");
    let few = format!("{fen},g1f3 b8c6,1. Nf3 Nc6\n");
    for (csv, clocks) in [
        (
            format!(
                "PuzzleId,FEN,Moves,moves,movetext,initialFen,clock.initial,clocks\n{full}{full}"
            ),
            "1 2",
        ),
        (format!("FEN,Moves,movetext\n{few}{few}"), "- -"),
    ] {
        for table in in_each_format(&csv) {
            let refused = run("games -q --no-header", &table);
            assert_eq!(
                refused.err.lines().count(),
                if csv.starts_with("PuzzleId") { 1 } else { 2 }
            );
            assert_eq!(
                refused.exits(1, "--moves-column Moves for the puzzle, or --moves-column movetext"),
                ""
            );
            let first = |column: &str| {
                let options = "games -q --no-header --limit 1 -c start_fen,clocks --moves-column";
                run(&format!("{options} {column}"), &table).ok()
            };
            assert_eq!(first("Moves"), format!("{fen},- -\n"));
            assert_eq!(first("movetext"), format!("{start},{clocks}\n"));
        }
    }
    assert_eq!(rows("games -c start_fen", format!("fen,moves,movetext\n{few}")), fen);
    // Here `Moves` is a count, so the FEN is the game's own.
    for table in in_each_format(&format!("FEN,Moves,movetext\n{fen},1,2. Nf3 Nc6\n")) {
        for args in ["", "--moves-column movetext"] {
            assert_eq!(rows(&format!("games -c start_fen {args}"), &table), fen);
        }
    }
    run("", format!("PuzzleId,FEN,Moves,PGN\np,{few}")).exits(1, "--moves-column PGN for the game");
}

#[test]
fn a_record_is_not_taken_for_the_header() {
    for (table, expected) in [
        ("white,format,moves\na,PGN,e4\nb,PGN,d4\n", "a,1 b,1"),
        ("white,black,moves\nAn,b,\nc,An,e4 e5\n", "An,0 c,2"),
        ("white;format;moves\na;pgn;\nb;pgn;NA\n", "a,0 b,0"),
        ("Games, moves\nwhite,moves\nAn,e4\n", "An,1"),
        ("Games, moves\npgn,white\ne4,Moves\n", "Moves,1"),
        ("Games, moves\nmoves,white\n", ""),
    ] {
        for format in ["", "--input-format csv"] {
            let games = run(&format!("games -q --no-header -c white,plies {format}"), table).ok();
            assert_eq!(games.lines().collect::<Vec<_>>().join(" "), expected, "{table}");
        }
    }
    run("--input-format csv", "white,line\nAn,e4 e5\nb,d4 d5\n")
        .exits(1, "Its columns are: white, line");
    for (table, says) in [
        ("white,black,game\nMinh,An,\n", "Its columns are: white, black, game"),
        ("white,black,game\nMinh,An,\nLan,,1. e4\n", "Its columns are: white, black, game"),
        ("Minh,An,1. e4 e5\nBinh,,1. d4 d5\n", "no header"),
        ("1,Minh,An,1-0,e4 e5 Nf3\n", "no header"),
    ] {
        assert_eq!(run("games --no-header --input-format csv", table).exits(1, says), "");
    }
}
