use super::{FOOLS_MATE, assert_is_sample, kept_and_faults, sample_as_csv};
use crate::{
    containers::{gzip, pzstd, zip},
    util::{Dir, rows, rows_with, run},
};

#[test]
fn csv_is_read_as_people_save_it() {
    let plain = sample_as_csv(b',');
    let (header, records) = plain.split_once('\n').unwrap();
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    for table in [
        plain.clone(),
        sample_as_csv(b'|'),
        format!("Games, moves, and more\n\n{plain}"),
        format!("sep=;\r\n{}", sample_as_csv(b';').replace('\n', "\r\n")),
        plain.replace('\n', "\r"),
        format!(
            "\u{feff}Games, 2024\n,,\nMoves\n\n{}\n,,,\n\n{records} , ,\n\x1a",
            header.to_uppercase()
        ),
        format!("{header}\n\u{feff}{plain}{}\n", header.to_lowercase()),
    ] {
        assert_is_sample(table);
    }
    assert_is_sample(utf16(&format!("\u{feff}{}", sample_as_csv(b'\t'))));
    let bytes = plain.as_bytes();
    for packed in [gzip(bytes), pzstd(bytes, 999), zip(&[("games.csv", bytes)])] {
        assert_is_sample(&packed);
        assert!(Dir::new().pipe(&["-q", "-"], &packed).clean() == run("-q", bytes).clean());
    }
}

#[test]
fn each_record_is_utf8_or_windows_1252_unless_the_encoding_is_named() {
    let table = b"White,R\xe9gion,moves\nR\xe9ti,a,e4\nR\xc3\xa9ti,b,e4\n";
    assert_eq!(rows("games -c white,tag:Région", table), "Réti,a Réti,b");
    let table = b"White,moves\n\xd2\xe0\xeb\xfc,e4\n";
    assert_eq!(rows("games -c white --encoding windows-1251", table), "Таль");
}

#[test]
fn a_cell_holds_moves_in_any_form() {
    for cell in [
        FOOLS_MATE,
        "f3 e5 g4 Qh4#",
        "f2f3 e7e5 g2g4 d8h4",
        "['f3', 'e5', 'g4', 'Qh4#']",
        "['f3' 'e5'\n 'g4' 'Qh4#']",
        "[f3, e5, g4, Qh4#]",
        r#"[""f3"",""e5"",""g4"",""Qh4#""]"#,
        "[Event \"\"a\"\"]\n\n1. f3 {so, \"\"bad\"\"} e5\n\n2. g4 ; worse\nQh4# 0-1\n\n",
    ] {
        assert_eq!(rows("-c san", format!("id,moves\n1,\"{cell}\"\n")), "f3 e5 g4 Qh4#", "{cell}");
    }
}

#[test]
fn the_moves_are_in_the_first_known_column_or_in_the_named_one() {
    let table = "AN,Moves,line,MoveText\ne4,d4,c4,Nf3\n";
    assert_eq!(rows("-c san,tag:an", table), "Nf3,e4");
    assert_eq!(rows("-c san,tag:movetext --moves-column LINE", table), "c4,Nf3");
    run("--moves-column pgn", table)
        .exits(1, "no column 'pgn', which --moves-column names. Its columns are: AN, Moves, line");
}

#[test]
fn columns_are_tags_and_the_usual_spellings_fill_the_standard_ones() {
    let table = "White Elo,black_rating,white_name,white_id,Winner,Rating (W),tag:Board,date,,moves\n\
                 1500.0,\"1,600\",'-Tal-,7,Draw,a \\ b,2,2024-05-06 12:00:00,x,e4\n";
    let columns = [
        "-c",
        r#"white_elo,black_elo,white,result,date,tag:white_id,tag:Board,w="tag:Rating (W)""#,
    ];
    let run = crate::util::run_with("games --verbatim --no-header", &columns, table);
    assert_eq!(run.ok(), "1500,1600,-Tal-,1/2-1/2,2024-05-06,7,2,a \\ b\n");
    assert_eq!(
        rows_with(
            "games -c white",
            &["--tag", "Black Elo=9"],
            "white,Black Elo,moves\na,8,e4\nb,9,e4\n"
        ),
        "b"
    );
}

#[test]
fn a_value_in_doubt_is_absent_and_counted() {
    let dir = Dir::with("a.csv", "date,winner,moves\n06/05/2024,north,e4\n25/05/2024,NA,e4\n");
    let run = dir.run("games -c date,result --no-header --report r.json a.csv");
    assert_eq!(run.exits(0, "a.csv:2: game 1: warning: [Date \"06/05/2024\"]"), ",\n2024-05-25,\n");
    assert_eq!(dir.json("r.json")["fault_counts"][0]["count"], 2);
}

#[test]
fn a_column_fen_is_the_start_only_if_nothing_else_could_be() {
    let (fen, start) = (
        "4k3/8/8/8/8/8/4P3/4K3 w - - 0 9",
        "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 1",
    );
    for (table, expected) in [
        (format!("fen,moves\n{fen},e4\n"), format!("{fen},")),
        (format!("fen,pgn\n{fen},\"[Event \"\"a\"\"] e4\"\n"), format!("{start},{fen}")),
        (format!("FEN,initialFen,pgn\n{fen},,\"[Event \"\"a\"\"] e4\"\n"), format!("{fen},")),
        (format!("fen,rules,moves\n{fen},chess,e4\n"), format!("{start},{fen}")),
        (format!("fen,start_fen,moves\n{start},{fen},e4\n"), format!("{fen},{start}")),
    ] {
        assert_eq!(rows("games -c start_fen,tag:OtherFEN", table), expected);
    }
}

