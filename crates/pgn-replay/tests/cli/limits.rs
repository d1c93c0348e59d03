use crate::util::{Dir, GAME, rows, run};

const MAX_BYTES: usize = 16 << 20;

/// Checks that `game` alone is refused, between two good ones.
#[track_caller]
fn assert_refused(game: &str, limit: &str) {
    let dir = Dir::with("in.pgn", [GAME, game, "\n\n", GAME].concat());
    let out = dir.run("in.pgn -c game --plies 1..1 --rejects bad.pgn").exits(1, limit);
    assert_eq!(out, "game\n1\n3\n");
    assert!(dir.read("bad.pgn").trim_end() == game);
}

fn commented(len: usize) -> String {
    let (before, after) = ("[Event \"B\"]\n\n1. e4 {", "} *");
    [before, &"a".repeat(len - before.len() - after.len()), after].concat()
}

#[test]
fn text_up_to_16_mib() {
    assert_eq!(rows("-c san", [&commented(MAX_BYTES), "\n\n", GAME].concat()), "e4 e4 e5 Nf3");
    assert_refused(&commented(MAX_BYTES + 1), "limit of 16 MiB");
    assert_refused(&commented(MAX_BYTES + (3 << 20)), "limit of 16 MiB");
}

#[test]
fn lines_are_still_counted_after_a_game_that_is_too_long() {
    let lines = 200_000;
    let game = format!(
        "[Event \"B\"]\r\n\r\n1. e4 {{{}}} *\r\n\r\n",
        ("a".repeat(99) + "\r\n").repeat(lines)
    );
    run("", game + "[Event \"C\"]\n\n1. e5 *").exits(1, &format!("in.pgn:{}: game 2:", lines + 7));
}

#[test]
fn plies_up_to_32768() {
    let shuffle = format!("[Event \"B\"]\n\n{}", "Nf3 Nf6 Ng1 Ng8 ".repeat(8192));
    let last = "32768,rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 32768 16385";
    assert_eq!(rows("-c ply,fen --plies 32768..", format!("{shuffle}*")), last);
    assert_refused(&format!("{shuffle}e4 *"), "limit of 32768");
}

#[test]
fn variations_up_to_1000_deep() {
    let nested = |depth| {
        format!("[Event \"B\"]\n\n1. e4 {}{} *", "(1. d4 ".repeat(depth), ")".repeat(depth))
    };
    assert_eq!(rows("-c san", nested(1000)), "e4");
    assert_refused(&nested(1001), "limit of 1000");
}

/// A scan that looked at the rest of the game for each token would read terabytes here. The limit on
/// processor time is far above what a linear one takes, and only makes such a run fail instead of hang.
#[test]
#[cfg(unix)]
fn long_runs_of_one_token_are_read() {
    let script = format!(
        "ulimit -t 60; exec '{}' in.pgn -c san --no-header -q",
        env!("CARGO_BIN_EXE_pgn-replay")
    );
    for token in [".", "!", "{}", "$1 ", ";\n", "\r", "2. ", "(e5)"] {
        let dir =
            Dir::with("in.pgn", format!("1. e4 e5 {} *", token.repeat((3 << 20) / token.len())));
        let output = std::process::Command::new("sh")
            .args(["-c", &script])
            .current_dir(dir.path(""))
            .output()
            .unwrap();
        assert!(output.status.success() && output.stdout == b"e4\ne5\n", "{token:?}: {output:?}");
    }
}

#[test]
fn a_games_warnings_are_capped_and_all_counted() {
    let moves = format!("1. e4 {} {}*", "(e5) ".repeat(5000), "{[%clk x]} ".repeat(300));
    let dir = Dir::with("in.pgn", [&moves, "\n\n1. d4 (d5) *"].concat());
    dir.run("in.pgn -c clock --variations --report r.json").exits(0, "5,302 warnings");
    let report = dir.json("r.json");
    let faults = report["faults"].as_array().unwrap();
    let counts: Vec<_> = faults[99..].iter().map(|fault| fault["count"].as_u64()).collect();
    assert_eq!(counts, [None, Some(4900), Some(300), None, None]);
    assert_eq!(report["fault_counts"][0]["count"], 5001);
}
