//! Plays one game over and over, from SAN to a FEN for each ply, so that its instructions can be counted.
//!
//! Usage: `replay ROUNDS [portable]`

use std::{env, error::Error, hint::black_box};

use fen_core::{CodePath, Fen, Options, Position, San};

const GAME: &str = "c4 c5 Nf3 Nf6 Nc3 g6 d4 cxd4 Nxd4 Bg7 h3 d5 cxd5 Nxd5 Ndb5 Nxc3 Qxd8+ Kxd8 Nxc3 Be6 e4 Nc6 Be3 \
    Bxc3+ bxc3 h5 a4 Ke8 f3 f6 a5 a6 f4 Rc8 Be2 Nd8 c4 Bxc4 Rc1 Be6 Rxc8 Bxc8 O-O Nc6 Bb6 Be6 Rc1 Kf7 \
    Kf2 h4 Rc3 Rc8 Bd1 Na7 Rxc8 Nxc8 Bc5 Nd6 Bf3 Nc4";

fn main() -> Result<(), Box<dyn Error>> {
    let rounds: usize = env::args().nth(1).ok_or("usage: replay ROUNDS [portable]")?.parse()?;
    let mut options = Options::default();
    if env::args().nth(2).is_some_and(|kernel| kernel == "portable") {
        options.path = CodePath::PORTABLE;
    }
    let moves: Vec<San> = GAME.split(' ').map(str::parse).collect::<Result<_, _>>()?;
    let (start, mut text) = (Position::start(options), [0; Fen::BUFFER_LEN]);
    for _ in 0..rounds {
        black_box(start).play_line(&moves, |position, _| {
            let len = position.fen().write_to(&mut text);
            black_box(&text[..len]);
        })?;
    }
    println!("{} {}", rounds * moves.len(), options.path);
    Ok(())
}
