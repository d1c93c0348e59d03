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
