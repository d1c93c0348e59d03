//! The three jobs, on one thread.

use std::{
    hint::black_box,
    time::{Duration, Instant},
};

use benches::{
    contenders::{self, Contender, Job, Lines},
    games::Game,
};

use crate::{
    Result,
    results::{Group, Row},
};

/// Too many for a branch predictor to learn.
const PLIES: usize = 100_000;
/// Passes are short, so there are many, and a burst of noise hits all contenders alike.
const PASSES_PER_ROUND: u16 = 5;

pub fn compare(pgn: &[u8], rounds: u16) -> Result<Vec<Group>> {
    let games = benches::games::read(pgn, PLIES);
    let plies: usize = games.iter().map(|game| game.sans.len()).sum();
    if plies == 0 {
        return Err("the input has no games of standard chess".into());
    }
    let (contenders, mut out, mut groups) = (contenders::all(), Lines::default(), Vec::new());
    for job in Job::ALL {
        for contender in &contenders {
            if let Some(game) = contenders::first_mismatch(&**contender, job, &games) {
                return Err(format!(
                    "{}: {} is wrong in {}",
                    job.title(),
                    contender.name(),
                    game.sans.join(" ")
                )
                .into());
            }
        }
        let mut samples = vec![Vec::new(); contenders.len()];
        for _ in 0..u32::from(rounds) * u32::from(PASSES_PER_ROUND) {
            for (contender, samples) in contenders.iter().zip(&mut samples) {
                let time: Duration =
                    games.iter().map(|game| time(&**contender, job, game, &mut out)).sum();
                samples.push(time.as_secs_f64() * 1e9 / plies as f64);
            }
        }
        let rows = contenders
            .iter()
            .zip(samples)
            .map(|(contender, samples)| Row::new(contender.name().into(), samples, None));
        groups.push(Group { title: job.title().into(), plies, rows: rows.collect() });
    }
    Ok(groups)
}

fn time(contender: &dyn Contender, job: Job, game: &Game, out: &mut Lines) -> Duration {
    // Fetching the input from memory would take longer than the fastest contenders do.
    for text in game.fens.iter().chain(&game.coordinates).chain(&game.sans) {
        black_box((text.bytes().next(), text.bytes().last()));
    }
    let started = Instant::now();
    contender.run(job, game, out);
    black_box(out.as_bytes());
    started.elapsed()
}
