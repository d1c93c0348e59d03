//! Training rows as Arrow batches: the position, the move and the mover's rating, past ply 10.
//!
//! `cargo run --example arrow_batches -- data/sample.pgn`

use pgn_replay::{Options, Pipeline, arrow_array::cast::AsArray};

fn main() -> pgn_replay::Result<()> {
    let mut options = Options::default();
    options.columns = ["fen_before", "uci", "elo"].map(String::from).into();
    options.plies = Some(11..=u32::MAX);
    let mut batches = Pipeline::new(options)?.record_batches(std::env::args_os().skip(1))?;

    for batch in &mut batches {
        let batch = batch?;
        let [fen, uci] = ["fen_before", "uci"].map(|name| batch[name].as_string::<i32>().value(0));
        println!("{} rows; the first has {uci} in {fen}", batch.num_rows());
    }
    batches.report().faults.iter().for_each(|fault| eprintln!("{fault}"));
    Ok(())
}
