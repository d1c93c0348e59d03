//! What a run reads of each input: all of it, or with `--shard` its share.
//!
//! The files count as one run of bytes, of which each shard has an equal range. A file that lies in the
//! ranges of several is cut where they meet. If it can't be, they deal out its games in the same proportions.
//! Of Parquet, whose rows are counted in its footer, each takes its proportion as one run of rows.

use std::{fs::File, ops::Range};

use super::Plan;
use crate::{
    error::{At, Error, Result},
    options::ShardId,
    query::columns::Need,
    read::{
        chunk::ShardCutter,
        input::{Deal, FileRange, InputFormat, Location},
    },
};

pub struct Portion {
    pub location: Location,
    pub extent: Extent,
}

pub enum Extent {
    All,
    /// The games that start in a range of the file, which ends at `size`.
    Bytes {
        range: FileRange,
        size: u64,
        is_zstd: bool,
    },
    Games(Deal),
}

impl Portion {
    /// How many bytes of it are read, where that is known.
    pub fn size(&self) -> Option<u64> {
        match &self.extent {
            Extent::Bytes { range: FileRange { range, .. }, .. } => Some(range.end - range.start),
            Extent::All | Extent::Games(_) => self.location.size(),
        }
    }
}

/// The portions that are not empty, in input order.
pub fn of(plan: &Plan, inputs: Vec<Location>) -> Result<Vec<Portion>> {
    let Some(shard) = plan.options.shard_of_several() else {
        return Ok(inputs
            .into_iter()
            .map(|location| Portion { location, extent: Extent::All })
            .collect());
    };
    // Some files, such as those in /proc, have text though their size is 0.
    let sizes: Vec<_> = inputs.iter().map(|input| input.size().filter(|&size| size > 0)).collect();
    let shares = Shares { total: sizes.iter().flatten().sum(), count: shard.count };
    let (mut portions, mut start) = (Vec::new(), 0);
    for (location, size) in inputs.into_iter().zip(sizes) {
        let Some(size) = size else {
            let ShardId { index, count } = shard;
            let deal = Deal::new(index.into()..u64::from(index) + 1, count.into());
            portions.push(Portion { location, extent: Extent::Games(deal) });
            continue;
        };
        // Every shard checks every file, so that all refuse or none does.
        if plan.needs(Need::Line)
            && shares.divides(start..start + size)
            && cutter(plan, &location)?.is_some()
        {
            let message =
                format!("can't be known, since --shard cuts {}; use 'game_key'", location.name());
            return Err(Error::column("line", message));
        }
        let [from, to] = [shard.index, shard.index + 1]
            .map(|index| shares.start_of(index).saturating_sub(start).min(size));
        let extent = extent_of(plan, &location, from..to, size)?;
        portions.extend(extent.map(|extent| Portion { location, extent }));
        start += size;
    }
    Ok(portions)
}

/// `own` is the shard's range of the file, before it is moved to where the file can be cut.
fn extent_of(
    plan: &Plan,
    location: &Location,
    own: Range<u64>,
    size: u64,
) -> Result<Option<Extent>> {
    if own.is_empty() || own == (0..size) {
        return Ok((!own.is_empty()).then_some(Extent::All));
    }
    let Some((mut cutter, file)) = cutter(plan, location)? else {
        return Ok(Some(Extent::Games(Deal::new(own, size))));
    };
    let mut cut_from = |offset| cutter.cut_from(offset).at(location.name());
    let range = cut_from(own.start)?..cut_from(own.end)?;
    Ok((!range.is_empty()).then(|| Extent::Bytes {
        range: file.part(range),
        size,
        is_zstd: cutter.is_zstd(),
    }))
}

/// `None` if the input can't be cut.
fn cutter(plan: &Plan, location: &Location) -> Result<Option<(ShardCutter<File>, FileRange)>> {
    // In some encodings, a byte can't be understood without those before it.
    let (Location::File { path, .. }, None, InputFormat::Pgn) =
        (location, plan.encoding, plan.listed_format())
    else {
        return Ok(None);
    };
    let open = || {
        let file = File::open(path)?;
        Ok::<_, std::io::Error>(
            ShardCutter::new(file.try_clone()?)?.zip(Some(FileRange::whole(file))),
        )
    };
    open().at(path.display())
}

/// So many bytes, in so many equal ranges.
struct Shares {
    total: u64,
    count: u32,
}

impl Shares {
    fn start_of(&self, index: u32) -> u64 {
        (u128::from(self.total) * u128::from(index)).div_ceil(self.count.into()) as u64
    }

    /// Whether these bytes lie in more than one range.
    fn divides(&self, bytes: Range<u64>) -> bool {
        let index_of =
            |byte: u64| u128::from(byte) * u128::from(self.count) / u128::from(self.total);
        index_of(bytes.start) != index_of(bytes.end - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_is_divided_just_where_a_share_starts() {
        for (total, count) in [(10, 3), (3, 10), (12, 4)] {
            let shares = Shares { total, count };
            let starts: Vec<_> = (0..=count).map(|index| shares.start_of(index)).collect();
            assert_eq!((starts[0], starts[count as usize]), (0, total));
            for byte in 1..total {
                assert_eq!(shares.divides(byte - 1..byte + 1), starts.contains(&byte));
            }
        }
    }
}
