//! Walks over two of Parquet's encodings without storing their numbers, of which a few bytes can
//! claim billions. The parquet crate does not export its own decoders.

/// Calls `found` with each run in the hybrid of run-length encoding and bit packing: its number, and
/// how often that occurs. It stops after `count` numbers, or where the bytes end.
pub fn for_each_run(mut bytes: &[u8], width: u32, mut count: u64, mut found: impl FnMut(u64, u64)) {
    while count > 0
        && let Some(header @ 1..) = varint(&mut bytes)
    {
        if header & 1 == 0 {
            let Some(number) = bytes.split_off(..width.div_ceil(8) as usize) else { return };
            let len = count.min(header >> 1);
            found(unpack(number, width, 0), len);
            count -= len;
        } else {
            let packed_len = (header >> 1).saturating_mul(width.into()).min(bytes.len() as u64);
            let (packed, rest) = bytes.split_at(packed_len as usize);
            count -= for_each_packed(packed, width, count, &mut found);
            bytes = rest;
        }
    }
}

/// Calls `found` with each of the first `count` numbers that `bytes` hold in `width` bits each, as a
/// run of one. Returns how many there were.
pub fn for_each_packed(
    bytes: &[u8],
    width: u32,
    count: u64,
    mut found: impl FnMut(u64, u64),
) -> u64 {
    let len = count.min(8 * bytes.len() as u64 / u64::from(width));
    (0..len).for_each(|index| found(unpack(bytes, width, index), 1));
    len
}

/// The number at `index` among those of `width` bits. The width is at most 32.
fn unpack(bytes: &[u8], width: u32, index: u64) -> u64 {
    let bit = index * u64::from(width);
    let around = bytes.iter().skip((bit / 8) as usize).take(width.div_ceil(8) as usize + 1);
    let bits = around.rfold(0, |bits, &byte| bits << 8 | u64::from(byte));
    bits >> (bit % 8) & ((1 << width) - 1)
}

/// Skips a list of lengths in the encoding `DELTA_BINARY_PACKED`, and returns the largest. Returns
/// `None` if the list claims more than `max_count` numbers, or is damaged.
pub fn skip_lengths(bytes: &mut &[u8], max_count: u64) -> Option<u64> {
    let [block_len, miniblocks, count] = [varint(bytes)?, varint(bytes)?, varint(bytes)?];
    let mut length = signed(varint(bytes)?);
    let mut largest = length;
    let miniblock_len = block_len.checked_div(miniblocks).filter(|_| count <= max_count)?;
    let mut left = count.saturating_sub(1);
    while left > 0 {
        let min_delta = signed(varint(bytes)?);
        for &width in bytes.split_off(..usize::try_from(miniblocks).ok()?)? {
            // A miniblock that holds no numbers takes no bytes, whatever its width.
            if left == 0 {
                break;
            }
            let bits = miniblock_len.checked_mul(width.into()).filter(|_| width <= 32)?;
            let deltas = bytes.split_off(..usize::try_from(bits / 8).ok()?)?;
            for index in 0..left.min(miniblock_len) {
                let delta = unpack(deltas, width.into(), index) as u32;
                length = length.wrapping_add(min_delta).wrapping_add(delta);
                largest = largest.max(length);
            }
            left = left.saturating_sub(miniblock_len);
        }
    }
    Some(largest.into())
}

/// Undoes the zigzag encoding. The result wraps round, as the sums of lengths do.
fn signed(number: u64) -> u32 {
    (number >> 1 ^ (number & 1).wrapping_neg()) as u32
}

fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let len = 1 + bytes.iter().take(10).position(|byte| byte & 0x80 == 0)?;
    Some(bytes.split_off(..len)?.iter().rfold(0, |value, byte| value << 7 | u64::from(byte & 0x7f)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The packed bytes are the example in Parquet's `Encodings.md`.
    #[test]
    fn runs_are_repeated_or_packed() {
        let mut runs = Vec::new();
        let bytes = [0x90, 3, 5, 3, 0b1000_1000, 0b1100_0110, 0b1111_1010];
        for_each_run(&bytes, 3, 207, |number, len| runs.push((number, len)));
        assert_eq!(runs, [(5, 200), (0, 1), (1, 1), (2, 1), (3, 1), (4, 1), (5, 1), (6, 1)]);
    }

    #[test]
    fn the_largest_length_is_found() {
        // The lengths 3, 1, 2 and 3 differ by -2, 1 and 1, which are stored as 0, 3 and 3.
        let mut bytes = &[8, 1, 4, 6, 3, 2, 0b0011_1100, 0, 99][..];
        assert_eq!((skip_lengths(&mut bytes, 4), bytes), (Some(3), &[99][..]));
        assert_eq!(skip_lengths(&mut &[8, 1, 4, 6, 4, 0][..], 4), Some(9));
        assert_eq!(skip_lengths(&mut &[8, 1, 5, 6, 4, 0][..], 4), None);
    }
}
