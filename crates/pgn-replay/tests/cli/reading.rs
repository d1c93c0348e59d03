//! Habits that the cases and the property tests do not reach.

use crate::util::{GAME, rows, run};

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn files_in_different_encodings_may_be_joined() {
    let text = "\u{feff}[Event \"Réti ♞ 𝔸\"]\r\n\r\n1. e4 *\r\n";
    let files = [
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        text.into(),
        text[3..].into(),
    ];
    for one in &files {
        for other in &files {
            for between in [&b""[..], b"\n"] {
                let joined = [one, between, other, between, one].concat();
                assert_eq!(rows("-c tag:Event --chunk-bytes 3", joined), ["Réti ♞ 𝔸"; 3].join(" "));
            }
        }
    }
    assert_eq!(rows("-c san", utf16(GAME, u16::to_le_bytes)), "e4 e5 Nf3");
}

#[test]
fn a_named_encoding_may_hide_ascii_in_its_characters() {
    let game = |encoding: &'static encoding_rs::Encoding, name: &str| {
        encoding.encode(&format!("[White \"{name}\"]\n\n1. e4 {{{name}}} *")).0.into_owned()
    };
    // Their second bytes are `}` and `\`, and these two letters are a UTF-16 mark.
    assert_eq!(
        rows("-c tag:White --encoding shift_jis", game(encoding_rs::SHIFT_JIS, "マ表")),
        "マ表"
    );
    assert_eq!(
        rows("-c tag:White --encoding cp1251", game(encoding_rs::WINDOWS_1251, "являю")),
        "являю"
    );
}

#[test]
fn piece_letters_may_reuse_english_ones() {
    let french = "1. e4 e5 2. Re2 Cc6 3. Nf3 Fc5 4. Tg1 De7 *";
    assert_eq!(rows("-c san --piece-letters RDTFC", french), "e4 e5 Ke2 Nc6 Nf3 Bc5 Rg1 Qe7");
    assert_eq!(rows("-c san --piece-letters Кр,Ф,Л,С,К", "1. e4 Кf6 2. Крe2 *"), "e4 Nf6 Ke2");
    run("--piece-letters KDT", GAME).exits(2, "five different");
}

#[test]
fn sloppy_fen_tags_are_mended() {
    for fen in [
        "4k3/8/8/8/8/8/8/4K2R W K",
        "4k3/11111111/8/8/8/8/8/4K2R/ w K – 0 0",
        "4k3 / 8/8/8/8/8/8/4K2R  w  K-  -  0  1 ;",
        "4k3/8/8/8/8/8/8/4K2R w K - bm O-O; id 1;",
        "4k3/8/8/8/8/8/8/4K2R w KK 0 1",
    ] {
        let game = format!("[fen \"{fen}\"]\n\n*");
        assert_eq!(rows("-c fen --start", game), "4k3/8/8/8/8/8/8/4K2R w K - 0 1", "{fen}");
    }
    let stale = "[FEN \"4k3/8/8/8/8/8/8/4K2R w KQq e6 0 1\"]\n\n*";
    let out = run("-c fen --start", stale).exits(0, "rights 'Qq' do not fit");
    assert_eq!(out, "fen\n4k3/8/8/8/8/8/8/4K2R w K - 0 1\n");
}

#[test]
fn chess960_goes_by_several_names() {
    for name in ["Chess960", "chess 960", "Fischerandom", "Fischer Random", "FRC", "Freestyle"] {
        let game =
            format!("[FEN \"4k3/8/8/8/8/8/8/4K2R w K - 0 1\"]\n[VARIANT \"{name}\"]\n\n1. O-O *");
        assert_eq!(rows("-c uci", game), "e1h1", "{name}");
    }
}

#[test]
fn odd_tags_never_change_others_in_silence() {
    assert_eq!(rows("games -c black", "[Black \"Bo\"]\n[Black Elo \"2000\"]\n\n1. e4 *"), "Bo");
    run("", "[Event \"a\"]\n[White \"W\"]\n[Event \"a\"]\n\n1. e4 *")
        .exits(0, "if a tag is repeated");
}

