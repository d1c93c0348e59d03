use std::{fs, io::Read, path::Path, process::Command};

use crate::util::{BAD_GAME, Dir, GAME, sample};

fn contents(dir: &Dir, folder: &str) -> Vec<(String, Vec<u8>)> {
    dir.list(folder)
        .into_iter()
        .map(|name| (name.clone(), fs::read(dir.path(folder).join(name)).unwrap()))
        .collect()
}

#[test]
fn each_part_covers_so_many_input_games() {
    let dir = Dir::with("in.pgn", [GAME, BAD_GAME, BAD_GAME, BAD_GAME, GAME].concat());
    dir.run("games in.pgn -c game --games-per-file 2 -o out").exits(1, "3 rejected");
    assert_eq!(dir.list("out"), ["_manifest.json", "part-000000.csv", "part-000002.csv"]);
    assert_eq!(dir.read("out/part-000002.csv"), "game\n5\n");
    assert_eq!(dir.json("out/_manifest.json")["complete"], true);
}

#[test]
fn splits_have_their_own_folders() {
    let dir = Dir::with("in.pgn", sample());
    let args = "games in.pgn -c game,split --split a=0.5,b=0.5 --no-header";
    dir.run(&format!("{args} --games-per-file 99 -o out.tsv")).ok();
    let whole = dir.run(&format!("{args} --format tsv")).ok();
    for split in ["a", "b"] {
        let own: String = whole.split_inclusive('\n').filter(|row| row.contains(split)).collect();
        assert_eq!(dir.read(&format!("out.tsv/split={split}/part-000000.tsv")), own);
    }
}

/// Kills a run that is certain to be unfinished: it is blocked on its pipe of rejected games.
fn kill_part_way(mut command: Command) {
    let mut child = command.args(["--rejects", "-"]).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut vec![0; 700_000]).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
}

#[test]
fn a_killed_run_resumes_to_the_same_files() {
    let bulky = BAD_GAME.replace('*', &format!("{{{}}} *", "x".repeat(300_000)));
    let dir =
        Dir::with("in.pgn", [&sample(), &b"Notes\n\n"[..], bulky.as_bytes()].concat().repeat(5));
    for (folder, extra) in
        [("csv.zst", "--sample 0.5"), ("parquet", "--unique --split a=0.5,b=0.5 --limit 100")]
    {
        let args = |name| {
            format!("in.pgn --games-per-file 7 --chunk-bytes 20000 {extra} -o {name}.{folder}")
        };
        let unbroken = dir.run(&args("whole"));
        kill_part_way(dir.command(&args("killed").split(' ').collect::<Vec<_>>()));
        let manifest = dir.json(&format!("killed.{folder}/_manifest.json"));
        assert!(manifest["complete"] == false && manifest["parts"].as_array().unwrap().len() > 2);

        // The second time there is nothing left to do.
        for _ in 0..2 {
            let resumed = dir.run(&(args("killed") + " --resume -j3"));
            let summary = |run: &crate::util::Run| {
                (
                    run.status,
                    run.err.lines().last().unwrap().split(" in ").next().map(str::to_owned),
                )
            };
            assert_eq!(summary(&resumed), summary(&unbroken));
            assert!(
                contents(&dir, &format!("killed.{folder}"))
                    == contents(&dir, &format!("whole.{folder}"))
            );
        }
    }
}

#[test]
fn resume_says_why_it_refuses() {
    let dir = Dir::with("in.pgn", GAME.repeat(3));
    let args = "--games-per-file 2 -o out";
    dir.run(&format!("in.pgn {args} --resume")).ok();
    dir.run(&format!("in.pgn {args}")).exits(2, "go on with --resume");
    dir.run(&format!("in.pgn {args} --resume --start")).exits(2, "--start was not given");
    dir.run(&format!("games in.pgn {args} --resume")).exits(2, "the plies table");
    dir.run(&format!("- {args} --resume")).exits(2, "is a pipe");
    dir.run("in.pgn --games-per-file 2 -o . --resume").exits(2, "not empty");
    for (name, status, saying) in [("Old", 0, ""), ("New", 2, "--openings")] {
        dir.write("list.tsv", format!("eco\tname\tpgn\nX\t{name}\t1. e4\n"));
        dir.run("in.pgn --games-per-file 2 -o named --openings list.tsv --resume")
            .exits(status, saying);
    }
    dir.write("in.pgn", GAME.repeat(3).replace("Nf3", "Nc3"));
    dir.run(&format!("in.pgn {args} --resume")).exits(2, "the inputs differ");
    dir.write("out/_manifest.json", "{\"version\": 99}");
    dir.run(&format!("in.pgn {args} --resume")).exits(2, "version 99");
}

/// Users have stored manifests like this one. It must open for ever.
#[test]
fn a_version_1_manifest_is_resumed() {
    let dir = Dir::with("in.pgn", [GAME, BAD_GAME, GAME].concat());
    dir.write(
        "out/_manifest.json",
        fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/manifest-1.json"))
            .unwrap(),
    );
    dir.write("out/part-000000.csv", "kept");
    dir.run("games in.pgn -c game,plies --no-header --games-per-file 2 -o out --resume")
        .exits(1, "2 written, 0 filtered, 1 rejected");
    assert_eq!(
        (dir.read("out/part-000000.csv"), dir.read("out/part-000001.csv")),
        ("kept".into(), "3,3\n".into())
    );
}
