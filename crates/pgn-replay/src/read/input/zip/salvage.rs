//! Recovers the members of a zip archive that has no usable directory, by following their local
//! headers. All salvage of zip archives lives in this file. It exists because released behaviour
//! must be kept, and it is closed to additions: fix its bugs, but add no new cases.

use std::io::{self, BufReader, Read, Seek, SeekFrom};

use zip::ZipReadOptions;
use zip::read::read_zipfile_from_stream_with_options;
use zip::result::ZipResult;

use super::Contents;
use super::member::{Member, SizeAndCrc};

const MEMBER_SIGNATURE: u32 = u32::from_le_bytes(*b"PK\x03\x04");
const DIRECTORY_SIGNATURE: u32 = u32::from_le_bytes(*b"PK\x01\x02");
const DESCRIPTOR_SIGNATURE: u32 = u32::from_le_bytes(*b"PK\x07\x08");

/// Lists the members from the start of the file. The result always reports damage, because without
/// a directory there is no way to know that the list is complete.
pub fn read_headers<R: Read + Seek>(file: &mut BufReader<R>) -> Contents {
    let mut members = Vec::new();
    let mut read_all = || -> ZipResult<()> {
        file.rewind()?;
        loop {
            match read_header(file)? {
                Some(member) => members.push(member),
                None if find_joined_archive(file)? => {}
                None => return Ok(()),
            }
        }
    };
    let damage = match read_all() {
        Err(error) if !matches!(file.read(&mut [0]), Ok(0)) => io::Error::other(format!(
            "the archive has no directory, and is damaged after {} of its members: {error}",
            members.len()
        )),
        _ => io::ErrorKind::UnexpectedEof.into(),
    };
    Contents { members, damage: Some(damage) }
}

/// Skips a directory, and returns whether another member follows it.
fn find_joined_archive<R: Read + Seek>(file: &mut BufReader<R>) -> io::Result<bool> {
    // A sliding window of the last four bytes. Each enters at the top, so after `P K 03 04` the
    // window is 0x0403_4b50: the signature, read little-endian.
    let mut window = 0_u32;
    for byte in file.by_ref().bytes() {
        window = window >> 8 | u32::from(byte?) << 24;
        if window == MEMBER_SIGNATURE {
            return file.seek_relative(-4).map(|()| true);
        }
    }
    Ok(false)
}

/// Reads one local header, and seeks to the next. Returns `None` on reaching what is left of the
/// directory.
fn read_header<R: Read + Seek>(file: &mut BufReader<R>) -> ZipResult<Option<Member>> {
    let start = file.stream_position()?;
    // A member that was written as a stream has its size and CRC in a descriptor after its data.
    let options = ZipReadOptions::new().override_compressed_size(0);
    let Some(header) = read_zipfile_from_stream_with_options(file, options)? else {
        return Ok(None);
    };
    let mut member = Member::new(&header.entry());
    let is_streamed = header.flags().is_using_data_descriptor();
    drop(header);
    member.start = start;
    let data_start = member.seek_data(file)?;
    member.extent = match member.extent {
        Some(extent) if !is_streamed => {
            let end = data_start.saturating_add(extent.compressed_size);
            let file_len = file.seek(SeekFrom::End(0))?;
            file.seek(SeekFrom::Start(end.min(file_len)))?;
            (end <= file_len).then_some(extent)
        }
        _ => find_descriptor(file)?,
    };
    Ok(Some(member))
}

/// Skips a streamed member's data and its descriptor, and returns what the descriptor says.
///
/// A descriptor is a signature (which may be left out), the CRC, and the two sizes in 4 or 8 bytes
/// each. It is recognised by its compressed size being its own distance from the data's start.
///
/// The search slides a window of four 32-bit words over the bytes. With 5 bytes of data:
///
/// ```text
/// descriptor     bytes read   first   second   third   fourth
/// signature      5 + 12       data    PK 7 8   CRC     5
/// no signature   5 + 16       CRC     5        size    PK 3 4 or PK 1 2, the next header
/// ```
fn find_descriptor<R: Read + Seek>(file: &mut BufReader<R>) -> io::Result<Option<SizeAndCrc>> {
    // The last 16 bytes. Each enters at the top, so the words are little-endian, oldest first.
    let mut window = 0_u128;
    let mut found = None;
    for (byte, read) in file.by_ref().bytes().zip(1_u64..) {
        window = window >> 8 | u128::from(byte?) << 120;
        let [first, second, third, fourth] = [0, 32, 64, 96].map(|shift| (window >> shift) as u32);
        let extent_if_sized = |crc, size, len| {
            let compressed_size = read.checked_sub(len).filter(|&data| data as u32 == size)?;
            Some(SizeAndCrc { compressed_size, crc })
        };
        if found.is_none() && second == DESCRIPTOR_SIGNATURE {
            found = extent_if_sized(third, fourth, 12);
        } else if matches!(fourth, MEMBER_SIGNATURE | DIRECTORY_SIGNATURE) {
            found = found.or_else(|| extent_if_sized(first, second, 16));
            if found.is_some() {
                file.seek_relative(-4)?;
                break;
            }
        }
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_descriptor_is_found_by_its_distance_from_the_data() {
        // The data holds signatures, as a stored archive would.
        let data = b"PK\x07\x08 not this one PK\x03\x04 nor this";
        let (crc, len) = (0x1234_5678, data.len() as u32);
        for descriptor in [
            &[DESCRIPTOR_SIGNATURE, crc, len, 99][..],
            &[DESCRIPTOR_SIGNATURE, crc, len, 0, 99, 0],
            &[crc, len, 99],
        ] {
            let words =
                descriptor.iter().chain(&[MEMBER_SIGNATURE]).flat_map(|word| word.to_le_bytes());
            let bytes: Vec<u8> = data.iter().copied().chain(words).collect();
            let mut file = BufReader::new(io::Cursor::new(&bytes));
            let extent = find_descriptor(&mut file)
                .unwrap()
                .map(|extent| (extent.crc, extent.compressed_size));
            assert_eq!(extent, Some((crc, len.into())), "{descriptor:?}");
            assert_eq!(file.stream_position().unwrap(), bytes.len() as u64 - 4);
        }
    }
}
