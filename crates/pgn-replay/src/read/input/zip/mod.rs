//! Lists the members of a zip archive that should be read.
//!
//! [`Contents::of`] takes the list from the archive's central directory. If the directory is
//! missing or does not describe the whole file, `salvage.rs` recovers the list instead. Either way
//! the result is a list of [`Member`]s, each of which can be opened as a reader.

mod member;
mod salvage;

use std::io::{self, BufReader, Read, Seek};

use zip::read::{ArchiveOffset, Config};
use zip::result::ZipResult;
use zip::unstable::read::ZipIterable;

use super::InputFormat;
use member::Member;

pub struct Contents {
    /// The members to read, in order.
    pub members: Vec<Member>,
    /// The damage to the archive, if members may be missing from the list.
    pub damage: Option<io::Error>,
}

impl Contents {
    pub fn of<R: Read + Seek>(file: &mut BufReader<R>, format: InputFormat) -> Self {
        let Self { mut members, damage } = match own_directory(file) {
            Some(members) => Self { members, damage: None },
            None => salvage::read_headers(file),
        };
        members.retain(|member| is_users_file(&member.name));
        // If the archive has just one member, that must be the one the user means, whatever its
        // name.
        if members.len() > 1 {
            members.retain(|member| format.is_file_name(&member.name));
        }
        Self { members, damage }
    }
}

/// Whether `path` is neither a folder nor metadata that macOS adds beside the user's files.
fn is_users_file(path: &str) -> bool {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
    let is_from_macos = name == ".DS_Store"
        || name.starts_with("._")
        || path.split(['/', '\\']).any(|folder| folder == "__MACOSX");
    !name.is_empty() && !is_from_macos
}

/// The members that the file's last directory lists, provided that it describes the whole file. The
/// last directory could instead belong to a nested or an appended archive, whose offsets count from
/// a different start. The result is then `None`.
fn own_directory(file: &mut (impl Read + Seek)) -> Option<Vec<Member>> {
    let last = read_directory(file, ArchiveOffset::Detect).ok()?;
    let starts = |members: &[Member]| members.iter().map(|member| member.start).collect::<Vec<_>>();
    let is_own = starts(&last).contains(&0)
        || read_directory(file, ArchiveOffset::Known(0))
            .is_ok_and(|own| starts(&own) == starts(&last));
    is_own.then_some(last)
}

/// The directory's members in name order. Unlike `ZipArchive`, `ZipIterable` keeps members that
/// share a name.
fn read_directory(
    file: &mut (impl Read + Seek),
    archive_offset: ArchiveOffset,
) -> ZipResult<Vec<Member>> {
    let mut archive = ZipIterable::try_new(file, Config { archive_offset })?;
    let members = archive.files()?.map(|entry| Ok(Member::new(&entry?)));
    let mut members: Vec<Member> = members.collect::<ZipResult<_>>()?;
    members.sort_by(|one, other| one.name.split('/').cmp(other.name.split('/')));
    Ok(members)
}
