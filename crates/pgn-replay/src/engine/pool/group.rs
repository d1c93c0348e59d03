//! Process groups, so that an engine ends together with all that it has started.

use std::{
    io,
    process::{Child, Command},
    sync::Mutex,
};

use crate::sync::lock;

static GROUPS: Mutex<Vec<u32>> = Mutex::new(Vec::new());

/// A child and all that it starts: an engine is often a script around the real one.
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

/// Kills every engine of this process. No other can start while the result is held.
#[cfg(unix)]
pub fn kill_all() -> impl Sized {
    let groups = lock(&GROUPS);
    for &id in groups.iter() {
        kill_group(id);
    }
    groups
}
