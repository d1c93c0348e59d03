//! Prints as many seeded games as its argument says, for `databases.py`.

use std::error::Error;
use std::io::{self, BufWriter, Write};

fn main() -> Result<(), Box<dyn Error>> {
    let count = std::env::args().nth(1).ok_or("usage: database GAMES")?.parse()?;
    let mut out = BufWriter::new(io::stdout().lock());
    for game in benches::games::database(count) {
        out.write_all(game.as_bytes())?;
    }
    Ok(out.flush()?)
}
