//! The manifest, which records what a folder of parts was made from and which parts are finished.
//! `docs/formats.md` describes its format.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::Destination;
use super::recorded::{RecordedOptions, meaning};
use crate::error::{At, Error, Result};
use crate::facts::tags::TagKind;
use crate::options::{Command, Value};
use crate::query::filter;
use crate::read::input::Location;
use crate::report::{Counts, FaultCount, Report};
use crate::run::{EngineFailures, Plan};

/// The name starts with an underscore, so that Spark and pyarrow skip the file.
pub const NAME: &str = "_manifest.json";
/// The version changes with the fields, and also when a release corrects its values, so
/// that it can tell the parts of older releases from its own.
const VERSION: u32 = 4;
/// The first version whose releases read inputs as this one does.
const FIRST_WITH_SAME_READING: u32 = 3;
/// The first version whose releases tell an engine of repetitions and of the halfmove clock.
const GIVES_HISTORY: u32 = 4;
/// The fingerprint of an input is a hash of this many evenly spaced blocks. An input of up to 16
/// MiB is therefore hashed whole.
const SAMPLES: u64 = 64;
const SAMPLE_BYTES: u64 = 256 << 10;

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    version: u32,
    #[serde(flatten)]
    pub recipe: Recipe,
    pub complete: bool,
    pub parts: Vec<Part>,
}

/// Everything that determines what the parts hold.
#[derive(Serialize, Deserialize)]
pub struct Recipe {
    command: String,
    /// Only the options that differ from their defaults, so that adding an option to the program
    /// does not invalidate old manifests.
    options: RecordedOptions,
    inputs: Vec<InputRecord>,
}

#[derive(Serialize, Deserialize)]
struct InputRecord {
    path: String,
    /// The input's size, or `None` for a pipe.
    bytes: Option<u64>,
    fingerprint: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Part {
    pub number: u64,
    /// The manifest version of the release that made the part. Versions 1 and 2 lack this field,
    /// and [`Manifest::upgrade`] fills it in.
    #[serde(default)]
    version: u32,
    /// The size of each of the part's files, by its path in the folder. A part with no rows has no
    /// files.
    pub files: BTreeMap<String, u64>,
    /// A hash of the text of the part's games.
    digest: String,
    /// The counts of this part and all before it.
    pub totals: Totals,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub engine_failures: EngineFailures,
}

impl Part {
    pub fn new(
        number: u64,
        files: BTreeMap<String, u64>,
        digest: u64,
        totals: &Report,
        engine_failures: EngineFailures,
    ) -> Self {
        let totals = Totals { counts: totals.counts, faults: totals.fault_counts.clone() };
        let digest = format!("{digest:016x}");
        Self { number, version: VERSION, files, digest, totals, engine_failures }
    }

    pub fn has_digest(&self, digest: u64) -> bool {
        u64::from_str_radix(&self.digest, 16) == Ok(digest)
    }
}

/// The counts of a [`Report`], without its list of faults.
#[derive(Serialize, Deserialize)]
pub struct Totals {
    pub counts: Counts,
    pub faults: Vec<FaultCount>,
}

impl Totals {
    pub fn to_report(&self) -> Report {
        let mut report = Report::default();
        report.counts = self.counts;
        report.fault_counts = self.faults.clone();
        report
    }
}

impl Recipe {
    pub fn new(command: Command, options: RecordedOptions, inputs: &[Location]) -> Result<Self> {
        let record = |input: &Location| match (input, input.size()) {
            (Location::File { path, .. }, Some(bytes)) => Ok(InputRecord {
                path: input.name(),
                bytes: Some(bytes),
                fingerprint: Some(fingerprint(path, bytes).at(path.display())?),
            }),
            _ => Ok(InputRecord { path: input.name(), bytes: None, fingerprint: None }),
        };
        let inputs = inputs.iter().map(record).collect::<Result<_>>()?;
        Ok(Self { command: command.to_text(), options, inputs })
    }

