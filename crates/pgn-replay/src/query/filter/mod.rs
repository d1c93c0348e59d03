//! Choosing games and rows. Every choice is the same for any number of threads.

mod conditions;
pub mod draw;
pub mod games;
mod key;
pub mod rows;
mod unique;

pub use conditions::Conditions;
pub use key::Key;
pub use unique::SeenKeys;
