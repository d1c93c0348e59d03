//! The corners of each variant's rules, which random games seldom reach.

use fen_core::{
    Color, FenError, MoveError, Options, Role, Square,
    variant::{
        Ending, Move, Position, San,
        Variant::{self, *},
        Violation::*,
    },
};

fn read(variant: Variant, fen: &str) -> Result<Position, FenError> {
    Position::from_ascii(variant, fen.as_bytes(), Options::default())
}

fn square(name: &str) -> Square {
    Square::from_ascii(name.as_bytes()).unwrap()
}

/// The variant, a FEN and a move; then the SAN and the next FEN, as python-chess writes them.
const MOVES: &str = include_str!("variant_moves.txt");

#[test]
fn rare_moves() {
    for line in MOVES.lines() {
        let [name, before, word, san, after] = line.split(" | ").collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let variant = Variant::ALL.iter().find(|variant| variant.to_string() == name).unwrap();
        let mut position = read(*variant, before).expect(line);
        let played = position.play_san(word.parse().unwrap()).expect(line);
        assert_eq!((played.san.to_string(), position.to_string()), (san.into(), after.into()));
    }
}

#[test]
fn an_illegal_move_names_its_rule() {
    let pocket = "4k3/8/8/8/8/8/8/r3K3[PN] w - -";
    for (variant, fen, word, expected) in [
        (Standard, "4k3/8/8/8/8/8/8/4K3 w - -", "N@f3", NoDrops.into()),
        (Standard, "4k3/P7/8/8/8/8/8/4K3 w - -", "a8=K", MoveError::BadPromotion),
        (Atomic, "4k3/8/8/8/8/8/8/4K3 w - -", "@e4", NoDrops.into()),
        (Crazyhouse, pocket, "Q@d1", NotInPocket(Role::Queen).into()),
        (Crazyhouse, pocket, "K@d1", NotInPocket(Role::King).into()),
        (Crazyhouse, pocket, "N@a1", DropOnPiece(square("a1")).into()),
        (Crazyhouse, pocket, "@d1", PawnDropOnBackRank.into()),
        (Crazyhouse, pocket, "N@f3", MoveError::KingInCheck),
        (Atomic, "4k3/8/8/8/8/8/4p3/4K3 w - -", "Kxe2", OwnKingExplodes.into()),
        (Atomic, "4k3/8/8/8/8/8/R3p3/4K3 w - -", "Rxe2", OwnKingExplodes.into()),
        (Atomic, "4k3/8/8/8/8/8/8/R7 w - -", "Ra2", GameOver(Ending::Explosion).into()),
        (Atomic, "4kr2/8/8/8/8/8/8/4K2R w K -", "O-O", MoveError::CastlingThroughCheck),
        (Antichess, "8/8/8/3p4/4P3/8/8/8 w - -", "e5", CaptureIsCompulsory(square("d5")).into()),
        (Antichess, "8/8/8/3pP3/8/8/8/8 w - d6", "e6", CaptureIsCompulsory(square("d6")).into()),
        (Antichess, "k7/8/8/8/8/8/8/4K2R w - -", "O-O", NoCastling.into()),
        (Antichess, "k7/8/8/8/8/8/4P3/8 w - -", "e4=K", MoveError::BadPromotion),
        (KingOfTheHill, "k7/8/8/8/4K3/8/8/8 b - -", "Kb8", GameOver(Ending::KingInCentre).into()),
        (KingOfTheHill, "k7/8/8/8/4K3/8/8/8 b - -", "--", GameOver(Ending::KingInCentre).into()),
        (ThreeCheck, "k7/8/8/8/8/8/8/R3K3 b - - 0+3", "Kb8", GameOver(Ending::ThirdCheck).into()),
        (Horde, "k7/8/8/8/8/8/8/8 w - -", "e4", GameOver(Ending::NoPieces).into()),
        (RacingKings, "8/8/8/8/8/k7/8/1R5K w - -", "Rb3", NoChecks.into()),
        (RacingKings, "8/8/8/8/8/k1N3R1/8/7K w - -", "Nd5", NoChecks.into()),
        (RacingKings, "7K/8/8/8/8/k7/8/8 b - -", "Ka4", GameOver(Ending::KingInGoal).into()),
    ] {
        let mut position = read(variant, fen).expect(fen);
        assert_eq!(position.play_san(word.parse().unwrap()), Err(expected), "{word} in {fen}");
    }
}

