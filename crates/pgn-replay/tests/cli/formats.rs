use std::{fs, io::Read};

use parquet::file::reader::{FileReader, SerializedFileReader};
use pgn_replay::{
    Format, Input, Options, Pipeline,
    options::{Command, Compression},
};
use serde_json::{Value, json};

use crate::util::{BAD_GAME, Dir, GAME, rows, run, sample};

const ODD: &str =
    "[White \"=a\tb \\\"c\\\"\"]\n[Date \"2024.05.31\"]\n\n1. e4! {[%clk 0:00:01.5]} e5 *";

#[test]
fn json_lines_have_real_types_and_unaltered_text() {
    let out =
        run("--format jsonl --start -c white,ply,san,date,clock,nags,is_check,moves,tag:X", ODD)
            .ok();
    let rows: Vec<Value> = out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let second = json!({
        "white": "=a\tb \"c\"", "ply": 1, "san": "e4", "date": "2024-05-31", "clock": 1.5, "nags": [1],
        "is_check": false, "moves": ["e2e4", "e7e5"], "tag:X": null,
    });
    assert_eq!((rows.len(), &rows[0]["san"], &rows[1]), (3, &Value::Null, &second));
    assert!(
        run("--format jsonl", GAME)
            .ok()
            .starts_with(r#"{"game":1,"ply":1,"san":"e4","uci":"e2e4","fen":"rnb"#)
    );
}

#[test]
fn tsv_quotes_and_guards_as_csv_does() {
    assert_eq!(rows("--format tsv -c white,san --plies 1..1", ODD), "\"'=a\tb \"\"c\"\"\"\te4");
}

#[test]
fn the_name_picks_the_format_and_the_compression() {
    let dir = Dir::with("in.pgn", sample().repeat(8));
    for format in ["csv", "tsv", "jsonl"] {
        let plain = dir.run(&format!("in.pgn --format {format}")).ok();
        dir.run(&format!("in.pgn -o out.{format}.zst -j3")).ok();
        dir.run(&format!("in.pgn -o OUT.{}.GZ", format.to_uppercase())).ok();
        let read = |name: String| fs::read(dir.path(&name)).unwrap();
        assert!(
            zstd::decode_all(&read(format!("out.{format}.zst"))[..]).unwrap() == plain.as_bytes()
        );
        let mut text = String::new();
        let packed = read(format!("OUT.{}.GZ", format.to_uppercase()));
        flate2::read::MultiGzDecoder::new(&packed[..]).read_to_string(&mut text).unwrap();
        assert!(text == plain);
    }
    dir.run("in.pgn -o out.pgn").exits(2, "annotate");
    dir.run("in.pgn -o out.csv.xz").exits(2, "can't write .xz");
    dir.run("in.pgn -o out.parquet.gz").exits(2, "compressed inside");
}

#[test]
fn binary_formats_are_the_same_bytes_for_any_thread_count() {
    // A wide column fills a row group with few rows.
    let padded = String::from_utf8(sample())
        .unwrap()
        .replace("[Site ", &format!("[Pad \"{}\"]\n[Site ", "x".repeat(4000)));
    let dir = Dir::with("in.pgn", padded.repeat(8));
    for name in ["out.parquet", "out.csv.zst"] {
        let [one, many] = [1, 6].map(|threads| {
            dir.run(&format!("in.pgn -c game,ply,fen,tag:Pad -o {name} -j{threads}")).ok();
            fs::read(dir.path(name)).unwrap()
        });
        assert!(one == many, "{name}");
    }
    let parquet =
        SerializedFileReader::new(fs::File::open(dir.path("out.parquet")).unwrap()).unwrap();
    assert!(parquet.num_row_groups() >= 4, "{}", parquet.num_row_groups());
}

/// Asserts that the parquet crate reads the rows that the same run writes as JSON.
fn assert_parquet_is_as_json(dir: &Dir, args: &str) {
    dir.run(&format!("{args} -o out.parquet")).ok();
    let file = SerializedFileReader::new(fs::File::open(dir.path("out.parquet")).unwrap());
    let line = |row: parquet::record::Row| {
        let cells = row.get_column_iter().map(|(name, cell)| format!("\"{name}\":{cell}"));
        format!("{{{}}}\n", cells.collect::<Vec<_>>().join(","))
    };
    let lines: String = file.unwrap().into_iter().map(|row| line(row.unwrap())).collect();
    assert!(
        !lines.is_empty() && lines == dir.run(&format!("{args} --format jsonl")).ok(),
        "{args}"
    );
}

#[test]
fn the_parquet_crate_reads_our_pages_of_moves() {
    // The rows of the start have no move. The long input needs several pages.
    let long = "1. Nf3 Nf6 2. Ng1 Ng8 3. e4 d5 4. exd5 *\n\n".repeat(9_000).into_bytes();
    let dir = Dir::with("in.pgn", [sample(), long].concat());
    for options in ["", "--start", "--start --where ply=0", "--mirror --chunk-bytes 2000"] {
        assert_parquet_is_as_json(&dir, format!("in.pgn -c san,uci {options}").trim_end());
    }
}

#[test]
fn the_parquet_crate_reads_our_pages_of_positions() {
    let dir = Dir::with("in.pgn", sample().repeat(3));
    // The pages are large, small enough to be joined, and of both kinds.
    for chunk_bytes in [1_000_000, 2_000, 9_000] {
        let args = format!("in.pgn --start -c fen_before,ply,epd --chunk-bytes {chunk_bytes}");
        assert_parquet_is_as_json(&dir, &args);
    }
}

#[test]
fn the_library_writes_the_bytes_of_the_command() {
    let dir = Dir::with("in.pgn", [&sample(), BAD_GAME.as_bytes()].concat());
    for (command, format, name) in [
        (Command::Plies, Format::Csv, "-o out.csv.gz"),
        (Command::Plies, Format::Parquet, "-o out.parquet"),
        (Command::Games, Format::Jsonl, "games -o out.jsonl"),
        (Command::Annotate, Format::Pgn, "annotate -o out.pgn"),
    ] {
        dir.run(&format!("{name} in.pgn --report report.json")).exits(1, "1 rejected");
        let mut options = Options::default();
        (options.command, options.compression) =
            (command, name.ends_with(".gz").then_some(Compression::Gzip));
        let (input, mut out) =
            (Input::reader("in.pgn", fs::File::open(dir.path("in.pgn")).unwrap()), Vec::new());
        let report = Pipeline::new(options).unwrap().write([input], format, &mut out).unwrap();
        assert!(out == fs::read(dir.path(name.rsplit(' ').next().unwrap())).unwrap(), "{name}");
        assert_eq!(json!(report), dir.json("report.json"));
    }
}

#[test]
fn completions_know_the_flags() {
    assert!(Dir::new().run("completions bash").clean().contains("--games-per-file"));
}

#[test]
fn the_systems_null_device_takes_any_number_of_outputs() {
    let null = if cfg!(windows) { "NUL" } else { "/dev/null" };
    let dir = Dir::with("in.pgn", GAME);
    assert_eq!(dir.run(&format!("in.pgn -q -o {null} --report {null}")).clean(), "");
    assert_eq!(dir.list(""), ["in.pgn"]);
}
