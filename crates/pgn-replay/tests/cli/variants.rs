//! `--variant`. The FENs are python-chess's; `tests/python/test_variants.py` compares every column with it.

use std::fs;

use serde_json::json;

use crate::util::{Dir, GAME, repository, rows, rows_with, run, run_with};

const SHUFFLED: &str = "bbqnnrkr/pppppppp/8/8/8/8/PPPPPPPP/BBQNNRKR w KQkq - 0 1";
const DROPS: &str = "1. e4 d5 2. exd5 Qxd5 3. P@e4 @d3";
const AFTER_DROPS: &str = "rnb1kbnr/ppp1pppp/8/3q4/4P3/3p4/PPPP1PPP/RNBQKBNR[] w KQkq - 2 4";

fn game(variant: &str, fen: &str, moves: &str) -> String {
    let fen = if fen.is_empty() { String::new() } else { format!("[FEN \"{fen}\"]\n") };
    format!("[Variant \"{variant}\"]\n{fen}\n{moves} *\n\n")
}

fn one_of_each() -> String {
    fs::read_to_string(repository().join("data/variants.pgn")).unwrap()
}

/// Games 1 to 7 are the variants, and 8 to 10 are standard chess, Chess960 and Bughouse.
fn mixed() -> String {
    let others = [game("From Position", SHUFFLED, "1. e4"), game("Bughouse", "", "1. e4")];
    one_of_each() + GAME + &others.concat()
}

#[test]
fn without_the_flag_a_variant_is_rejected_by_name() {
    let run = run("games -c game,variant --no-header", mixed());
    assert!(run.err.contains("the variant Bughouse is not supported\n"), "{}", run.err);
    let out = run.exits(1, "the variant Three-check is not supported without --variant threecheck");
    assert_eq!(out, "8,standard\n9,chess960\n");
}

#[test]
fn a_list_filters_out_every_other_game_and_all_rejects_the_rest() {
    let names =
        "crazyhouse atomic antichess kingofthehill threecheck horde racingkings standard chess960";
    for (name, number) in names.split(' ').zip(1..) {
        let found = rows(&format!("games -c game,variant --variant {name}"), mixed());
        assert_eq!(found, format!("{number},{name}"));
    }
    assert_eq!(rows("games -c game --variant horde,Standard --variant koth", mixed()), "4 6 8");
    assert_eq!(
        rows_with("games -c game --variant all --where", &["variant LIKE 'a%'"], mixed()),
        "2 3"
    );
    run("check --variant all", mixed()).exits(1, "10 games read: 9 ");
    run("--variant bughouse", mixed()).exits(2, "racingkings");
}

#[test]
fn a_game_that_is_filtered_out_is_not_replayed() {
    let broken = game("Atomic", "no FEN", "1. Ke5") + &game("Standard", "", "1. Ke5");
    assert_eq!(rows("games -c game --variant horde", broken + &game("Horde", "", "1. d5")), "3");
}

#[test]
fn lichesss_spellings_are_read() {
    let start = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR";
    let checked = "rnbqkbnr/ppppp1pp/8/5p1Q/4P3/8/PPPP1PPP/RNB1KBNR b KQkq -";
    for (variant, fen, moves, expected) in [
        ("Crazyhouse", &*format!("{start}/ w KQkq - 0 1"), DROPS, AFTER_DROPS),
        ("crazyhouse", "", "e2e4 d7d5 e4d5 d8d5 P@e4 P@d3", AFTER_DROPS),
        ("ZH", "", "1. e4 d5 2. e:d5 ♕:d5 3. ♙@e4! {x} (3. @e6) p@d3", AFTER_DROPS),
        (
            "Three-check",
            &format!("{start} w KQkq - 0 1 +1+0"),
            "1. e4 f5 2. Qh5+",
            &format!("{checked} 1+3 1 2"),
        ),
        ("threeCheck", "", "1. e4 f5 2. Qh5+", &format!("{checked} 2+3 1 2")),
        ("Antichess", "8/P7/8/8/8/8/7p/8 w - - 0 1", "1. a8=K h1K", "K7/8/8/8/8/8/8/7k w - - 0 2"),
        (
            "Antichess",
            "8/P7/8/8/8/8/7p/8 w - - 0 1",
            "1. a8 =K h1 =K",
            "K7/8/8/8/8/8/8/7k w - - 0 2",
        ),
        ("Horde", "4k3/8/8/8/8/1p6/8/P7 w - - 0 1", "1. a3", "4k3/8/8/8/8/Pp6/8/8 b - - 0 1"),
        (
            "Atomic",
            "5r2/8/8/8/8/8/5k2/4K2R w K - 0 1",
            "1. O-O",
            "5r2/8/8/8/8/8/5k2/5RK1 b - - 1 1",
        ),
        ("racingKings", "", "1. Kh3", "8/8/8/8/8/7K/krbnNBR1/qrbnNBRQ b - - 1 1"),
    ] {
        assert_eq!(rows("games -c final_fen --variant all", game(variant, fen, moves)), expected);
    }
}

