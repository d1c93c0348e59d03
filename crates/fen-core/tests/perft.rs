//! Move counts, against those published on the Chess Programming Wiki.

use fen_core::{CodePath, Fen, Options, Position};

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

fn assert_perft(fen: &str, depth: u32, expected: u64) {
    for path in [CodePath::PORTABLE, CodePath::default()] {
        let mut options = Options::default();
        options.path = path;
        let position = Position::from_ascii(fen.as_bytes(), options).expect(fen);
        assert_eq!(perft(&position, depth), expected, "{fen} to depth {depth}, {path}");
    }
}

#[test]
fn well_known_positions() {
    assert_perft(Fen::START, 4, 197_281);
    assert_perft("r3k2r/p1ppqpb1/bn2pnp1/3PN3/1p2P3/2N2Q1p/PPPBBPPP/R3K2R w KQkq -", 3, 97_862);
    assert_perft("8/2p5/3p4/KP5r/1R3p1k/8/4P1P1/8 w - -", 4, 43_238);
}

#[test]
#[ignore = "reads ../shared"]
fn shared_files() {
    let mut counts = 0;
    for (name, most_nodes) in [("tricky", 10_000_000), ("chess960", 300_000)] {
        let path = format!("{}/../../../shared/perft/{name}.perft", env!("CARGO_MANIFEST_DIR"));
        let mut fen = "";
        for line in std::fs::read_to_string(path).unwrap().lines() {
            if let Some(epd) = line.strip_prefix("epd ") {
                fen = epd;
            } else if let Some(("perft", numbers)) = line.split_once(' ') {
                let (depth, nodes) = numbers.split_once(' ').unwrap();
                let (depth, nodes) = (depth.parse().unwrap(), nodes.parse().unwrap());
                if depth <= 3 || nodes <= most_nodes {
                    assert_perft(fen, depth, nodes);
                    counts += 1;
                }
            }
        }
    }
    assert!(counts > 3 * 960);
}
