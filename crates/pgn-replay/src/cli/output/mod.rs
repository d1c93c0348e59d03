//! The files that the command writes.
//!
//! Every file goes through a [`Destination`], which writes under a temporary name and renames the
//! file once it is complete, so a failed run leaves earlier files intact. A [`DataFile`] writes
//! rows or games to one destination. With `--games-per-file`, a [`Folder`] holds a data file for
//! each part and split, and a manifest whose [`Recipe`] lets a later run resume it. [`FaultFiles`]
//! writes `--rejects`, `--duplicates` and `--report`.

mod data_file;
mod destination;
mod fault_files;
mod folder;
mod hugging_face;
mod manifest;
pub mod recorded;
mod sync;
mod unfinished;

pub use data_file::DataFile;
pub use destination::{Destination, check_distinct};
pub use fault_files::FaultFiles;
pub use folder::{Folder, PartFiles};
pub use manifest::{Manifest, Part, Recipe};
pub use unfinished::Unfinished;
