//! Tests of the public API. They need no feature.

use std::{
    io::{self, Cursor, Read, Write},
    path::PathBuf,
    sync::{Arc, Mutex, mpsc},
    time::Duration,
};

use pgn_replay::{
    BatchSender, Encoder, Error, Event, FaultKind, Format, Game, Input, Options, Pipeline,
    Severity, Shard, Unplayed,
    arrow_array::{cast::AsArray, types::Int32Type},
    fen_core::Color,
    options::{Command, Outcome},
};
use rayon::prelude::*;
use shakmaty::{CastlingMode, Chess, EnPassantMode, Position, Square, fen::Fen, san::SanPlus};

const GAME: &str = "[Event \"A\"]\n\n1. e4 e5 2. Nf3 *\n\n";
const BAD_GAME: &str = "[Event \"B\"]\n\n1. e4 e5 2. Ke3 *\n\n";
const NOTED: &str = r#"[White "Ann"] [WhiteElo "2100"] [Date "2024.05.31"] [Result "1-0"]
1. e4! {[%clk 0:03:00] [%eval 0.25] Best.} (1. d4 d5) 1... e5 2. Nf3 1-0"#;

fn sample() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../../data/sample.pgn")
}

fn text(text: impl Into<String>) -> [Input; 1] {
    [Input::reader("in", Cursor::new(text.into()))]
}

/// `settings` are `name=value`, with spaces between them.
fn try_pipeline(command: Command, settings: &str) -> pgn_replay::Result<Pipeline> {
    let mut options = Options::default();
    options.command = command;
    for (name, value) in settings.split_whitespace().map(|setting| setting.split_once('=').unwrap())
    {
        options.set(name, value)?;
    }
    Pipeline::new(options)
}

fn pipeline(settings: &str) -> Pipeline {
    try_pipeline(Command::Plies, settings).unwrap()
}

fn collect<T: Send + 'static>(
    pipeline: &Pipeline,
    pgn: &str,
    map: impl Fn(&Game) -> T + Send + Sync + 'static,
) -> Vec<T> {
    let mut results = Vec::new();
    assert!(pipeline.map_games(text(pgn), map, |result| results.push(result)).unwrap().is_complete);
    results
}

