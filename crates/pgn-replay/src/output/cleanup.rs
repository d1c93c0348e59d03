//! Unfinished files and child processes, which are removed however the run ends, short of a `SIGKILL`.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
    process::{Child, Command},
    sync::{Mutex, MutexGuard, PoisonError},
};

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Unfinished(PathBuf);

impl Unfinished {
    /// Hidden, so that readers of the folder pass over it.
    pub const PREFIX: &str = ".pgn-replay-";

    pub fn beside(target: &Path) -> io::Result<(File, Self)> {
        let mut paths = unfinished();
        let mut builder = tempfile::Builder::new();
        let builder = builder.prefix(Self::PREFIX).suffix(".tmp").disable_cleanup(true);
        let (file, path) = builder
            .make_in(super::destination::folder_of(target), |path| File::create_new(path))?
            .into_parts();
        paths.push(path.to_path_buf());
        Ok((file, Self(path.to_path_buf())))
    }

    pub fn rename(self, target: &Path) -> io::Result<()> {
        let _not_while_cleaning = unfinished();
        fs::rename(&self.0, target)
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        let mut paths = unfinished();
        _ = fs::remove_file(&self.0);
        paths.retain(|path| *path != self.0);
    }
}

static GROUPS: Mutex<Vec<u32>> = Mutex::new(Vec::new());

fn groups() -> MutexGuard<'static, Vec<u32>> {
    GROUPS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A child and all that it starts: an engine is often a script around the real one.
pub struct Group(u32);

impl Group {
    pub fn spawn(command: &mut Command) -> io::Result<(Child, Self)> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let mut groups = groups();
        let child = command.spawn()?;
        groups.push(child.id());
        let group = Self(child.id());
        Ok((child, group))
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        groups().retain(|&id| id != self.0);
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

/// From now on, the signals that ask a process to end clean up first. One that is ignored, as under
/// `nohup`, stays so.
#[cfg(unix)]
pub fn on_signals() {
    use signal_hook::{consts::*, iterator::Signals, low_level::emulate_default_handler};
    static ONCE: std::sync::Once = std::sync::Once::new();
    ONCE.call_once(|| {
        // With SIGXFSZ caught, a file size limit is a failed write like any other.
        let caught = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ]
            .into_iter()
            .filter(|&signal| !is_ignored(signal));
        let Ok(mut signals) = Signals::new(caught) else { return };
        std::thread::spawn(move || {
            if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
                let paths = unfinished();
                paths.iter().for_each(|path| _ = fs::remove_file(path));
                let groups = groups();
                groups.iter().copied().for_each(kill_group);
                _ = emulate_default_handler(signal);
            }
        });
    });
}

#[cfg(unix)]
#[expect(unsafe_code, reason = "neither std nor signal-hook tells how a signal is handled")]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`. With no new action, the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
pub fn on_signals() {}
