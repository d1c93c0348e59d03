//! Any words as a game: a move that is accepted is legal for shakmaty and gives its SAN and FEN,
//! and canonical SAN is never refused.

#![no_main]

use fen_core::{Move, Position, San};
use shakmaty::{Chess, EnPassantMode, Position as _, fen::Fen, san::SanPlus, uci::UciMove};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (mut ours, mut theirs) = (Position::default(), Chess::default());
    for word in data.split(|&byte| byte == b' ') {
        let legal = theirs.legal_moves();
        let canonical =
            |chosen: &shakmaty::Move| SanPlus::from_move(theirs.clone(), *chosen).to_string();
        // One byte picks a legal move, so that the fuzzer gets deep into games.
        let word = match word {
            [pick] if !legal.is_empty() => {
                canonical(&legal[usize::from(*pick) % legal.len()]).into_bytes()
            }
            _ => word.to_vec(),
        };
        let before = ours;
        let Some(played) = San::from_ascii(&word).ok().and_then(|san| ours.play_san(san).ok())
        else {
            assert_eq!(ours, before);
            let meant =
                SanPlus::from_ascii(&word).ok().and_then(|san| san.san.to_move(&theirs).ok());
            assert!(meant.is_none_or(|chosen| canonical(&chosen).as_bytes() != word));
            continue;
        };
        if played.coordinates == Move::Null {
            theirs = theirs.swap_turn().expect("a null move is refused in check");
            return assert_eq!(
                theirs.turn().is_white(),
                ours.fen().turn() == fen_core::Color::White
            );
        }
        let uci: UciMove = played.coordinates.to_string().parse().expect("well-formed UCI");
        let chosen = uci.to_move(&theirs).expect("a legal move");
        assert_eq!(played.san.to_string(), canonical(&chosen));
        theirs.play_unchecked(chosen);
        assert_eq!(ours.to_string(), Fen::from_position(&theirs, EnPassantMode::Legal).to_string());
    }
});
