//! Probes Syzygy tables with shakmaty-syzygy. All values here are for the side to move.

mod checksum;
mod files;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fen_core::variant::{Move, Position};
use files::TableFiles;
use pgn_reader::shakmaty::fen::Fen;
use pgn_reader::shakmaty::{CastlingMode, Chess, PositionError};
use shakmaty_syzygy::{Material, Metric, SyzygyError, Tablebase};
use walkdir::WalkDir;

use crate::error::{Error, Result};
use crate::fault::Fault;

pub struct Tablebases {
    tables: Tablebase<Chess>,
    files: Arc<TableFiles>,
    /// The path of every table, to name one that turns out to be damaged.
    paths: Vec<PathBuf>,
}

impl Tablebases {
    /// Lists the tables in these folders and in their direct subfolders, since the sets are
    /// published in several. A table is read only when a position needs it.
    pub fn open(folders: &[PathBuf]) -> Result<Self> {
        let files = Arc::new(TableFiles::default());
        let tables = Tablebase::with_filesystem(files.clone());
        let mut all = Self { tables, files, paths: Vec::new() };
        for folder in folders {
            let refuse = |why| Error::option("syzygy", format!("{}: {why}", folder.display()));
            folder.read_dir().map_err(|error| refuse(error.to_string()))?;
            let known = all.paths.len();
            // A subfolder that can't be listed, such as `lost+found`, need not stop the run.
            let entries = WalkDir::new(folder).max_depth(2).follow_links(true).sort_by_file_name();
            entries.into_iter().flatten().for_each(|entry| all.add(entry.path()));
            if all.paths.len() == known {
                return Err(refuse("this folder has no Syzygy tables, such as KQvK.rtbw".into()));
            }
        }
        Ok(all)
    }

    fn add(&mut self, path: &Path) {
        match self.tables.add_file(path) {
            Ok(()) => {}
            // The file's name is not that of a table.
            Err(error) if error.kind() == io::ErrorKind::InvalidInput => return,
            Err(error) => self.files.note_unusable(path, error.to_string()),
        }
        self.paths.push(path.into());
    }

    /// A quick test that rules out most positions. Bare kings need no table.
    pub fn may_have(&self, position: &Position) -> bool {
        let board = position.board();
        board.occupied().len() <= self.tables.max_pieces().max(2)
            && board.castling_rooks().len() == 0
            && position.standard().is_some()
    }

    pub fn wdl(&self, position: &Position) -> Option<i32> {
        Some(self.probe(position, Tablebase::probe_wdl_after_zeroing)? as i32)
    }

    pub fn dtz(&self, position: &Position) -> Option<i32> {
        Some(self.probe(position, Tablebase::probe_dtz)?.ignore_rounding().0)
    }

    pub fn best_move(&self, position: &Position) -> Option<Move> {
        let (best, _) = self.probe(position, Tablebase::best_move)??;
        best.to_uci(CastlingMode::Standard).to_string().parse().ok()
    }

    fn probe<T>(
        &self,
        position: &Position,
        probe: impl FnOnce(&Tablebase<Chess>, &Chess) -> Result<T, SyzygyError>,
    ) -> Option<T> {
        let fen: Fen = position.to_string().parse().ok()?;
        let chess = (fen.into_position(CastlingMode::Standard))
            .or_else(PositionError::ignore_invalid_ep_square)
            .or_else(PositionError::ignore_impossible_check)
            .ok()?;
        let found = probe(&self.tables, &chess);
        match &found {
            Err(SyzygyError::ProbeFailed { metric, material, error }) => {
                self.note_unusable(*metric, material, files::cause_of(error))
            }
            // Sets without some endings are usual. But if an ending lacks only its `.rtbz` file,
            // `wdl` has values, and nothing else would show why wins go unjudged.
            Err(SyzygyError::MissingTable { metric: Metric::Dtz, material }) => self.note_unusable(
                Metric::Dtz,
                material,
                "it is missing, and dtz and judgements need it".into(),
            ),
            _ => {}
        }
        found.ok()
    }

    fn note_unusable(&self, metric: Metric, material: &Material, cause: String) {
        let extension = if metric == Metric::Wdl { "rtbw" } else { "rtbz" };
        let name = PathBuf::from(format!("{material}.{extension}"));
        let path = self.paths.iter().rfind(|path| path.ends_with(&name));
        self.files.note_unusable(path.unwrap_or(&name), cause);
    }

    /// The warnings on tables that could not be used or verified.
    pub fn warnings(&self) -> Vec<Fault> {
        self.files.warnings()
    }
}
