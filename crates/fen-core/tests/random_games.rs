//! Seeded random games, against shakmaty at every ply and on both code paths.

mod common;

use common::chess960_start;
use fen_core::{CastlingNotation, CodePath, EnPassantMode, Options, Position, Rules};
use shakmaty::{
    CastlingMode, Chess, Position as _,
    fen::Fen,
    san::{San, SanPlus},
    uci::UciMove,
};

fn assert_same_position(ours: &Position, theirs: &Chess, mode: CastlingMode) {
    for (our_mode, their_mode) in [
        (EnPassantMode::Legal, shakmaty::EnPassantMode::Legal),
        (EnPassantMode::Adjacent, shakmaty::EnPassantMode::PseudoLegal),
        (EnPassantMode::Always, shakmaty::EnPassantMode::Always),
    ] {
        let expected = Fen::from_position(theirs, their_mode);
        let styled = ours.fen().with_style(our_mode, CastlingNotation::XFen);
        assert_eq!(styled.to_string(), expected.to_string());
    }
    let shredder =
        ours.fen().with_style(EnPassantMode::Legal, CastlingNotation::Shredder).to_string();
    assert!(!shredder.split(' ').nth(2).unwrap().contains(['K', 'Q', 'k', 'q']));
    assert_eq!(shredder.parse(), Ok(Fen::from_position(theirs, shakmaty::EnPassantMode::Legal)));
    let moves: Vec<_> = ours.legal_moves().map(|m| m.to_string()).collect();
    let mut expected: Vec<_> =
        theirs.legal_moves().iter().map(|m| m.to_uci(mode).to_string()).collect();
    expected.sort();
    assert_eq!(moves, expected, "{ours}");
    assert_eq!(
        [
            ours.is_check(),
            ours.is_checkmate(),
            ours.is_stalemate(),
            ours.is_insufficient_material()
        ],
        [
            theirs.is_check(),
            theirs.is_checkmate(),
            theirs.is_stalemate(),
            theirs.is_insufficient_material()
        ],
        "{ours}"
    );
}

fn assert_same_arrays(ours: &Position, theirs: &Chess) {
    use shakmaty::{CastlingSide, Color, Role, Square};
    let pieces = [Color::White, Color::Black].map(|color| Role::ALL.map(|role| role.of(color)));
    let pieces = pieces.as_flattened();
    let code =
        |square| pieces.iter().position(|&piece| theirs.board().piece_at(square) == Some(piece));
    let board = Square::ALL.map(|square| code(square).map_or(0, |index| index as u8 + 1));
    assert_eq!(ours.fen().to_board(), board, "{ours}");

    let mut planes: Vec<_> = pieces.iter().map(|&piece| theirs.board().by_piece(piece).0).collect();
    let rights = [Color::White, Color::Black]
        .map(|color| CastlingSide::ALL.map(|side| theirs.castles().has(color, side)));
    let flags = [&[theirs.turn().is_white()], rights.as_flattened()].concat();
    planes.extend(flags.into_iter().map(|flag| if flag { u64::MAX } else { 0 }));
    planes.push(theirs.ep_square(shakmaty::EnPassantMode::Always).map_or(0, |to| 1 << to as u32));
    assert_eq!(ours.fen().to_planes()[..], planes, "{ours}");
}

fn assert_same_mirror(ours: &Position, theirs: &Chess, mode: CastlingMode) {
    let setup = theirs.to_setup(shakmaty::EnPassantMode::Always).into_mirrored();
    assert_same_position(&ours.mirror(), &setup.position(mode).unwrap(), mode);
    let shredder =
        |fen: &fen_core::Fen| fen.with_style(EnPassantMode::Legal, CastlingNotation::Shredder);
    assert_eq!(shredder(ours.fen()).mirror(), shredder(&ours.fen().mirror()));
}

