//! Inputs and pipelines that the tests share.

use std::{io::Cursor, path::PathBuf};

use pgn_replay::{Game, Input, Options, Pipeline, options::Command};

pub const GAME: &str = "[Event \"A\"]\n\n1. e4 e5 2. Nf3 *\n\n";
pub const BAD_GAME: &str = "[Event \"B\"]\n\n1. e4 e5 2. Ke3 *\n\n";
pub const NOTED: &str = r#"[White "Ann"] [WhiteElo "2100"] [Date "2024.05.31"] [Result "1-0"]
1. e4! {[%clk 0:03:00] [%eval 0.25] Best.} (1. d4 d5) 1... e5 2. Nf3 1-0"#;

pub fn sample() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../../data/sample.pgn")
}

pub fn text(text: impl Into<String>) -> [Input; 1] {
    [Input::reader("in", Cursor::new(text.into()))]
}

/// `settings` are `name=value`, with spaces between them.
pub fn try_pipeline(command: Command, settings: &str) -> pgn_replay::Result<Pipeline> {
    let mut options = Options::default();
    options.command = command;
    for (name, value) in settings.split_whitespace().map(|setting| setting.split_once('=').unwrap())
    {
        options.set(name, value)?;
    }
    Pipeline::new(options)
}

pub fn pipeline(settings: &str) -> Pipeline {
    try_pipeline(Command::Plies, settings).unwrap()
}

pub fn collect<T: Send + 'static>(
    pipeline: &Pipeline,
    pgn: &str,
    map: impl Fn(&Game) -> T + Send + Sync + 'static,
) -> Vec<T> {
    let mut results = Vec::new();
    assert!(pipeline.map_games(text(pgn), map, |result| results.push(result)).unwrap().is_complete);
    results
}
