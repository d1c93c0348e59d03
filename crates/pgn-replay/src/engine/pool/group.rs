//! Runs each engine in its own process group, so that killing it also kills any processes that it
//! has started.

use std::io;
use std::process::{Child, Command};
use std::sync::Mutex;

use crate::sync::lock;

static GROUPS: Mutex<Vec<u32>> = Mutex::new(Vec::new());

/// A child process, which is killed when this is dropped. On Unix its descendants are killed too,
/// because the child is often a script that wraps the real engine.
pub struct Group {
    pub child: Child,
}

impl Group {
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let mut groups = lock(&GROUPS);
        let child = command.spawn()?;
        groups.push(child.id());
        Ok(Self { child })
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        lock(&GROUPS).retain(|&id| id != self.child.id());
        #[cfg(unix)]
        kill_group(self.child.id());
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

#[cfg(unix)]
fn kill_group(id: u32) {
    use rustix::process::{Pid, Signal, kill_process_group};
    if let Some(group) = Pid::from_raw(id as i32) {
        _ = kill_process_group(group, Signal::KILL);
    }
}

/// Kills every engine of this process. No new engine can start while the returned guard is held.
///
/// On Windows this only takes the guard. There the engines share our console, so the event that
/// ends this process is sent to them too.
pub fn kill_all() -> impl Sized {
    let groups = lock(&GROUPS);
    #[cfg(unix)]
    for &id in groups.iter() {
        kill_group(id);
    }
    groups
}
