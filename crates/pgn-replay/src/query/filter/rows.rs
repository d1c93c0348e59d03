//! Chooses which plies of a game become rows, by `--start`, `--plies`, `--sample` and
//! `--per-game`.

use super::draw;
use crate::facts::GameFacts;
use crate::options::{Command, Options};

/// Whether there is a row for each ply. Otherwise a game has one row, which stands at ply 0.
pub fn is_per_ply(options: &Options) -> bool {
    options.command.chooses_plies() || options.command == Command::Check
}

/// Fills `rows` with the indexes of the plies that `--start` and `--plies` ask for.
pub fn in_range(options: &Options, game: &GameFacts, rows: &mut Vec<u32>) {
    let plies = &game.replay.plies;
    rows.clear();
    if is_per_ply(options) {
        let first = if options.start || game.is_position { 0 } else { 1 };
        rows.extend(first..plies.len() as u32);
    } else {
        rows.push(0);
    }
    // Side lines may have been replayed for another reason, such as the column `pgn`.
    if game.replay.has_side_lines() && !options.variations && options.command != Command::Check {
        rows.retain(|&row| plies[row as usize].variation == 0);
    }
    if let Some(range) = &options.plies {
        rows.retain(|&row| range.contains(&plies[row as usize].number));
    }
}

pub fn sample(options: &Options, game: &GameFacts, rows: &mut Vec<u32>) {
    let plies = &game.replay.plies;
    if let Some(probability) = options.sample {
        rows.retain(|&row| {
            draw::is_sampled(probability, options.seed, game.key(), plies[row as usize].number)
        });
    }
}

/// Keeps the rows with the lowest draws, in their order. A side line's row has the draw of the main
/// line's at the same ply, and of equal draws the earlier row is kept.
pub fn per_game(options: &Options, game: &GameFacts, rows: &mut Vec<u32>) {
    let Some(count) = options.per_game.filter(|&count| rows.len() > count as usize) else { return };
    let with_draw = |&row: &u32| {
        let ply = game.replay.plies[row as usize].number;
        // Floats that are not negative are in the same order as their bits.
        (draw::draw(options.seed, game.key(), ply.into()).to_bits(), row)
    };
    let mut drawn: Vec<_> = rows.iter().map(with_draw).collect();
    let (lowest, ..) = drawn.select_nth_unstable(count as usize);
    rows.clear();
    rows.extend(lowest.iter().map(|&(_, row)| row));
    rows.sort_unstable();
}
