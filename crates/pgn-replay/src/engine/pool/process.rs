//! Exchanges lines of text with a child process. Every read has a deadline, so that a silent engine
//! can't block the run.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::Failure;
use super::group::Group;
use crate::sync::lock;

const MAX_LINE: u64 = 64 << 10;
const POLL: Duration = Duration::from_millis(50);
/// How long a process that has closed its output gets to finish its message and exit.
const EXIT_TIME: Duration = Duration::from_millis(500);

pub struct Process {
    group: Group,
    lines: Receiver<String>,
    pub recent_output: RecentOutput,
    error_reader: JoinHandle<()>,
    is_stopped: Arc<AtomicBool>,
}

/// The last few lines of output that might explain why a process ended.
#[derive(Clone, Default)]
pub struct RecentOutput(Arc<Mutex<VecDeque<String>>>);

impl RecentOutput {
    const LINES: usize = 6;
    const LINE_CHARS: usize = 300;

    pub fn add(&self, line: &str) {
        if line.is_empty() {
            return;
        }
        let mut lines = lock(&self.0);
        lines.push_back(line.chars().take(Self::LINE_CHARS).collect());
        if lines.len() > Self::LINES {
            lines.pop_front();
        }
    }

    pub fn clear(&self) {
        lock(&self.0).clear();
    }
}

/// Starts a thread that calls `take` with each line of `pipe`, until `take` returns false or the
/// pipe ends.
fn read_lines(
    pipe: impl Read + Send + 'static,
    mut take: impl FnMut(&str) -> bool + Send + 'static,
) -> io::Result<JoinHandle<()>> {
    thread::Builder::new().name("engine-output".into()).spawn(move || {
        let mut pipe = BufReader::new(pipe);
        let mut line = Vec::new();
        while pipe.by_ref().take(MAX_LINE).read_until(b'\n', &mut line).is_ok_and(|len| len > 0)
            && take(String::from_utf8_lossy(&line).trim())
        {
            line.clear();
        }
    })
}

impl Process {
    pub fn start(program: &Path, is_stopped: Arc<AtomicBool>) -> io::Result<Self> {
        let mut command = Command::new(program);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut group = Group::spawn(&mut command)?;
        let output = group.child.stdout.take().expect("stdout is piped");
        let errors = group.child.stderr.take().expect("stderr is piped");
        let (sender, lines) = sync_channel(256);
        read_lines(output, move |line| sender.send(line.into()).is_ok())?;
        let recent_output = RecentOutput::default();
        let recent = recent_output.clone();
        let error_reader = read_lines(errors, move |line| {
            recent.add(line);
            true
        })?;
        Ok(Self { group, lines, recent_output, error_reader, is_stopped })
    }

    /// A failed write is ignored, because the next read finds that the process has ended.
    pub fn send(&mut self, lines: &str) {
        if let Some(input) = &mut self.group.child.stdin {
            _ = input.write_all(format!("{lines}\n").as_bytes());
        }
    }

    /// The next line, or `None` once the deadline has passed.
    pub fn read(&mut self, deadline: Instant) -> Result<Option<String>, Failure> {
        while !self.is_stopped.load(Ordering::Relaxed) {
            if Instant::now() >= deadline {
                return Ok(None);
            }
            match self.lines.recv_timeout(POLL) {
                Ok(line) => return Ok(Some(line)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(Failure::NoAnswer(self.how_it_ended()));
                }
            }
        }
        Err(Failure::Fatal("stopped".into()))
    }

    fn how_it_ended(&mut self) -> String {
        let deadline = Instant::now() + EXIT_TIME;
        let status = loop {
            let status = self.group.child.try_wait().ok().flatten();
            let has_closed_stderr = self.error_reader.is_finished();
            if (status.is_some() && has_closed_stderr) || Instant::now() >= deadline {
                break status;
            }
            thread::sleep(POLL / 10);
        };
        let status = status.map(|status| format!(" ({status})")).unwrap_or_default();
        let words = lock(&self.recent_output.0).make_contiguous().join(" / ");
        let words = if words.is_empty() { words } else { format!(", saying \"{words}\"") };
        format!("it crashed or exited{status}{words}")
    }
}
