//! Stores the engines' results in SQLite, in the format that `docs/formats.md` describes. Without
//! `--cache` a temporary database is used, so that memory does not grow with the run.

use std::time::Duration;

use rusqlite::{Connection, OptionalExtension, TransactionBehavior, params};

use super::{Analysis, Settings, uci_text};
use crate::error::{Error, Result};
use crate::facts::commands::Score;
use crate::facts::engine_line::EngineLine;

/// Marks a database as a pgn-replay cache. The bytes spell "PGNR".
const APPLICATION_ID: i32 = 0x5047_4e52;
const VERSION: i32 = 3;
const SETUPS: &str = "
    CREATE TABLE setups (
        id INTEGER PRIMARY KEY, engine TEXT NOT NULL, options TEXT NOT NULL, search_limit TEXT NOT NULL,
        fingerprint TEXT, multipv INTEGER NOT NULL, UNIQUE (engine, options, search_limit, fingerprint, multipv));";
const ANALYSES: &str = "
    CREATE TABLE analyses (
        setup INTEGER NOT NULL, epd TEXT NOT NULL, is_mate INTEGER NOT NULL, score INTEGER NOT NULL, line TEXT NOT NULL,
        other_lines TEXT, PRIMARY KEY (setup, epd)) WITHOUT ROWID;";

type Attempt<T> = Result<T, Box<dyn std::error::Error>>;

/// A line as it is stored: whether its score is a mate, that score, and its moves.
type StoredLine = (bool, i32, String);

fn to_stored(EngineLine { score, moves }: &EngineLine) -> StoredLine {
    let (Score::Centipawns(value) | Score::Mate(value)) = *score;
    (matches!(score, Score::Mate(_)), value, uci_text(moves))
}

fn from_stored((is_mate, value, moves): StoredLine) -> Attempt<EngineLine> {
    let score = if is_mate { Score::Mate(value) } else { Score::Centipawns(value) };
    Ok(EngineLine { score, moves: moves.split(' ').map(str::parse).collect::<Result<_, _>>()? })
}

pub struct Cache {
    name: String,
    /// The connection, or `None` once the cache has been closed.
    database: Option<Connection>,
    /// The id of the row in `setups` for this run's engine, options and search limit.
    setup: i64,
}

impl Cache {
    pub fn open(settings: &Settings, engine: &str, fingerprint: &str) -> Result<Self> {
        let path = settings.cache.as_ref();
        let name = path.map_or("the temporary cache".into(), |path| path.display().to_string());
        match connect(settings, engine, fingerprint) {
            Ok((database, setup)) => Ok(Self { name, database: Some(database), setup }),
            Err(error) => Err(Error::engine(format!("{name}: {error}"))),
        }
    }

    fn with<T>(&self, work: impl FnOnce(&Connection) -> Attempt<T>) -> Result<T> {
        let done = self.database.as_ref().ok_or("it is closed".into()).and_then(work);
        done.map_err(|error| Error::engine(format!("{}: {error}", self.name)))
    }

    pub fn get(&self, key: &str) -> Result<Option<Analysis>> {
        self.with(|database| {
            let query = "SELECT is_mate, score, line, coalesce(other_lines, '[]') FROM analyses
                WHERE setup = ? AND epd = ?";
            let row: Option<(bool, i32, String, String)> = database
                .query_row(query, params![self.setup, key], |row| row.try_into())
                .optional()?;
            let Some((is_mate, score, line, others)) = row else { return Ok(None) };
            let others: Vec<StoredLine> = serde_json::from_str(&others)?;
            let stored = std::iter::once((is_mate, score, line)).chain(others);
            let lines = stored.map(from_stored).collect::<Attempt<Vec<_>>>()?;
            Ok(Some(Analysis { score: lines[0].score, lines }))
        })
    }

    /// Stores a result and commits it at once, so that a killed run loses only the searches in
    /// progress.
    pub fn put(&self, key: &str, analysis: &Analysis) -> Result<()> {
        let stored: Vec<_> = analysis.lines.iter().map(to_stored).collect();
        self.with(|database| {
            let ((is_mate, score, line), others) =
                stored.split_first().ok_or("there is no line")?;
            let others = (!others.is_empty()).then(|| serde_json::to_string(others)).transpose()?;
            let values = params![self.setup, key, is_mate, score, line, others];
            database.execute("INSERT OR IGNORE INTO analyses VALUES (?, ?, ?, ?, ?, ?)", values)?;
            Ok(())
        })
    }

    /// Closing moves SQLite's write-ahead log into the database file.
    pub fn close(&mut self) {
        self.database = None;
    }
}

/// Opens the database, and creates or upgrades its tables. Also returns the id of this run's setup.
fn connect(settings: &Settings, engine: &str, fingerprint: &str) -> Attempt<(Connection, i64)> {
    // SQLite can't mistake an absolute path for a URI or for `:memory:`. An empty path gives a
    // temporary database.
    let path = settings.cache.as_ref().map(std::path::absolute).transpose()?;
    let mut database = Connection::open(path.unwrap_or_default())?;
    database.busy_timeout(Duration::from_secs(60))?;
    let transaction = database.transaction_with_behavior(TransactionBehavior::Immediate)?;
    let number = |query| transaction.query_row(query, [], |row| row.get::<_, i32>(0));
    let application = number("PRAGMA application_id")?;
    let version = number("PRAGMA user_version")?;
    let schema_entries = number("SELECT count(*) FROM sqlite_schema")?;
    match (application, version, schema_entries) {
        (APPLICATION_ID, VERSION, _) => {}
        (APPLICATION_ID, 1 | 2, _) => {
            let fingerprint = if version == 1 { "NULL" } else { "fingerprint" };
            transaction.execute_batch(&format!(
                "ALTER TABLE setups RENAME TO old_setups; {SETUPS}
                INSERT INTO setups SELECT id, engine, options, search_limit, {fingerprint}, 1 FROM old_setups;
                DROP TABLE old_setups; ALTER TABLE analyses ADD COLUMN other_lines TEXT;
                PRAGMA user_version = {VERSION};"
            ))?
        }
        (APPLICATION_ID, _, _) => {
            let why = format!("it has version {version}, and this release knows 1 to {VERSION}");
            return Err(why.into());
        }
        (0, 0, 0) => transaction.execute_batch(&format!(
            "PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {VERSION}; {SETUPS} {ANALYSES}"
        ))?,
        _ => return Err("this database is not a pgn-replay cache".into()),
    }
    let options: std::collections::BTreeMap<_, _> =
        settings.options.iter().map(|(name, value)| (name.to_lowercase(), value)).collect();
    let setup =
        (engine, serde_json::to_string(&options)?, settings.limit(), fingerprint, settings.multipv);
    let is_alike = "engine = ?1 AND options = ?2 AND search_limit = ?3 AND multipv = ?5";
    // Setups from version 1 have no fingerprint. The first program with the same name, options and
    // limit claims such a setup, and so inherits its results.
    let claim = format!(
        "UPDATE OR IGNORE setups SET fingerprint = ?4 WHERE {is_alike} AND fingerprint IS NULL"
    );
    transaction.execute(&claim, setup.clone())?;
    let insert = "INSERT OR IGNORE INTO setups VALUES (NULL, ?1, ?2, ?3, ?4, ?5)";
    transaction.execute(insert, setup.clone())?;
    let query = format!("SELECT id FROM setups WHERE {is_alike} AND fingerprint = ?4");
    let id = transaction.query_row(&query, setup, |row| row.get(0))?;
    transaction.commit()?;
    database.execute_batch("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL")?;
    Ok((database, id))
}
