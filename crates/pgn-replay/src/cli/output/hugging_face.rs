//! Builds the file that tells Hugging Face's `load_dataset` where the parts are. Without that file,
//! every `split=NAME` folder is taken for `train`, and the manifest may be taken for data.

use std::collections::BTreeSet;
use std::fmt::Write;

pub const NAME: &str = ".huggingface.yaml";

/// `files` are the parts' paths in the folder. Only splits that have files are named, since
/// `load_dataset` refuses an empty one.
pub fn config<'a>(files: impl Iterator<Item = &'a str>, extension: &str) -> String {
    let folders: BTreeSet<_> =
        files.map(|file| file.rfind('/').map_or("", |at| &file[..=at])).collect();
    let mut text = String::from("configs:\n- config_name: default\n  data_files:\n");
    // `load_dataset` allows no `-` in a split's name, and reserves the name `all`.
    let mut taken = BTreeSet::from([String::from("all")]);
    for folder in folders {
        let split = folder.strip_prefix("split=").unwrap_or("train");
        let mut name = split.trim_end_matches('/').replace('-', "_");
        while !taken.insert(name.clone()) {
            name.push('_');
        }
        // Names hold only letters, digits, `_` and `-`, so they need quotes but no escaping.
        _ = writeln!(text, "  - split: \"{name}\"\n    path: \"{folder}part-*.{extension}\"");
    }
    text
}
