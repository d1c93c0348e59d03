//! A folder of numbered parts, which a later run can take up where an earlier one was stopped.

use std::{
    collections::BTreeMap,
    fs::{self, File},
    path::{Path, PathBuf},
};

use super::{
    DataFile,
    cleanup::Unfinished,
    manifest::{Manifest, Part, Recipe},
};
use crate::{
    error::{At, Error, Result},
    job::{Job, Product},
    pipeline::{Block, Shared},
    report::Tally,
};

pub struct Folder {
    path: PathBuf,
    extension: String,
    has_header: bool,
    manifest: Manifest,
    /// The part in hand: its number, its files by route, and its digest so far.
    part: u64,
    files: BTreeMap<usize, (String, DataFile)>,
    digest: u64,
    _lock: Option<File>,
}

impl Folder {
    pub fn open(
        path: &Path,
        extension: String,
        has_header: bool,
        recipe: Recipe,
        resume: bool,
        job: &Job,
    ) -> Result<Self> {
        let refuse = |why: &str| Err(Error::usage(format!("{}: {why}", path.display())));
        if let Some(pipe) = recipe.pipe().filter(|_| resume) {
            return refuse(&format!(
                "can't resume: the input {pipe} is a pipe, and can't be read again"
            ));
        }
        fs::create_dir_all(path).at(path.display())?;
        // Not every system can lock a folder.
        let lock = File::open(path).ok();
        if let Some(Err(fs::TryLockError::WouldBlock)) = lock.as_ref().map(File::try_lock) {
            return refuse("another run is writing to this folder");
        }
        let is_leftover =
            |name: &std::ffi::OsStr| name.to_string_lossy().starts_with(Unfinished::PREFIX);
        let is_empty = fs::read_dir(path)
            .at(path.display())?
            .flatten()
            .all(|entry| is_leftover(&entry.file_name()));
        let paths_matter = matches!(&job.product, Product::Table(table) if table.columns.iter().any(|column| column.name == "file"));
        let mut manifest = match Manifest::load(path)? {
            None if is_empty => Manifest::new(recipe),
            None => return refuse("the folder is not empty, and has no manifest"),
            Some(_) if !resume => {
                return refuse(
                    "the folder holds an earlier run; remove it, or go on with --resume",
                );
            }
            Some(earlier) => match recipe.difference(&earlier.recipe, paths_matter) {
                Some(difference) => return refuse(&format!("can't resume: {difference}")),
                None => earlier,
            },
        };

        let is_intact = |(name, bytes): (&String, &u64)| {
            fs::metadata(path.join(name)).is_ok_and(|file| file.len() == *bytes)
        };
        let intact =
            manifest.parts.iter().take_while(|part| part.files.iter().all(is_intact)).count();
        manifest.complete &= intact == manifest.parts.len();
        manifest.parts.truncate(intact);
        for entry in walkdir::WalkDir::new(path)
            .max_depth(2)
            .into_iter()
            .flatten()
            .filter(|entry| is_leftover(entry.file_name()))
        {
            fs::remove_file(entry.path()).at(entry.path().display())?;
        }
        manifest.save(path)?;
        Ok(Self {
            path: path.into(),
            extension,
            has_header,
            manifest,
            part: 0,
            files: BTreeMap::new(),
            digest: 0,
            _lock: lock,
        })
    }

    pub fn finished_parts(&self) -> u64 {
        self.manifest.parts.len() as u64
    }

    /// The account of the finished parts.
    pub fn totals(&self) -> Tally {
        self.manifest.parts.last().map(|part| part.totals.clone()).unwrap_or_default()
    }

    /// Takes note of a batch before its blocks are written. `totals` are those before it.
    pub fn turn_to(&mut self, part: u64, digest: u64, totals: &Tally) -> Result<()> {
        if part != self.part {
            self.close_part(totals)?;
            // With very many parts, writing the whole list for each would take quadratic time.
            if part == self.finished_parts() && part.is_multiple_of(1 + part / 256) {
                self.manifest.save(&self.path)?;
            }
            self.part = part;
        }
        self.digest = self.digest.wrapping_add(digest);
        Ok(())
    }

    pub fn write(&mut self, route: usize, block: Block, shared: &Shared) -> Result<()> {
        self.file(route, &shared.job)?.write(block, &shared.spare_outputs)
    }

    fn file(&mut self, route: usize, job: &Job) -> Result<&mut DataFile> {
        use std::collections::btree_map::Entry;
        let entry = match self.files.entry(route) {
            Entry::Occupied(entry) => return Ok(&mut entry.into_mut().1),
            Entry::Vacant(entry) => entry,
        };
        let split = job.rows.splits.as_ref().and_then(|splits| splits.names().nth(route));
        let folder = split.map(|name| format!("split={name}/")).unwrap_or_default();
        fs::create_dir_all(self.path.join(&folder)).at(self.path.display())?;
        let name = format!("{folder}part-{:06}.{}", self.part, self.extension);
        let file = DataFile::create(&self.path.join(&name), job, self.has_header)?;
        Ok(&mut entry.insert((name, file)).1)
    }

    fn close_part(&mut self, totals: &Tally) -> Result<()> {
        let digest = format!("{:016x}", std::mem::take(&mut self.digest));
        if let Some(finished) = self.manifest.parts.get(self.part as usize) {
            let why = format!("can't resume: the inputs differ in the games of part {}", self.part);
            return if finished.digest == digest {
                Ok(())
            } else {
                Err(Error::usage(format!("{}: {why}", self.path.display())))
            };
        }
        let mut files = BTreeMap::new();
        for (name, file) in std::mem::take(&mut self.files).into_values() {
            let destination = file.finish()?;
            // The manifest must never vouch for more than the disk has.
            destination.sync()?;
            destination.commit()?;
            let bytes = fs::metadata(self.path.join(&name)).at(&name)?.len();
            files.insert(name, bytes);
        }
        self.manifest.parts.push(Part { number: self.part, files, digest, totals: totals.clone() });
        Ok(())
    }

    pub fn finish(mut self, totals: &Tally, job: &Job) -> Result<()> {
        // Readers need one file to learn the columns from.
        if totals.counts.rows == 0 && self.part >= self.finished_parts() {
            self.file(0, job)?;
        }
        self.close_part(totals)?;
        self.manifest.complete = true;
        self.manifest.save(&self.path)
    }
}