#[test]
fn epd_operations_are_a_fen_tags_counters() {
    for (rest, counters) in [
        ("w - - hmvc 5; fmvn 12;", "5 12"),
        ("w - - bm Kf1; fmvn 12; hmvc 5", "5 12"),
        ("w - - fmvn 12;", "0 12"),
        ("w hmvc 5;", "5 1"),
        ("w - - 0 1 hmvc 5; fmvn 12;", "5 12"),
        (r#"w - - c0 \"a; hmvc 9\"; fmvn 3;"#, "0 3"),
    ] {
        let game = format!("[FEN \"4k3/8/8/8/8/8/8/4K2R {rest}\"]\n\n*");
        let fen = format!("4k3/8/8/8/8/8/8/4K2R w - - {counters}");
        assert_eq!(rows("-c fen --start", game), fen, "{rest}");
    }
    run("", "[FEN \"4k3/8/8/8/8/8/8/4K2R w - - hmvc x;\"]\n\n*").exits(1, "halfmove clock");
}

#[test]
fn standard_chess_goes_by_other_names() {
    assert_eq!(rows("-c san", "[Variant \"Regular\"]\n\n1. e4 *"), "e4");
    for (name, placement, san) in [
        ("wild/2", "rkbqnbnr/pppppppp/8/8/8/8/PPPPPPPP/RKBQNBNR", "e4"),
        ("wild/3", "qqkrrrnb/pppppppp/8/8/8/8/PPPPPPPP/QQKRRRNB", "e4"),
        ("Wild/5", "RNBKQBNR/PPPPPPPP/8/8/8/8/pppppppp/rnbkqbnr", "Nf6"),
        ("wild/7", "4k3/5ppp/8/8/8/8/PPP5/3K4", "a4"),
        ("wild/8a", "rnbqkbnr/8/8/PPPPPPPP/pppppppp/8/8/RNBQKBNR", "e6"),
    ] {
        let game = format!("[Variant \"{name}\"]\n[FEN \"{placement} w - - 0 1\"]\n\n1. {san} *");
        assert_eq!(rows("-c san", game), san, "{name}");
    }
    run("", "[Variant \"wild/2\"]\n\n1. e4 *").exits(1, "needs a FEN tag");
    run("", "[Variant \"wild/1\"]\n[FEN \"4k3/8/8/8/8/8/8/4K2R w\"]\n\n*")
        .exits(1, "not supported");
}

#[test]
fn a_diagram_mark_is_no_move_and_no_queen() {
    let game = "1. e4 D e5D 2. Ke2 !D Ke7 D\n3. Ke1(D) Ke8D+- 4.--- D *";
    assert_eq!(
        rows("-c san,nags", game),
        "e4,201 e5,201 Ke2,1 201 Ke7,201 Ke1,201 Ke8,201 18 --,201"
    );
    for (args, text) in [
        ("", "1. e4 e5 2. D h4 *"),
        ("", "1. e4 e5 2. Dh4 *"),
        ("", "1. e4 e5 2.D h4 *"),
        ("", "1. e4 e5 2. D4 *"),
        ("", "[FEN \"8/P7/8/8/8/8/8/K6k w\"]\n\n1. a8=D *"),
    ] {
        run(args, text).exits(1, "not a move");
    }
    run("--piece-letters KDTLS", "1. e4 e5 2. Sf3 D f6 *").exits(1, "Qf6 with a space in it");
}

#[test]
fn a_stray_token_is_forgiven_only_before_the_result() {
    for tail in [") 1-0", "))*", ") {why} $1 *", "3 1-0", "1. 1-0", "(1... c5) ) 7 *", "17 1/2-1/2"]
    {
        let game = format!("[Event \"A\"]\n\n1. e4 e5 {tail}\n\n{GAME}");
        let out = run("games -c plies --no-header", game).exits(0, "the result follows");
        assert_eq!(out, "2\n3\n", "{tail}");
    }
    run("", "[Event \"A\"]\n\n1... 1-0").exits(0, "the result follows");
    // In the last, a side line has lost its `(`, and its move is legal for the other side.
    for tail in [") 2. Nf3 *", ")", ") (1... c5) *", "2. Nc3 2. d5) *"] {
        let run = run("games -c plies --no-header", format!("1. e4 e5 {tail}\n"));
        assert_eq!(run.exits(1, "closes no variation"), "", "{tail}");
    }
}

#[test]
fn dashes_after_a_game_with_no_result_are_not_taken_for_a_null_move() {
    run("", "[Event \"A\"]\n\n1. e4 e5 2. Nf3\n---\n").exits(1, "---: not a move");
    assert_eq!(rows("-c san", "[Event \"A\"]\n\n1. e4 e5 2.\n---\n"), "e4 e5 --");
}
