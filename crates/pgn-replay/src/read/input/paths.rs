//! Expands the paths that the user gives, which may be folders or glob patterns, into files.

use std::fs::{self, File};
use std::io;
use std::path::{Component, Path, PathBuf};

use glob::{MatchOptions, Pattern};
use walkdir::WalkDir;

use super::{InputFormat, Location};
use crate::error::{At, Error, Result};

/// The files that `path` stands for. From a folder, only files with the endings of `format` are
/// taken.
pub fn find(path: &Path, format: InputFormat) -> Result<Vec<Location>> {
    if path.as_os_str() == "-" {
        let reader = Box::new(io::stdin());
        return Ok(vec![Location::Reader {
            name: "-".into(),
            reader,
            is_shard: false,
            copy: None,
        }]);
    }
    // Expand patterns such as `*.pgn` here, because they arrive unexpanded from Windows shells,
    // from Python, and when they are quoted.
    let matches = if path.exists() { Vec::new() } else { matches_of(path) };
    let given_paths = if matches.is_empty() { vec![path.into()] } else { matches };
    let mut locations = Vec::new();
    for given in given_paths {
        let given_len = given.to_string_lossy().len();
        let is_folder = fs::metadata(&given).at(given.display())?.is_dir();
        let files = if is_folder { files_in(&given, format)? } else { vec![given] };
        for path in files {
            // Check early that the file can be opened. Named pipes are not checked, because opening
            // one would use it up.
            if path.is_file() {
                File::open(&path).at(path.display())?;
            }
            locations.push(Location::File { path, given_len });
        }
    }
    Ok(locations)
}

/// The paths that match a glob pattern, in name order, as a shell would find them. A matching
/// folder is not searched further, since it stands for everything in it.
fn matches_of(path: &Path) -> Vec<PathBuf> {
    let is_literal = |part: &Component| {
        let has_wildcard = part.as_os_str().to_string_lossy().contains(['*', '?', '[']);
        !has_wildcard || matches!(part, Component::Prefix(_))
    };
    let base: PathBuf = path.components().take_while(is_literal).collect();
    let rest: PathBuf = path.components().skip_while(is_literal).collect();
    let Ok(pattern) = Pattern::new(&rest.to_string_lossy()) else { return Vec::new() };
    let options = MatchOptions {
        case_sensitive: !cfg!(windows),
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    let depth = if rest.iter().any(|part| part == "**") { usize::MAX } else { rest.iter().count() };
    // We walk the tree ourselves, because `glob::glob` would follow a link to a parent folder and
    // return the same files many times.
    let root = if base.as_os_str().is_empty() { Path::new(".") } else { &base };
    let mut walk =
        WalkDir::new(root).follow_links(true).max_depth(depth).sort_by_file_name().into_iter();
    let mut matches = Vec::new();
    while let Some(entry) = walk.next() {
        // A match that can't be opened is reported when it is opened.
        let (path, is_folder) = match &entry {
            Ok(entry) => (Some(entry.path()), entry.file_type().is_dir()),
            Err(error) => (error.path().filter(|_| error.loop_ancestor().is_none()), false),
        };
        let Some(Ok(found)) = path.map(|path| path.strip_prefix(root)) else { continue };
        if !found.as_os_str().is_empty() && pattern.matches_with(&found.to_string_lossy(), options)
        {
            matches.push(base.join(found));
            if is_folder {
                walk.skip_current_dir();
            }
        }
    }
    matches
}

fn files_in(folder: &Path, format: InputFormat) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in WalkDir::new(folder).follow_links(true).sort_by_file_name() {
        let is_wanted = |path: &Path| format.is_file_name(&path.to_string_lossy());
        match entry {
            Ok(entry) if entry.file_type().is_file() && is_wanted(entry.path()) => {
                files.push(entry.into_path())
            }
            Ok(_) => {}
            // No games are missed by skipping a link to a parent folder, or a broken link whose
            // name is not that of a wanted file.
            Err(error) if error.loop_ancestor().is_some() => {}
            Err(error) if error.path().is_some_and(|path| !path.exists() && !is_wanted(path)) => {}
            Err(error) => return Err(error).at(folder.display()),
        }
    }
    if files.is_empty() {
        let message = format!("the folder holds no {} files{}", format.title(), format.advice());
        return Err(Error::path(folder, message));
    }
    Ok(files)
}

/// Whether any folder in `path` is hidden. Such folders, like `.ipynb_checkpoints` and `.Trash`,
/// often hold copies of other files.
pub fn has_hidden_folder(path: &str) -> bool {
    let mut folders = path.rsplit(['/', '\\']).skip(1);
    folders.any(|folder| folder.starts_with('.') && !matches!(folder, "." | ".."))
}
