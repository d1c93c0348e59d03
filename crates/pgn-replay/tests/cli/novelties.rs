//! `--book`, with its two columns and its part in a review.

use crate::util::{Dir, GAME};

const BOOK: &str = "1. e4 e5 (1... c5 2. Nf3 d6) 2. Nf3 Nc6 3. Bb5 *\n";

/// A folder with the games, and with [`BOOK`] as PGN, as a table and in the Polyglot format.
fn with_books(games: &str) -> Dir {
    let dir = Dir::with("in.pgn", games);
    dir.write("book.pgn", BOOK);
    dir.run("book book.pgn --variations -q -o book.BIN").clean();
    dir.run("games book.pgn -c pgn -q -o book.parquet").clean();
    dir
}

#[test]
fn a_line_has_one_novelty_and_may_come_back_into_the_book() {
    let dir =
        with_books("1. e4 c5 (1... e5 2. Bc4 Nc6) 2. Nf3 *\n\n1. Nf3 Nc6 2. e4 e5 3. Bb5 a6 *\n");
    for book in ["book.pgn", "book.BIN", "book.parquet"] {
        let sans = |args: &str| {
            dir.run(&format!("in.pgn -q --book {book} --template {{san}} {args}"))
                .clean()
                .replace('\n', " ")
        };
        assert_eq!(sans("--where in_book"), "e4 c5 Nf3 Bb5 ", "{book}");
        assert_eq!(sans("--where is_novelty --variations"), "Bc4 Nf3 ", "{book}");
        assert_eq!(sans("--where in_book --mirror --limit 1"), "e4 c4 Nf3 ", "{book}");
    }
}

#[test]
fn a_polyglot_book_says_nothing_of_a_variant() {
    let dir = with_books("[Variant \"Atomic\"]\n\n1. e4 *\n");
    let run = |book| {
        dir.run(&format!("in.pgn --variant all -c in_book,is_novelty --no-header --book {book}"))
    };
    assert_eq!(run("book.BIN").exits(0, "standard chess"), ",\n");
    assert_eq!(run("book.pgn").ok(), "false,true\n");
}

#[test]
fn a_damaged_book_is_refused_by_name() {
    let dir = with_books(GAME);
    let book = std::fs::read(dir.path("book.BIN")).unwrap();
    let compressed = zstd::encode_all(&crate::util::sample()[..], 1).unwrap();
    for (name, bytes, saying) in [
        ("cut.bin", &book[..book.len() - 1], "truncated"),
        ("unsorted.bin", &[&book[16..], &book[..16]].concat()[..], "not sorted"),
        ("zeros.bin", &[0; 1 << 17][..], "entries for one position"),
        ("cut.pgn.zst", &compressed[..compressed.len() / 2], "truncated"),
        ("misnamed.book", &book[..], "can't serve as a book"),
    ] {
        dir.write(name, bytes);
        let run = dir.run(&format!("in.pgn -c in_book --book {name} -o out.csv"));
        assert!(run.err.contains(name) && !dir.path("out.csv").exists(), "{}", run.err);
        run.exits(2, saying);
    }
    dir.run("in.pgn -c in_book --book missing.bin").exits(2, "missing.bin");
    dir.run("extract in.pgn --book book.pgn -o book.pgn").exits(2, "also an input");
}

#[test]
fn an_illegal_or_deleted_move_in_a_book_is_passed_over() {
    let dir = Dir::with("in.pgn", "1. e4 *\n\n1. d4 e5 *\n\n1. c4 *\n");
    let entry = |code: u128, weight: u128| {
        (0x463b96181691fc9c << 64 | code << 48 | weight << 32).to_be_bytes()
    };
    dir.write(
        "b.bin",
        [entry(0o1454, 9), entry(0, 9), entry(0o1333, 1), entry(0o1232, 0)].concat(),
    );
    assert_eq!(dir.run("in.pgn -q --book b.bin --where in_book -c san").clean(), "san\nd4\n");
    dir.write("b.pgn", "1. d4 Ke3 *\n\n1. c4 *\n");
    let out = dir.run("in.pgn --book b.pgn --where in_book -c san");
    assert_eq!(out.exits(0, "b.pgn:1: game 1: warning: in the book: 1... Ke3"), "san\nd4\nc4\n");
}

#[test]
fn a_review_marks_the_novelty_and_judges_no_move_of_the_book() {
    let dir =
        with_books("1. e4 {[%eval 0.2]} e5 {[%eval 9]} 2. Qh5 {[%eval 0]} Nc6 {[%eval 0]} *\n");
    let review =
        |input: &str, args: &str| dir.run(&format!("annotate {input} -q --review {args}")).clean();
    let plain = review("in.pgn", "");
    assert!(plain.contains("e5 $4") && !plain.contains("$146"), "{plain}");
    let with_book = review("in.pgn", "--book book.BIN");
    assert!(!with_book.contains("e5 $4") && with_book.contains("Qh5 $4 $146"), "{with_book}");

    dir.write("reviewed.pgn", &with_book);
    assert_eq!(review("reviewed.pgn", "--book book.pgn"), with_book);
    assert_eq!(review("reviewed.pgn", ""), plain);
    // Users store the mark. Its hash is that of the text which `docs/formats.md` defines.
    dir.write("in.pgn", "1. d4 {[%eval 0.2]} *\n");
    assert!(review("in.pgn", "--book book.BIN").contains("d4 $146 { [%review 1,0,146,9b1d03] }"));
    // A novelty that the author has marked stays the author's.
    dir.write("in.pgn", "1. d4 $146 {[%eval 0.2]} *\n");
    dir.write("reviewed.pgn", review("in.pgn", "--book book.BIN"));
    assert!(
        dir.run("extract reviewed.pgn --strip review").ok().contains("d4 $146 { [%eval 0.2] } *")
    );
}

#[test]
fn a_missing_or_unused_book_gets_a_warning() {
    let dir = with_books(GAME);
    dir.run("in.pgn -c is_novelty").exits(0, "is_novelty is empty without --book");
    dir.run("in.pgn --book book.pgn").exits(0, "nothing needs --book");
    for empty in ["empty.bin", "empty.pgn"] {
        dir.write(empty, "");
        dir.run(&format!("in.pgn -c in_book --book {empty}")).exits(0, "the book has no moves");
    }
}

#[test]
fn a_resumed_run_needs_the_same_book() {
    let dir = with_books(GAME);
    let command = "in.pgn -q -c in_book --book book.pgn --games-per-file 1 --resume -o out";
    dir.run(command).clean();
    dir.run(command).clean();
    dir.write("book.pgn", GAME);
    dir.run(command).exits(2, "book.pgn is not what");
}
