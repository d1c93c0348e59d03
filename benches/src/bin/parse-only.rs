//! pgn-reader alone, on one thread: what a replay pays first if it lets pgn-reader read whole games.

use std::{hint::black_box, io, ops::ControlFlow, path::PathBuf};

use pgn_reader::{Reader, SanPlus, Visitor};

struct Plies(u64);

impl Visitor for Plies {
    type Tags = ();
    type Movetext = ();
    type Output = ();

    fn begin_tags(&mut self) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn begin_movetext(&mut self, (): ()) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn san(&mut self, (): &mut (), san: SanPlus) -> ControlFlow<()> {
        black_box(san);
        self.0 += 1;
        ControlFlow::Continue(())
    }

    fn end_game(&mut self, (): ()) {}
}

fn main() -> io::Result<()> {
    let path: PathBuf =
        std::env::args_os().nth(1).ok_or(io::Error::other("usage: parse-only PGN"))?.into();
    let mut plies = Plies(0);
    Reader::new(benches::open_pgn(&path)?).visit_all_games(&mut plies)?;
    println!("{}", plies.0);
    Ok(())
}
