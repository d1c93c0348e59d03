//! The command `book`. `tests/python/test_book.py` compares it with python-chess.

use crate::util::{BAD_GAME, Dir, GAME, rows, run, sample};

const START: &str = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq -";

/// The movetext of each game of a book, on one line.
#[track_caller]
fn lines(args: &str, pgn: &str) -> String {
    let out = run(&format!("book -q --format pgn {args}"), pgn).clean();
    out.lines()
        .filter(|line| !line.starts_with('['))
        .flat_map(str::split_whitespace)
        .collect::<Vec<_>>()
        .join(" ")
}

/// The key, the move and the weight of each entry of a Polyglot book.
fn entries(pgn: &str) -> Vec<(u64, u16, u16)> {
    let dir = Dir::with("in.pgn", pgn);
    dir.run("book in.pgn -q -o book.bin").clean();
    let bytes = std::fs::read(dir.path("book.bin")).unwrap();
    let all = bytes.as_chunks().0.iter().copied().map(u128::from_be_bytes);
    all.map(|entry| ((entry >> 64) as u64, (entry >> 48) as u16, (entry >> 32) as u16)).collect()
}

#[test]
fn the_table_merges_transpositions_and_counts_a_game_once() {
    let games = "1. Nf3 Nf6 2. Ng1 Ng8 3. Nf3 1-0\n\n1. Nf3 Nf6 2. Nc3 Nc6 0-1\n\n1. Nc3 Nf6 2. Nf3 Nc6 1/2-1/2\n\n1. Nf3 *\n";
    assert_eq!(
        run("book -q --min-games 2", games).clean(),
        format!(
            "epd,uci,san,games,white_wins,draws,black_wins\n\
             rnbqkb1r/pppppppp/5n2/8/8/2N2N2/PPPPPPPP/R1BQKB1R b KQkq -,b8c6,Nc6,2,0,1,1\n\
             rnbqkbnr/pppppppp/8/8/8/5N2/PPPPPPPP/RNBQKB1R b KQkq -,g8f6,Nf6,2,1,0,1\n\
             {START},g1f3,Nf3,3,1,0,1\n"
        )
    );
    assert_eq!(
        run("book -q --min-games 3 --format jsonl", games).clean(),
        format!(
            r#"{{"epd":"{START}","uci":"g1f3","san":"Nf3","games":3,"white_wins":1,"draws":0,"black_wins":1}}"#
        ) + "\n"
    );
    run("book --min-games 3", games)
        .exits(0, "4 games read: 4 counted, 0 filtered, 0 rejected; 1 move in");
}

#[test]
fn the_options_choose_the_moves() {
    let count = |args: &str| {
        run(&format!("book -q --no-header --limit 1 {args}"), sample()).clean().lines().count()
    };
    assert_eq!([count(""), count("--plies 3..6"), count("--where side='w'")], [40, 4, 20]);
    let game = "1. e4 (1. d4) (1. e4) *";
    assert_eq!(
        rows("book --variations", game),
        format!("{START},d2d4,d4,1,0,0,0 {START},e2e4,e4,1,0,0,0")
    );
    assert_eq!(rows("book", game), format!("{START},e2e4,e4,1,0,0,0"));
}

#[test]
fn every_output_is_the_same_on_any_threads() {
    let dir = Dir::with("in.pgn", [sample(), BAD_GAME.into(), sample()].concat());
    for output in ["b.csv", "b.tsv.gz", "b.parquet", "b.bin", "b.pgn"] {
        let bytes = |args: &str| {
            dir.run(&format!("book in.pgn --variant standard -o {output} {args}"))
                .exits(1, "1 rejected");
            std::fs::read(dir.path(output)).unwrap()
        };
        assert!(bytes("-j1") == bytes("-j5 --chunk-bytes 2000"), "{output}");
        let stopped = bytes("--on-error stop -j5 --chunk-bytes 2000");
        dir.run(&format!("book in.pgn -o {output} --variant standard --limit 22")).ok();
        assert!(stopped == std::fs::read(dir.path(output)).unwrap(), "{output}");
    }
}

#[test]
fn pgn_has_the_most_played_move_first_and_each_note_once() {
    let games = "1. d4 {Solid} *\n\n1. e4! {Best} e5 *\n\n1. e4! $14 {Best\n} {By test} c5 (1... e5 2. f4) *\n";
    let expected = "1. e4 $1 $14 { Best } { By test } ( 1. d4 { Solid } ) 1... e5 ( 1... c5 ) *";
    assert_eq!(lines("", games), expected);
    assert_eq!(lines("", &games.repeat(2)), expected);
    assert_eq!(
        lines("--variations --strip comments,nags", games),
        "1. e4 ( 1. d4 ) 1... e5 ( 1... c5 ) 2. f4 *"
    );
    assert_eq!(lines("--min-games 2 --strip comments", games), "1. e4 $1 $14 *");
    assert_eq!(lines("--where san!='e4'", games), "1. d4 { Solid } *");
}

