//! Options that must mean for a table what they mean for PGN.

use parquet::file::properties::WriterProperties;

use super::{parquet::sample_as_parquet, sample_as_csv, sample_as_json_lines};
use crate::{
    containers::gzip,
    util::{Dir, run, run_with, sample},
};

fn tables() -> [Vec<u8>; 4] {
    let parquet = sample_as_parquet(WriterProperties::builder(), 3);
    [sample_as_csv(b',').into(), sample_as_json_lines().into(), gzip(&parquet), parquet]
}

/// `--rejects` needs every tag.
#[test]
fn a_column_or_a_filter_alone_gets_the_tags_that_it_needs() {
    let arena = r#"{"Event": "Rated Blitz tournament", "Site": "lichess.org", "White": "a", "Black": "b", "Result": "1-0",
        "WhiteElo": 1500, "BlackElo": 1400, "UTCDate": "2024.05.06", "TimeControl": "180+2", "Termination": "Normal",
        "moves": "e4 {[%clk 0:01:30]} e5 {[%clk 0:03:00]} d4 {[%clk 0:01:29]} d5 {[%clk 0:03:01]}"}"#;
    let dir = Dir::with("a.json", arena);
    let listed = dir.run("columns").ok();
    let names = listed.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let columns: Vec<_> = names
        .filter(|name| !name.is_empty())
        .map(|name| format!("-c {}", name.replace("NAME", "site")))
        .collect();
    assert!(columns.len() > 70, "{listed}");
    let filters = [
        "--min-elo 1",
        "--since 2024",
        "--speed blitz",
        "--result 1-0",
        "--player b",
        "--tag site~.",
        "--sample 0.5",
    ];
    for option in columns.iter().map(String::as_str).chain(filters) {
        let alone = dir.run(&format!("-q {option} a.json")).ok();
        assert!(alone.lines().count() > 1, "{option}");
        assert_eq!(
            alone,
            dir.run(&format!("-q {option} --rejects bad.pgn a.json")).ok(),
            "{option}"
        );
    }
}

#[test]
fn filters_and_limits_choose_the_same_games() {
    for options in [
        &["--unique"][..],
        &["--limit", "3"],
        &["--where", "white_elo > 1 AND ply < 9"],
        &["--variations"],
    ] {
        let expected = run_with("", options, sample()).clean();
        assert!(
            tables()
                .iter()
                .all(|table| run_with("--chunk-bytes 999", options, table).clean() == expected)
        );
    }
}

#[test]
fn the_shares_have_each_game_once_with_its_line() {
    for table in tables() {
        let games = |more: &str| {
            run(&format!("games -q -c line,game_key --no-header {more}"), &table).clean()
        };
        for count in [2, 3, 50] {
            let shares: String =
                (0..count).map(|index| games(&format!("--shard {index}/{count}"))).collect();
            let mut found: Vec<_> = shares.lines().collect();
            if !table.starts_with(b"PAR1") {
                found.sort_by_key(|row| row.split(',').next().unwrap().parse::<u32>().unwrap());
            }
            assert_eq!(found, games("").lines().collect::<Vec<_>>());
        }
    }
}

#[test]
fn a_run_is_resumed_to_the_same_parts() {
    for table in tables() {
        let dir = Dir::with("in", table);
        dir.run("in -o whole --games-per-file 2").ok();
        dir.run("in -o cut --games-per-file 2").ok();
        let mut manifest = dir.json("cut/_manifest.json");
        for part in manifest["parts"].as_array_mut().unwrap().split_off(2) {
            let files = part["files"].as_object().unwrap().keys();
            files.for_each(|name| std::fs::remove_file(dir.path(&format!("cut/{name}"))).unwrap());
        }
        manifest["complete"] = false.into();
        dir.write("cut/_manifest.json", manifest.to_string());
        dir.run("in -o cut --games-per-file 2 --resume --moves-column White")
            .exits(2, "moves-column");
        dir.run("in -o cut --games-per-file 2 --resume --rejects bad.pgn").ok();
        assert_eq!(dir.list("cut"), dir.list("whole"));
        assert!(
            dir.list("cut")
                .iter()
                .all(|name| dir.read(&format!("cut/{name}")) == dir.read(&format!("whole/{name}")))
        );
    }
}

#[test]
fn random_damage_gives_the_same_result_however_it_is_cut() {
    let csv = "\u{feff}title\r\nwhite,moves,fen\r\né,\"1. e4 {a,\"\"b\"\"}\r\ne5\",\r\n,,\r\n\
               b,\"[Event \"\"é\"\"] d4\",\r\nc,['c4'],";
    let json = r#"{"games": [{"a": {"b": [1, {}]}, "moves": "e4 {\"é}"},
 {"lastMoveAt": 1, "clocks": [1, 2], "moves": ["d4"]}, null]}
{"pgn": "[Event 'é']\n\nc4 *", "x": NaN}
{"moves": "c4"}"#;
    let (marks, mut dice) = (b"\"\\,;:{}[]\r\n \xe9\0%(e", fastrand::Rng::with_seed(15));
    for (format, ending, table) in
        [("csv", "csv", csv), ("json", "json", json), ("lines", "txt", csv), ("", "pgn", json)]
    {
        let dir = Dir::new();
        for index in 0..300 {
            let mut bytes = table.repeat(2).into_bytes();
            for _ in 0..dice.usize(1..5) {
                let at = dice.usize(..bytes.len() - 1);
                bytes.splice(
                    at..at + dice.usize(..2),
                    dice.bool().then(|| marks[dice.usize(..marks.len())]),
                );
            }
            dir.write(&format!("in/{index}.{ending}"), &bytes[..bytes.len() - dice.usize(..20)]);
        }
        let format =
            if format.is_empty() { String::new() } else { format!("--input-format {format}") };
        let [whole, cut] = [1 << 20, 3].map(|bytes| {
            let run =
                dir.run(&format!("annotate -q {format} --chunk-bytes {bytes} --report r.json in"));
            (run.exits(1, &format!("in{}", std::path::MAIN_SEPARATOR)), dir.read("r.json"))
        });
        assert!(whole == cut, "{format}");
    }
}
