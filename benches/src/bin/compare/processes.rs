//! Whole processes, from PGN on disk to rows that are thrown away.

use std::{ffi::OsString, path::Path, process::Command};

use crate::{
    Args, Result,
    inputs::Inputs,
    program::{Program, Samples, sibling},
    results::Group,
};

const SLOW_ROUNDS: u16 = 3;

/// What a program's output must be, given `pgn-replay`'s table.
#[derive(Clone, Copy)]
enum Output {
    SameBytes,
    PlyCount,
    SamePlacements,
}

struct Rival {
    program: Program,
    output: Output,
    is_slow: bool,
}

impl Rival {
    fn new(name: &str, program: impl Into<OsString>, args: &[&str], output: Output) -> Self {
        Self { program: Program::new(name, program, args), output, is_slow: false }
    }

    fn check(&self, input: &Path, table: &str) -> Result<()> {
        let output = self.program.capture(input)?;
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
            Err(format!("{} and pgn-replay disagree on this input", self.program.name).into())
        }
    }
}

fn runs(program: &str, args: &[&str]) -> bool {
    Command::new(program).args(args).output().is_ok_and(|run| run.status.success())
}

pub fn find_pgn_extract() -> Option<&'static str> {
    ["pgn-extract", "/usr/games/pgn-extract"]
        .into_iter()
        .find(|program| runs(program, &["--version"]))
}

fn rivals(require_all: bool) -> Result<Vec<Rival>> {
    let mut thread_counts = vec![std::thread::available_parallelism()?.get(), 1];
    thread_counts.dedup();
    let mut rivals = Vec::new();
    for threads in thread_counts {
        let (flag, plural) = (format!("-j{threads}"), if threads > 1 { "s" } else { "" });
        let name = |name| format!("{name}, {threads} thread{plural}");
        rivals.push(Rival::new(
            &name("pgn-replay"),
            sibling("pgn-replay")?,
            &[&flag, "-q"],
            Output::SameBytes,
        ));
        rivals.push(Rival::new(&name("Rust peer"), sibling("peer")?, &[&flag], Output::SameBytes));
    }
    rivals.push(Rival::new(
        "pgn-reader alone, 1 thread",
        sibling("parse-only")?,
        &[],
        Output::PlyCount,
    ));

    let extract = find_pgn_extract().map(|program| {
        Rival::new(
            "pgn-extract",
            program,
            &["-s", "--quiet", "--fencomments", "-w", "100000"],
            Output::SamePlacements,
        )
    });
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/python_chess.py");
    let python = runs("python3", &["-c", "import chess"])
        .then(|| Rival::new("python-chess", "python3", &[script], Output::SameBytes));
    for (name, program) in [("pgn-extract", extract), ("python-chess", python)] {
        match program {
            Some(program) => rivals.push(Rival { is_slow: true, ..program }),
            None if require_all => return Err(format!("{name} is not installed").into()),
            None => eprintln!("{name} is not installed, and is left out"),
        }
    }
    Ok(rivals)
}

pub fn compare(inputs: &Inputs, args: &Args) -> Result<Vec<Group>> {
    let mut rivals = rivals(args.require_all)?;
    let Inputs { short, plain, zstd: packed, .. } = inputs;
    let (short_table, table) =
        (rivals[0].program.capture(short)?, rivals[0].program.capture(plain)?);
    let [short_plies, plies] = [&short_table, &table].map(|table| table.lines().count() - 1);

    let mut groups = Vec::new();
    for (title, input) in
        [("End to end: plain PGN to CSV", plain), ("End to end: zstd PGN to CSV", packed)]
    {
        let task = |rival: &Rival| {
            if rival.is_slow { (short, &short_table, short_plies) } else { (input, &table, plies) }
        };
        rivals.iter().try_for_each(|rival| rival.check(task(rival).0, task(rival).1))?;
        let mut samples = vec![Samples::default(); rivals.len()];
        for round in 0..args.rounds {
            for (rival, samples) in rivals.iter().zip(&mut samples) {
                if !rival.is_slow || round < SLOW_ROUNDS {
                    let (input, _, plies) = task(rival);
                    samples.measure(&rival.program, input, plies)?;
                }
            }
        }
        let rows = rivals
            .iter()
            .zip(samples)
            .map(|(rival, samples)| samples.into_row(&rival.program.name));
        groups.push(Group { title: title.into(), plies, rows: rows.collect() });
        // They can't read zstd.
        rivals.retain(|rival| !rival.is_slow);
    }
    Ok(groups)
}
