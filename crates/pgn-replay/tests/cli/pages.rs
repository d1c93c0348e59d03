//! What a page holds, and when it is refused. `tests/python` drives it in a browser.

use std::io::Read;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use crate::util::{BAD_GAME, Dir, GAME, sample};

/// The page's entries, each with its body unpacked.
fn entries(page: &str) -> Vec<Value> {
    let (_, rest) = page.split_once("type=\"application/jsonl\">\n").unwrap();
    let unpack = |line| {
        let mut entry: Value = serde_json::from_str(line).unwrap();
        let packed = BASE64_STANDARD.decode(entry["body"].as_str().unwrap()).unwrap();
        entry["body"] = serde_json::from_reader(flate2::read::ZlibDecoder::new(&*packed)).unwrap();
        entry
    };
    rest.split_once("</script>").unwrap().0.lines().map(unpack).collect()
}

fn entries_of(args: &str, input: &str) -> Vec<Value> {
    let dir = Dir::with("in.pgn", input);
    dir.run(&format!("{args} in.pgn -o out.html -q")).clean();
    entries(&dir.read("out.html"))
}

/// One field of every ply of a game.
fn of_plies(entry: &Value, field: &str) -> Value {
    entry["body"]["plies"].as_array().unwrap().iter().map(|ply| ply[field].clone()).collect()
}

#[test]
fn a_page_holds_the_bytes_of_the_pgn() {
    let input = [b"An introduction.\n\n", &sample()[..], BAD_GAME.as_bytes(), GAME.as_bytes()];
    let dir = Dir::with("in.pgn", input.concat());
    for args in [
        "extract",
        "extract --on-error keep --cut 3 --drop-tag White",
        "extract --strip comments --min-elo 2000",
        "annotate",
        "annotate --review --opening --chunk-bytes 3000",
    ] {
        let as_pgn = dir.run(&format!("{args} in.pgn -q"));
        let as_page = dir.run(&format!("{args} in.pgn -q -o out.HTML"));
        assert_eq!((as_page.status, as_page.err), (as_pgn.status, as_pgn.err), "{args}");
        let held = entries(&dir.read("out.HTML"));
        let held: String =
            held.iter().map(|entry| entry["body"]["pgn"].as_str().unwrap()).collect();
        assert_eq!(held, as_pgn.out, "{args}");
    }
}

#[test]
fn a_rejected_game_has_its_fault_and_no_board() {
    // Read as English, the French king's move would be a legal move of the rook.
    let game = "[White \"A\"]\n\n1. h4 e5 2. Rh2 *\n";
    let dir = Dir::with("in.pgn", game);
    dir.run("annotate in.pgn --piece-letters RDTFC -o out.html").exits(1, "no white king");
    let [entry] = &entries(&dir.read("out.html"))[..] else { panic!("one entry is expected") };
    assert_eq!(entry["listing"]["names"], json!(["A", null]));
    assert!(entry["listing"]["fault"].as_str().unwrap().contains("no white king can reach h2"));
    assert_eq!(entry["body"]["plies"], json!([]));
}

#[test]
fn the_list_has_what_is_known_of_a_game() {
    let tags = "[Date \"2026.03.??\"]\n[White \"?\"]\n[Black \"B\"]\n[BlackElo \"1500\"]\n";
    let listing = &entries_of("extract", &format!("{tags}\n1. e4 c5 0-1\n"))[0]["listing"];
    let expected = json!({
        "names": [null, "B"], "ratings": [null, 1500], "accuracies": [null, null], "result": "0-1",
        "date": "2026-03", "event": null, "eco": "B20", "opening": "Sicilian Defense",
        "variant": null, "orientation": null, "fault": null,
    });
    assert_eq!(*listing, expected);
}

#[test]
fn the_list_keeps_a_games_own_words() {
    let tags = "[ECO \"D00\"]\n[Date \"spring 1999\"]\n[Black \"B\"]\n";
    let listing = &entries_of("extract --player b", &format!("{tags}\n1. d4 *\n"))[0]["listing"];
    assert_eq!(listing["eco"], "D00");
    assert_eq!(listing["date"], "spring 1999");
    assert_eq!(listing["orientation"], 1);
}

#[test]
fn accuracy_is_that_of_the_moves_and_evaluations_shown() {
    let game = "1. e4 {[%eval 0.15]} e5 {[%eval 0.15]} 2. Ke2 {[%eval -5.0]} *\n";
    let reviewed = Dir::with("in.pgn", game).run("annotate in.pgn --review -q").clean();
    let accuracies = |args, pgn: &str| entries_of(args, pgn)[0]["listing"]["accuracies"].clone();
    assert_ne!(accuracies("extract", &reviewed), json!([100.0, 100.0]));
    assert_eq!(accuracies("annotate --review --cut 2", game), json!([100.0, 100.0]));
    assert_eq!(accuracies("extract", &reviewed.replace("-5.0", "0.15")), json!([100.0, 100.0]));
}

