//! The five examples of the paper, and the places where it needs correcting.

use fen_core::{CodePath, EnPassantMode, Fen, Options, Position};

/// The FEN after `coordinates`, which must be the same checked or not and on either path.
fn after(fen: &str, coordinates: &str, mut options: Options) -> String {
    let mut results = Vec::new();
    for path in [CodePath::PORTABLE, CodePath::default()] {
        options.path = path;
        let mut unchecked = Fen::from_ascii(fen.as_bytes(), options).unwrap();
        let mut checked = Position::new(unchecked).unwrap();
        unchecked.play_unchecked(coordinates.parse().unwrap()).unwrap();
        checked.play(coordinates.parse().unwrap()).unwrap();
        results.extend([unchecked.to_string(), checked.to_string()]);
    }
    results.dedup();
    assert_eq!(results.len(), 1, "{results:?}");
    results.remove(0)
}

#[test]
fn tables_one_and_two_match_whole_with_the_counters_kept() {
    let mut options = Options::default();
    options.keep_counters = true;
    let before = "7N/1b3RN1/7k/6b1/KBp4p/5q2/6Q1/7n w - - 0 1";
    assert_eq!(after(before, "f7f6", options), "7N/1b4N1/5R1k/6b1/KBp4p/5q2/6Q1/7n b - - 0 1");
    assert_eq!(after(before, "f7-c7", options), "7N/1bR3N1/7k/6b1/KBp4p/5q2/6Q1/7n b - - 0 1");
}

#[test]
fn figures_three_to_five_match_with_the_standard_counters() {
    for (before, coordinates, expected) in [
        ("8/8/8/2qk4/8/4P3/6PP/4K2R w K - 0 1", "e1e2", "8/8/8/2qk4/8/4P3/4K1PP/7R b - - 1 1"),
        (
            "3rkr2/4pp2/8/3P4/2K5/2Q5/8/8 b - - 0 1",
            "e7e5",
            "3rkr2/5p2/8/3Pp3/2K5/2Q5/8/8 w - e6 0 2",
        ),
        ("8/BP4k1/P7/2K5/8/8/7b/8 w - - 0 1", "b7b8N", "1N6/B5k1/P7/2K5/8/8/7b/8 b - - 0 1"),
    ] {
        assert_eq!(after(before, coordinates, Options::default()), expected);
    }
}

#[test]
fn each_en_passant_mode_is_stricter_than_the_last() {
    for (before, coordinates, expected) in [
        // `Pp` stands on the rank, but not beside the pawn that moved.
        ("4k3/7p/8/Pp6/8/8/8/4K3 b - - 0 1", "h7h5", ["h6", "-", "-"]),
        // Both pawns would leave the rank, and open it for the rook.
        ("4k3/2p5/8/KP5r/8/8/8/8 b - - 0 1", "c7c5", ["c6", "c6", "-"]),
        ("4k3/2p5/8/1P6/8/8/8/4K3 b - - 0 1", "c7c5", ["c6", "c6", "c6"]),
    ] {
        let modes = [EnPassantMode::Always, EnPassantMode::Adjacent, EnPassantMode::Legal];
        for (mode, expected) in modes.into_iter().zip(expected) {
            let mut options = Options::default();
            options.en_passant = mode;
            assert_eq!(after(before, coordinates, options).split(' ').nth(3), Some(expected));
        }
    }
}

#[test]
fn a_rook_taken_at_home_loses_its_right() {
    assert_eq!(
        after("r3k2r/8/8/8/8/8/8/R3K2R w KQkq - 3 9", "h1h8", Options::default()),
        "r3k2R/8/8/8/8/8/8/R3K3 b Qq - 0 9"
    );
}
