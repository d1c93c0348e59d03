//! What a folder of parts was made from, and how far it has got. `docs/formats.md` has the format.

use std::{
    collections::BTreeMap,
    fs::{self, File},
    io::{self, Read, Seek, SeekFrom},
    path::Path,
};

use serde::{Deserialize, Serialize};

use super::Destination;
use crate::{
    error::{At, Error, Result},
    input::Input,
    report::Tally,
};

/// Spark and pyarrow pass over names that start with an underscore.
pub const NAME: &str = "_manifest.json";
const VERSION: u32 = 1;
/// An input is known by this many blocks, evenly spread. One of up to 16 MiB is read whole.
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

/// All that decides what the parts hold.
#[derive(Serialize, Deserialize)]
pub struct Recipe {
    command: String,
    /// Only those that differ from their defaults, so that a new option changes no old manifest.
    options: BTreeMap<String, Vec<String>>,
    inputs: Vec<InputRecord>,
}

#[derive(Serialize, Deserialize)]
struct InputRecord {
    path: String,
    /// `None` for a pipe.
    bytes: Option<u64>,
    fingerprint: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Part {
    pub number: u64,
    /// Their paths in the folder, and their sizes. A part with no rows has none.
    pub files: BTreeMap<String, u64>,
    /// Of the text of its games.
    pub digest: String,
    /// Of this part and all before it.
    pub totals: Tally,
}

impl Recipe {
    pub fn new(
        command: &str,
        options: BTreeMap<String, Vec<String>>,
        inputs: &[Input],
    ) -> Result<Self> {
        let record = |input: &Input| match (input, input.size()) {
            (Input::File { path, .. }, Some(bytes)) => Ok(InputRecord {
                path: input.name(),
                bytes: Some(bytes),
                fingerprint: Some(fingerprint(path, bytes).at(path.display())?),
            }),
            _ => Ok(InputRecord { path: input.name(), bytes: None, fingerprint: None }),
        };
        Ok(Self {
            command: command.into(),
            options,
            inputs: inputs.iter().map(record).collect::<Result<_>>()?,
        })
    }

    /// The first input that can't be read a second time.
    pub fn pipe(&self) -> Option<&str> {
        self.inputs.iter().find(|input| input.bytes.is_none()).map(|input| input.path.as_str())
    }

    /// Why this run can't go on from `earlier`. Inputs may have moved, unless `paths_matter`.
    pub fn difference(&self, earlier: &Self, paths_matter: bool) -> Option<String> {
        if self.command != earlier.command {
            return Some(format!("the folder holds the {} table", earlier.command));
        }
        let mut names = self.options.keys().chain(earlier.options.keys());
        if let Some(name) = names.find(|name| self.options.get(*name) != earlier.options.get(*name))
        {
            let [now, then] = [self, earlier].map(|recipe| {
                recipe
                    .options
                    .get(name)
                    .map_or("not given".into(), |values| format!("'{}'", values.join(",")))
            });
            return Some(format!("the options differ: --{name} was {then}, and is now {now}"));
        }
        if self.inputs.len() != earlier.inputs.len() {
            return Some(format!(
                "the inputs differ: there were {}, and are now {}",
                earlier.inputs.len(),
                self.inputs.len()
            ));
        }
        let differs = |(now, then): &(&InputRecord, &InputRecord)| {
            (now.bytes, &now.fingerprint) != (then.bytes, &then.fingerprint)
                || (paths_matter && now.path != then.path)
        };
        let (now, then) = self.inputs.iter().zip(&earlier.inputs).find(differs)?;
        Some(format!("the inputs differ: {} is not what {} was", now.path, then.path))
    }
}

fn fingerprint(path: &Path, bytes: u64) -> io::Result<String> {
    let (mut file, mut sample) = (File::open(path)?, Vec::new());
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
        if json["version"] != VERSION {
            let message = format!(
                "{}: it has version {}, and this release knows only {VERSION}",
                path.display(),
                json["version"]
            );
            return Err(Error::usage(message));
        }
        serde_json::from_value(json).at(path.display())
    }

    pub fn save(&self, folder: &Path) -> Result<()> {
        let mut file = Destination::open(Some(&folder.join(NAME)))?;
        file.write((serde_json::to_string_pretty(self).at(NAME)? + "\n").as_bytes())?;
        file.sync()?;
        file.commit()
    }
}
