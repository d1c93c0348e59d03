//! Removes unfinished files and kills the engines when a signal ends the command.

/// Installs the handler. A signal that is ignored, as under `nohup`, stays ignored. `advice`
/// is printed before the command ends.
#[cfg(unix)]
pub fn install_handler(advice: Option<String>) {
    use signal_hook::consts::*;
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;
    static ONCE: std::sync::Once = std::sync::Once::new();
    static ADVICE: std::sync::Mutex<Option<String>> = std::sync::Mutex::new(None);
    *crate::sync::lock(&ADVICE) = advice;
    ONCE.call_once(|| {
        // Catching SIGXFSZ turns a file size limit into an ordinary write error.
        let caught = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ]
            .into_iter()
            .filter(|&signal| !is_ignored(signal));
        let Ok(mut signals) = Signals::new(caught) else { return };
        std::thread::spawn(move || {
            if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
                // Both locks are held until the process dies, so that no new file or engine
                // appears.
                let _files = crate::cli::output::Unfinished::remove_all();
                let _engines = crate::engine::kill_all();
                if let Some(advice) = crate::sync::lock(&ADVICE).as_deref() {
                    // The line break ends the line of the progress bar.
                    super::say(&format!(
                        "\npgn-replay: interrupted: {}",
                        crate::fault::escape_controls(advice)
                    ));
                }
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
pub fn install_handler(_advice: Option<String>) {}
