//! Real games, which are other people's files and so lie outside the repository.

use std::fs;

use md5::{Digest, Md5};

use crate::{
    containers::pzstd,
    util::{Dir, repository, run},
};

fn games(name: &str) -> Vec<u8> {
    fs::read(repository().join("../shared/games").join(name)).unwrap()
}

#[test]
#[ignore = "needs ../shared"]
fn the_tables_are_those_of_python_chess_and_shakmaty() {
    for (name, sum) in [
        ("lichess-2025-05.pgn", "5c318ee4945d00c5479c4d0958471d0c"),
        ("twic-1599.pgn", "61a58827a6150fa5d73dd7f15c8914b9"),
    ] {
        let text = games(name);
        for threads in ["-j1", "-j2", "-j9"] {
            let args = format!("-q {threads}");
            for run in [
                run(&args, &text),
                run(&args, pzstd(&text, 100_000)),
                Dir::new().pipe(&["-q", threads, "-"], &text),
            ] {
                assert_eq!(
                    Md5::digest(run.clean())
                        .iter()
                        .map(|byte| format!("{byte:02x}"))
                        .collect::<String>(),
                    sum
                );
            }
        }
    }
}

/// Each of these was read, and is a fault of the file.
#[test]
#[ignore = "needs ../shared"]
fn messy_collections_lose_only_their_broken_games() {
    for (name, read, rejected) in [
        ("GM_games.pgn", 20, &[3][..]),
        ("chessdoctor.pgn", 55, &[36, 38, 39, 43]),
        ("d00_chess_informant.pgn", 103, &[]),
        ("hartwig.pgn", 29, &[]),
        ("russian_chess.pgn", 10, &[]),
        ("scarborough_2001.pgn", 385, &[]),
    ] {
        let dir = Dir::with("in.pgn", games(&format!("messy/{name}")));
        dir.run("check in.pgn --on-error skip --report report.json").ok();
        let report = dir.json("report.json");
        let faults = report["faults"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|fault| fault["severity"] != "warning");
        assert_eq!(
            faults.map(|fault| fault["game"].as_u64().unwrap()).collect::<Vec<_>>(),
            rejected,
            "{name}"
        );
        assert_eq!(report["games"]["read"], read, "{name}");
    }
}
