//! Where the output goes: one file or a folder of parts, each put in place whole.

mod data_file;
mod destination;
mod folder;
mod hugging_face;
mod manifest;
pub mod recorded;
mod unfinished;

pub use data_file::DataFile;
pub use destination::{Destination, check_distinct};
pub use folder::{Folder, Layout};
pub use manifest::Recipe;
pub use unfinished::Unfinished;
