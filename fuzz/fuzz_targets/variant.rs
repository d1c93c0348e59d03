//! A variant, a FEN or none, and then any words as a game. Whatever position comes of it reads back, and has
//! shakmaty's legal moves. Just those moves are accepted.

#![no_main]

use fen_core::{
    CodePath, Options,
    variant::{Move, Position, San, Variant},
};
use shakmaty::{
    CastlingMode, Position as _, PositionError,
    fen::Fen,
    variant::{self, VariantPosition},
};

/// `None` if shakmaty finds the position impossible.
fn shakmatys_moves(ours: &Position) -> Option<Vec<String>> {
    let variant = variant::Variant::from_ascii(ours.variant().to_string().as_bytes());
    let setup = ours.to_string().parse::<Fen>().ok()?.into_setup();
    let mode = CastlingMode::from_chess960(ours.board().is_chess960());
    let theirs = VariantPosition::from_setup(variant.expect("Lichess's name"), setup, mode)
        .or_else(PositionError::ignore_too_much_material)
        .ok()?;
    let mut moves: Vec<_> =
        theirs.legal_moves().iter().map(|legal| legal.to_uci(mode).to_string()).collect();
    moves.sort();
    Some(moves)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [choice, data @ ..] = data else { return };
    let variant = Variant::ALL[usize::from(*choice) % Variant::ALL.len()];
    let mut options = Options::default();
    if *choice >= 128 {
        options.path = CodePath::PORTABLE;
    }
    let mut lines = data.splitn(2, |&byte| byte == b'\n');
    let (text, words) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default());
    let mut ours = Position::from_ascii(variant, text, options)
        .unwrap_or_else(|_| Position::start(variant, options));
    for word in words.split(|&byte| byte == b' ') {
        let fen = ours.to_string();
        let read = Position::from_ascii(variant, fen.as_bytes(), options);
        assert_eq!(read.map(|read| (read.to_string(), read.end())), Ok((fen, ours.end())));
        let legal: Vec<_> = ours.legal_moves().collect();
        assert_eq!(legal.is_empty(), ours.end().is_some(), "{ours:?}");
        // shakmaty's list has room for the moves of a reachable position only.
        if let Some(expected) = (legal.len() < 150).then(|| shakmatys_moves(&ours)).flatten() {
            assert_eq!(legal.iter().map(Move::to_string).collect::<Vec<_>>(), expected, "{ours:?}");
        }
        // One byte picks a legal move, so that the fuzzer gets deep into games.
        let picked = match word {
            [pick] if !legal.is_empty() => Some(legal[usize::from(*pick) % legal.len()]),
            _ => None,
        };
        let Some(san) = picked.map(San::from).or(San::from_ascii(word).ok()) else { continue };
        let mut before = ours;
        let Ok(played) = ours.play_san(san) else {
            assert_eq!((picked, ours), (None, before));
            continue;
        };
        assert!(played.coordinates == Move::Null || legal.contains(&played.coordinates));
        let written = played.san.to_string().parse().expect("its own SAN");
        assert_eq!((before.play_san(written), before), (Ok(played), ours));
    }
});
