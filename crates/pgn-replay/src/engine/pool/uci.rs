//! Speaks as much of the Universal Chess Interface (UCI) as is needed to search one position at a
//! time.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use fen_core::variant::Variant;

use super::deadline::Deadline;
use super::info::SearchInfo;
use super::option::Declared;
use super::process::Process;
use super::{Analysis, Failure, Search, Settings, fen_and_moves, variants};
use crate::error::{Error, Result};

const CHESS960: &str = "UCI_Chess960";
const MULTIPV: &str = "MultiPV";
const MAX_OPTIONS: usize = 10_000;
/// The speed that is assumed when a node limit is turned into a deadline. It is far below that of
/// any alpha-beta engine. Slower engines extend the deadline by reporting progress in `info` lines.
const SLOWEST_NODES_PER_SECOND: u64 = 10_000;

pub struct Uci {
    process: Process,
    pub name: String,
    options: Vec<Declared>,
    is_chess960: bool,
    /// The variant that this process searches, which its first search fixes.
    variant: Option<Variant>,
    has_sent_register_later: bool,
}

impl Settings {
    /// The search limit, written as the arguments of the `go` command.
    pub(super) fn limit(&self) -> String {
        let limits = [
            ("nodes", self.nodes),
            ("depth", self.depth.map(u64::from)),
            ("movetime", self.movetime.map(|time| time.as_millis() as u64)),
        ];
        let given =
            limits.into_iter().filter_map(|(name, value)| Some(format!("{name} {}", value?)));
        given.collect::<Vec<_>>().join(" ")
    }

    pub(super) fn limit_in_words(&self) -> String {
        let limits = [
            self.nodes.map(|nodes| format!("{nodes} nodes")),
            self.depth.map(|depth| format!("depth {depth}")),
            self.movetime.map(|time| format!("{} ms", time.as_millis())),
        ];
        limits.into_iter().flatten().collect::<Vec<_>>().join(" or ")
    }

    /// The longest that a search is expected to take, including the timeout. Returns `None` for a
    /// search that is limited only by depth, which may take any time.
    fn longest_search(&self) -> Option<Duration> {
        let by_nodes =
            self.nodes.map(|nodes| Duration::from_secs(nodes / SLOWEST_NODES_PER_SECOND));
        Some(self.movetime.or(by_nodes)? + self.timeout)
    }

    /// Whether the engine should be told to stop, because the search has passed its limit and is
    /// within half a timeout of [`Self::longest_search`].
    fn is_overrun(&self, time: Duration, nodes: u64) -> bool {
        let is_past_limit =
            self.movetime.is_some() || self.nodes.is_some_and(|limit| nodes > limit);
        is_past_limit
            && self.longest_search().is_some_and(|longest| time + self.timeout / 2 > longest)
    }
}

