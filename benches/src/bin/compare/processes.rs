//! Whole processes, from PGN on disk to rows that are thrown away.

use std::{
    env,
    ffi::OsString,
    fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use crate::{
    Args, Result, first_games,
    results::{Group, Row},
};

/// The slow tools get only this much of the input.
const SLOW_INPUT: usize = 1 << 20;
const SLOW_ROUNDS: u16 = 3;

/// What a program's output must be, given `pgn-replay`'s table.
#[derive(Clone, Copy)]
enum Output {
    SameBytes,
    PlyCount,
    SamePlacements,
}

struct Program {
    name: String,
    command: Vec<OsString>,
    output: Output,
    is_slow: bool,
}

impl Program {
    fn new(name: &str, program: impl Into<OsString>, args: &[&str], output: Output) -> Self {
        let command = [program.into()].into_iter().chain(args.iter().map(Into::into)).collect();
        Self { name: name.into(), command, output, is_slow: false }
    }

    fn capture(&self, input: &Path) -> Result<String> {
        let output = Command::new(&self.command[0])
            .args(&self.command[1..])
            .arg(input)
            .stderr(Stdio::inherit())
            .output()?;
        if !output.status.success() {
            return Err(
                format!("{} failed; the peers need tidy PGN with no faults", self.name).into()
            );
        }
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    }

    fn check(&self, input: &Path, table: &str) -> Result<()> {
        let output = self.capture(input)?;
        let mut placements =
            table.lines().skip(1).filter_map(|row| row.rsplit(',').next()?.split(' ').next());
        let mut words = output.split_whitespace();
        let agrees = match self.output {
            Output::SameBytes => output == table,
            Output::PlyCount => output.trim().parse() == Ok(placements.count()),
            Output::SamePlacements => {
                placements.all(|placement| words.any(|word| word == placement))
            }
        };
        if agrees {
            Ok(())
        } else {
            Err(format!("{} and pgn-replay disagree on this input", self.name).into())
        }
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

fn sibling(name: &str) -> Result<PathBuf> {
    Ok(env::current_exe()?.with_file_name(format!("{name}{}", env::consts::EXE_SUFFIX)))
}

/// `cargo run` builds only the program that it runs.
fn build_siblings() -> Result<()> {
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

fn programs(require_all: bool) -> Result<Vec<Program>> {
    let mut thread_counts = vec![std::thread::available_parallelism()?.get(), 1];
    thread_counts.dedup();
    let mut programs = Vec::new();
    for threads in thread_counts {
        let (flag, plural) = (format!("-j{threads}"), if threads > 1 { "s" } else { "" });
        let name = |name| format!("{name}, {threads} thread{plural}");
        programs.push(Program::new(
            &name("pgn-replay"),
            sibling("pgn-replay")?,
            &[&flag, "-q"],
            Output::SameBytes,
        ));
        programs.push(Program::new(
            &name("Rust peer"),
            sibling("peer")?,
            &[&flag],
            Output::SameBytes,
        ));
    }
    programs.push(Program::new(
        "pgn-reader alone, 1 thread",
        sibling("parse-only")?,
        &[],
        Output::PlyCount,
    ));

    let runs = |program: &str, args: &[&str]| {
        Command::new(program).args(args).output().is_ok_and(|run| run.status.success())
    };
    let extract = ["pgn-extract", "/usr/games/pgn-extract"]
        .into_iter()
        .find(|program| runs(program, &["--version"]));
    let extract = extract.map(|program| {
        Program::new(
            "pgn-extract",
            program,
            &["-s", "--quiet", "--fencomments", "-w", "100000"],
            Output::SamePlacements,
        )
    });
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/python_chess.py");
    let python = runs("python3", &["-c", "import chess"])
        .then(|| Program::new("python-chess", "python3", &[script], Output::SameBytes));
    for (name, program) in [("pgn-extract", extract), ("python-chess", python)] {
        match program {
            Some(program) => programs.push(Program { is_slow: true, ..program }),
            None if require_all => return Err(format!("{name} is not installed").into()),
            None => eprintln!("{name} is not installed, and is left out"),
        }
    }
    Ok(programs)
}

pub fn compare(pgn: &[u8], args: &Args) -> Result<Vec<Group>> {
    build_siblings()?;
    let mut programs = programs(args.require_all)?;
    let folder = tempfile::tempdir()?;
    let [short, plain, packed] =
        ["short.pgn", "games.pgn", "games.pgn.zst"].map(|name| folder.path().join(name));
    let copies = [pgn, b"\n"].concat().repeat(args.copies);
    fs::write(&short, first_games(pgn, SLOW_INPUT))?;
    fs::write(&plain, &copies)?;
    fs::write(&packed, zstd::encode_all(&copies[..], 3)?)?;
    let (short_table, table) = (programs[0].capture(&short)?, programs[0].capture(&plain)?);
    let [short_plies, plies] = [&short_table, &table].map(|table| table.lines().count() - 1);

    let mut groups = Vec::new();
    for (title, input) in
        [("End to end: plain PGN to CSV", &plain), ("End to end: zstd PGN to CSV", &packed)]
    {
        let task = |program: &Program| {
            if program.is_slow {
                (&short, &short_table, short_plies)
            } else {
                (input, &table, plies)
            }
        };
        programs.iter().try_for_each(|program| program.check(task(program).0, task(program).1))?;
        let mut samples = vec![(Vec::new(), 0); programs.len()];
        for round in 0..args.rounds {
            for (program, (times, peak)) in programs.iter().zip(&mut samples) {
                if !program.is_slow || round < SLOW_ROUNDS {
                    let (input, _, plies) = task(program);
                    let (seconds, bytes) = program.measure(input)?;
                    times.push(seconds * 1e9 / plies as f64);
                    *peak = bytes.max(*peak);
                }
            }
        }
        let rows = programs
            .iter()
            .zip(samples)
            .map(|(program, (times, peak))| Row::new(program.name.clone(), times, Some(peak)));
        groups.push(Group { title: title.into(), plies, rows: rows.collect() });
        // They can't read zstd.
        programs.retain(|program| !program.is_slow);
    }
    Ok(groups)
}