fn sans(game: &Game) -> String {
    let san =
        |ply: pgn_replay::Ply| ply.played().map_or("start".into(), |played| played.san.to_string());
    game.plies().map(san).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_closure_sees_the_positions_that_shakmaty_plays_and_results_come_in_order() {
    let replay = |game: &Game| {
        let start: Fen = game.start_position().to_string().parse().unwrap();
        let mut theirs: Chess = start.into_position(CastlingMode::Chess960).unwrap();
        let e4 = pgn_replay::fen_core::Square::from_ascii(b"e4").unwrap();
        let fen = |position: &Chess| Fen::from_position(position, EnPassantMode::Legal).to_string();
        for (ply, number) in game.plies().zip(1..) {
            assert_eq!(
                (ply.number(), ply.position_before().unwrap().to_string()),
                (number, fen(&theirs))
            );
            let san: SanPlus = ply.played().unwrap().san.to_string().parse().unwrap();
            theirs.play_unchecked(san.san.to_move(&theirs).unwrap());
            let ours = ply.position();
            assert_eq!(ours.to_string(), fen(&theirs));
            assert_eq!(
                (ours.is_check(), ours.is_checkmate(), ours.is_stalemate()),
                (theirs.is_check(), theirs.is_checkmate(), theirs.is_stalemate())
            );
            assert_eq!(ours.turn() == Color::White, theirs.turn().is_white());
            assert_eq!(ours.standard().unwrap().legal_moves().count(), theirs.legal_moves().len());
            let on_e4 = ours.piece_at(e4).map(|(_, role)| role.to_ascii().into());
            assert_eq!(on_e4, theirs.board().role_at(Square::E4).map(|role| role.upper_char()));
        }
        assert_eq!(game.final_position().to_string(), fen(&theirs));
        (game.number(), game.plies().count() as u64)
    };
    let mut results = Vec::new();
    let report = pipeline("threads=4 chunk_bytes=999")
        .map_games([sample(), sample()], replay, |result| results.push(result))
        .unwrap();
    assert!(results.iter().map(|(number, _)| *number).eq(1..=48));
    assert_eq!(results.iter().map(|(_, plies)| plies).sum::<u64>(), report.counts.plies);
}

#[test]
fn plies_are_chosen_as_rows_are() {
    for (command, settings, expected) in [
        (Command::Plies, "", "e4 e5 Nf3"),
        (Command::Plies, "start=true plies=..1", "start e4"),
        (Command::Plies, "variations=true", "e4 d4 d5 e5 Nf3"),
        (Command::Plies, "plies=9..", ""),
        (Command::Games, "", "e4 e5 Nf3"),
        (Command::Annotate, "", "e4 e5 Nf3"),
        (Command::Check, "", "e4 e5 Nf3"),
    ] {
        assert_eq!(
            collect(&try_pipeline(command, settings).unwrap(), NOTED, sans),
            [expected],
            "{settings}"
        );
    }
    assert_eq!(collect(&pipeline("unique=true"), &GAME.repeat(2), sans), ["e4 e5 Nf3", ""]);
    assert!(collect(&try_pipeline(Command::Games, "sample=0").unwrap(), GAME, sans).is_empty());
}

#[test]
fn a_game_that_is_kept_up_to_its_fault_says_so() {
    let map = |game: &Game| (sans(game), game.is_rejected());
    let games = collect(&pipeline("on_error=keep"), &[GAME, BAD_GAME].concat(), map);
    assert_eq!(games, [("e4 e5 Nf3".into(), false), ("e4 e5".into(), true)]);
}

#[test]
fn columns_are_read_by_their_types() {
    let mut pipeline = pipeline("");
    let (elo, date, line) = (
        pipeline.game_column::<i32>("white_elo").unwrap(),
        pipeline.game_column::<String>("date").unwrap(),
        pipeline.game_column::<i64>("line").unwrap(),
    );
    let moves = pipeline.game_column::<Vec<String>>("moves").unwrap();
    let (clock, eval) = (
        pipeline.ply_column::<f64>("clock").unwrap(),
        pipeline.ply_column::<i64>("eval_cp").unwrap(),
    );
    let (nags, comment) = (
        pipeline.ply_column::<Vec<i32>>("nags").unwrap(),
        pipeline.ply_column::<String>("comment").unwrap(),
    );
    let (check, to) = (
        pipeline.ply_column::<bool>("is_check").unwrap(),
        pipeline.ply_column::<String>("to").unwrap(),
    );
    let games = collect(&pipeline, &format!("\n{NOTED}"), move |game| {
        assert_eq!(
            (game.file(), game.tag("WHITE").unwrap(), game.outcome()),
            ("in", "Ann".into(), Some(Outcome::WhiteWins))
        );
        assert_eq!(game.tags().nth(1), Some(("WhiteElo".into(), "2100".into())));
        assert_eq!(
            (game.get(&elo), game.get(&date), game.get(&line)),
            (Some(2100), Some("2024-05-31".into()), Some(2))
        );
        assert_eq!(game.get(&moves).unwrap(), ["e2e4", "e7e5", "g1f3"]);
        let [first, second] = [0, 1].map(|index| game.plies().nth(index).unwrap());
        assert_eq!(
            (first.get(&clock), first.get(&eval), second.get(&clock)),
            (Some(180.0), Some(25), None)
        );
        assert_eq!((first.get(&nags), first.get(&comment)), (Some(vec![1]), Some("Best.".into())));
        assert_eq!((first.get(&check), first.get(&to)), (Some(false), Some("e4".into())));
    });
    assert_eq!(games.len(), 1);
}

#[test]
fn a_column_of_another_pipeline_does_not_pass_for_absent() {
    let clock = pipeline("").ply_column::<f64>("clock").unwrap();
    let run = pipeline("").map_games(
        text(NOTED),
        move |game| game.plies().next().unwrap().get(&clock),
        drop,
    );
    assert!(matches!(run, Err(Error::Panicked { .. })));
}

#[test]
fn errors_have_types() {
    let refused = |settings| try_pipeline(Command::Plies, settings).unwrap_err();
    assert!(
        matches!(refused("min_elos=1"), Error::UnknownOption { suggestion: Some(name), .. } if name == "min_elo")
    );
    assert!(
        matches!(refused("sample=2"), Error::InvalidOption { option, .. } if option == "sample")
    );
    assert!(
        matches!(refused("columns=fenn"), Error::UnknownColumn { suggestion: Some(name), .. } if name == "fen")
    );
    assert!(matches!(pipeline("").ply_column::<i32>("clock"), Err(Error::InvalidColumn { .. })));
    assert!(matches!(pipeline("").game_column::<f64>("clock"), Err(Error::InvalidColumn { .. })));
    assert!(matches!(
        pipeline("").write(text(GAME), Format::Pgn, io::sink()),
        Err(Error::InvalidOption { .. })
    ));
    assert!(
        try_pipeline(Command::Check, "")
            .unwrap()
            .record_batches(text(GAME))
            .unwrap_err()
            .is_usage()
    );

    let missing = pipeline("").record_batches(["gone.pgn"]).unwrap_err();
    assert!(
        matches!(missing, Error::Io { place, cause, .. } if place == "gone.pgn" && cause.kind() == io::ErrorKind::NotFound)
    );
    let full = pipeline("").write(text(GAME), Format::Csv, &mut [0; 30][..]);
    assert!(
        matches!(full, Err(Error::Io { cause, .. }) if cause.kind() == io::ErrorKind::WriteZero)
    );
    let mut run = pipeline("unique=true unique_memory=1K").record_batches([sample()]).unwrap();
    assert!(matches!(run.next(), Some(Err(Error::MemoryLimit { limit: 1024, .. }))));
    assert!(run.next().is_none() && !run.report().is_complete);
}

#[test]
fn a_refused_value_changes_nothing_and_hidden_options_are_not_listed() {
    let mut options = Options::default();
    assert!(options.set("speed", "blitz,nope").is_err() && options.speed.is_empty());
    let is_listed = |name| Options::all().any(|info| info.name() == name);
    assert!(is_listed("speed") && !is_listed("chunk_bytes"));
}

#[test]
fn what_needs_a_feature_works_or_names_it() {
    let parquet = pipeline("").write(text(GAME), Format::Parquet, io::sink());
    assert_eq!(
        parquet.is_err_and(|error| error.to_string().contains("feature `parquet`")),
        !cfg!(feature = "parquet")
    );
    let engine = try_pipeline(Command::Plies, "engine=./gone")
        .and_then(|pipeline| pipeline.record_batches(text(GAME)))
        .unwrap_err();
    assert_eq!(engine.to_string().contains("feature `engine`"), !cfg!(feature = "engine"));
    assert_eq!(matches!(engine, Error::Engine { .. }), cfg!(feature = "engine"));
}

#[test]
fn the_report_accounts_for_every_game() {
    let games = [GAME, BAD_GAME, NOTED].concat();
    let report = pipeline("tag=Event~.").map_games(text(&games), |_| (), drop).unwrap();
    let counts = report.counts;
    assert_eq!((counts.read(), counts.written, counts.filtered, counts.rejected), (3, 1, 1, 1));
    let [fault] = &report.faults[..] else { panic!("{report:?}") };
    assert_eq!(
        (fault.line, fault.game, fault.severity, fault.kind),
        (Some(7), Some(2), Severity::RejectedGame, FaultKind::IllegalMove)
    );
    assert!(report.has_rejections() && report.is_complete);

    let stopped = pipeline("on_error=stop").map_games(text(&games), |_| (), drop).unwrap();
    assert_eq!((stopped.counts.read(), stopped.is_complete), (2, false));
}

#[test]
fn polling_gives_every_fault_with_its_game() {
    let mut options = Options::default();
    options.keep_rejects = true;
    let mut run =
        Pipeline::new(options).unwrap().record_batches(text(BAD_GAME.repeat(1500))).unwrap();
    let mut texts = Vec::new();
    loop {
        match run.poll(Duration::from_millis(10)).unwrap() {
            Event::Faults(faults) => {
                texts.extend(faults.into_iter().map(|fault| fault.text.unwrap()))
            }
            Event::End => break,
            _ => {}
        }
    }
    assert!(texts == vec![BAD_GAME.trim_end(); 1500]);
    assert_eq!((run.report().faults.len(), run.report().fault_counts[0].count), (1000, 1500));
}

#[test]
fn arrow_batches_have_the_schema_and_all_rows() {
    let pipeline = pipeline("columns=ply,fen chunk_bytes=20");
    let mut plies = Vec::<i32>::new();
    for batch in pipeline.record_batches(text(GAME.repeat(3))).unwrap().map(Result::unwrap) {
        assert_eq!(batch.schema(), pipeline.schema());
        plies.extend(batch["ply"].as_primitive::<Int32Type>().values());
    }
    assert_eq!(plies, [1, 2, 3].repeat(3));
}

#[test]
fn any_reader_may_be_compressed() {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packed.write_all(GAME.as_bytes()).unwrap();
    let (input, mut out) =
        (Input::reader("a.gz", Cursor::new(packed.finish().unwrap())), Vec::new());
    let report =
        pipeline("columns=file,san plies=3").write([input], Format::Jsonl, &mut out).unwrap();
    assert_eq!((&out[..], report.counts.rows), (&b"{\"file\":\"a.gz\",\"san\":\"Nf3\"}\n"[..], 1));
}

#[test]
fn the_faults_of_a_shard_claim_no_line_or_game() {
    let shard = Shard::new("in", Cursor::new(format!("e5\n2. Nf3 *\n\n{BAD_GAME}")), None, false);
    let report = pipeline("").map_games([shard], |_| (), drop).unwrap();
    assert_eq!(
        report.faults.iter().map(|fault| (fault.line, fault.game)).collect::<Vec<_>>(),
        [(None, None)]
    );
}

/// Sends each move at once, and keeps what was not played.
#[derive(Clone, Default)]
struct Words(Vec<String>);

impl Encoder for Words {
    type Batch = Vec<String>;

    fn encode(&mut self, game: &Game, sender: &mut BatchSender<Vec<String>>) -> io::Result<()> {
        for played in game.plies().filter_map(|ply| ply.played()) {
            self.0.push(played.san.to_string());
            sender.send(std::mem::take(&mut self.0))?;
        }
        if game.tag("Fail").is_some() { Err(io::Error::other("as asked")) } else { Ok(()) }
    }

    fn take_batch(&mut self) -> io::Result<Option<Vec<String>>> {
        Ok(Some(std::mem::take(&mut self.0)))
    }

    fn pass_through(&mut self, unplayed: &Unplayed) {
        self.0.push(unplayed.text().into());
    }
}

#[test]
fn an_encoder_sees_all_the_input_in_order_and_may_end_the_run() {
    let run =
        pipeline("").start(text(["Notes\n\n", GAME, BAD_GAME].concat()), Words::default()).unwrap();
    assert_eq!(
        run.flat_map(Result::unwrap).collect::<Vec<_>>(),
        ["Notes", "e4", "e5", "Nf3", BAD_GAME.trim_end()]
    );
    let run = pipeline("").start(text("[Fail \"1\"]\n\n1. e4 *"), Words::default()).unwrap();
    assert!(run.last().unwrap().unwrap_err().to_string().ends_with("as asked"));
}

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
