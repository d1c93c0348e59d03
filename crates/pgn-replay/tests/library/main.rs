//! Tests of the public API. They need no feature.

mod encoders;
mod errors;
mod games;
mod threads;
mod util;
