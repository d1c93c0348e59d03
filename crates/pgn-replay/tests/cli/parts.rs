use std::{fs, io::Read, process::Command};

use serde_json::{Value, json};

use crate::util::{BAD_GAME, Dir, GAME, sample};

fn contents(dir: &Dir, folder: &str) -> Vec<(String, Vec<u8>)> {
    dir.list(folder)
        .into_iter()
        .map(|name| (name.clone(), fs::read(dir.path(folder).join(name)).unwrap()))
        .collect()
}

fn edit_manifest(dir: &Dir, edit: impl FnOnce(&mut Value)) {
    let mut manifest = dir.json("out/_manifest.json");
    edit(&mut manifest);
    dir.write("out/_manifest.json", manifest.to_string());
}

/// Gives the manifest in `out` the form that it had in version 1 or 2.
pub fn make_older(dir: &Dir, version: u32) {
    edit_manifest(dir, |manifest| {
        manifest["version"] = version.into();
        for part in manifest["parts"].as_array_mut().unwrap() {
            let is_old = |field: &str| !["version", "engine_failures"].contains(&field);
            part.as_object_mut().unwrap().retain(|field, _| is_old(field));
        }
    });
}

#[test]
fn each_part_covers_so_many_input_games() {
    let dir = Dir::with("in.pgn", [GAME, BAD_GAME, BAD_GAME, BAD_GAME, GAME].concat());
    dir.run("games in.pgn -c game --games-per-file 2 -o out").exits(1, "3 rejected");
    assert_eq!(
        dir.list("out"),
        [".huggingface.yaml", "_manifest.json", "part-000000.csv", "part-000002.csv"]
    );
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

/// Users have stored manifests like these. They must open for ever.
#[test]
fn a_manifest_of_each_version_is_resumed() {
    for (manifest, is_older) in [
        (include_str!("../stored/manifest-1.json"), true),
        (include_str!("../stored/manifest-2.json"), true),
        (include_str!("../stored/manifest-3.json"), false),
        (include_str!("../stored/manifest-4.json"), false),
    ] {
        let dir = Dir::with("in.pgn", [GAME, BAD_GAME, GAME].concat());
        dir.write("out/_manifest.json", manifest);
        dir.write("out/part-000000.csv", "kept");
        // The warning comes for as long as the older part is in the folder.
        for _ in 0..2 {
            let run = dir
                .run("games in.pgn -c game,plies --no-header --games-per-file 2 -o out --resume");
            assert_eq!(run.err.contains("up to number 0 are kept from an older release"), is_older);
            run.exits(1, "2 written, 0 filtered, 1 rejected");
            assert_eq!(dir.read("out/part-000000.csv"), "kept");
            assert_eq!(dir.read("out/part-000001.csv"), "3,3\n");
            assert_eq!(dir.json("out/_manifest.json")["version"], 4);
            fs::remove_file(dir.path("out/part-000001.csv")).unwrap();
        }
    }
}

#[test]
fn parts_with_values_that_version_1_got_wrong_are_made_again() {
    for (args, corrected) in [
        ("-c ply,move_time", "move_time"),
        ("-c speed", "speed"),
        ("--speed blitz", "speed"),
        ("games", "date"),
        ("--until 2030", "date"),
        ("--tag Event!=B", "--tag"),
        ("-c clock,time_control,tag:Date", ""),
    ] {
        let tags = "[Date \"2024.01.01\"]\n[TimeControl \"300\"]\n";
        let game = GAME.replace("e4", "e4 {[%clk 0:05:00] [%emt 1]}");
        let dir = Dir::with("in.pgn", [tags, &game, &game.replace('A', "B")].concat());
        let args = format!("{args} in.pgn -q --games-per-file 1 -o out --resume");
        dir.run(&args).clean();
        let fresh = contents(&dir, "out");
        make_older(&dir, 1);
        dir.write("out/part-000000.csv", dir.read("out/part-000000.csv").to_uppercase());
        if corrected.is_empty() {
            dir.run(&args).exits(0, "kept from an older release");
            assert!(dir.read("out/part-000000.csv").starts_with("CLOCK"));
            continue;
        }
        // The filters now drop the second game, so nothing would replace this file.
        dir.write("out/part-000001.csv", "stale");
        dir.run(&args)
            .exits(0, &format!("made again, because the release that made them got {corrected}"));
        assert!(contents(&dir, "out") == fresh, "{args}");
        dir.run(&args).clean();
    }
}

#[test]
fn resume_compares_what_options_mean() {
    for (first, second, is_same) in [
        ("-c ply,fen", "-c ply -c fen", true),
        ("", "-c game,ply,san,uci,fen --seed 7 --plies 1..", true),
        ("", "--sample 1.0 --min-plies 0 --chunk-bytes 9", true),
        ("--sample 0.50 --seed 07", "--seed 7 --sample .5", true),
        ("--split a=0.50,b=0.5", "--split a=.5,b=.5", true),
        ("--speed blitz,rapid --result draw", "--speed RAPID --speed blitz --result 1/2-1/2", true),
        ("--since 2024 --until 2024.12", "--since 2024-01-01 --until 2024", true),
        ("--player A --player b --tag Event=A", "--player B --player a --tag event=A", true),
        ("--encoding latin1 --plies 0..9", "--encoding windows-1252 --plies ..9", true),
        ("-c ply,fen", "-c fen,ply", false),
        ("--sample 0.5", "--sample 0.5 --seed 1", false),
        ("--split a=0.5,b=0.5", "--split b=0.5,a=0.5", false),
        ("--tag Event=A", "--tag Event=a", false),
        ("--until 2024", "--until 2024.01.01", false),
        ("--start", "--start --plies 1..", false),
        ("", "--decimal-point", false),
    ] {
        let dir = Dir::with("in.pgn", GAME);
        dir.run(&format!("in.pgn --games-per-file 2 -o out {first}")).ok();
        let resumed = dir.run(&format!("in.pgn --games-per-file 02 -o out --resume {second}"));
        assert_eq!(resumed.status, if is_same { 0 } else { 2 }, "{second}: {}", resumed.err);
    }
}

#[test]
fn a_run_that_stopped_at_a_fault_is_not_complete() {
    let dir = Dir::with("in.pgn", [GAME, GAME, GAME, BAD_GAME, GAME].concat());
    for _ in 0..2 {
        dir.run("games in.pgn -c game --games-per-file 2 -o out --on-error stop --resume --report r.json")
            .exits(1, "3 written");
        assert_eq!(dir.read("out/part-000001.csv"), "game\n3\n");
        assert_eq!(dir.json("out/_manifest.json")["complete"], false);
        assert_eq!(dir.json("r.json")["complete"], false);
    }
}

#[test]
fn fault_files_may_lie_in_the_folder() {
    let dir = Dir::with("in.pgn", [GAME, BAD_GAME].concat());
    let args = "in.pgn --games-per-file 2 -o out --resume";
    dir.run(&format!("{args} --report gone/report.json")).exits(2, "gone/report.json");
    dir.run(&format!("{args} --report out/./_manifest.json")).exits(2, "two outputs");
    assert!(!dir.path("out").exists());
    for _ in 0..2 {
        dir.run(&format!("{args} --report out/_report.json --rejects out/_bad.pgn")).exits(1, "");
        assert_eq!(dir.read("out/_bad.pgn"), BAD_GAME);
        assert_eq!(dir.json("out/_report.json")["complete"], true);
    }
}

#[test]
fn no_row_is_lost_to_unique_where_an_earlier_release_rejected_a_game() {
    let dir = Dir::with("in.pgn", ["[Event \"A\"]\n\n1. e4 D e5 *\n\n", GAME].concat());
    let args = "in.pgn --unique -c san --games-per-file 1 -o out --resume";
    dir.run(args).ok();
    let fresh = contents(&dir, "out");
    let reject_first = |manifest: &mut Value| {
        manifest["parts"][0]["files"] = json!({});
        manifest["parts"][0]["totals"]["counts"] =
            json!({ "written": 0, "filtered": 0, "rejected": 1, "plies": 0, "rows": 0 });
        fs::remove_file(dir.path("out/part-000000.csv")).unwrap();
    };
    edit_manifest(&dir, reject_first);
    make_older(&dir, 2);
    dir.run(args).exits(0, "the parts from number 0 on are made again");
    assert!(contents(&dir, "out") == fresh);
    // In a part of this release, the difference is found only while the run is under way.
    edit_manifest(&dir, reject_first);
    dir.run(args).exits(2, "run the command again");
    dir.run(args).ok();
    assert!(contents(&dir, "out") == fresh);
}

#[test]
fn the_parts_of_an_older_release_are_made_again_from_the_first_that_does_not_fit() {
    let edits: [fn(&mut Value); 3] = [
        |parts| parts[2]["digest"] = "0123456789abcdef".into(),
        |parts| parts[2]["totals"]["counts"]["plies"] = 99.into(),
        // The older release found more games than there are.
        |parts| {
            let mut extra = parts[3].clone();
            extra["number"] = 4.into();
            parts.as_array_mut().unwrap().push(extra);
        },
    ];
    for (edit, first_misfit) in edits.into_iter().zip([2, 2, 4]) {
        for extra in ["", "--rejects -", "--limit 99 --chunk-bytes 1"] {
            let dir = Dir::with("in.pgn", [GAME, BAD_GAME].concat().repeat(4));
            let args = format!("in.pgn -c game,san --games-per-file 2 -o out --resume {extra}");
            let rejects = dir.run(&args).exits(1, "");
            let names = [0, 1, 2, 3].map(|number| format!("out/part-00000{number}.csv"));
            let mut expected = names.each_ref().map(|name| dir.read(name));
            names.iter().for_each(|name| dir.write(name, dir.read(name).to_uppercase()));
            expected[..first_misfit].iter_mut().for_each(|text| text.make_ascii_uppercase());
            edit_manifest(&dir, |manifest| edit(&mut manifest["parts"]));
            make_older(&dir, 2);

            let run = dir.run(&args);
            assert!(run.err.contains(&format!("from number {first_misfit} on are made again")));
            assert!(run.err.contains(&format!("up to number {} are kept", first_misfit - 1)));
            assert_eq!(run.exits(1, "4 written, 0 filtered, 4 rejected"), rejects);
            assert_eq!(names.each_ref().map(|name| dir.read(name)), expected);
            assert_eq!(dir.json("out/_manifest.json")["parts"].as_array().unwrap().len(), 4);
        }
    }
}

#[test]
fn a_changed_input_is_refused_whichever_release_made_the_parts() {
    let dir = Dir::with("in.pgn", GAME.repeat(3));
    let args = "in.pgn --games-per-file 2 -o out --resume";
    dir.run(args).ok();
    make_older(&dir, 2);
    let before = contents(&dir, "out");
    dir.write("in.pgn", GAME.repeat(3).replace("Nf3", "Nc3"));
    dir.run(args).exits(2, "the inputs differ");
    assert!(contents(&dir, "out") == before);
    // Once this release has found that a part fits, another digest can only mean another input.
    dir.write("in.pgn", GAME.repeat(3));
    dir.run(args).ok();
    edit_manifest(&dir, |manifest| manifest["parts"][0]["digest"] = "0123456789abcdef".into());
    dir.run(args).exits(2, "the inputs differ in the games of part 0");
}
