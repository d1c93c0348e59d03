//! The first four plies as a tree, with the number of games that took each branch.
//!
//! `cargo run --example opening_tree -- data/sample.pgn`

use std::collections::BTreeMap;

use pgn_replay::{Options, Pipeline};

fn main() -> pgn_replay::Result<()> {
    let mut options = Options::default();
    options.plies = Some(1..=4);
    // A game with a FEN tag starts from another position.
    options.set("tag", "FEN!~.")?;
    let mut tree = BTreeMap::<Vec<String>, u64>::new();
    let report = Pipeline::new(options)?.map_games(
        std::env::args_os().skip(1),
        |game| Vec::from_iter(game.plies().filter_map(|ply| Some(ply.played()?.san.to_string()))),
        |line| (1..=line.len()).for_each(|len| *tree.entry(line[..len].into()).or_default() += 1),
    )?;

    report.faults.iter().for_each(|fault| eprintln!("{fault}"));
    for (line, games) in tree {
        println!("{games:>8}  {}{}", "  ".repeat(line.len() - 1), line[line.len() - 1]);
    }
    Ok(())
}
