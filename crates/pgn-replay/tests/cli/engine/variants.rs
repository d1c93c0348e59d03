//! Engines in games of a variant.

use super::*;

/// It plays the king to the b-file, scores 90, and lists these variants.
fn with_variant_engine(variants: &str, games: &str) -> Dir {
    let dir = with_engine(ANSWER);
    let listed =
        format!("'UCI_Variant type combo default normal var normal {variants}' 'Clear Hash");
    install(&dir, &dir.read("engine").replace("'Clear Hash", &listed));
    dir.write("in.pgn", games);
    dir
}

fn game_of(variant: &str) -> String {
    format!("[Variant \"{variant}\"]\n{GAME}")
}

#[test]
fn a_position_goes_only_to_an_engine_that_lists_its_variant_and_has_searched_no_other() {
    let games = ["Three-check", "Atomic", "Standard"].map(game_of).concat();
    let dir = with_variant_engine("var 3check", &games);
    let run = dir
        .run("in.pgn --variant all --engine ./engine -c game,eval_cp --plies 1..1 --no-header -j1");
    assert_eq!(run.exits(1, "it does not list Atomic under UCI_Variant"), "1,-90\n2,\n3,-90\n");
    let log = dir.read("log");
    let sent = log.lines().filter(|line| {
        *line == "uci" || line.contains("UCI_Variant") || line.starts_with("position")
    });
    assert_eq!(
        sent.collect::<Vec<_>>(),
        [
            "uci",
            "setoption name UCI_Variant value 3check",
            "position fen k7/p7/8/8/8/P7/8/K7 b - - 3+3 0 1",
            "uci",
            "position fen k7/p7/8/8/8/P7/8/K7 b - - 0 1",
        ]
    );
    assert_no_process_left(&dir);
}

#[test]
fn the_cache_keeps_the_variants_of_one_fen_apart() {
    let games = ["Atomic", "King of the Hill", "Standard"].map(game_of).concat();
    let dir = with_variant_engine("var atomic var kingofthehill", &games);
    for expected in [3, 0] {
        dir.run("in.pgn --variant all --engine ./engine -c eval_cp --plies 1..1 --cache evals.db")
            .ok();
        assert_eq!(searches(&dir), expected);
    }
}

#[test]
fn a_finished_game_is_mate_only_if_the_mover_has_won() {
    let games = r#"[Variant "Antichess"][FEN "8/8/8/8/8/8/8/Kk6 w - -"] 1. Kxb1 0-1

[Variant "King of the Hill"][FEN "4k3/8/8/8/8/4K3/8/8 w - -"] 1. Ke4 1-0

[Variant "Racing Kings"][FEN "7K/k7/8/8/8/8/8/8 b - -"] 1... Ka8 1/2-1/2
"#;
    let dir = with_variant_engine("var antichess var kingofthehill var racingkings", games);
    let out =
        dir.run("in.pgn --variant all --engine ./engine -c eval_cp,eval_mate --no-header").ok();
    assert_eq!((&*out, searches(&dir)), (",\n,0\n0,\n", 0));
}

#[test]
fn a_move_that_ends_the_game_and_loses_is_judged() {
    let game =
        r#"[Variant "Racing Kings"][FEN "7K/k7/8/8/8/8/8/8 b - -"] 1... Ka6 {[%eval -9]} 1-0"#;
    let dir = with_variant_engine("var racingkings", game);
    install(&dir, &dir.read("engine").replace("a8b8", "a7a8"));
    let out = dir.run("annotate in.pgn --variant all --engine ./engine --judge").ok();
    assert!(out.ends_with("1... Ka6# $4 ( 1... Ka8 ) 1-0\n\n"), "{out}");
}