#[test]
fn a_pawn_becomes_a_king_whose_name_starts_with_the_knights() {
    let promotions = game("Antichess", "8/P7/8/8/8/8/7p/8 w - - 0 1", "1. a8=Кр h1=К");
    assert_eq!(rows("--variant all -c san --piece-letters Кр,Ф,Л,С,К", promotions), "a8=K h1=N");
}

#[test]
fn a_fault_names_the_rule_and_costs_one_game() {
    for (variant, fen, moves, message) in [
        ("Crazyhouse", "", "1. N@f3", "1. N@f3: there is no knight in the mover's pocket (FEN "),
        ("Crazyhouse", "4k3/8/8/8/8/8/8/4K3[PN] w - -", "1. Kd1 Kd8 2. N @f3", "N: not a move"),
        ("Crazyhouse", "4k3/8/8/8/8/8/8/4K3[PQ] w - -", "1. Kd1 Kd8 2. D @f3", "D: not a move"),
        ("Crazyhouse", "4k3/8/8/8/8/8/8/4K3[K] w - -", "", "with no king in them"),
        ("Atomic", "", "1. e4 d5 2. exd5 @e4", "2... @e4: pieces are dropped only in Crazyhouse"),
        (
            "Atomic",
            "",
            "1. Nf3 a6 2. Ne5 a5 3. Nxf7 a4",
            "3... a4: the game is over: a king has exploded",
        ),
        ("Antichess", "", "1. e4 d5 2. e5", "a capture is compulsory in Antichess"),
        (
            "King of the Hill",
            "k7/8/8/8/8/4K3/8/8 w - -",
            "1. Ke4 Kb8",
            "a king has reached the centre",
        ),
        (
            "Three-check",
            "k7/8/8/8/8/8/8/1R2K3 w - - 1+3",
            "1. Ra1 Kb8",
            "the third check has been given",
        ),
        ("Three-check", "k7/8/8/8/8/8/8/4K3 w - - 2+3 0 1 +0+0", "", "expected checks such as"),
        ("Horde", "k7/8/8/8/8/8/8/4K3 w - -", "", "in Horde one side has a king"),
        ("Racing Kings", "", "1. Nc3", "no king may be put in check in Racing Kings"),
        ("Standard", "", "1. N@f3", "N@f3: not a move"),
        ("Standard", "4k3/P7/8/8/8/8/8/4K3 w - -", "1. a8=K", "a8=K: not a move"),
    ] {
        let run = run("games --variant all -c game --no-header", game(variant, fen, moves) + GAME);
        assert_eq!(run.exits(1, message), "2\n");
    }
    let side_line = game("Antichess", "", "1. e4 d5 2. exd5 (2. e5)");
    run("check --variant all", side_line)
        .exits(0, "in a side line: 2. e5: a capture is compulsory");
}

#[test]
fn what_has_no_meaning_in_a_variant_is_absent() {
    let moves = "1. e4 { [%eval -3.00] }";
    let games = game("King of the Hill", "", moves) + &game("Standard", "", moves);
    assert_eq!(
        rows("--variant all -c zobrist,zobrist_before,eco,judgement", games),
        ",,, 823c9b50fd114196,463b96181691fc9c,B00,blunder"
    );
    let columns = "--variant all --plies 5..5 -c san,uci,piece,from,to,move_index,pieces";
    assert_eq!(
        rows(columns, game("Crazyhouse", "", DROPS)),
        "@e4,P@e4,P,,e4,,KQRRBBNNPPPPPPPPvKQRRBBNNPPPPPPP"
    );
}

#[test]
fn conditions_see_drops_and_pass_over_pockets() {
    let pgn = game("Crazyhouse", "", DROPS);
    let plies = |condition| rows_with("--variant all -c ply --where", &[condition], &pgn);
    assert_eq!(plies("white_material = 39"), "1 2 3 5 6");
    assert_eq!(plies("has(fen, '8/8/8/3q4/4P3/8/8/8')"), "5 6");
    assert_eq!(plies("has(fen || '', '8/8/8/3q4/4P3/8/8/8')"), "5 6");
    assert_eq!(plies("fen LIKE '%[Pp]%'"), "4");
    let reaches = |pockets| {
        let fen = AFTER_DROPS.replace("[]", pockets);
        run_with("games --variant all -c game --no-header --reaches", &[&fen], &pgn)
    };
    for pockets in ["[]", "", "/", "/Qn", "[-]", "~[p]"] {
        assert_eq!(reaches(pockets).clean(), "1\n");
    }
    for wrong in ["[", "[zz]", "/8", "/K", "~~"] {
        assert_eq!(reaches(wrong).status, 2, "{wrong}");
    }
}

#[test]
fn a_fen_command_may_hold_pockets() {
    let once = run(
        "annotate -q --variant all",
        game("Crazyhouse", "", &format!("{DROPS} {{ Good [move] }}")),
    )
    .clean();
    assert!(once.contains(&format!("{{ [%fen {AFTER_DROPS}] }}")), "{once}");
    assert_eq!(run("annotate -q --variant all", &once).clean(), once);
    assert_eq!(rows("--variant all -c comment --plies 6..", &once), "Good [move]");
    let stripped = run("extract -q --variant all --strip commands", &once).clean();
    assert!(stripped.ends_with("3. @e4 @d3 { Good [move] } *\n\n"), "{stripped}");
}

