//! Games whose rules do not come from the usual name in a `Variant` tag.

use crate::util::{rows, run};

/// The last move explodes the king in Atomic, and takes a pawn in chess.
const MOVES: &str = "1. Nf3 a6 2. Ne5 a5 3. Nxf7 *\n\n";
const COLUMNS: &str = "-c variant,piece_count --plies 5..";
const LICHESS: &str = "https://lichess.org/abcdefgh";

fn game(site: &str, event: &str) -> String {
    format!("[Event \"{event}\"]\n[Site \"{site}\"]\n\n{MOVES}")
}

#[test]
fn an_event_that_lichess_made_up_names_the_variant() {
    for (site, event, expected) in [
        (LICHESS, "Rated Atomic game", "atomic,27"),
        (LICHESS, "casual atomic game", "atomic,27"),
        (LICHESS, "Rated Atomic tournament https://lichess.org/tournament/a", "atomic,27"),
        (LICHESS, "Atomic simul https://lichess.org/simul/a", "atomic,27"),
        (LICHESS, "Rated King of the Hill game", "kingofthehill,31"),
        (LICHESS, "Rated Three-check swiss https://lichess.org/swiss/a", "threecheck,31"),
        (LICHESS, "Rated Blitz game", "standard,31"),
        (LICHESS, "Atomic Kittens Arena", "standard,31"),
        ("Oslo", "Rated Atomic game", "standard,31"),
    ] {
        assert_eq!(
            rows(&format!("{COLUMNS} --variant all"), game(site, event)),
            expected,
            "{event}"
        );
    }
    let atomic = game(LICHESS, "Rated Atomic game");
    run("", &atomic).exits(1, "--variant atomic");
    assert_eq!(rows("--variant standard", &atomic), "");
}

#[test]
fn the_default_variant_comes_after_the_tag_and_before_the_event() {
    let games = format!("[Variant \"Standard\"]\n\n{MOVES}[Variant \"?\"]\n\n{MOVES}")
        + &game(LICHESS, "Rated Crazyhouse game");
    let args = format!("{COLUMNS} --default-variant atomic");
    assert_eq!(rows(&args, &games), "standard,31 atomic,27 atomic,27");
    assert_eq!(rows(&format!("{args} --variant standard"), &games), "standard,31");
    run(&args, format!("[Variant \"Horde\"]\n\n{MOVES}")).exits(1, "--variant horde");
    run("--default-variant all", MOVES).exits(2, "one variant");
}

#[test]
fn extract_writes_the_rules_that_it_played_by() {
    let fen = "[FEN \"rk5r/pppppppp/8/8/8/8/PPPPPPPP/RK5R w KQkq - 0 1\"]\n\n1. O-O *";
    for (args, game, expected) in [
        ("--default-variant atomic", MOVES.into(), "atomic,e5f7"),
        ("--variant all", game(LICHESS, "Rated Atomic game"), "atomic,e5f7"),
        ("--default-variant standard", game(LICHESS, "Rated Atomic game"), "standard,e5f7"),
        ("--default-variant chess960", fen.into(), "chess960,b1h1"),
        ("--variant all", format!("[Variant \"Atomic960\"]\n{fen}"), "atomic,b1h1"),
        ("--variant all", format!("[Variant \"Crazyhouse 960\"]\n{fen}"), "crazyhouse,b1h1"),
        ("", format!("[Variant \"From Position\"]\n{fen}"), "chess960,b1h1"),
    ] {
        let written = run(&format!("extract {args}"), &game).ok();
        for (args, game) in [(args, &game), ("--variant all", &written)] {
            let found = rows(&format!("-c variant,uci {args}"), game);
            assert!(found.ends_with(expected), "{found} from {game}");
        }
        assert_eq!(run("extract --variant all", &written).ok(), written);
    }
}
