//! Which piece gives mate most often?
//!
//! `cargo run --example count_mates -- data/sample.pgn`

use std::collections::BTreeMap;

use pgn_replay::{Game, Options, Pipeline};

fn mating_piece(game: &Game) -> Option<char> {
    let last = game.plies().last().filter(|ply| ply.position().is_checkmate())?;
    Some(last.played()?.role?.to_ascii().into())
}

fn main() -> pgn_replay::Result<()> {
    let mut mates = BTreeMap::<char, u64>::new();
    let count = |piece: Option<char>| {
        piece.into_iter().for_each(|piece| *mates.entry(piece).or_default() += 1)
    };
    let report = Pipeline::new(Options::default())?.map_games(
        std::env::args_os().skip(1),
        mating_piece,
        count,
    )?;

    report.faults.iter().for_each(|fault| eprintln!("{fault}"));
    println!("{} mates in {} games: {mates:?}", mates.values().sum::<u64>(), report.counts.written);
    Ok(())
}
