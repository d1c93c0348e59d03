//! Runs each engine in its own process group, so that killing it also kills any processes that it
//! has started.

use std::{
    io,
    process::{Child, Command},
    sync::Mutex,
};

use crate::sync::lock;

static GROUPS: Mutex<Vec<u32>> = Mutex::new(Vec::new());

/// A child process and its descendants, which on Unix are killed when this is dropped. Killing the
/// child alone is not enough, because it is often a script that wraps the real engine.
pub struct Group(u32);

impl Group {
    pub fn spawn(command: &mut Command) -> io::Result<(Child, Self)> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let mut groups = lock(&GROUPS);
        let child = command.spawn()?;
        groups.push(child.id());
        let group = Self(child.id());
        Ok((child, group))
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        lock(&GROUPS).retain(|&id| id != self.0);
        #[cfg(unix)]
        kill_group(self.0);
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
#[cfg(unix)]
pub fn kill_all() -> impl Sized {
    let groups = lock(&GROUPS);
    for &id in groups.iter() {
        kill_group(id);
    }
    groups
}
