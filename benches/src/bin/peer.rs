//! The program that a skilled user would write with pgn-reader, shakmaty, rayon and csv: chunked,
//! parallel, with its buffers reused. It writes each SAN as it was parsed, so on tidy input with
//! canonical SAN it writes the same bytes as `pgn-replay`.

use std::{
    error::Error,
    fs::File,
    io::{self, Read, Write},
    marker::PhantomData,
    ops::ControlFlow,
    path::PathBuf,
    sync::{Mutex, mpsc},
};

use clap::Parser;
use memchr::memmem;
use pgn_reader::{RawTag, Reader, SanPlus, Visitor};
use shakmaty::{
    CastlingMode, Chess, EnPassantMode, FromSetup, Position,
    fen::Fen,
    variant::{self, Variant},
};

const CHUNK_BYTES: u64 = 256 << 10;
const GAME_START: &[u8] = b"\n[Event ";

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

#[derive(Parser)]
struct Args {
    /// A PGN file, plain or `.zst`
    input: PathBuf,
    /// Worker threads; 0 for all cores
    #[arg(short = 'j', default_value_t = 0)]
    threads: usize,
    /// Write here instead of to standard output
    #[arg(short)]
    output: Option<PathBuf>,
    /// The variant of all the games, by its UCI name
    #[arg(long, default_value = "chess", value_parser = Variant::from_uci)]
    variant: Variant,
}

/// A variant's own type, which is faster than shakmaty's enum of them all.
trait Board: Position + FromSetup + Default + std::fmt::Debug + Send + Sync + 'static {}

impl<P: Position + FromSetup + Default + std::fmt::Debug + Send + Sync + 'static> Board for P {}

type Replay = fn(&[u8], usize) -> Result<Vec<u8>>;

static SPARE_TEXTS: Mutex<Vec<Vec<u8>>> = Mutex::new(Vec::new());
static SPARE_ROWS: Mutex<Vec<Vec<u8>>> = Mutex::new(Vec::new());

fn take(spares: &Mutex<Vec<Vec<u8>>>) -> Vec<u8> {
    spares.lock().expect("no holder panics").pop().unwrap_or_default()
}

fn give(spares: &Mutex<Vec<Vec<u8>>>, mut buffer: Vec<u8>) {
    buffer.clear();
    spares.lock().expect("no holder panics").push(buffer);
}

fn main() -> Result<()> {
    let args = Args::parse();
    rayon::ThreadPoolBuilder::new().num_threads(args.threads).build_global()?;
    let input = benches::open_pgn(&args.input)?;
    let mut output: Box<dyn Write> = match args.output {
        Some(path) => Box::new(File::create(path)?),
        None => Box::new(io::stdout().lock()),
    };
    let (queue, chunks) = mpsc::sync_channel(2 * rayon::current_num_threads());
    let replay: Replay = match args.variant {
        Variant::Chess => replay::<Chess>,
        Variant::Atomic => replay::<variant::Atomic>,
        Variant::Antichess => replay::<variant::Antichess>,
        Variant::KingOfTheHill => replay::<variant::KingOfTheHill>,
        Variant::ThreeCheck => replay::<variant::ThreeCheck>,
        Variant::Crazyhouse => replay::<variant::Crazyhouse>,
        Variant::RacingKings => replay::<variant::RacingKings>,
        Variant::Horde => replay::<variant::Horde>,
    };
    let reader = std::thread::spawn(move || read(input, replay, &queue));
    output.write_all(b"game,ply,san,uci,fen\n")?;
    for chunk in chunks {
        let rows = chunk.recv()??;
        output.write_all(&rows)?;
        give(&SPARE_ROWS, rows);
    }
    reader.join().map_err(|_| "the reader panicked")?
}

