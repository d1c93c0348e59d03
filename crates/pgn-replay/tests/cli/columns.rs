//! The columns that python-chess has no word on. `tests/python` holds the rest against it.

use crate::util::{Dir, GAME, rows, run};

#[test]
fn notes_belong_to_the_move_before_them() {
    let game = "{Intro} 1. e4! $14 {a [%csl Ge4]\r\n [b]} (1. d4? {side}) {c} e5 ; =d\n*";
    assert_eq!(rows("-c nags,comment --start", game), ",Intro 1 14,a [b] c ,'=d");
}

#[test]
fn side_lines_are_numbered_as_they_open() {
    let game = "1. Nf3 Nf6 2. Ng1 (2. e4 (2. d4) Ng8 3. Ke2) Ng8 (2... e5) 3. Nf3 *";
    let expected = "1,Nf3,0,1 2,Nf6,0,1 3,Ng1,0,1 3,e4,1,1 3,d4,2,1 4,Ng8,1,1 5,Ke2,1,1 4,Ng8,0,2 4,e5,3,1 5,Nf3,0,2";
    assert_eq!(rows("-c ply,san,variation,repetition --variations", game), expected);
    assert_eq!(
        rows("-c plies,moves --variations --plies 5..", game)
            .matches("5,g1f3 g8f6 f3g1 f6g8 g1f3")
            .count(),
        2
    );
}

#[test]
fn the_en_passant_plane_is_the_fens_and_a_null_move_has_no_index() {
    let last_planes = |flags: &str| {
        let row = rows(&format!("-c planes --plies 1 {flags}"), GAME);
        row.split(' ').skip(12).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(last_planes(""), "0 -1 -1 -1 -1 0");
    assert_eq!(last_planes("--en-passant always"), format!("0 -1 -1 -1 -1 {}", 1 << 20));
    assert_eq!(rows("-c uci,move_index --plies 2", "1. e4 -- *"), "0000,");
}

#[test]
fn file_and_line_say_where_a_game_starts() {
    let dir = Dir::with("a.pgn", GAME.repeat(2));
    dir.write("b.pgn", format!("\r\n\r{GAME}"));
    let out = dir.run("games a.pgn b.pgn -c game,file,line --no-header --chunk-bytes 5").ok();
    assert_eq!(out, "1,a.pgn,1\n2,a.pgn,5\n3,b.pgn,3\n");
}

/// Users store these. The value is Python's `xxhash` of the text that `docs/formats.md` defines.
#[test]
fn game_key_is_the_same_for_every_layout_and_release() {
    let start = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq -";
    for game in [
        b"[Event \"A\"]\n[White \"R\xc3\xa9ti\"]\n\n1. e4 e5 *".to_vec(),
        b"[white \"R\xe9ti \"] [EVENT \"A\"]\r\n1.e2-e4 {x} (1.d4) e7e5 1-0".to_vec(),
        format!("[Event \"A\"]\n[SetUp \"1\"]\n[FEN \"{start}\"]\n[White \"Réti\"]\n\n1. e4 e5 *")
            .into(),
    ] {
        assert_eq!(
            rows("games -c game_key --castling shredder --en-passant always", game),
            "33424f5abbf788fc"
        );
    }
}

#[test]
fn a_misspelt_name_gets_a_suggestion_before_any_work() {
    for (name, suggestion) in [
        ("fen_befor", "'fen_before'"),
        ("WhiteElo", "'white_elo'"),
        ("Round", "'tag:Round'"),
        ("FEN", "'fen'"),
    ] {
        assert_eq!(Dir::new().run(&format!("gone.pgn -c {name}")).exits(2, suggestion), "");
    }
    run("games -c game,fen", GAME).exits(2, "for each ply");
}
