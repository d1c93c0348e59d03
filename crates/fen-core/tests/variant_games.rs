//! Seeded random games of each variant, against shakmaty at every ply and on both code paths.

mod common;

use std::collections::HashSet;

use fen_core::{
    CastlingNotation, CodePath, Color, EnPassantMode, Options, Rules,
    variant::{Ending, Move, Position, Variant},
};
use shakmaty::{
    Bitboard, CastlingMode, KnownOutcome, Position as _, Role, Square,
    fen::Fen,
    san::San,
    uci::UciMove,
    variant::{self, VariantPosition},
};

fn assert_same_position(ours: &Position, theirs: &VariantPosition, mode: CastlingMode) {
    for (our_mode, their_mode) in [
        (EnPassantMode::Legal, shakmaty::EnPassantMode::Legal),
        (EnPassantMode::Always, shakmaty::EnPassantMode::Always),
    ] {
        // shakmaty sorts the pockets in another way, and a pawn's drop resets its clock.
        let text = ours.with_style(our_mode, CastlingNotation::XFen).to_string();
        let mut found = text.parse::<Fen>().unwrap().into_setup();
        let expected = theirs.to_setup(their_mode);
        if ours.variant() == Variant::Crazyhouse {
            found.halfmoves = expected.halfmoves;
        }
        assert_eq!(found, expected, "{ours}");
    }
    let moves: Vec<_> = ours.legal_moves().map(|m| m.to_string()).collect();
    let mut expected: Vec<_> =
        theirs.legal_moves().iter().map(|m| m.to_uci(mode).to_string()).collect();
    expected.sort();
    assert_eq!(moves, expected, "{ours}");
    assert_eq!(
        [ours.is_check(), ours.is_checkmate(), ours.is_stalemate(), ours.is_variant_end()],
        [theirs.is_check(), theirs.is_checkmate(), theirs.is_stalemate(), theirs.is_variant_end()],
        "{ours}"
    );
    assert_eq!(ours.is_insufficient_material(), theirs.is_insufficient_material(), "{ours}");
    let winner = ours.end().map(|end| end.winner.map(|winner| winner == Color::White));
    let outcome = theirs.outcome().known().filter(|_| moves.is_empty());
    let expected = outcome.map(|outcome: KnownOutcome| outcome.winner().map(|won| won.is_white()));
    assert_eq!(winner, expected, "{ours}");
}

fn assert_same_mirror(ours: &Position) {
    let mirrored = ours.mirror();
    let moves: HashSet<_> = ours.legal_moves().map(Move::mirror).collect();
    assert_eq!(mirrored.legal_moves().collect::<HashSet<_>>(), moves, "{ours}");
    assert_eq!(mirrored.mirror(), *ours);
}

/// Most made-up moves are illegal. Exactly those must be refused, and change nothing.
fn assert_same_verdicts(rng: &mut fastrand::Rng, ours: &Position, theirs: &VariantPosition) {
    for _ in 0..8 {
        let to = Square::new(rng.u32(..64));
        let Some(from) = rng.choice(theirs.us()) else { return };
        let role = theirs.board().role_at(from).unwrap();
        // shakmaty passes over a promotion on a capture en passant, so only the back ranks get one.
        let may_promote = Bitboard::BACKRANKS.contains(to) && rng.bool();
        let promotion = rng.choice(Role::ALL).filter(|&role| role != Role::Pawn && may_promote);
        let drop = UciMove::Put { role: rng.choice(Role::ALL).unwrap(), to };
        // Castling has more spellings here than in shakmaty.
        let is_step = from != to && (role != Role::King || from.rank() != to.rank());
        for uci in
            is_step.then_some(UciMove::Normal { from, to, promotion }).into_iter().chain([drop])
        {
            let mut after = *ours;
            let verdict = after.play(uci.to_string().parse().unwrap());
            assert_eq!(verdict.is_ok(), uci.to_move(theirs).is_ok(), "{uci} in {ours:?}");
            assert_eq!(verdict.is_err(), after == *ours);
        }
    }
}