/// Most made-up moves are illegal, and exactly those must be refused.
fn assert_same_verdicts(rng: &mut fastrand::Rng, ours: &Position, theirs: &Chess) {
    let square = |rng: &mut fastrand::Rng| shakmaty::Square::new(rng.u32(..64));
    for _ in 0..6 {
        let (from, to) = (rng.choice(theirs.us()).unwrap(), square(rng));
        let role = theirs.board().role_at(from).unwrap();
        let is_pawn = role == shakmaty::Role::Pawn;
        let capture = if is_pawn { from.file() != to.file() } else { theirs.them().contains(to) };
        let file = (if is_pawn { capture } else { rng.bool() }).then(|| from.file());
        let san = San::Normal { role, file, rank: None, capture, to, promotion: None };
        let verdict = ours.clone().play_san(san.to_string().parse().unwrap());
        assert_eq!(verdict.is_ok(), san.to_move(theirs).is_ok(), "{san} in {ours}");

        // Castling has more spellings here than in shakmaty.
        if from != to && (role != shakmaty::Role::King || from.rank() != to.rank()) {
            let uci = UciMove::Normal { from, to, promotion: None };
            let verdict = ours.clone().play(uci.to_string().parse().unwrap());
            assert_eq!(verdict.is_ok(), uci.to_move(theirs).is_ok(), "{uci} in {ours}");
        }
    }
}

fn play_game(seed: u64, mode: CastlingMode, path: CodePath) {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut options = Options::default();
    options.path = path;
    options.en_passant = EnPassantMode::Always;
    let mut start = fen_core::Fen::START.to_owned();
    if mode == CastlingMode::Chess960 {
        options.rules = Rules::Chess960;
        start = chess960_start(&mut rng);
    }
    let mut theirs: Chess = start.parse::<Fen>().unwrap().into_position(mode).unwrap();
    let mut ours = Position::from_ascii(start.as_bytes(), options).unwrap();
    for _ in 0..300 {
        assert_same_position(&ours, &theirs, mode);
        assert_same_arrays(&ours, &theirs);
        assert_same_mirror(&ours, &theirs, mode);
        assert_same_verdicts(&mut rng, &ours, &theirs);
        let reread = Position::from_ascii(ours.to_string().as_bytes(), options).unwrap();
        assert_eq!(reread.to_string(), ours.to_string());
        assert_eq!(reread.is_check(), ours.is_check());

        let moves = theirs.legal_moves();
        let rare = moves.iter().find(|m| (m.is_castle() || m.is_en_passant()) && rng.bool());
        let Some(&chosen) = rare.or_else(|| rng.choice(&moves)) else { break };
        let uci = chosen.to_uci(mode).to_string();
        let san = SanPlus::from_move_and_play_unchecked(&mut theirs, chosen).to_string();

        let (mut by_coordinates, mut unchecked) = (ours, *ours.fen());
        let mut mirrored = ours.mirror();
        let played = ours.play_san(san.parse().unwrap()).unwrap();
        assert_eq!((played.san.to_string(), played.coordinates.to_string()), (san, uci.clone()));
        assert_eq!(
            played.captured.map(|r| char::from(r.to_ascii())),
            chosen.capture().map(|r| r.upper_char())
        );
        assert_eq!(
            (played.is_castle, played.is_en_passant),
            (chosen.is_castle(), chosen.is_en_passant())
        );
        assert_eq!(by_coordinates.play(uci.parse().unwrap()), Ok(played));
        unchecked.play_unchecked(uci.parse().unwrap()).unwrap();
        assert_eq!((by_coordinates, &unchecked), (ours, ours.fen()));
        assert_eq!(mirrored.play(played.coordinates.mirror()), Ok(played.mirror()));
        // The move number rises after the other side's move there.
        let epd = |position: Position| position.to_string().rsplit_once(' ').unwrap().0.to_owned();
        assert_eq!(epd(mirrored), epd(ours.mirror()));
    }
}

#[test]
fn standard_games_match_shakmaty() {
    for seed in 0..40 {
        play_game(seed, CastlingMode::Standard, CodePath::PORTABLE);
        play_game(seed, CastlingMode::Standard, CodePath::default());
    }
}

#[test]
fn chess960_games_match_shakmaty() {
    for seed in 100..160 {
        play_game(seed, CastlingMode::Chess960, CodePath::PORTABLE);
        play_game(seed, CastlingMode::Chess960, CodePath::default());
    }
}
