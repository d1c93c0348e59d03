//! A child process that is talked to in lines, and never waited on without a deadline.

use std::{
    io::{self, BufRead, BufReader, Read, Write},
    path::Path,
    process::{Child, Command, Stdio},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
        mpsc::{Receiver, RecvTimeoutError, sync_channel},
    },
    time::{Duration, Instant},
};

use crate::output::cleanup::Group;

const MAX_LINE: u64 = 64 << 10;
const POLL: Duration = Duration::from_millis(50);

pub struct Process {
    child: Child,
    lines: Receiver<String>,
    is_stopped: Arc<AtomicBool>,
    group: Option<Group>,
}

impl Process {
    pub fn start(program: &Path, is_stopped: Arc<AtomicBool>) -> io::Result<Self> {
        let mut command = Command::new(program);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let (mut child, group) = Group::spawn(&mut command)?;
        let mut output = BufReader::new(child.stdout.take().expect("it is piped"));
        let (sender, lines) = sync_channel(256);
        let process = Self { child, lines, is_stopped, group: Some(group) };
        std::thread::Builder::new().name("engine-output".into()).spawn(move || {
            let mut line = Vec::new();
            while output
                .by_ref()
                .take(MAX_LINE)
                .read_until(b'\n', &mut line)
                .is_ok_and(|len| len > 0)
                && sender.send(String::from_utf8_lossy(&line).trim().into()).is_ok()
            {
                line.clear();
            }
        })?;
        Ok(process)
    }

    /// A failed write is not told here: the next read finds that the process has ended.
    pub fn send(&mut self, lines: &str) {
        self.child
            .stdin
            .iter_mut()
            .for_each(|input| _ = input.write_all(format!("{lines}\n").as_bytes()));
    }

    /// The next line, or `None` once the deadline has passed.
    pub fn read(&mut self, deadline: Instant) -> Result<Option<String>, String> {
        while Instant::now() < deadline && !self.is_stopped.load(Ordering::Relaxed) {
            match self.lines.recv_timeout(POLL) {
                Ok(line) => return Ok(Some(line)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Err("it crashed or exited".into()),
            }
        }
        if self.is_stopped.load(Ordering::Relaxed) { Err("stopped".into()) } else { Ok(None) }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        drop(self.group.take());
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
