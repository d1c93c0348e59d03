//! The jobs that datasets need, each against the peer's plain CSV and an earlier build.

use std::{fs, path::Path};

use crate::{
    Args, Result,
    inputs::{Inputs, as_chessbase},
    program::{Program, Samples, count_plies, sibling},
    results::JobRow,
};

struct Job<'a> {
    name: String,
    input: &'a Path,
    /// The peer reads only tidy PGN.
    peers_input: &'a Path,
    args: Vec<&'a str>,
    /// The name of its output file, if it has one.
    output: Option<&'a str>,
}

impl<'a> Job<'a> {
    fn new(name: &str, input: &'a Path) -> Self {
        Self { name: name.into(), input, peers_input: input, args: Vec::new(), output: None }
    }

    fn with_args(args: &'a str, input: &'a Path) -> Self {
        Self { args: args.split(' ').collect(), ..Self::new(&format!("`{args}`"), input) }
    }

    fn with_output(output: &'a str, zstd: &'a Path) -> Self {
        Self { output: Some(output), ..Self::new(&format!("zstd input, `-o {output}`"), zstd) }
    }

    /// Ours, the peer, and the baseline if there is one; each with its input.
    fn programs(&self, baseline: Option<&Path>, out: &Path) -> Result<Vec<(Program, &Path)>> {
        let [file, peers_file] = [self.output, self.output.and(Some("peer.csv"))]
            .map(|name| name.map(|name| format!("-o{}", out.join(name).display())));
        let args: Vec<_> = self.args.iter().copied().chain(["-q"]).chain(file.as_deref()).collect();
        let mut programs = vec![
            (Program::new("pgn-replay", sibling("pgn-replay")?, &args), self.input),
            (
                Program::new("the peer", sibling("peer")?, peers_file.as_deref().as_slice()),
                self.peers_input,
            ),
        ];
        programs
            .extend(baseline.map(|path| (Program::new("the baseline", path, &args), self.input)));
        Ok(programs)
    }

    fn measure(&self, args: &Args, folder: &Path) -> Result<JobRow> {
        let out = tempfile::tempdir_in(folder)?;
        let programs = self.programs(args.baseline.as_deref(), out.path())?;
        if let [(ours, _), _, (baseline, _)] = &programs[..]
            && ours.capture(self.input)? != baseline.capture(self.input)?
        {
            return Err(format!("{}: the baseline and pgn-replay disagree", self.name).into());
        }
        let plies = count_plies(self.peers_input)?;

        let mut samples = vec![Samples::default(); programs.len()];
        for _ in 0..args.rounds {
            for ((program, input), samples) in programs.iter().zip(&mut samples) {
                // Replacing a file would add a wait for the disk.
                fs::read_dir(&out)?.try_for_each(|entry| fs::remove_file(entry?.path()))?;
                samples.measure(program, input, plies)?;
            }
        }
        let mut rows = samples.into_iter().map(|samples| samples.into_row(&self.name));
        let (ours, peer) = rows.next().zip(rows.next()).ok_or("a program was not run")?;
        Ok(JobRow { ours, peer: peer.median, baseline: rows.next().map(|row| row.median) })
    }
}

/// `also` is a second input for the default table, and its name.
pub fn compare(inputs: &Inputs, also: Option<(&str, &Path)>, args: &Args) -> Result<Vec<JobRow>> {
    let Inputs { folder, plain, zstd, no_tags, side_lines, seeded, .. } = inputs;
    let chessbase = folder.path().join("chessbase.pgn");
    let mut jobs = vec![Job::new("default table", plain)];
    if let Some((name, input)) = also {
        fs::write(&chessbase, as_chessbase(&fs::read(input)?))?;
        jobs.push(Job::new(&format!("default table, {name}"), input));
        jobs.push(Job::new("the same with CRLF and `1.e4`", &chessbase));
    }
    jobs.extend([
        Job::new(&format!("{} seeded games", args.games), seeded),
        Job::with_output("out.csv", zstd),
        Job::with_output("out.parquet", zstd),
        Job::with_args("-c fen_before,uci,elo,clock,eval_cp", plain),
        Job::with_args("-c fen,eco,opening", plain),
        Job::with_args("-c fen_before,legal_moves", plain),
        Job { peers_input: plain, ..Job::new("no tags", no_tags) },
        Job { peers_input: plain, ..Job::new("side lines", side_lines) },
        Job::with_args("--min-elo 2500", plain),
        Job::with_args("annotate", plain),
    ]);
    jobs.iter().map(|job| job.measure(args, folder.path())).collect()
}