#[test]
fn notes_keep_their_places_around_a_side_line() {
    let game = "1. e4 e5 {a} ({b [%cal Gc7c5] [#]} 1... c5 {c}) {d} (1... e6) 2. Nf3 {e} *\n";
    let entry = &entries_of("extract", game)[0];
    assert_eq!(of_plies(entry, "intro"), json!([[], [], [], ["b"], [], []]));
    assert_eq!(of_plies(entry, "comment"), json!([[], [], ["a"], ["c"], [], ["e"]]));
    assert_eq!(of_plies(entry, "outro"), json!([[], [], [], ["d"], [], []]));
    assert_eq!(of_plies(entry, "shapes")[1], json!(["Gc7c5"]));
    assert_eq!(of_plies(entry, "hasDiagram")[1], true);
}

#[test]
fn castling_ends_on_the_kings_square() {
    let game = "[Variant \"Chess960\"]\n[FEN \"rk4r1/pppppppp/8/8/8/8/PPPPPPPP/RK4R1 b GAga - 0 20\"]\n\n\
        20... O-O 21. O-O-O *\n";
    assert_eq!(of_plies(&entries_of("extract", game)[0], "path"), json!(["", "b8g8", "b1c1"]));
}

#[test]
fn a_move_is_graded_by_a_review_or_a_nag_or_else_the_evaluations() {
    // From 0.00, a loss of 1.69 pawns is a blunder by Lichess's rule.
    let game = "1. e4 {[%eval 0.0]} e5! {[%eval 2.0]} 2. Nf3 {[%eval 0.0]} Nc6?! {[%eval 0.0]} *\n";
    let judged = |args| of_plies(&entries_of(args, game)[0], "judgement");
    assert_eq!(judged("extract"), json!([null, null, null, "blunder", "inaccuracy"]));
    let reviewed = json!([null, null, "blunder", "blunder", "inaccuracy"]);
    assert_eq!(judged("annotate --review"), reviewed);
    assert_eq!(judged("extract --strip commands"), json!([null, null, null, null, "inaccuracy"]));
}

#[test]
fn a_better_move_is_one_that_the_notes_name() {
    let game = "1. e4? {d4 was best.} e5? (1... c5) (1... e6!) 2. Nf3? (2. Nc3) \
        Nc6 {Ke3 was best.} (2... d6!) *\n";
    let better = of_plies(&entries_of("extract", game)[0], "better");
    assert_eq!(better, json!([null, "d2d4", "e7e6", null, null, null, null, null, null]));
}

#[test]
fn no_text_of_a_game_is_in_the_markup() {
    let text = "</script><!--<script>";
    let dir = Dir::with("in.pgn", format!("[White \"{text}\"]\n\n1. e4 {{{text}}} *\n"));
    dir.run("extract in.pgn -o out.html -q").clean();
    dir.run("extract in.pgn --min-elo 1 -o empty.html -q").clean();
    let page = dir.read("out.html");
    assert_eq!(page.matches('<').count(), dir.read("empty.html").matches('<').count());
    assert_eq!(entries(&page)[0]["listing"]["names"][0], text);
}

#[test]
fn a_page_takes_2000_games() {
    let dir = Dir::with("in.pgn", [BAD_GAME.into(), GAME.repeat(2001)].concat());
    dir.write("out.html", "earlier");
    for command in ["extract", "annotate"] {
        dir.run(&format!("{command} in.pgn -o out.html")).exits(2, "--limit 2000");
        assert_eq!(dir.read("out.html"), "earlier");
    }
    dir.run("annotate in.pgn -o out.html --limit 2000").exits(1, "2,000 annotated");
    assert_eq!(entries(&dir.read("out.html")).len(), 2001);

    dir.write("bad.pgn", BAD_GAME.repeat(2001));
    dir.run("annotate bad.pgn -o out.html").exits(2, "up to 2,000 rejected games");
}

#[test]
#[cfg(unix)]
fn too_many_games_are_refused_before_the_engine_searches() {
    let dir = Dir::with("in.pgn", GAME.repeat(2001));
    let script = "#!/bin/sh\nwhile read -r line; do echo \"$line\" >> log; case $line in\n\
        uci) echo uciok;; isready) echo readyok;;\n\
        go*) echo 'info depth 1 score cp 0'; echo 'bestmove a2a3';; esac; done\n";
    crate::engine::install(&dir, script);
    dir.run("annotate in.pgn --engine ./engine -o out.html").exits(2, "--limit 2000");
    assert!(!dir.read("log").contains("go "));
}

#[test]
fn only_one_file_of_games_is_a_page() {
    let dir = Dir::with("in.pgn", GAME);
    dir.run("extract in.pgn -o out.html.gz -q").clean();
    let mut page = String::new();
    let file = std::fs::File::open(dir.path("out.html.gz")).unwrap();
    flate2::read::MultiGzDecoder::new(file).read_to_string(&mut page).unwrap();
    assert!(page.ends_with("</html>\n"));
    assert_eq!(entries(&page).len(), 1);

    dir.run("in.pgn -o table.html").exits(0, "write a page, so it gets CSV");
    dir.run("extract in.pgn -o parts.html --games-per-file 1").exits(0, "the parts get PGN");
}
