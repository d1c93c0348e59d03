//! Opening names, matched by position so that transpositions are found.

use std::{
    collections::HashMap,
    fs,
    path::{Path, PathBuf},
};

use super::position::identity;
use crate::{
    error::{At, Error, Result},
    pgn::{FastReader, GameText, Records, text::count_lines},
    replay::{Replay, ReplayOptions, Replayer},
};

/// No position in Lichess's list has so few records, and looking one up is slow.
const TOO_FEW_PIECES: usize = 20;

#[derive(Clone, Copy)]
pub struct Opening<'a> {
    pub eco: &'a str,
    pub name: &'a str,
}

#[derive(Default)]
pub enum Openings {
    /// Lichess's list (CC0), which the esca crate carries and loads on first use.
    #[default]
    BuiltIn,
    Listed(HashMap<u128, (String, String)>),
}

impl Openings {
    /// The last named position of the main line.
    pub fn of(&self, replay: &Replay) -> Option<Opening<'_>> {
        let mut fens = replay
            .plies
            .iter()
            .rev()
            .filter(|ply| ply.variation == 0)
            .map(|ply| ply.position.fen());
        fens.find_map(|fen| match self {
            Self::BuiltIn if fen.occupied().len() <= TOO_FEW_PIECES || fen.is_chess960() => None,
            Self::BuiltIn => {
                let plain = fen.with_style(Default::default(), Default::default()).to_string();
                let found = esca::openings::lookup(&esca::Position::from_fen(&plain).ok()?)?;
                Some(Opening { eco: found.eco, name: found.name })
            }
            Self::Listed(names) => {
                names.get(&identity(fen)).map(|(eco, name)| Opening { eco, name })
            }
        })
    }

    /// What tells one list that was given from another.
    pub fn digest(&self) -> Option<u64> {
        let Self::Listed(names) = self else { return None };
        let hash = |(position, (eco, name)): (&u128, &(String, String))| {
            xxhash_rust::xxh3::xxh3_64(format!("{position}\t{eco}\t{name}").as_bytes())
        };
        Some(names.iter().map(hash).fold(0, u64::wrapping_add))
    }

    /// Reads TSV and PGN files, and folders of them. The first name for a position counts.
    pub fn load(paths: &[PathBuf]) -> Result<Self> {
        let mut names = HashMap::new();
        for path in paths {
            let before = names.len();
            for entry in walkdir::WalkDir::new(path).follow_links(true).sort_by_file_name() {
                let entry = entry.at(path.display())?;
                let is_list =
                    entry.path().extension().is_some_and(|end| end == "tsv" || end == "pgn");
                if !entry.file_type().is_dir() && (is_list || entry.depth() == 0) {
                    read_list(entry.path(), &mut names)?;
                }
            }
            if names.len() == before {
                return Err(Error::path(path, "no new opening names found"));
            }
        }
        Ok(if paths.is_empty() { Self::BuiltIn } else { Self::Listed(names) })
    }
}

fn read_list(path: &Path, names: &mut HashMap<u128, (String, String)>) -> Result<()> {
    let text = fs::read(path).at(path.display())?;
    let fault = |line: u64, message: &str| {
        Error::option("openings", format!("{}:{line}: {message}", path.display()))
    };
    let mut table = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .quoting(false)
        .flexible(true)
        .from_reader(&text[..]);
    let header = table.headers().cloned().unwrap_or_default();
    let column = |name: &str| header.iter().position(|cell| cell.trim().eq_ignore_ascii_case(name));
    let (Some(eco), Some(name), Some(moves)) = (column("eco"), column("name"), column("pgn"))
    else {
        let named = each_game(&text, |game, position| {
            if let (Some(eco), Some(opening)) = (game.tag("ECO"), game.tag("Opening")) {
                let details = [(": ", game.tag("Variation")), (", ", game.tag("SubVariation"))];
                let details: String = details
                    .into_iter()
                    .filter_map(|(mark, detail)| Some(format!("{mark}{}", detail?)))
                    .collect();
                names.entry(position).or_insert((eco.into(), format!("{opening}{details}")));
            }
        });
        return named.map_err(|(at, message)| fault(1 + count_lines(&text[..at]), &message));
    };
    for record in table.records() {
        let record = record.at(path.display())?;
        let cell = |index| record.get(index).unwrap_or_default().trim().to_owned();
        let named = each_game(cell(moves).as_bytes(), |_, position| {
            _ = names.entry(position).or_insert((cell(eco), cell(name)))
        });
        named.map_err(|(_, message)| {
            fault(record.position().map_or(0, csv::Position::line), &message)
        })?;
    }
    Ok(())
}

/// Calls `found` with each game that has moves, and the identity of its last position.
fn each_game(text: &[u8], mut found: impl FnMut(&GameText, u128)) -> Result<(), (usize, String)> {
    let (mut records, mut replay, replay_options) =
        (Records::default(), Replay::default(), ReplayOptions::default());
    records.split(text, false);
    let mut replayer = Replayer::new(&replay_options, FastReader::new(&records));
    for record in records.list.iter().filter(|record| record.is_game) {
        let game = records.game(text, record, None);
        replayer.replay(record, &game, &mut replay).map_err(|fault| (fault.at, fault.message))?;
        if replay.last > 0 {
            found(&game, identity(replay.end().position.fen()));
        }
    }
    Ok(())
}