#[test]
fn extract_keeps_the_tags_that_other_readers_know() {
    let extract = |pgn: &str| run("extract -q --variant all", pgn).clean();
    for known in [
        game("Crazyhouse", "4k3/8/8/8/8/8/8/4K3/Nq w - - 0 1", "1. N@f6+"),
        game("Three-check", "4k3/8/8/8/8/8/8/R3K3 w - - 0 1 +2+0", "1. Ra8#"),
    ] {
        assert_eq!(extract(&known), known);
    }
    let repaired = extract(&game("racingKings", "8/8/8/8/8/8/8/k6K", "1. Kh2"));
    assert!(
        repaired.starts_with("[Variant \"Racing Kings\"]\n[FEN \"8/8/8/8/8/8/8/k6K w - - 0 1\"]")
    );
    assert_eq!(
        rows("--variant all", extract(&one_of_each())),
        rows("--variant all", one_of_each())
    );
}

#[test]
fn a_repaired_fen_tag_gives_the_same_game() {
    let inner_rooks = "1r2k1r1/pppppppp/8/8/8/8/PPPPPPPP/1R2K1R1";
    for (variant, fen, expected) in [
        ("Atomic", "@ w GBgb -", "@ w GBgb - 0 1"),
        ("From Position", "@ w GBgb -", "@ w GBgb - 0 1"),
        ("Chess960", "@ w GBgb -", "@ w KQkq - 0 1"),
        ("Crazyhouse", "@[-] w GBgb - 0 1", "@[] w GBgb - 0 1"),
    ] {
        let pgn = game(variant, &fen.replace('@', inner_rooks), "1. O-O O-O-O");
        let repaired = run("extract -q --variant all", &pgn).clean();
        let tag = format!("[FEN \"{}\"]", expected.replace('@', inner_rooks));
        assert!(repaired.contains(&tag), "{repaired}");
        assert_eq!(rows("--variant all", repaired), rows("--variant all", pgn));
    }
}

#[test]
fn a_shuffled_start_keeps_its_rights_whatever_the_pockets() {
    for pockets in ["", "/", "[]", "[-]", "[Nn]", "/Nn"] {
        let pgn = game("Crazyhouse", &SHUFFLED.replacen(' ', &format!("{pockets} "), 1), "1. e4");
        assert!(rows("--variant all -c fen", pgn).ends_with("] b KQkq - 0 1"), "{pockets}");
    }
}

#[test]
fn a_table_names_its_games_variants() {
    let record = json!({"id": "a", "variant": "crazyhouse", "perf": "crazyhouse", "createdAt": 1_715_039_999_000_u64,
        "players": {"white": {"rating": 1500}},
        "moves": "e4 d5 exd5 Qxd5 P@e4 @d3", "clocks": [100, 200, 300, 400, 500, 600]});
    let found = rows("--variant crazyhouse -c clock,fen --plies 6..", record.to_string());
    assert_eq!(found, format!("6,{AFTER_DROPS}"));
    let table = run("games -q --variant all -c variant,start_fen,moves", one_of_each()).clean();
    assert_eq!(rows("--variant all", table), rows("--variant all", one_of_each()));
}

#[test]
fn apply_takes_one_variant() {
    let apply = |args: &str| Dir::new().run(&format!("apply {args}"));
    let out = apply(&format!("startpos {DROPS} --variant crazyhouse")).clean();
    assert_eq!(out.lines().last(), Some(AFTER_DROPS));
    assert!(apply("startpos d5 --variant horde").clean().ends_with(" b kq - 0 1\n"));
    apply("startpos e4 d5 e5 --variant antichess").exits(1, "move 3: e5: a capture is compulsory");
    apply("startpos N@f3").exits(1, "not a coordinate move");
    for wrong in ["all", "atomic,horde", "atomic --unchecked", "atomic --explain"] {
        assert_eq!(apply(&format!("startpos e4 --variant {wrong}")).status, 2, "{wrong}");
    }
}

#[test]
fn a_run_is_resumed_only_with_the_same_variants() {
    let dir = Dir::with("in.pgn", one_of_each());
    let parts =
        |more: &str| dir.run(&format!("in.pgn -q -o out --games-per-file 2 --variant {more}"));
    parts("horde,koth").clean();
    parts("kingofthehill,horde --resume").clean();
    parts("horde --resume").exits(2, "--variant");
}

#[test]
fn reaches_warns_of_no_placement_that_a_variant_allows() {
    let start = "rnbqkbnr/pppppppp/8/1PP2PP1/PPPPPPPP/PPPPPPPP/PPPPPPPP/PPPPPPPP";
    let run =
        run_with("games -c variant --no-header --variant all --reaches", &[start], one_of_each());
    assert_eq!(run.clean(), "horde\n");
}
