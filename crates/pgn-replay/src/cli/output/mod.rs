//! The files that the command writes: one file or a folder of parts, each put in place whole.

mod data_file;
mod destination;
mod fault_files;
mod folder;
mod hugging_face;
mod manifest;
pub mod recorded;
mod unfinished;

pub use data_file::DataFile;
pub use destination::{Destination, check_distinct};
pub use fault_files::FaultFiles;
pub use folder::{Folder, PartFiles};
pub use manifest::Recipe;
#[cfg(unix)]
pub use unfinished::Unfinished;