    /// The first input that can't be read a second time.
    pub fn pipe(&self) -> Option<&str> {
        self.inputs.iter().find(|input| input.bytes.is_none()).map(|input| input.path.as_str())
    }

    /// Returns the reason why this run can't resume `earlier`, if there is one. An input may have
    /// moved to another path, unless `paths_matter`.
    pub fn difference(&self, earlier: &Self, paths_matter: bool) -> Option<String> {
        if self.command != earlier.command {
            return Some(format!("the folder holds the {} table", earlier.command));
        }
        let command = Command::parse(&self.command).unwrap_or_default();
        let [now, then] = [self, earlier].map(|recipe| meaning(&recipe.options, command));
        let mut names = now.keys().chain(then.keys());
        if let Some(name) = names.find(|name| now.get(*name) != then.get(*name)) {
            let [now, then] = [self, earlier].map(|recipe| match recipe.options.get(name) {
                Some(values) => format!("'{}'", values.join(",")),
                None => "not given".into(),
            });
            return Some(format!("the options differ: --{name} was {then}, and is now {now}"));
        }
        let [now, then] = [self, earlier].map(|recipe| recipe.inputs.len());
        if now != then {
            return Some(format!("the inputs differ: there were {then}, and are now {now}"));
        }
        let differs = |(now, then): &(&InputRecord, &InputRecord)| {
            (now.bytes, &now.fingerprint) != (then.bytes, &then.fingerprint)
                || (paths_matter && now.path != then.path)
        };
        let (now, then) = self.inputs.iter().zip(&earlier.inputs).find(differs)?;
        Some(format!("the inputs differ: {} is not what {} was", now.path, then.path))
    }
}

/// Names a column or filter that the plan uses, and that the releases with manifest version 1
/// computed wrongly.
fn corrected_since_version_1(plan: &Plan) -> Option<&'static str> {
    let filters_by = |value| filter::games::tag_kinds(&plan.options).any(|used| used == value);
    let uses = [
        ("move_time", plan.query.reads("move_time")),
        ("speed", plan.query.reads("speed") || filters_by(TagKind::TimeControl)),
        ("date", plan.query.reads("date") || filters_by(TagKind::Date)),
        ("--tag with != or !~", plan.options.tag.iter().any(|test| test.is_negated)),
    ];
    uses.into_iter().find_map(|(name, is_used)| is_used.then_some(name))
}

fn fingerprint(path: &Path, bytes: u64) -> io::Result<String> {
    let mut file = File::open(path)?;
    let mut sample = Vec::new();
    for index in 0..SAMPLES.min(bytes.div_ceil(SAMPLE_BYTES)) {
        let spread = u128::from(bytes.saturating_sub(SAMPLE_BYTES)) * u128::from(index)
            / u128::from(SAMPLES - 1);
        file.seek(SeekFrom::Start((spread as u64).max(index * SAMPLE_BYTES)))?;
        file.by_ref().take(SAMPLE_BYTES).read_to_end(&mut sample)?;
    }
    Ok(format!("{:016x}", xxhash_rust::xxh3::xxh3_64(&sample)))
}

impl Manifest {
    pub fn new(recipe: Recipe) -> Self {
        Self { version: VERSION, recipe, complete: false, parts: Vec::new() }
    }

