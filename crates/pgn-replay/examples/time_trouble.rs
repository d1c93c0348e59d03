//! Do players blunder more when they are short of time? It needs games with clocks and evaluations.
//!
//! `cargo run --example time_trouble -- data/sample.pgn`

use pgn_replay::{Game, Options, Pipeline};

fn main() -> pgn_replay::Result<()> {
    let mut options = Options::default();
    options.with_eval = true;
    let mut pipeline = Pipeline::new(options)?;
    let clock = pipeline.ply_column::<f64>("clock")?;
    let judgement = pipeline.ply_column::<String>("judgement")?;
    let moves = move |game: &Game| {
        let is_blunder = |ply: pgn_replay::Ply| ply.get(&judgement).as_deref() == Some("blunder");
        Vec::from_iter(game.plies().filter_map(|ply| Some((ply.get(&clock)?, is_blunder(ply)))))
    };

    let (mut all, mut blunders) = ([0_u64; 2], [0_u64; 2]);
    let report = pipeline.map_games(std::env::args_os().skip(1), moves, |moves| {
        for (seconds, is_blunder) in moves {
            all[usize::from(seconds < 30.0)] += 1;
            blunders[usize::from(seconds < 30.0)] += u64::from(is_blunder);
        }
    })?;
    report.faults.iter().for_each(|fault| eprintln!("{fault}"));
    println!("30 s or more: {} blunders in {} moves", blunders[0], all[0]);
    println!("under 30 s:   {} blunders in {} moves", blunders[1], all[1]);
    Ok(())
}