#[test]
fn an_impossible_position_names_its_rule() {
    let crowded = format!("4k3/8/8/8/8/8/8/4K3[{}] w - -", "P".repeat(63));
    for (variant, fen, expected) in [
        (Crazyhouse, "4k3/8/8/8/8/8/8/4K3[K] w - -", Pockets.into()),
        (Crazyhouse, "4k3/8/8/8/8/8/8/4K3[Q w - -", Pockets.into()),
        (Crazyhouse, "4k3/8/8/8/8/8/8/4K3/Q/n w - -", Pockets.into()),
        (Crazyhouse, "4k3/8/8/8/8/8/P~7/4K3 w - -", PromotionMark.into()),
        (Crazyhouse, "4k3/8/8/8/8/8/7~Q/4K3 w - -", PromotionMark.into()),
        (Crazyhouse, "4k3/8/8/8/8/8/Q~~7/4K3 w - -", PromotionMark.into()),
        (Crazyhouse, "~4k3/8/8/8/8/8/8/4K3 w - -", PromotionMark.into()),
        (Crazyhouse, &crowded, TooManyPieces.into()),
        (Atomic, "4k3/8/8/8/8/8/8/4K3[Q] w - -", FenError::Character(b'[')),
        (Atomic, "8/8/8/8/8/8/8/4K3 w - -", FenError::MissingKing(Color::Black)),
        (Atomic, "4k3/8/8/8/8/8/4R3/4K3 w - -", FenError::OpponentInCheck),
        (Antichess, "k7/8/8/8/8/8/8/4K2R w K -", NoCastling.into()),
        (Antichess, "8/8/8/8/8/8/8/4K3 w - -", MoverHasNoPieces.into()),
        (KingOfTheHill, "8/8/8/8/8/8/8/4K3 b - -", FenError::MissingKing(Color::Black)),
        (ThreeCheck, "4k3/8/8/8/8/8/8/4K3 w - - 4+3 0 1", CheckCounts.into()),
        (ThreeCheck, "4k3/8/8/8/8/8/8/4K3 w - - 0 1 +3+3", CheckCounts.into()),
        (ThreeCheck, "4k3/8/8/8/8/8/8/4K3 w - - 0 1 2+2", CheckCounts.into()),
        (ThreeCheck, "4k3/8/8/8/8/8/8/4K3 w - - 3+3 0 1 +1+0", CheckCounts.into()),
        (Horde, "4k3/8/8/8/8/8/8/4K3 w - -", OneKingOnly.into()),
        (Horde, "P3k3/8/8/8/8/8/8/8 w - -", FenError::PawnOnBackRank(square("a8"))),
        (Horde, "4k3/8/8/8/8/8/8/Pp6 w - -", FenError::PawnOnBackRank(square("b1"))),
        (RacingKings, "8/8/8/8/8/8/P7/k6K w - -", NoPawns.into()),
        (RacingKings, "8/8/8/8/8/8/R7/k6K b - -", NoChecks.into()),
        (RacingKings, "k6K/8/8/8/8/8/8/8 b - -", RaceIsOver.into()),
    ] {
        assert_eq!(read(variant, fen), Err(expected), "{fen}");
    }
}

#[test]
fn the_longest_fens_fit_their_buffer() {
    let (counters, rank) = ("999999999 999999999", "N~".repeat(8));
    let black = rank.to_lowercase();
    for fen in [
        format!(
            "k{}/{black}/{black}/{black}/{rank}/{rank}/{rank}/K{}[] w - - {counters}",
            &black[2..],
            &rank[2..]
        ),
        format!("4k3/8/8/8/8/8/8/4K3[{}] w - - {counters}", "p".repeat(62)),
    ] {
        assert_eq!(read(Crazyhouse, &fen).unwrap().to_string(), fen);
    }
}

#[test]
fn damaged_text_never_panics() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut damage = |text: &str| {
        let mut bytes = text.as_bytes().to_vec();
        for _ in 0..rng.usize(..3) {
            let at = rng.usize(..=bytes.len());
            let byte = rng.choice(b"KkQqPpRr18/~[]+-@= 03e\xff").copied().filter(|_| rng.bool());
            bytes.splice(at..bytes.len().min(at + rng.usize(..2)), byte);
        }
        bytes
    };
    let mut played = 0;
    for line in MOVES.lines().cycle().take(20_000) {
        let cells: Vec<_> = line.split(" | ").collect();
        let (fen, word) = (damage(cells[1]), damage(cells[2]));
        for &variant in Variant::ALL {
            let Ok(mut position) = Position::from_ascii(variant, &fen, Options::default()) else {
                continue;
            };
            let san = San::from_ascii(&word).ok().or(Move::from_ascii(&word).ok().map(San::from));
            played += usize::from(san.is_some_and(|san| position.play_san(san).is_ok()));
            assert!(read(variant, &position.to_string()).is_ok(), "{line}: {position:?}");
        }
    }
    assert!(played > 1000);
}
