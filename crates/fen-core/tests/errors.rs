//! Bad input gets the error that names its fault, and never a panic.

use fen_core::{CodePath, Color, Fen, FenError, Move, Options, Position, Role, San, Square};

#[test]
fn bad_fens_name_their_fault() {
    for (fen, expected) in [
        ("", FenError::RankLength(8)),
        ("4k3/8/8/8/8/8/4K3 w - - 0 1", FenError::RankCount),
        ("4k3/8/8/8/8/8/8/4K4 w - - 0 1", FenError::RankLength(1)),
        ("4k3/44/8/8/8/8/8/4K3 w - - 0 1", FenError::AdjacentDigits(7)),
        ("4k3/8/8/3X4/8/8/8/4K3 w - - 0 1", FenError::Character(b'X')),
        ("4k3/8/8/8/8/8/8/4K3 w", FenError::FieldCount),
        ("4k3/8/8/8/8/8/8/4K3 w - - 0 1 2", FenError::FieldCount),
        ("4k3/8/8/8/8/8/8/4K3 x - - 0 1", FenError::SideToMove),
        ("4k3/8/8/8/8/8/8/4K2R w KK - 0 1", FenError::CastlingField),
        ("4k3/8/8/8/8/8/8/4K2R w Q - 0 1", FenError::CastlingRight('Q')),
        ("4k3/8/8/8/8/8/8/4K3 w - e6 0 1", FenError::EnPassant),
        ("4k3/8/8/8/8/8/8/4K3 w - - -1 1", FenError::HalfmoveClock),
        ("4k3/8/8/8/8/8/8/4K3 w - - 0 4294967296", FenError::MoveNumber),
        ("8/8/8/8/8/8/8/4K3 w - - 0 1", FenError::MissingKing(Color::Black)),
        ("4k3/8/8/8/8/8/8/K3K3 w - - 0 1", FenError::ExtraKing(Color::White)),
        ("4k3/8/8/8/8/8/8/p3K3 w - - 0 1", FenError::PawnOnBackRank(Square::new(0, 0).unwrap())),
        ("4k3/4R3/8/8/8/8/8/4K3 w - - 0 1", FenError::OpponentInCheck),
    ] {
        assert_eq!(fen.parse::<Position>(), Err(expected), "{fen}");
    }
}

#[test]
fn illegal_moves_name_their_fault_and_change_nothing() {
    let start: Position = "4kr2/P7/8/b7/8/1N6/3B4/RN2K2R w KQ - 0 1".parse().unwrap();
    for (san, expected) in [
        ("e3e4", "there is no piece on e3"),
        ("a5b4", "the piece on a5 belongs to the side not to move"),
        ("Nd2", "the mover's own piece stands on d2"),
        ("Nf3", "no white knight can reach f3"),
        ("Nxc3", "there is nothing to capture on c3"),
        ("Be3", "the king would be in check"),
        ("a8", "the promotion names no piece"),
        ("Rh8=Q", "only a pawn on the last rank promotes, to a queen, rook, bishop or knight"),
        ("O-O", "the king may not castle out of, through or into check"),
        ("O-O-O", "a piece stands in the way of castling"),
    ] {
        let mut position = start;
        assert_eq!(position.play_san(san.parse().unwrap()).unwrap_err().to_string(), expected);
        assert_eq!(position, start);
    }
}

#[test]
fn large_counters_are_written_in_full() {
    let after = fen_core::apply("4k3/8/8/8/8/8/8/4K3 b - - 999 999999999", "e8e7").unwrap();
    assert_eq!(after.to_string(), "8/4k3/8/8/8/8/8/4K3 w - - 1000 1000000000");
}

#[test]
fn both_paths_judge_damaged_fens_alike() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut portable = Options::default();
    portable.path = CodePath::PORTABLE;
    let fens =
        [Fen::START, "r3k2r/1pp2ppp/8/3Pp3/8/8/8/RK4R1 w GAkq e6 10 23", "k7/8/8/8/8/8/8/7K b - -"];
    for _ in 0..60_000 {
        let mut text = rng.choice(fens).unwrap().as_bytes().to_vec();
        for _ in 0..rng.u8(1..3) {
            let at = rng.usize(..text.len());
            let byte = if rng.bool() { rng.u8(..) } else { *rng.choice(b"1289/ pRkK\0").unwrap() };
            match rng.u8(..3) {
                0 => text[at] = byte,
                1 => text.insert(at, byte),
                _ => drop(text.remove(at)),
            }
        }
        let read = |options| Position::from_ascii(&text, options).map(|p| p.to_string());
        assert_eq!(read(Options::default()), read(portable), "{}", text.escape_ascii());
        // These only have to return.
        let word = &text[..rng.usize(..8)];
        let _ = (San::from_ascii(word), Move::from_ascii(word));
    }
}

#[test]
fn any_unchecked_move_leaves_a_well_formed_fen() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..3_000 {
        let starts = [Fen::START, "rk4rn/pppppppp/8/8/8/8/PPPPPPPP/R1K1K2R w KQgq - 0 1"];
        let mut fen: Fen = rng.choice(starts).unwrap().parse().unwrap();
        for _ in 0..30 {
            let from = rng.choice(fen.occupied()).unwrap();
            let to = Square::new(rng.u8(..8), rng.u8(..8)).unwrap();
            let promotion = rng.choice(Role::ALL).filter(|_| rng.u8(..8) == 0);
            let before = fen;
            if fen.play_unchecked(Move::Piece { from, to, promotion }).is_err() {
                assert_eq!(fen, before);
            }
            let reread = fen.to_string().parse::<Fen>().map(|fen| fen.to_string());
            assert_eq!(reread, Ok(fen.to_string()), "{from}{to} in {before}");
        }
    }
}
