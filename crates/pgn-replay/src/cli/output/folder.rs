//! Writes the output as a folder of numbered parts, which a later run can resume.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use super::manifest::{self, Manifest, Part, Recipe};
use super::unfinished::Unfinished;
use super::{DataFile, Destination, hugging_face};
use crate::error::{At, Error, Result};
use crate::report::Report;
use crate::run::{EngineFailures, Plan};
use crate::write::{AnyBatch, FileFormat};

/// Where the parts go, and in what form.
pub struct PartFiles {
    pub path: PathBuf,
    pub extension: String,
    pub format: Box<dyn FileFormat>,
}

pub struct Folder {
    layout: PartFiles,
    plan: Plan,
    pub manifest: Manifest,
    current: OpenPart,
    /// Whether this run made the folder.
    is_new: bool,
    _lock: Option<File>,
}

/// The part that is being written.
#[derive(Default)]
struct OpenPart {
    number: u64,
    /// The part's files and their names, by the index of their split.
    files: BTreeMap<usize, (String, DataFile)>,
    /// The digest of the part's games so far.
    digest: u64,
    engine_failures: EngineFailures,
}

impl Folder {
    /// Creates the folder, or checks that the run in it can be resumed. No file is written there
    /// until [`Self::start`].
    pub fn open(layout: PartFiles, recipe: Recipe, resume: bool, plan: &Plan) -> Result<Self> {
        let path = &layout.path;
        let refuse = |why: &str| Err(Error::path(path, why));
        if resume && let Some(pipe) = recipe.pipe() {
            let why = format!("can't resume: the input {pipe} is a pipe, and can't be read again");
            return refuse(&why);
        }
        let is_new = !path.exists();
        fs::create_dir_all(path).at(path.display())?;
        // Not every system can lock a folder.
        let lock = File::open(path).ok();
        if let Some(Err(fs::TryLockError::WouldBlock)) = lock.as_ref().map(File::try_lock) {
            return refuse("another run is writing to this folder");
        }
        let is_leftover = |name: &str| name.starts_with(Unfinished::PREFIX);
        let is_empty = fs::read_dir(path)
            .at(path.display())?
            .flatten()
            .all(|entry| is_leftover(&entry.file_name().to_string_lossy()));
        let mut manifest = match Manifest::load(path)? {
            None if is_empty => Manifest::new(recipe),
            None => return refuse("the folder is not empty, and has no manifest"),
            Some(_) if !resume => {
                return refuse(
                    "the folder holds an earlier run; remove it, or go on with --resume",
                );
            }
            Some(earlier) => match recipe.difference(&earlier.recipe, plan.query.reads("file")) {
                Some(difference) => return refuse(&format!("can't resume: {difference}")),
                None => earlier,
            },
        };
        remove_files(path, |_, name| is_leftover(name))?;
        let is_intact = |(name, bytes): (&String, &u64)| {
            fs::metadata(path.join(name)).is_ok_and(|file| file.len() == *bytes)
        };
        // The part in which `--on-error stop` ended a run lacks its later games.
        let is_whole = |part: &&Part| {
            !plan.stops_at(&part.totals.to_report()) && part.files.iter().all(is_intact)
        };
        manifest.keep_parts(manifest.parts.iter().take_while(is_whole).count());
        let plan = plan.clone();
        Ok(Self { layout, plan, manifest, current: OpenPart::default(), is_new, _lock: lock })
    }

    /// The files that the folder holds besides its parts.
    pub fn own_files(&self) -> [PathBuf; 2] {
        [manifest::NAME, hugging_face::NAME].map(|name| self.layout.path.join(name))
    }

    /// Saves the manifest, and removes the parts that it does not list.
    pub fn start(&self) -> Result<()> {
        let PartFiles { path, extension, .. } = &self.layout;
        let kept = self.manifest.parts.len();
        self.manifest.save(path)?;
        // The files of the dropped parts are removed, because a part that is made again may have no
        // rows, and would then not replace its old file.
        remove_files(path, |folder, name| {
            let number = name.strip_prefix("part-").and_then(|rest| rest.split_once('.'));
            let is_later = |(number, ending): (&str, &str)| {
                ending == extension && number.parse().is_ok_and(|number: usize| number >= kept)
            };
            folder.is_none_or(|folder| folder.starts_with("split=")) && number.is_some_and(is_later)
        })
    }

    fn finished_parts(&self) -> u64 {
        self.manifest.parts.len() as u64
    }

    /// Call this before each batch is written. It closes the current part if the batch belongs to a
    /// new one. `totals` must not include the batch yet.
    pub fn enter_part(
        &mut self,
        part: u64,
        digest: u64,
        engine_failures: EngineFailures,
        totals: &Report,
    ) -> Result<()> {
        if part != self.current.number {
            self.close_part(totals)?;
            // Saving the manifest after every part would take quadratic time, so it is saved less
            // often as the parts grow in number.
            if part == self.finished_parts() && part.is_multiple_of(1 + part / 256) {
                self.manifest.save(&self.layout.path)?;
            }
            self.current.number = part;
        }
        self.current.digest = self.current.digest.wrapping_add(digest);
        self.current.engine_failures.extend(engine_failures);
        Ok(())
    }