impl Uci {
    /// Starts the engine, and reads its name and the options that it declares. The user's options
    /// are not set yet.
    pub fn start(settings: &Settings, is_stopped: &Arc<AtomicBool>) -> Result<Self, Failure> {
        let process = Process::start(&settings.program, is_stopped.clone()).map_err(|error| {
            let is_bare_name = settings.program.components().count() == 1;
            let advice = if is_bare_name && error.kind() == std::io::ErrorKind::NotFound {
                "; it is not on the PATH, so install it or give its full path"
            } else {
                ""
            };
            Failure::Fatal(format!("can't be started: {error}{advice}"))
        })?;
        let mut uci = Self {
            process,
            name: settings.program.display().to_string(),
            options: Vec::new(),
            is_chess960: false,
            variant: None,
            has_sent_register_later: false,
        };
        uci.process.send("uci");
        let deadline = Instant::now() + settings.timeout;
        loop {
            let timed_out = Failure::NoAnswer("it timed out".into());
            let line = uci.read(deadline).and_then(|line| line.ok_or(timed_out));
            let line = line.map_err(|cause| {
                Failure::Fatal(format!("{cause} before it said 'uciok'; is it a UCI engine?"))
            })?;
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["uciok"] => break,
                ["id", "name", ref name @ ..] => uci.name = name.join(" "),
                ["option", "name", ref rest @ ..] if uci.options.len() < MAX_OPTIONS => {
                    uci.options.push(Declared::parse(rest));
                }
                _ => {}
            }
        }
        // With more threads, results would differ from run to run.
        uci.set("Threads", "1");
        Ok(uci)
    }

    fn option(&self, name: &str) -> Option<&Declared> {
        self.options.iter().find(|option| option.name.eq_ignore_ascii_case(name))
    }

    /// The variants that the engine plays: standard chess, and any that it lists.
    pub fn variants(&self) -> Vec<Variant> {
        variants::listed_in(self.option(variants::OPTION))
    }

    /// Whether this process may search a position of `variant`. Each process is kept to one
    /// variant, because Fairy-Stockfish keeps tables from the previous variant even after
    /// `ucinewgame`, so its results would depend on what it searched before.
    pub fn may_search(&self, variant: Variant) -> bool {
        self.variant.is_none_or(|own| own == variant)
    }

    /// Checks the user's options against those that the engine declares, and returns them as the
    /// engine spells them.
    pub fn check_options(&self, settings: &Settings) -> Result<Vec<(String, String)>> {
        let engine = settings.program.display();
        let check = |(name, value): &(String, String)| {
            let Some(option) = self.option(name) else {
                return Err(Error::engine(format!("engine {engine}: it has no option '{name}'")));
            };
            let value = option.check(value).map_err(|wanted| {
                let why = format!("its option '{name}' takes {wanted}, not '{value}'");
                Error::option("engine_option", format!("engine {engine}: {why}"))
            })?;
            Ok((option.name.clone(), value))
        };
        if settings.multipv > 1 {
            let refuse = |why| Error::option("multipv", format!("engine {engine}: {why}"));
            let option = self.option(MULTIPV);
            let option = option.ok_or_else(|| refuse(format!("it has no option '{MULTIPV}'")))?;
            let checked = option.check(&settings.multipv.to_string());
            checked.map_err(|wanted| refuse(format!("its option '{MULTIPV}' takes {wanted}")))?;
        }
        settings.options.iter().map(check).collect()
    }

    /// The values of the engine's options that could name a file that it reads, such as a neural
    /// network.
    pub fn option_paths<'a>(&'a self, settings: &'a Settings) -> impl Iterator<Item = &'a str> {
        self.options.iter().filter_map(|option| {
            let given = settings.options.iter().rfind(|(name, _)| *name == option.name);
            option.path(given.map(|(_, value)| value.as_str()))
        })
    }

    pub fn set_options(&mut self, settings: &Settings) {
        for (name, value) in &settings.options {
            self.set(name, value);
        }
        if settings.multipv > 1 {
            self.set(MULTIPV, &settings.multipv.to_string());
        }
    }

    /// Sets an option if the engine declares it, and returns whether it does.
    fn set(&mut self, name: &str, value: &str) -> bool {
        let Some(option) = self.option(name) else { return false };
        self.process.send(&option.command(value));
        true
    }

    pub fn search(&mut self, settings: &Settings, search: &Search) -> Result<Analysis, Failure> {
        let position = &search.position;
        // The history may include castling, so its start decides how the engine must read that.
        let board = search.history.as_ref().map_or(position, |history| &history.start).board();
        let variant = position.variant();
        if self.variant.is_none() && variant != Variant::Standard {
            let value = variants::value_of(variant, self.option(variants::OPTION))
                .ok_or_else(|| Failure::BadAnswer(variants::not_listed(variant)))?;
            self.set(variants::OPTION, &value);
        }
        self.variant = Some(variant);
        let is_chess960 = board.is_chess960() && board.castling_rooks().len() > 0;
        if is_chess960 != self.is_chess960 {
            if !self.set(CHESS960, &is_chess960.to_string()) {
                return Err(Failure::BadAnswer(format!("it has no option '{CHESS960}'")));
            }
            self.is_chess960 = is_chess960;
        }
        self.start_new_game(settings)?;
        self.process.send(&format!(
            "position fen {}\ngo {}",
            fen_and_moves(search),
            settings.limit()
        ));

        let started = Instant::now();
        let mut deadline = Deadline::new(settings.longest_search(), settings.timeout);
        let mut info = SearchInfo::new(settings.multipv);
        let mut is_told_to_stop = false;
        loop {
            let line = self.next_line(settings, &deadline)?;
            let before = (info.nodes, info.depth);
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["bestmove", best, ..] => {
                    self.process.recent_output.clear();
                    return info.finish(best, position).map_err(Failure::BadAnswer);
                }
                ["info", ref words @ ..] => info.note(words),
                _ => continue,
            }
            if !is_told_to_stop && settings.is_overrun(started.elapsed(), info.nodes) {
                self.process.send("stop");
                is_told_to_stop = true;
                deadline.renew_grace();
            } else if !is_told_to_stop && (info.nodes, info.depth) != before {
                deadline.renew_grace();
            }
            deadline.extend();
        }
    }

    /// Clears the engine's hash table, so that a result does not depend on what came before.
    fn start_new_game(&mut self, settings: &Settings) -> Result<(), Failure> {
        self.process.send("ucinewgame\nisready");
        let mut deadline = Deadline::new(Some(settings.timeout), settings.timeout);
        loop {
            let line = self.read(deadline.within(settings.timeout))?.ok_or_else(hung)?;
            match line.split_whitespace().next() {
                Some("readyok") => return Ok(()),
                Some("info") => deadline.extend(),
                _ => {}
            }
        }
    }

    /// Reads the next line during a search. If the engine stays silent, it is sent `isready`, which
    /// UCI requires it to answer even while it searches.
    fn next_line(&mut self, settings: &Settings, deadline: &Deadline) -> Result<String, Failure> {
        let patience = settings.timeout / 2 + settings.movetime.unwrap_or_default();
        if let Some(line) = self.read(deadline.within(patience))? {
            return Ok(line);
        }
        self.process.send("isready");
        self.read(deadline.within(settings.timeout / 2))?.ok_or_else(hung)
    }

    /// Reads the next line, or returns `None` at the deadline. Messages that may arrive at any
    /// time, such as a licence check, are handled here.
    fn read(&mut self, deadline: Instant) -> Result<Option<String>, Failure> {
        let Some(line) = self.process.read(deadline)? else { return Ok(None) };
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["copyprotection", "error"] => {
                return Err(Failure::Fatal("its copy protection refuses to run".into()));
            }
            // Reply only once, because an unregistered engine answers `register later` with the
            // same error.
            ["registration", "error"] if !self.has_sent_register_later => {
                self.has_sent_register_later = true;
                self.process.send("register later");
            }
            ["info", "string", ref words @ ..] => self.process.recent_output.add(&words.join(" ")),
            ["id" | "option" | "uciok" | "readyok" | "info" | "bestmove", ..] => {}
            _ => self.process.recent_output.add(&line),
        }
        Ok(Some(line))
    }
}

fn hung() -> Failure {
    Failure::NoAnswer("it hangs: it timed out with no answer (see --engine-timeout)".into())
}