fn read(
    mut input: impl Read,
    replay: Replay,
    queue: &mpsc::SyncSender<mpsc::Receiver<Result<Vec<u8>>>>,
) -> Result<()> {
    let (mut text, mut games) = (Vec::new(), 0);
    loop {
        let is_last = input.by_ref().take(CHUNK_BYTES).read_to_end(&mut text)? == 0;
        let last_start = memmem::rfind(&text, GAME_START).map(|at| at + 1);
        let Some(cut) = (if is_last { Some(text.len()) } else { last_start }) else { continue };
        let mut rest = take(&SPARE_TEXTS);
        rest.extend_from_slice(&text[cut..]);
        text.truncate(cut);

        let (chunk, games_before) = (std::mem::replace(&mut text, rest), games);
        games += memmem::find_iter(&chunk, &GAME_START[1..]).count();
        let (done, rows) = mpsc::sync_channel(1);
        queue.send(rows).map_err(|_| "the writer has stopped")?;
        rayon::spawn_fifo(move || {
            _ = done.send(replay(&chunk, games_before));
            give(&SPARE_TEXTS, chunk);
        });
        if is_last {
            return Ok(());
        }
    }
}

fn replay<P: Board>(chunk: &[u8], game: usize) -> Result<Vec<u8>> {
    let mut rows = Rows::<P> {
        csv: csv::Writer::from_writer(take(&SPARE_ROWS)),
        record: Default::default(),
        cell: Vec::new(),
        game,
        board: PhantomData,
    };
    let mut reader = Reader::new(chunk);
    while let Some(outcome) = reader.read_game(&mut rows)? {
        outcome.map_err(|error| format!("game {}: {error}", rows.game))?;
    }
    Ok(rows.csv.into_inner().map_err(|error| error.into_error())?)
}

struct Rows<P> {
    csv: csv::Writer<Vec<u8>>,
    record: csv::ByteRecord,
    cell: Vec<u8>,
    game: usize,
    board: PhantomData<P>,
}

impl<P: Board> Rows<P> {
    fn push(&mut self, write: impl FnOnce(&mut Vec<u8>)) {
        self.cell.clear();
        write(&mut self.cell);
        self.record.push_field(&self.cell);
    }

    fn play(&mut self, (position, ply): &mut (P, u32), san: SanPlus) -> Result<()> {
        let chosen = san.san.to_move(position)?;
        let uci = chosen.to_uci(position.castles().mode());
        position.play_unchecked(chosen);
        *ply += 1;
        self.record.clear();
        self.record.push_field(itoa::Buffer::new().format(self.game).as_bytes());
        self.record.push_field(itoa::Buffer::new().format(*ply).as_bytes());
        self.push(|cell| san.append_ascii_to(cell));
        self.push(|cell| uci.append_ascii_to(cell));
        self.push(|cell| Fen::from_position(position, EnPassantMode::Legal).append_ascii_to(cell));
        // The csv crate's fastest way in.
        Ok(self.csv.write_byte_record(&self.record)?)
    }
}

impl<P: Board> Visitor for Rows<P> {
    type Tags = (Option<Vec<u8>>, CastlingMode);
    type Movetext = (P, u32);
    type Output = Result<()>;

    fn begin_tags(&mut self) -> ControlFlow<Self::Output, Self::Tags> {
        self.game += 1;
        ControlFlow::Continue((None, CastlingMode::Standard))
    }

    fn tag(
        &mut self,
        (fen, mode): &mut Self::Tags,
        name: &[u8],
        value: RawTag<'_>,
    ) -> ControlFlow<Self::Output> {
        match name {
            b"FEN" => *fen = Some(value.as_bytes().to_vec()),
            b"Variant" => *mode = CastlingMode::from_chess960(value.as_bytes() == b"Chess960"),
            _ => {}
        }
        ControlFlow::Continue(())
    }

    fn begin_movetext(
        &mut self,
        (fen, mode): Self::Tags,
    ) -> ControlFlow<Self::Output, Self::Movetext> {
        let read = |fen: Vec<u8>| -> Result<P> { Ok(Fen::from_ascii(&fen)?.into_position(mode)?) };
        match fen.map(read).transpose() {
            Ok(start) => ControlFlow::Continue((start.unwrap_or_default(), 0)),
            Err(error) => ControlFlow::Break(Err(error)),
        }
    }

    fn san(&mut self, game: &mut Self::Movetext, san: SanPlus) -> ControlFlow<Self::Output> {
        self.play(game, san)
            .map_or_else(|error| ControlFlow::Break(Err(error)), ControlFlow::Continue)
    }

    fn end_game(&mut self, _: Self::Movetext) -> Self::Output {
        Ok(())
    }
}
