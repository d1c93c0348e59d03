//! A FEN, then a line of unchecked moves: both kernels agree, and what they write reads back.

#![no_main]

use fen_core::{CodePath, Fen, Move, Options, Position, Role, Square};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut lines = data.splitn(2, |&byte| byte == b'\n');
    let (text, moves) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default());
    let mut portable = Options::default();
    portable.path = CodePath::PORTABLE;
    let (quick, plain) =
        (Fen::from_ascii(text, Options::default()), Fen::from_ascii(text, portable));
    assert_eq!(quick.map(|fen| fen.to_string()), plain.map(|fen| fen.to_string()));
    let (Ok(mut quick), Ok(mut plain)) = (quick, plain) else { return };
    assert_eq!(quick.to_string().parse::<Fen>().map(|fen| fen.to_string()), Ok(quick.to_string()));

    if let Ok(position) = Position::new(quick) {
        for legal in position.legal_moves() {
            let mut next = position;
            next.play(legal).expect("a legal move can be played");
            Position::new(*next.fen()).expect("a legal move leads to a legal position");
        }
    }
    for &[from, to, promotion] in moves.as_chunks().0 {
        let square = |byte: u8| Square::new(byte % 8, byte / 8 % 8).expect("on the board");
        let promotion = Role::ALL.get(usize::from(promotion)).copied();
        let chosen = Move::Piece { from: square(from), to: square(to), promotion };
        assert_eq!(quick.play_unchecked(chosen), plain.play_unchecked(chosen));
        assert_eq!(quick.to_string(), plain.to_string());
    }
});
