//! Loads opening names from the user's own TSV and PGN files.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use fen_core::variant::Position;

use super::Opening;
use super::filter::Filter;
use crate::error::{At, Error, Result};
use crate::facts::position::identity;
use crate::fault::ChunkFault;
use crate::read::game::ParsedGame;
use crate::read::text::count_lines;
use crate::replay;

pub struct OpeningList {
    /// The ECO code and the name, by the [`identity`] of the position.
    pub(super) names: HashMap<u128, (String, String)>,
    pub(super) filter: Filter,
}

impl OpeningList {
    /// Reads each path, which is either a file or a folder of `.tsv` and `.pgn` files.
    pub fn load(paths: &[PathBuf]) -> Result<Self> {
        let mut list = Self { names: HashMap::new(), filter: Filter::EMPTY };
        for path in paths {
            let before = list.names.len();
            for entry in walkdir::WalkDir::new(path).follow_links(true).sort_by_file_name() {
                let entry = entry.at(path.display())?;
                let is_list =
                    entry.path().extension().is_some_and(|end| end == "tsv" || end == "pgn");
                if !entry.file_type().is_dir() && (is_list || entry.depth() == 0) {
                    read_list(entry.path(), &mut list)?;
                }
            }
            if list.names.len() == before {
                return Err(Error::path(path, "no new opening names found"));
            }
        }
        Ok(list)
    }

    /// Adds a name. If the position already has one, the first name is kept.
    fn add(&mut self, position: &Position, eco: String, name: String) {
        self.names.entry(identity(position)).or_insert((eco, name));
        self.filter.insert(position.board());
    }

    pub fn look_up(&self, position: &Position) -> Option<Opening<'_>> {
        self.names.get(&identity(position)).map(|(eco, name)| Opening { eco, name })
    }

    /// A hash of all entries. Their hashes are summed, so the order of the map does not matter.
    pub fn digest(&self) -> u64 {
        let hash = |(position, (eco, name)): (&u128, &(String, String))| {
            xxhash_rust::xxh3::xxh3_64(format!("{position}\t{eco}\t{name}").as_bytes())
        };
        self.names.iter().map(hash).fold(0, u64::wrapping_add)
    }
}

/// Adds the openings of one file. It is read as TSV if its header has the columns `eco`, `name` and
/// `pgn`, and as PGN otherwise.
fn read_list(path: &Path, list: &mut OpeningList) -> Result<()> {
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
                let mut name = opening.into_owned();
                for (separator, tag) in [(": ", "Variation"), (", ", "SubVariation")] {
                    if let Some(detail) = game.tag(tag) {
                        name += &format!("{separator}{detail}");
                    }
                }
                list.add(position, eco.into(), name);
            }
        });
        return named.map_err(|bad| fault(1 + count_lines(&text[..bad.at]), &bad.message));
    };
    for record in table.records() {
        let record = record.at(path.display())?;
        let cell = |index| record.get(index).unwrap_or_default().trim().to_owned();
        let line = record.position().map_or(0, csv::Position::line);
        let named = each_game(cell(moves).as_bytes(), |_, position| {
            list.add(position, cell(eco), cell(name))
        });
        named.map_err(|bad| fault(line, &bad.message))?;
    }
    Ok(())
}

/// Calls `found` with each game that has moves, and its last position.
fn each_game(text: &[u8], mut found: impl FnMut(&ParsedGame, &Position)) -> Result<(), ChunkFault> {
    replay::each_game(text, Default::default(), Default::default(), |game, replay| {
        if replay.last > 0 {
            found(game, &replay.end().position);
        }
    })
}
