//! How the threads of a run end, and how they share the process with the caller.

use std::{
    io::{self, Read},
    sync::{Arc, Mutex, mpsc},
};

use pgn_replay::{BatchSender, Encoder, Error, Format, Game, Input};
use rayon::prelude::*;

use crate::{
    encoders::Words,
    util::{BAD_GAME, GAME, collect, pipeline, sample, text},
};

/// Gives games for ever. Its sender tells when it is dropped.
struct Endless {
    _alive: mpsc::Sender<()>,
    rest: &'static [u8],
}

impl Read for Endless {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.rest.is_empty() {
            self.rest = GAME.as_bytes();
        }
        self.rest.read(out)
    }
}

#[test]
fn dropping_a_run_ends_its_reading() {
    let (_alive, is_alive) = mpsc::channel();
    let input = Input::reader("endless", Endless { _alive, rest: &[] });
    let mut run = pipeline("chunk_bytes=999").start([input], Words::default()).unwrap();
    assert_eq!(run.next().unwrap().unwrap(), ["e4"]);
    drop(run);
    assert!(is_alive.recv().is_err());
}

/// Blocks until its sender is dropped, as an idle pipe does.
struct Idle(mpsc::Receiver<()>);

impl Read for Idle {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Ok(self.0.recv().map_or(0, |()| 0))
    }
}

#[test]
fn the_closure_is_dropped_however_the_run_ends() {
    // The sample has enough positions to pass the memory limit.
    let sample = std::fs::read_to_string(sample()).unwrap();
    let games = [&GAME.repeat(30), BAD_GAME, &sample].concat();
    for settings in ["", "limit=3", "on_error=stop", "unique=true unique_memory=1K"].repeat(5) {
        let (_open, idle) = mpsc::channel();
        // Only a run that ends early can be given an input with no end.
        let idle = (!settings.is_empty()).then(|| Input::reader("idle", Idle(idle)));
        let pipeline = pipeline(&format!("threads=3 chunk_bytes=99 {settings}"));
        let ours = Arc::new(());
        let theirs = ours.clone();
        let map = move |_: &Game| Arc::strong_count(&theirs);
        let run = pipeline.map_games(text(&games).into_iter().chain(idle), map, drop);
        assert_eq!((run.is_err(), Arc::strong_count(&ours)), (settings.contains("unique"), 1));
    }
}

/// Tells of each game, and then waits until it may go on.
#[derive(Clone)]
struct Stepping(mpsc::Sender<u64>, Arc<Mutex<mpsc::Receiver<()>>>);

impl Encoder for Stepping {
    type Batch = ();

    fn encode(&mut self, game: &Game, _: &mut BatchSender<()>) -> io::Result<()> {
        self.0.send(game.number()).unwrap();
        _ = self.1.lock().unwrap().recv();
        Ok(())
    }

    fn take_batch(&mut self) -> io::Result<Option<()>> {
        Ok(None)
    }
}

#[test]
fn dropping_a_run_stops_a_worker_after_the_game_in_hand() {
    let ((tell, seen), (hold, wait)) = (mpsc::channel(), mpsc::channel());
    let encoder = Stepping(tell, Arc::new(Mutex::new(wait)));
    let run = pipeline("threads=1").start(text(GAME.repeat(50)), encoder).unwrap();
    assert_eq!(seen.recv(), Ok(1));
    drop(run);
    drop(hold);
    assert!(seen.recv().is_err());
}

#[test]
fn a_run_with_more_output_in_flight_than_its_budget_keeps_its_order_and_can_end_early() {
    // Each game is a chunk with 4 MB of lines, so the first 16 make twice what may wait.
    let games = GAME.replace("2. Nf3", &"Nf3 Nf6 Ng1 Ng8 ".repeat(50)).repeat(24);
    let padding = "x".repeat(20_000);
    for (limit, count) in [("", 24), ("limit=3", 3)] {
        let settings = format!("threads=24 chunk_bytes=1 template={{game}}{padding} {limit}");
        let mut out = Vec::new();
        let report = pipeline(&settings).write(text(&games), Format::Text, &mut out).unwrap();
        let expected: String =
            (1..=count).map(|game| format!("{game}{padding}\n").repeat(202)).collect();
        assert!(report.is_complete && out == expected.as_bytes());
    }
}

#[test]
fn a_panic_in_a_closure_is_an_error_after_the_earlier_games() {
    for threads in [1, 3] {
        let mut numbers = Vec::new();
        let map =
            |game: &Game| if game.number() == 50 { panic!("as asked") } else { game.number() };
        let run = pipeline(&format!("threads={threads} chunk_bytes=99")).map_games(
            text(GAME.repeat(500)),
            map,
            |number| numbers.push(number),
        );
        assert!(matches!(run, Err(Error::Panicked { .. })));
        assert!(numbers.len() > 40 && numbers.iter().copied().eq(1..=numbers.len() as u64));
    }
}

#[test]
fn a_closure_may_use_rayon_itself() {
    // While a worker waits for another pool, rayon has it run other jobs of its own pool.
    let other = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let sum = || (1..=100_u64).into_par_iter().sum::<u64>();
    let sums = collect(&pipeline("threads=2 chunk_bytes=99"), &GAME.repeat(300), move |_| {
        sum() + other.install(sum)
    });
    assert_eq!(sums, [2 * 5050; 300]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_run_installs_no_signal_handler() {
    assert!(pipeline("").write([sample()], Format::Csv, io::sink()).unwrap().is_complete);
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:\t")).unwrap();
    // Bit n - 1 stands for signal n: here SIGHUP, SIGINT, SIGQUIT and SIGTERM.
    assert_eq!(u64::from_str_radix(caught, 16).unwrap() & (0b111 | 1 << 14), 0);
}
