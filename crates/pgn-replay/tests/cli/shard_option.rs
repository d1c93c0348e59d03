//! `--shard`: the shares of any input have each game once.

use crate::{
    containers::{gzip, pzstd, zip},
    retyping::retyped,
    util::{BAD_GAME, Dir, GAME, run, sample},
};

const GAMES: &str = "games -c game_key,file,plies --no-header --on-error keep -q";

fn shares(dir: &Dir, args: &str, count: usize) -> Vec<String> {
    (0..count).map(|index| dir.run(&format!("{args} --shard {index}/{count}")).ok()).collect()
}

fn sorted(text: &str) -> Vec<&str> {
    let mut lines: Vec<_> = text.lines().collect();
    lines.sort();
    lines
}

#[test]
fn shares_of_input_that_can_be_cut_follow_one_another() {
    let dir = Dir::with("a.pgn", sample());
    dir.write("b.zst", pzstd(&sample(), 3000));
    dir.write("c.pgn", [&sample()[..], &retyped(1, 9).0].concat());
    dir.write("empty.pgn", "");
    for inputs in ["a.pgn", "b.zst", "b.zst -j4", "a.pgn empty.pgn b.zst c.pgn"] {
        let args = format!("{GAMES} {inputs}");
        let whole = dir.run(&args).ok();
        for count in [1, 2, 3, 7, 30] {
            let shares = shares(&dir, &args, count);
            assert_eq!(shares.concat(), whole, "{inputs} in {count}");
            assert!(count > 3 || shares.iter().all(|share| share.lines().count() >= 4), "{inputs}");
        }
    }
}

#[test]
fn other_input_is_dealt_out_evenly() {
    let text = String::from_utf8(sample()).unwrap();
    let games: Vec<_> =
        text.split("[Event ").skip(1).map(|game| format!("[Event {game}")).collect();
    let names: Vec<_> = (0..games.len()).map(|index| format!("{index}.pgn")).collect();
    let members: Vec<_> =
        names.iter().zip(&games).map(|(name, game)| (&**name, game.as_bytes())).collect();
    for (bytes, flags) in [
        (gzip(&sample()), "--chunk-bytes 999"),
        (zstd::encode_all(&sample()[..], 1).unwrap(), ""),
        (pzstd(&sample(), 1 << 20), ""),
        (pzstd(&gzip(&sample()), 999), ""),
        (zip(&members), ""),
        (text.encode_utf16().flat_map(u16::to_le_bytes).collect(), ""),
        (text.replace("\n\n[Event", "\n[Event").into(), ""),
        (sample(), "--encoding shift_jis"),
    ] {
        let (dir, args) = (Dir::with("in", bytes), format!("{GAMES} in {flags}"));
        let whole = dir.run(&args).ok();
        for count in [2, 5] {
            let shares = shares(&dir, &args, count);
            assert_eq!(sorted(&shares.concat()), sorted(&whole));
            assert!(shares.iter().all(|share| share.lines().count().abs_diff(24 / count) <= 2));
        }
    }
}

#[test]
fn files_of_all_kinds_and_a_pipe_are_shared_out_together() {
    let dir = Dir::with("db/a.pgn", sample());
    (0..5).for_each(|seed| dir.write(&format!("db/{seed}.pgn.gz"), gzip(&retyped(seed, 6).0)));
    dir.write("db/b.pgn.zst", pzstd(&sample(), 9000));
    let read = |more: &str| {
        let args = format!("{GAMES} db - {more}");
        dir.pipe(&args.split_whitespace().collect::<Vec<_>>(), &sample()).ok()
    };
    for count in [2, 3, 11] {
        let shares = (0..count).map(|index| read(&format!("--shard {index}/{count}")));
        assert_eq!(sorted(&shares.collect::<String>()), sorted(&read("")));
    }
}

