use std::{collections::HashSet, io::Write};

use serde_json::json;

use crate::util::{BAD_GAME, Dir, GAME, rows, run, sample};

const GAMES: &str = r#"
[White "Ann"] [Black "Bo"] [WhiteElo "2100"] [BlackElo "2000"] [Date "2024.05.31"] [TimeControl "600"] [Result "1-0"]
1. e4 {[%eval 0.2]} e5 2. Nf3 1-0

[White "Bo"] [Black "Çem"] [WhiteElo "2200"] [BlackElo "1999"] [Date "2024.06.01"] [TimeControl "60"]
1. Nf3 e5 2. e4 d6 0-1

[White "Anna"] [Black "Ann"] [WhiteElo "2300"] [Date "2024.??.??"] [Result "1/2-1/2"]
1. d4 1/2-1/2
"#;

#[test]
fn each_filter_chooses_its_games() {
    let after_three = "rnbqkbnr/pppp1ppp/8/4p3/4P3/5N2/PPPP1PPP/RNBQKB1R";
    for (args, games) in [
        (&["--min-elo", "2000"][..], "1"),
        (&["--max-elo", "2200"], "12"),
        (&["--speed", "bullet,rapid"], "12"),
        (&["--result", "0-1,1/2-1/2"], "23"),
        (&["--player", "ann"], "13"),
        (&["--player", "çem", "--player", "Bo"], "2"),
        (&["--since", "2024-06"], "2"),
        (&["--until", "2024.05"], "1"),
        (&["--since", "2024", "--until", "2024"], "123"),
        (&["--tag", "white=Ann"], "1"),
        (&["--tag", "White~^An+", "--tag", "Result~/"], "3"),
        (&["--with-eval"], "1"),
        (&["--min-plies", "4"], "2"),
        (&["--reaches", &format!("{after_three} b - - 9 9")], "12"),
        (&["--reaches", &format!("{after_three} w")], ""),
        (&["--player", "Bo", "--limit", "1"], "1"),
        (&["--limit", "0"], ""),
    ] {
        let args = [&["games", "-", "-q", "-c", "game", "--no-header"], args].concat();
        assert_eq!(
            Dir::new().pipe(&args, GAMES.as_bytes()).clean().replace('\n', ""),
            games,
            "{args:?}"
        );
    }
}

#[test]
fn tags_decide_before_moves_are_read() {
    run("--tag Event=A", [BAD_GAME, GAME].concat())
        .exits(0, "2 games read: 1 written, 1 filtered, 0 rejected");
}

#[test]
fn limit_stops_reading() {
    let dir = Dir::new();
    let args = "- --limit 100 -j4 --chunk-bytes 99 --on-error skip -o out.csv --report r.json";
    let mut child = dir.command(&args.split(' ').collect::<Vec<_>>()).spawn().unwrap();
    // The input never ends, so the pipe closes only if the command stops by itself.
    let (mut stdin, games) = (child.stdin.take().unwrap(), [GAME, BAD_GAME].concat());
    let written = (0..1_000_000).take_while(|_| stdin.write_all(games.as_bytes()).is_ok()).count();
    assert!(written < 1_000_000 && child.wait().unwrap().success(), "{written}");
    assert_eq!(
        dir.json("r.json")["games"],
        json!({"read": 199, "written": 100, "filtered": 0, "rejected": 99})
    );
}

#[test]
fn unique_keeps_the_first_row_of_each_position() {
    let text = sample().repeat(2);
    let all = run("-c game,ply,epd --start", &text).ok();
    let mut seen = HashSet::new();
    let first: String =
        all.split_inclusive('\n').filter(|row| seen.insert(row.rsplit(',').next())).collect();
    for args in ["-j1", "-j5 --chunk-bytes 3000"] {
        assert!(run(&format!("-c game,ply,epd --start --unique {args}"), &text).ok() == first);
    }
}

#[test]
fn unique_stops_at_its_memory_limit() {
    let dir = Dir::with("in.pgn", sample());
    dir.run("in.pgn --unique --unique-memory 8K -o out.csv").exits(2, "memory limit of 8.00 KiB");
    assert_eq!(dir.list(""), ["in.pgn"]);
}

#[test]
fn draws_depend_on_the_seed_and_the_game_alone() {
    let args = "-c game_key,ply,split --sample 0.25 --split a=0.5,b=0.5";
    let drawn = rows(args, sample());
    let (kept, all) = (drawn.split(' ').count(), rows("-c ply", sample()).split(' ').count());
    assert!((all * 22..all * 28).contains(&(kept * 100)), "{kept} of {all}");
    assert!(drawn.contains(",a") && drawn.contains(",b"));
    assert!(
        rows(&format!("{args} -j4 --chunk-bytes 99"), [GAME.as_bytes(), &sample()].concat())
            .ends_with(&drawn)
    );
    assert!(rows(&format!("{args} --seed 1"), sample()) != drawn);
}

#[test]
fn a_split_is_shown_unless_columns_are_named() {
    assert!(run("--split all=1", GAME).ok().starts_with("game,ply,san,uci,fen,split\n"));
    run("--split a=0.9,b=0.2", GAME).exits(2, "add up to");
    run("--split ../a=1", GAME).exits(2, "letters, digits");
}

#[test]
fn options_that_choose_nothing_get_a_hint() {
    let dir = Dir::with("in.pgn", "[White \"North, Anna\"]\n\n1. e4 *\n");
    dir.run("extract in.pgn --player North").exits(0, "--player takes the whole name");
    dir.run("in.pgn --split a=0.5,b=0.5 -c fen").exits(0, "the column `split`");
    dir.run("in.pgn --split a=0.5,b=0.5 -c fen,split -q").clean();
}