    pub fn load(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(NAME);
        let text = match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            text => text.at(path.display())?,
        };
        let json: serde_json::Value = serde_json::from_slice(&text).at(path.display())?;
        let version = &json["version"];
        if !(1..=VERSION).any(|known| *version == known) {
            let message =
                format!("it has version {version}, and this release knows 1 to {VERSION}");
            return Err(Error::path(path, message));
        }
        serde_json::from_value(json).at(path.display())
    }

    /// Whether the manifest was last written by a release that read some inputs differently.
    pub fn is_older(&self) -> bool {
        self.version < FIRST_WITH_SAME_READING
    }

    /// Names a column or filter that is too often wrong in these parts for any of them to be kept.
    pub fn unreliable_value(&self, plan: &Plan) -> Option<&'static str> {
        corrected_since_version_1(plan).filter(|_| self.version == 1 && !self.parts.is_empty())
    }

    /// Brings the manifest to the current version. Its parts keep the version that made them.
    pub fn upgrade(&mut self) {
        if self.is_older() {
            self.parts.iter_mut().for_each(|part| part.version = self.version);
        }
        self.version = VERSION;
    }

    /// The last part by a release that read some inputs differently. All parts before it are by
    /// such releases too.
    pub fn last_older_part(&self) -> Option<&Part> {
        self.parts.iter().rfind(|part| part.version < FIRST_WITH_SAME_READING)
    }

    /// The last part by a release whose engines saw each position alone.
    pub fn last_part_without_history(&self) -> Option<&Part> {
        self.parts.iter().rfind(|part| part.version < GIVES_HISTORY)
    }

    /// Drops all but the first `count` parts.
    pub fn keep_parts(&mut self, count: usize) {
        self.complete &= count == self.parts.len();
        self.parts.truncate(count);
    }

    pub fn save(&self, folder: &Path) -> Result<()> {
        let mut file = Destination::open(&folder.join(NAME))?;
        file.write((serde_json::to_string_pretty(self).at(NAME)? + "\n").as_bytes())?;
        file.sync_and_commit()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::input;

    fn recipe(path: &Path, options: &[(&str, &str)]) -> Recipe {
        let options =
            options.iter().map(|&(name, value)| (name.into(), vec![value.into()])).collect();
        Recipe::new(Command::Plies, options, &input::locate([path], Default::default()).unwrap())
            .unwrap()
    }

    #[test]
    fn an_input_may_move_but_not_change() {
        let folder = tempfile::tempdir().unwrap();
        let [first, moved, changed] =
            [("a", "1. e4 *"), ("b", "1. e4 *"), ("c", "1. d4 *")].map(|(name, text)| {
                fs::write(folder.path().join(name), text).unwrap();
                recipe(&folder.path().join(name), &[])
            });
        assert_eq!(moved.difference(&first, false), None);
        assert!(
            moved.difference(&first, true).is_some() && changed.difference(&first, false).is_some()
        );
        let filtered = recipe(&folder.path().join("a"), &[("min-elo", "9")]);
        assert_eq!(
            filtered.difference(&first, true).unwrap(),
            "the options differ: --min-elo was not given, and is now '9'"
        );
    }

    #[test]
    fn a_fingerprint_covers_all_of_a_small_file_and_both_ends_of_a_large_one() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let of = |bytes: &[u8]| {
            fs::write(file.path(), bytes).unwrap();
            fingerprint(file.path(), bytes.len() as u64).unwrap()
        };
        let small: Vec<u8> = (0..700_001_u32).map(|number| (number % 251) as u8).collect();
        assert_eq!(of(&small), format!("{:016x}", xxhash_rust::xxh3::xxh3_64(&small)));
        let large = vec![0; 20 << 20];
        let changed = [[&[1], &large[1..]].concat(), [&large[1..], &[1]].concat()];
        assert!(changed.iter().all(|changed| of(changed) != of(&large)));
    }

    #[test]
    fn a_manifest_is_read_back_unless_its_version_is_unknown() {
        let folder = tempfile::tempdir().unwrap();
        assert!(Manifest::load(folder.path()).unwrap().is_none());
        let mut manifest = Manifest::new(recipe(Path::new("-"), &[("start", "true")]));
        manifest.save(folder.path()).unwrap();
        let loaded = Manifest::load(folder.path()).unwrap().unwrap();
        assert_eq!(
            (loaded.recipe.pipe(), &loaded.recipe.options),
            (Some("-"), &manifest.recipe.options)
        );
        manifest.version = VERSION + 1;
        manifest.save(folder.path()).unwrap();
        assert!(matches!(Manifest::load(folder.path()), Err(Error::InvalidPath { .. })));
    }
}
