//! Move counts, against those published on the Chess Programming Wiki and with python-chess.

use fen_core::{
    CodePath, Fen, Options,
    variant::{Position, Variant},
};

fn perft(position: &Position, depth: u32) -> u64 {
    if depth == 1 {
        return position.legal_moves().count() as u64;
    }
    let below = |coordinates| {
        let mut next = *position;
        next.play(coordinates).unwrap();
        perft(&next, depth - 1)
    };
    position.legal_moves().map(below).sum()
}

fn assert_perft(variant: Variant, fen: &str, depth: u32, expected: u64) {
    for path in [CodePath::PORTABLE, CodePath::default()] {
        let mut options = Options::default();
        options.path = path;
        let position = Position::from_ascii(variant, fen.as_bytes(), options).expect(fen);
        assert_eq!(perft(&position, depth), expected, "{fen} to depth {depth}, {path}");
    }
}

#[test]
fn well_known_positions() {
    assert_perft(Variant::Standard, Fen::START, 4, 197_281);
    assert_perft(
        Variant::Standard,
        "r3k2r/p1ppqpb1/bn2pnp1/3PN3/1p2P3/2N2Q1p/PPPBBPPP/R3K2R w KQkq -",
        3,
        97_862,
    );
    assert_perft(Variant::Standard, "8/2p5/3p4/KP5r/1R3p1k/8/4P1P1/8 w - -", 4, 43_238);
}

#[test]
fn the_variants_starting_positions() {
    for (variant, nodes) in [
        (Variant::Atomic, 197_326),
        (Variant::Antichess, 153_299),
        (Variant::Horde, 23_310),
        (Variant::RacingKings, 296_242),
    ] {
        assert_perft(variant, &Position::start(variant, Options::default()).to_string(), 4, nodes);
    }
}

#[test]
#[ignore = "reads ../shared"]
fn shared_files() {
    for (name, variant, most_nodes, least_counts) in [
        ("tricky", Variant::Standard, 10_000_000, 30),
        ("chess960", Variant::Standard, 300_000, 3 * 960),
        ("crazyhouse", Variant::Crazyhouse, u64::MAX, 18),
        ("atomic", Variant::Atomic, u64::MAX, 31),
        ("antichess", Variant::Antichess, u64::MAX, 23),
        ("3check", Variant::ThreeCheck, u64::MAX, 6),
        ("horde", Variant::Horde, u64::MAX, 12),
        ("racingkings", Variant::RacingKings, u64::MAX, 15),
    ] {
        let path = format!("{}/../../../shared/perft/{name}.perft", env!("CARGO_MANIFEST_DIR"));
        let (mut fen, mut counts) = ("", 0);
        for line in std::fs::read_to_string(path).unwrap().lines() {
            if let Some(epd) = line.strip_prefix("epd ") {
                fen = epd;
            } else if let Some(("perft", numbers)) = line.split_once(' ') {
                let (depth, nodes) = numbers.split_once(' ').unwrap();
                let (depth, nodes) = (depth.parse().unwrap(), nodes.parse().unwrap());
                if depth <= 3 || nodes <= most_nodes {
                    assert_perft(variant, fen, depth, nodes);
                    counts += 1;
                }
            }
        }
        assert!(counts >= least_counts, "{name}: {counts}");
    }
}
