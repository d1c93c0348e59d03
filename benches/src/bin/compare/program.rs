//! Running and measuring a whole process.

use std::{
    env,
    ffi::OsString,
    path::{Path, PathBuf},
    process::Command,
};

use crate::{Result, results::Row};

pub struct Program {
    pub name: String,
    command: Vec<OsString>,
}

impl Program {
    pub fn new(name: &str, program: impl Into<OsString>, args: &[&str]) -> Self {
        let command = [program.into()].into_iter().chain(args.iter().map(Into::into)).collect();
        Self { name: name.into(), command }
    }

    pub fn capture(&self, input: &Path) -> Result<String> {
        let output = Command::new(&self.command[0]).args(&self.command[1..]).arg(input).output()?;
        if !output.status.success() {
            return Err(format!(
                "{} failed; the peers need tidy PGN with no faults\n{}",
                self.name,
                String::from_utf8_lossy(&output.stderr)
            )
            .into());
        }
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    }

    /// Seconds, and peak bytes.
    fn measure(&self, input: &Path) -> Result<(f64, u64)> {
        let output = Command::new(sibling("measure")?).args(&self.command).arg(input).output()?;
        let text = String::from_utf8(output.stdout)?;
        let (seconds, bytes) =
            text.trim().split_once(' ').ok_or(format!("{} failed", self.name))?;
        Ok((seconds.parse()?, bytes.parse()?))
    }
}

/// The runs of one program: their nanoseconds a ply, and the most memory that any took.
#[derive(Clone, Default)]
pub struct Samples {
    times: Vec<f64>,
    peak_bytes: u64,
}

impl Samples {
    /// Runs the program once more, on an input of this many plies.
    pub fn measure(&mut self, program: &Program, input: &Path, plies: usize) -> Result<()> {
        let (seconds, bytes) = program.measure(input)?;
        self.times.push(seconds * 1e9 / plies as f64);
        self.peak_bytes = self.peak_bytes.max(bytes);
        Ok(())
    }

    pub fn into_row(self, name: &str) -> Row {
        Row::new(name.into(), self.times, Some(self.peak_bytes))
    }
}

pub fn count_plies(input: &Path) -> Result<usize> {
    Ok(Program::new("pgn-reader", sibling("parse-only")?, &[]).capture(input)?.trim().parse()?)
}

pub fn sibling(name: &str) -> Result<PathBuf> {
    Ok(env::current_exe()?.with_file_name(format!("{name}{}", env::consts::EXE_SUFFIX)))
}

/// `cargo run` builds only the program that it runs.
pub fn build_siblings() -> Result<()> {
    let Some(cargo) = env::var_os("CARGO") else { return Ok(()) };
    for package in ["pgn-replay", "benches"] {
        let mut build = Command::new(&cargo);
        build
            .args(["build", "--quiet", "--bins", "--package", package])
            .current_dir(env!("CARGO_MANIFEST_DIR"));
        if !build.args((!cfg!(debug_assertions)).then_some("--release")).status()?.success() {
            return Err(format!("can't build {package}").into());
        }
    }
    Ok(())
}