#[test]
fn pgn_gives_no_move_the_notes_of_another() {
    assert_eq!(lines("", "1. e4 (=) e5 ({two}) *"), "1. e4 { (=) } 1... e5 { ( two ) } *");
    assert_eq!(
        lines("--variations", "1. e4 e5 (1... e5 2. f4) 2. Nf3 *"),
        "1. e4 e5 2. Nf3 ( 2. f4 ) *"
    );
    let games = "1. e4 e5 ({[%eval -5]} 1... g5) *\n\n1. e4 g5 *\n";
    assert_eq!(lines("--variations", games), "1. e4 { [ %eval -5] } 1... g5 ( 1... e5 ) *");
    let out = run("book --variations --format pgn", "1. e4 (1. d4 Ke3 {[%eval 9]}) *").ok();
    assert!(out.contains("1. d4 { Ke3 [ %eval 9] }"), "{out}");
}

#[test]
fn a_book_of_a_book_is_the_same_book() {
    let games = "{Start} 1. e4 ({Or} 1. d4 ; a } b\n d5) e5 *\n\n1. d4 Nf6 (1... -- 2. c4) *\n\n\
        [FEN \"4k3/8/8/8/8/8/4P3/4K3 b - - 0 9\"]\n\n9... Kd7 *\n\n\
        [Variant \"Chess960\"]\n[FEN \"1rk5/8/8/8/8/8/8/1RK5 w Qq - 0 1\"]\n\n1. O-O-O *\n\n\
        [Variant \"Atomic\"]\n\n1. e4 *\n";
    let book = |pgn: &str| run("book -q --format pgn --variations --variant all", pgn).clean();
    assert_eq!(book(&book(games)), book(games));
    assert_eq!(
        lines("--variations --variant all", games),
        "{ Start } { Or } 1. d4 { a ) b } ( 1. e4 e5 ) 1... d5 ( 1... Nf6 ) ( 1... -- 2. c4 ) * \
         9... Kd7 * 1. O-O-O * 1. e4 *"
    );
}

/// The keys are those of the format's own description.
#[test]
fn a_polyglot_book_has_the_keys_moves_and_weights_of_the_format() {
    let book = entries("1. e4 d5 2. e5 f5 3. Ke2 1-0\n\n1. e4 1/2-1/2\n\n1. d4 0-1\n");
    let (e2e4, d2d4, e1e2) = (0o1434, 0o1333, 0o0414);
    assert_eq!(
        book[1..].iter().filter(|entry| entry.0 == 0x463b96181691fc9c).copied().collect::<Vec<_>>(),
        [(0x463b96181691fc9c, e2e4, 3), (0x463b96181691fc9c, d2d4, 1)]
    );
    assert!(
        book.contains(&(0x22a48b5a8e47ff78, e1e2, 2)) && book.is_sorted_by_key(|entry| entry.0)
    );

    let book = entries("[FEN \"r3k3/7P/8/8/8/8/8/4K2R w Kq - 0 1\"]\n\n1. O-O O-O-O 2. h8=N -- *");
    let mut moves: Vec<_> = book.iter().map(|entry| entry.1).collect();
    moves.sort_unstable();
    assert_eq!(moves, [0o0407, 0o7470, 0o16777]);
}

#[test]
fn a_polyglot_book_is_for_standard_chess() {
    let dir = Dir::with("in.pgn", format!("{GAME}[Variant \"Chess960\"]\n\n1. d4 *\n"));
    dir.run("book in.pgn -o b.bin").exits(1, "game 2: a Polyglot book is for standard chess alone");
    dir.run("book in.pgn -o b.bin --variant standard").exits(0, "3 moves");
    dir.run("book in.pgn -o b.bin --variant atomic").exits(2, "standard chess alone");
    dir.run("book in.pgn -o b.bin.gz").exits(2, "only text");
}

#[test]
fn a_book_stops_at_the_memory_limit() {
    let dir = Dir::with("in.pgn", sample());
    for output in ["b.csv", "b.bin", "b.pgn"] {
        dir.run(&format!("book in.pgn --unique-memory 2K -o {output}")).exits(2, "--plies");
    }
    assert_eq!(dir.list(""), ["in.pgn"]);
}

#[test]
fn a_lone_input_named_book_is_still_an_input() {
    assert!(Dir::with("book", GAME).run("book -q").clean().starts_with("game,ply,san,uci,fen\n"));
}
