//! Removes unfinished files and kills the engines when a signal ends the command. On Windows, the
//! console's events, such as Ctrl-C, take the place of signals.

use std::sync::{Mutex, Once};

use super::output::Unfinished;
use crate::fault::escape_controls;
use crate::sync::lock;

static ADVICE: Mutex<Option<String>> = Mutex::new(None);

/// Installs the handler. A signal that is ignored, as under `nohup`, stays ignored. `advice`
/// is printed before the command ends.
pub fn install_handler(advice: Option<String>) {
    static ONCE: Once = Once::new();
    *lock(&ADVICE) = advice;
    ONCE.call_once(listen);
}

/// Returns two locks. They must be held until the process dies, so that no new file or engine
/// appears.
#[must_use]
fn clean_up() -> impl Sized {
    let files = Unfinished::remove_all();
    let engines = crate::engine::kill_all();
    if let Some(advice) = lock(&ADVICE).as_deref() {
        // The line break ends the line of the progress bar.
        super::say(&format!("\npgn-replay: interrupted: {}", escape_controls(advice)));
    }
    (files, engines)
}

#[cfg(unix)]
fn listen() {
    use signal_hook::consts::*;
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;
    // Catching SIGXFSZ turns a file size limit into an ordinary write error.
    let caught = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ]
        .into_iter()
        .filter(|&signal| !is_ignored(signal));
    let Ok(mut signals) = Signals::new(caught) else { return };
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            let _locks = clean_up();
            _ = emulate_default_handler(signal);
        }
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

#[cfg(windows)]
#[expect(unsafe_code, reason = "std can't handle a console's events")]
fn listen() {
    use windows_sys::Win32::System::Console::SetConsoleCtrlHandler;
    use windows_sys::core::BOOL;

    extern "system" fn on_event(_event: u32) -> BOOL {
        std::mem::forget(clean_up());
        // False passes the event on to the default handler, which ends the process.
        false.into()
    }
    // SAFETY: the handler is a plain function, so it stays valid. Windows calls it on a new thread,
    // where it may take locks and allocate.
    unsafe { SetConsoleCtrlHandler(Some(on_event), true.into()) };
}
