//! Runs a command with its output discarded, and prints its seconds and its peak memory in bytes.
//!
//! It is a process of its own because on Linux a child's peak starts from its parent's size.

use std::{
    io,
    process::{Command, Stdio},
    time::Instant,
};

#[cfg(unix)]
fn peak_bytes() -> io::Result<i64> {
    use nix::sys::resource::{UsageWho, getrusage};
    Ok(getrusage(UsageWho::RUSAGE_CHILDREN)?.max_rss()
        * if cfg!(target_os = "macos") { 1 } else { 1024 })
}

#[cfg(not(unix))]
fn peak_bytes() -> io::Result<i64> {
    Ok(0)
}

fn main() -> io::Result<()> {
    let mut args = std::env::args_os().skip(1);
    let program = args.next().ok_or(io::Error::other("usage: measure PROGRAM [ARG]..."))?;
    let started = Instant::now();
    let status = Command::new(program).args(args).stdout(Stdio::null()).status()?;
    let seconds = started.elapsed().as_secs_f64();
    if !status.success() {
        return Err(io::Error::other(status.to_string()));
    }
    println!("{seconds} {}", peak_bytes()?);
    Ok(())
}