#[test]
fn a_share_does_not_decode_the_frames_of_others() {
    let mut packed = pzstd(&sample(), 3000);
    let frames = packed.windows(4).enumerate().filter(|(_, bytes)| *bytes == b"\x28\xb5\x2f\xfd");
    let at = frames.map(|(at, _)| at).nth(3).unwrap();
    packed[at] = 0;
    let dir = Dir::with("in.zst", packed);
    dir.run("games in.zst --shard 0/2").exits(1, "can't be read to its end");
    assert!(dir.run("games in.zst --shard 1/2 -q").clean().lines().count() > 9);
}

#[test]
fn a_share_that_loses_games_to_damage_says_so() {
    let games = "games in.zst -c game_key --no-header";
    let whole = pzstd(&sample(), 9000);
    let expected = shares(&Dir::with("in.zst", &whole), games, 3);
    let starts = whole.windows(4).enumerate().filter(|(_, bytes)| *bytes == b"\x28\xb5\x2f\xfd");
    for (at, _) in starts.skip(1) {
        let mut damaged = whole.clone();
        damaged[at] = 0;
        let dir = Dir::with("in.zst", damaged);
        for (index, expected) in expected.iter().enumerate() {
            let run = dir.run(&format!("{games} --shard {index}/3"));
            assert!(run.status == 1 || run.out == *expected, "share {index}, damage at {at}");
        }
    }
}

#[test]
fn each_rejected_game_and_each_text_between_games_falls_to_one_share() {
    let oversize = format!("[Event \"C\"]\n\n1. e4 {{{}}} *\n\n", "x".repeat(17 << 20));
    let text =
        ["Club games\n\n", GAME, BAD_GAME, "Round two\n\n", &oversize, GAME, BAD_GAME].concat();
    let dir = Dir::with("in.gz", gzip(text.as_bytes()));
    let faults = |more: &str| {
        dir.run(&format!("check in.gz --report report.json --rejects bad.pgn {more}"));
        let faults = dir.json("report.json")["faults"].as_array().unwrap().clone();
        let places = faults.iter().map(|fault| format!("{} {}\n", fault["line"], fault["kind"]));
        assert!(more.is_empty() || faults.iter().all(|fault| fault["game"].is_null()));
        (places.collect::<String>(), dir.read("bad.pgn").len())
    };
    let (whole, [first, second]) = (faults(""), ["--shard 0/2", "--shard 1/2"].map(faults));
    assert_eq!(whole.0.lines().count(), 5);
    assert_eq!((sorted(&(first.0 + &second.0)), first.1 + second.1), (sorted(&whole.0), whole.1));
}

#[test]
fn what_a_share_can_not_know_is_refused() {
    assert!(run("--shard 0/1", GAME).ok().starts_with("game_key,ply,"));
    assert_eq!(run("games --shard 0/1 -c game,line", GAME).ok(), "game,line\n1,1\n");
    for (flags, words) in [
        ("--shard 1/2 -c game", "game_key"),
        ("--shard 1/2 --where game>1", "game_key"),
        ("--shard 0/2 -c line", "game_key"),
        ("--shard 0/2 --unique", "--unique"),
        ("--shard 0/2 --limit 1", "--limit"),
        ("--shard 2/2", "0/2 to 1/2"),
        ("--shard 0/0", "at least one"),
        ("--shard 1", "I/N"),
    ] {
        assert_eq!(run(flags, sample()).exits(2, words), "");
    }
    // Each share of a file that is not cut counts all its lines.
    let dir = Dir::with("in.gz", gzip(GAME.repeat(3).as_bytes()));
    assert_eq!(shares(&dir, "games in.gz -c line --no-header", 2), ["1\n9\n", "5\n"]);
}

#[test]
fn a_folder_of_parts_belongs_to_one_share() {
    let dir = Dir::with("in.pgn", sample());
    dir.run("in.pgn --shard 1/2 --games-per-file 5 -o out").ok();
    dir.run("in.pgn --shard 1/2 --games-per-file 5 -o out --resume").ok();
    dir.run("in.pgn --shard 0/2 --games-per-file 5 -o out --resume").exits(2, "--shard was '1/2'");
}
