//! The kernels of `fen-core`, one at a time, on both code paths.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use fen_core::{CodePath, Fen, Move, Options, Position, San};

struct Case {
    text: String,
    position: Position,
    coordinates: Move,
    word: String,
    san: San,
}

fn cases(options: Options) -> Vec<Case> {
    let games = benches::games::read(
        benches::games::generate(shakmaty::variant::Variant::Chess, 200).as_bytes(),
        usize::MAX,
    );
    let plies =
        games.iter().flat_map(|game| game.fens.iter().zip(&game.coordinates).zip(&game.sans));
    let case = |((fen, coordinates), san): ((&String, &String), &String)| Case {
        text: fen.clone(),
        position: Position::from_ascii(fen.as_bytes(), options).expect("shakmaty's FEN"),
        coordinates: coordinates.parse().expect("shakmaty's move"),
        word: san.clone(),
        san: san.parse().expect("shakmaty's SAN"),
    };
    plies.map(case).collect()
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut paths = vec![CodePath::default(), CodePath::PORTABLE];
    paths.dedup();
    for path in paths {
        let mut options = Options::default();
        options.path = path;
        let cases = cases(options);
        let mut group = criterion.benchmark_group(path.to_string());
        group.throughput(Throughput::Elements(cases.len() as u64));
        macro_rules! kernel {
            ($name:literal, |$case:ident| $work:expr) => {
                group.bench_function($name, |bencher| {
                    bencher.iter(|| cases.iter().for_each(|$case| _ = black_box($work)))
                });
            };
        }
        let mut line = [0; Fen::BUFFER_LEN];
        kernel!("read FEN", |case| Fen::from_ascii(case.text.as_bytes(), options));
        kernel!("write FEN", |case| case.position.fen().write_to(black_box(&mut line)));
        kernel!("read SAN", |case| San::from_ascii(case.word.as_bytes()));
        kernel!("play unchecked", |case| black_box(&mut { *case.position.fen() })
            .play_unchecked(case.coordinates));
        kernel!("play SAN", |case| black_box(&mut { case.position }).play_san(case.san));
        kernel!("legal moves", |case| case.position.legal_moves().count());
    }
    criterion.final_summary();
}