fn play_game(variant: Variant, seed: u64) -> Option<Ending> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut options = Options::default();
    options.path = if seed.is_multiple_of(4) { CodePath::PORTABLE } else { CodePath::default() };
    options.en_passant = EnPassantMode::Always;
    let (mut ours, mut mode) = (Position::start(variant, options), CastlingMode::Standard);
    if ours.board().castling_rooks().len() == 4 && seed.is_multiple_of(3) {
        (options.rules, mode) = (Rules::Chess960, CastlingMode::Chess960);
        let start = common::chess960_start(&mut rng);
        ours = Position::from_ascii(variant, start.as_bytes(), options).unwrap();
    }
    let their_variant = variant::Variant::from_ascii(variant.to_string().as_bytes()).unwrap();
    let setup = ours.to_string().parse::<Fen>().unwrap().into_setup();
    let mut theirs = VariantPosition::from_setup(their_variant, setup, mode).unwrap();
    if mode == CastlingMode::Standard {
        assert_eq!(theirs, VariantPosition::new(their_variant));
    }
    for _ in 0..400 {
        assert_same_position(&ours, &theirs, mode);
        assert_same_mirror(&ours);
        assert_same_verdicts(&mut rng, &ours, &theirs);
        assert_eq!(Position::from_ascii(variant, ours.to_string().as_bytes(), options), Ok(ours));

        let moves = theirs.legal_moves();
        let rare = moves.iter().find(|m| (m.is_castle() || m.is_en_passant()) && rng.bool());
        let Some(&chosen) = rare.or_else(|| rng.choice(&moves)) else { break };
        let (uci, san) =
            (chosen.to_uci(mode).to_string(), San::from_move(&theirs, chosen).to_string());
        theirs.play_unchecked(chosen);

        let (mut by_coordinates, mut mirrored) = (ours, ours.mirror());
        let played = ours.play_san(san.parse().unwrap()).unwrap();
        let mark = match ours.end().and_then(|end| end.winner) {
            Some(_) => "#",
            None if theirs.is_check() => "+",
            None => "",
        };
        assert_eq!(
            (played.san.to_string(), played.coordinates.to_string()),
            (san + mark, uci.clone())
        );
        assert_eq!(
            played.captured.map(|role| char::from(role.to_ascii())),
            chosen.capture().map(Role::upper_char)
        );
        assert_eq!(
            (played.is_castle, played.is_en_passant),
            (chosen.is_castle(), chosen.is_en_passant())
        );
        assert_eq!((by_coordinates.play(uci.parse().unwrap()), by_coordinates), (Ok(played), ours));
        assert_eq!(mirrored.play(played.coordinates.mirror()), Ok(played.mirror()));
        assert_eq!(mirrored.end(), ours.mirror().end());
    }
    ours.end().map(|end| end.cause)
}

/// `VARIANT_GAMES` sets how many games there are, for a longer run.
fn assert_games_match(variant: Variant, endings: &[Ending]) {
    let games = std::env::var("VARIANT_GAMES").map_or(60, |games| games.parse().unwrap());
    let found: HashSet<_> = (0..games).filter_map(|seed| play_game(variant, seed)).collect();
    assert!(endings.iter().all(|ending| found.contains(ending)), "{found:?}");
}

#[test]
fn crazyhouse() {
    assert_games_match(Variant::Crazyhouse, &[Ending::Checkmate]);
}

#[test]
fn atomic() {
    assert_games_match(Variant::Atomic, &[Ending::Explosion, Ending::Checkmate]);
}

#[test]
fn antichess() {
    assert_games_match(Variant::Antichess, &[Ending::NoPieces, Ending::Stalemate]);
}

#[test]
fn king_of_the_hill() {
    assert_games_match(Variant::KingOfTheHill, &[Ending::KingInCentre, Ending::Checkmate]);
}

#[test]
fn three_check() {
    assert_games_match(Variant::ThreeCheck, &[Ending::ThirdCheck]);
}

#[test]
fn horde() {
    assert_games_match(Variant::Horde, &[Ending::NoPieces]);
}

#[test]
fn racing_kings() {
    assert_games_match(Variant::RacingKings, &[Ending::KingInGoal]);
}
