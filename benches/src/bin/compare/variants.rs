//! The default table of each variant, on seeded random games, against the peer with shakmaty's variants.

use std::fs;

use shakmaty::variant::Variant;

use crate::{
    Args, Result,
    program::{Program, Samples, count_plies, sibling},
    results::JobRow,
};

pub fn compare(args: &Args) -> Result<Vec<JobRow>> {
    let variants = Variant::ALL.into_iter().filter(|&variant| variant != Variant::Chess);
    variants.map(|variant| measure(variant, args)).collect()
}

fn measure(variant: Variant, args: &Args) -> Result<JobRow> {
    let folder = tempfile::tempdir()?;
    let (input, name) = (folder.path().join("games.pgn"), variant.uci());
    fs::write(&input, benches::games::generate(variant, args.games))?;
    let options = ["-q", "--variant", name];
    let ours = Program::new("pgn-replay", sibling("pgn-replay")?, &options);
    let peer = Program::new("the peer", sibling("peer")?, &["--variant", name]);
    let [table, peers_table] = [ours.capture(&input)?, peer.capture(&input)?];
    let comparable = |row| comparable(variant, row);
    if !table.lines().map(comparable).eq(peers_table.lines().map(comparable)) {
        return Err(format!("{name}: the peer and pgn-replay disagree").into());
    }

    let baseline = args.baseline.as_ref().map(|path| Program::new("the baseline", path, &options));
    let (plies, mut samples) = (count_plies(&input)?, <[Samples; 3]>::default());
    for _ in 0..args.rounds {
        for (program, samples) in [&ours, &peer].into_iter().chain(&baseline).zip(&mut samples) {
            samples.measure(program, &input, plies)?;
        }
    }
    let [ours, peer, baselines] = samples;
    Ok(JobRow {
        ours: ours.into_row(name),
        peer: peer.into_row(name).median,
        baseline: baseline.map(|_| baselines.into_row(name).median),
    })
}

/// A row without what python-chess and shakmaty write differently: the order of the pockets, the halfmove clock
/// after a pawn's drop, and the `#` on a move that wins with no check.
fn comparable(variant: Variant, row: &str) -> String {
    let row = row.replace('#', "").replace("+,", ",");
    let Some((board, rest)) = row.split_once('[').filter(|_| variant == Variant::Crazyhouse) else {
        return row;
    };
    let fields: Vec<_> = rest.split(' ').collect();
    let mut pockets: Vec<_> = fields[0].chars().collect();
    pockets.sort_unstable();
    format!("{board} {pockets:?} {:?} {:?}", fields.get(1..4), fields.last())
}