#[test]
fn a_bad_record_loses_that_game_alone() {
    for (record, cause) in [
        ("b,1. e4 e5 2. Ke3", "2. Ke3"),
        ("b,e4,e5", "the header has 2 cells, and the record 3"),
        ("b", "and the record 1"),
        ("Tal, e4,", "and the record 3"),
        (&format!("b,e4{}", ",".repeat(2000)), "far more cells"),
        ("b,\"e4 e5", "bad CSV: a quote is n"),
        ("b,\"e4\" e5", "a quote is not closed where its cell ends"),
        ("b,\"1. e4 1-0 [Event \"\"x\"\"] 1. d4\"", "more than one game"),
        ("b,1. e4 1-0 1. d4", "follows the result"),
        ("b,hello", "hello: not a move"),
    ] {
        for later in ["c,\nd,d4 d5\n", "\"c\",\"\"\n\"d\",\"d4\td5\"\n"] {
            let (kept, faults) =
                kept_and_faults(format!("white,moves\na,\"e4\ne5\"\n{record}\n{later}"));
            assert_eq!(kept, "1,2,a,2 3,5,c,0 4,6,d,2", "{record}");
            assert!(faults.starts_with("in.pgn:4: game 2: ") && faults.contains(cause), "{faults}");
            assert_eq!(faults.lines().filter(|line| !line.contains("has no moves")).count(), 1);
        }
    }
    run("--min-elo 2000", "white,moves\na,e4\nb,e4,e5\n").exits(1, "and the record 3");
}

#[test]
fn the_lines_of_a_broken_game_of_pgn_are_no_records() {
    let game = |event: &str| {
        format!("\"[Event \"\"{event}\"\"]\n[White \"\"Tal, M\"\"]\n\n1. d4 {{a, b}}\nd5\nc4 *\"\n")
    };
    for (header, id) in [("pgn", ""), ("id,pgn", "7,")] {
        let records = ["a", "5\" board", "c"].map(|event| format!("{id}{}", game(event)));
        let (kept, faults) = kept_and_faults(format!("{header}\n{}", records.concat()));
        assert_eq!((&*kept, faults.lines().count()), ("1,2,\"Tal, M\",3 3,14,\"Tal, M\",3", 1));
    }
}

#[test]
fn no_record_after_a_broken_one_is_passed_over() {
    for (table, kept, rejected) in [
        ("white,moves\na,\"e4\nO\"Hara,d4\n", "2,3,\"O\"\"Hara\",1", 1),
        ("white,moves\na,\"e4\nb,d4,x\nc,c4\n", "3,4,c,1", 2),
        ("white,moves\na,\"e4\n\"b\nc\",d4\n", "2,3,b c,1", 1),
        ("white,pgn\na,\"[Event \"\"x\"\"]\n\n1. e4\nb,1. d4\n", "2,5,b,1", 1),
        ("white,moves\na,\"e4\ne5\"\nb,d4 d5\nc4 c6\nNc3\"\nc,c4\n", "1,2,a,2 3,7,c,1", 1),
    ] {
        let games = run("games -q --no-header --input-format csv -c game,line,white,plies", table);
        assert_eq!(games.err.lines().count(), rejected, "{table}");
        assert_eq!(games.out.lines().collect::<Vec<_>>().join(" "), kept);
    }
}

#[test]
fn a_delimiter_may_end_every_record() {
    let run = run("games -c white,plies --no-header", "moves,white\ne4,a,\nNA,b,\n");
    assert_eq!(run.exits(0, "1 record has no moves"), "a,1\nb,0\n");
}

#[test]
fn a_second_header_with_other_columns_ends_the_table() {
    for header in ["black,white,moves", "event,site,moves", "moves,white,black"] {
        let (kept, faults) =
            kept_and_faults(format!("white,black,moves\na,b,e4\n{header}\nb,a,e4\n"));
        assert_eq!((&*kept, faults.contains("a second header")), ("1,2,a,1", true));
    }
}

#[test]
fn a_truncated_file_says_so_and_names_its_format() {
    for (rest, kept) in [("\"1. d4 d", ""), ("1. d4", ""), ("1. d4,b", " 2,3,b,1")] {
        let (games, faults) = kept_and_faults(format!("moves,white\ne4,a\n{rest}"));
        assert_eq!(games, format!("1,2,a,1{kept}"));
        assert!(faults.contains("CSV") && faults.contains("may be truncated"), "{faults}");
    }
    let (table, whole) =
        (gzip(sample_as_csv(b',').as_bytes()), run("-q", sample_as_csv(b',')).clean());
    let out = run("-q", &table[..table.len() * 2 / 3]).exits(1, "the CSV file is truncated");
    assert_eq!(whole.strip_prefix(&out).unwrap().split(',').nth(1), Some("1"));
}

#[test]
fn a_record_past_the_limit_is_refused_and_the_next_is_read() {
    let filler = format!("{}\n", "x".repeat(999)).repeat(20_000);
    for (cell, lines) in [(format!("\"e4 {{{filler}}}\""), 20_000), ("x".repeat(20 << 20), 0)] {
        let run = run(
            "games -q -c game,line --no-header",
            format!("white,moves\na,e4\nb,{cell}\nc,d4\n"),
        );
        assert_eq!(
            run.exits(1, "in.pgn:3: game 2: the record has more text"),
            format!("1,2\n3,{}\n", 4 + lines)
        );
    }
    let later = format!("{},d4\n", "c".repeat(996)).repeat(20_000);
    let run = run("games -q -c game --no-header", format!("white,moves\na,e4\nb,\"e4\n{later}"));
    assert_eq!(run.exits(1, "never closed").lines().count(), 20_001);
}
