//! What was measured, and on what. It displays as Markdown.

use std::{fmt, fs};

use serde::Serialize;

#[derive(Serialize)]
pub struct Results {
    pub input: String,
    pub cpu: String,
    pub code_path: String,
    pub optimised: bool,
    pub rounds: u16,
    pub groups: Vec<Group>,
    /// These are not in the chart.
    pub choosing: Vec<Group>,
    pub other_jobs: Vec<JobRow>,
    pub variants: Vec<JobRow>,
}

/// Contenders on one task. The others are compared with the first.
#[derive(Serialize)]
pub struct Group {
    pub title: String,
    pub plies: usize,
    pub rows: Vec<Row>,
}

/// Times are nanoseconds per ply.
#[derive(Serialize)]
pub struct Row {
    pub name: String,
    pub median: f64,
    pub lower_quartile: f64,
    pub upper_quartile: f64,
    pub peak_bytes: Option<u64>,
}

/// One job of `pgn-replay`, and the medians of what it is compared with.
#[derive(Serialize)]
pub struct JobRow {
    pub ours: Row,
    pub peer: f64,
    pub baseline: Option<f64>,
}

impl Row {
    fn spread(&self) -> String {
        format!("{}–{}", rounded(self.lower_quartile), rounded(self.upper_quartile))
    }

    fn peak_mib(&self) -> String {
        self.peak_bytes
            .map(|bytes| format!("{:.0}", bytes as f64 / 1_048_576.0))
            .unwrap_or_default()
    }

    pub fn new(name: String, mut samples: Vec<f64>, peak_bytes: Option<u64>) -> Self {
        samples.sort_by(f64::total_cmp);
        let quartile = |nth: usize| samples[((samples.len() - 1) * nth + 2) / 4];
        Self {
            name,
            median: quartile(2),
            lower_quartile: quartile(1),
            upper_quartile: quartile(3),
            peak_bytes,
        }
    }
}

impl Results {
    pub fn new(input: String, rounds: u16) -> Self {
        let code_path = fen_core::CodePath::default().to_string();
        Self {
            input,
            cpu: cpu(),
            code_path,
            optimised: !cfg!(debug_assertions),
            rounds,
            groups: Vec::new(),
            choosing: Vec::new(),
            other_jobs: Vec::new(),
            variants: Vec::new(),
        }
    }

    pub fn setting(&self) -> String {
        let warning = if self.optimised { "" } else { "; NOT OPTIMISED, use --release" };
        format!("{}; {}; {} path{warning}", self.input, self.cpu, self.code_path)
    }
}

fn cpu() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    format!("{}, {cores} cores", model.map_or(std::env::consts::ARCH, |(_, name)| name.trim()))
}

/// Three significant digits, or more for a large number.
pub fn rounded(value: f64) -> String {
    format!("{value:.*}", usize::from(value < 100.0) + usize::from(value < 10.0))
}

impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.setting())?;
        for Group { title, plies, rows } in self.groups.iter().chain(&self.choosing) {
            writeln!(f, "\n{title} ({plies} plies)\n")?;
            writeln!(f, "| {:26} |  ns/ply |     quartiles | × first | peak MiB |", "")?;
            writeln!(f, "| {:-<26} | ------: | ------------: | ------: | -------: |", "")?;
            for row in rows {
                let (spread, peak) = (row.spread(), row.peak_mib());
                let (median, ratio) = (rounded(row.median), rounded(row.median / rows[0].median));
                writeln!(
                    f,
                    "| {:26} | {median:>7} | {spread:>13} | {ratio:>7} | {peak:>8} |",
                    row.name
                )?;
            }
        }
        write_jobs(f, "Other jobs", &self.other_jobs)?;
        write_jobs(f, "Variants", &self.variants)
    }
}

fn write_jobs(f: &mut fmt::Formatter<'_>, title: &str, jobs: &[JobRow]) -> fmt::Result {
    if !jobs.is_empty() {
        writeln!(f, "\n{title}, on all cores\n")?;
        writeln!(f, "| {:37} |  ns/ply |     quartiles | × peer | × baseline | peak MiB |", "")?;
        writeln!(f, "| {:-<37} | ------: | ------------: | -----: | ---------: | -------: |", "")?;
    }
    for JobRow { ours, peer, baseline } in jobs {
        let (name, median, spread, peak) =
            (&ours.name, rounded(ours.median), ours.spread(), ours.peak_mib());
        let [peer, baseline] = [Some(*peer), *baseline]
            .map(|time| time.map(|time| rounded(time / ours.median)).unwrap_or_default());
        writeln!(
            f,
            "| {name:37} | {median:>7} | {spread:>13} | {peer:>6} | {baseline:>10} | {peak:>8} |"
        )?;
    }
    Ok(())
}