    pub fn write(&mut self, split_index: usize, batch: AnyBatch) -> Result<()> {
        self.file(split_index)?.write(batch)
    }

    /// The current part's file for a split, which is created on first use.
    fn file(&mut self, split_index: usize) -> Result<&mut DataFile> {
        use std::collections::btree_map::Entry;
        let entry = match self.current.files.entry(split_index) {
            Entry::Occupied(entry) => return Ok(&mut entry.into_mut().1),
            Entry::Vacant(entry) => entry,
        };
        let split = self.plan.options.split.as_ref().map(|splits| &splits.0[split_index].0);
        let folder = split.map(|name| format!("split={name}/")).unwrap_or_default();
        fs::create_dir_all(self.layout.path.join(&folder)).at(self.layout.path.display())?;
        let name = format!("{folder}part-{:06}.{}", self.current.number, self.layout.extension);
        let file = DataFile::create(&self.layout.path.join(&name), &*self.layout.format)?;
        Ok(&mut entry.insert((name, file)).1)
    }

    fn close_part(&mut self, totals: &Report) -> Result<()> {
        let digest = std::mem::take(&mut self.current.digest);
        let engine_failures = std::mem::take(&mut self.current.engine_failures);
        if self.current.number < self.finished_parts() {
            return self.check_finished_part(digest, totals);
        }
        let mut files = BTreeMap::new();
        for (name, file) in std::mem::take(&mut self.current.files).into_values() {
            // The file is synced, so that the manifest never lists a part that a loss of power
            // could destroy.
            file.finish()?.sync_and_commit()?;
            let bytes = fs::metadata(self.layout.path.join(&name)).at(&name)?.len();
            files.insert(name, bytes);
        }
        let part = Part::new(self.current.number, files, digest, totals, engine_failures);
        self.manifest.parts.push(part);
        Ok(())
    }

    /// Checks that a part that an earlier run finished matches what this run has read for it.
    fn check_finished_part(&mut self, digest: u64, totals: &Report) -> Result<()> {
        let path = &self.layout.path;
        let number = self.current.number;
        let finished = &self.manifest.parts[number as usize];
        let [then, now] =
            [finished.totals.counts, totals.counts].map(|counts| (counts.written, counts.rows));
        // With `--unique` or `--limit`, later parts depend on which rows the finished ones hold.
        // Those can change if an engine chooses them.
        let needs_same_rows =
            self.plan.options.drops_repeats() || self.plan.options.limit.is_some();
        let why = if !finished.has_digest(digest) {
            format!("the inputs differ in the games of part {number}")
        } else if needs_same_rows && then != now {
            self.manifest.keep_parts(number as usize);
            self.manifest.save(path)?;
            format!(
                "other rows are chosen for part {number} than when it was made; \
                run the command again to make the parts from there"
            )
        } else {
            return Ok(());
        };
        Err(Error::path(path, format!("can't resume: {why}")))
    }

    pub fn finish(mut self, totals: &Report) -> Result<()> {
        // Even with no rows, readers need one file from which to learn the columns.
        if totals.counts.rows == 0 && self.current.number >= self.finished_parts() {
            self.file(0)?;
        }
        self.close_part(totals)?;
        if !self.plan.options.command.writes_pgn() {
            self.write_hugging_face_config()?;
        }
        self.manifest.complete = totals.is_complete;
        self.manifest.save(&self.layout.path)
    }

    fn write_hugging_face_config(&self) -> Result<()> {
        let files = self.manifest.parts.iter().flat_map(|part| part.files.keys());
        let config = hugging_face::config(files.map(String::as_str), &self.layout.extension);
        let mut file = Destination::open(&self.layout.path.join(hugging_face::NAME))?;
        file.write(config.as_bytes())?;
        file.commit()
    }
}

impl Drop for Folder {
    /// Removes the folder if this run created it and then failed before writing anything.
    fn drop(&mut self) {
        if self.is_new {
            // `remove_dir` fails unless the folder is empty, so no output can be lost here.
            _ = fs::remove_dir(&self.layout.path);
        }
    }
}

/// Removes the unwanted files from a folder and its direct subfolders. `is_unwanted` gets the name
/// of the subfolder, if there is one, and the name of the file.
fn remove_files(path: &Path, is_unwanted: impl Fn(Option<&str>, &str) -> bool) -> Result<()> {
    for entry in walkdir::WalkDir::new(path).min_depth(1).max_depth(2).into_iter().flatten() {
        let folder = entry.path().parent().and_then(Path::file_name).filter(|_| entry.depth() == 2);
        let folder = folder.map(|folder| folder.to_string_lossy());
        if is_unwanted(folder.as_deref(), &entry.file_name().to_string_lossy()) {
            fs::remove_file(entry.path()).at(entry.path().display())?;
        }
    }
    Ok(())
}
