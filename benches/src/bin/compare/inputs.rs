//! The files that whole processes read, all made from the games that were given.

use std::{fs, io::Write, path::PathBuf};

use benches::games::generate;
use shakmaty::variant::Variant;
use tempfile::TempDir;

use crate::{Result, first_games};

/// The slow tools get only this much of the input.
const SLOW_INPUT: usize = 1 << 20;

pub struct Inputs {
    pub folder: TempDir,
    pub short: PathBuf,
    pub plain: PathBuf,
    pub zstd: PathBuf,
    pub no_tags: PathBuf,
    pub side_lines: PathBuf,
    /// Random games, of which none repeats.
    pub seeded: PathBuf,
}

impl Inputs {
    pub fn write(pgn: &[u8], copies: usize, seeded_games: usize) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let write = |name: &str, bytes: &[u8]| {
            let path = folder.path().join(name);
            fs::write(&path, bytes).map(|()| path)
        };
        let (text, plain) = (String::from_utf8_lossy(pgn), repeated(pgn, copies));
        Ok(Self {
            short: write("short.pgn", first_games(pgn, SLOW_INPUT))?,
            plain: write("games.pgn", &plain)?,
            zstd: write("games.pgn.zst", &compressed(&plain)?)?,
            no_tags: write("no-tags.pgn", &repeated(without_tags(&text).as_bytes(), copies))?,
            side_lines: write(
                "side-lines.pgn",
                &repeated(with_side_lines(&text).as_bytes(), copies),
            )?,
            seeded: write("seeded.pgn", generate(Variant::Chess, seeded_games).as_bytes())?,
            folder,
        })
    }
}

pub fn repeated(pgn: &[u8], copies: usize) -> Vec<u8> {
    [pgn, b"\n"].concat().repeat(copies)
}

/// The window is too small to reach the last copy, so it decodes as games that do not repeat would.
fn compressed(pgn: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = zstd::Encoder::new(Vec::new(), 12)?;
    encoder.window_log(19)?;
    encoder.write_all(pgn)?;
    Ok(encoder.finish()?)
}

/// A game that needs its `FEN` tag is left out.
fn without_tags(pgn: &str) -> String {
    let mut has_fen = false;
    let is_kept = |line: &&str| {
        has_fen = line.starts_with("[FEN ") || (has_fen && !line.starts_with("[Event "));
        !has_fen && !line.starts_with('[')
    };
    pgn.split_inclusive('\n').filter(is_kept).collect()
}

/// As ChessBase saves games: with CRLF, and with no space after a move's number.
pub fn as_chessbase(pgn: &[u8]) -> Vec<u8> {
    let respell = |line: &str| match line.starts_with('[') {
        true => format!("{line}\r\n"),
        false => line.replace(". ", ".") + "\r\n",
    };
    String::from_utf8_lossy(pgn).lines().map(respell).collect::<String>().into_bytes()
}

/// With a side line after each game's first move.
fn with_side_lines(pgn: &str) -> String {
    let add = |line: &str| match line.strip_prefix("1. ").and_then(|rest| rest.split_once(' ')) {
        Some((first, rest)) => format!("1. {first} (1. h3 h6 2. a3) {rest}"),
        None => line.into(),
    };
    pgn.split_inclusive('\n').map(add).collect()
}
