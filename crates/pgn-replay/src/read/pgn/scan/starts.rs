//! Finds where the words of movetext start, 64 bytes at a time and with no branch on what they are.
//!
//! Each kind of byte becomes a mask with one bit for each byte of a block, as in simdjson, and a few
//! operations on the masks give the starts. In the examples the lowest bit is on the left, as its
//! byte is in the text.
//!
//! ```text
//! text      1.e4 {a b} e5
//! comment   .....1111....   from `{` up to its `}`
//! word      1111.......11   neither white space, nor in a comment, nor a `}`
//! starts    1.1........1.   the first byte of a word, and the first after a run of dots
//! ```

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x64};

use super::Padded;

const BLOCK: usize = 64;
/// The most blocks in one batch. A batch also ends where a game is likely to, since what follows the
/// game would be scanned in vain.
const BLOCKS: usize = 32;
/// How many starts are stored at a time, whether or not a block has that many.
const GROUP: usize = 6;

/// Room for the starts of one batch. Each byte can be one.
pub type StartsBuffer = [u32; BLOCKS * BLOCK + GROUP];
pub const EMPTY_BUFFER: StartsBuffer = [0; _];

/// Gives the starts of the words from some offset on, batch by batch.
///
/// Outside comments, a quote or a control character other than white space also counts as a start,
/// and so does the end of the text. So every byte is white space, is in a comment, or is in a word.
pub struct WordStarts<'a> {
    text: &'a Padded<'a>,
    /// Whether each `{` and `}` counts as a start too.
    with_braces: bool,
    /// The offset of the next block.
    at: usize,
    /// The last bits of the previous block's masks.
    in_comment: u64,
    in_word: u64,
    after_dot: u64,
    /// Whether a brace was out of place. Nothing after it can be told from a comment.
    is_stuck: bool,
    /// Whether a comment may hold a tag, which could be the start of the next game.
    pub may_hide_tag: bool,
}

/// The masks of one block.
struct Masks {
    /// Spaces and all control characters.
    blanks: u64,
    line_feeds: u64,
    dots: u64,
    opens: u64,
    closes: u64,
    /// Quotes, and the control characters that are not white space.
    stops: u64,
}

impl Masks {
    #[inline(always)]
    fn of(simd: impl Simd, block: &[u8; BLOCK]) -> Self {
        let bytes = u8x64::from_slice(simd, block);
        let blanks = bytes.simd_le(b' ');
        let spaces = bytes.simd_eq(b' ')
            | bytes.simd_eq(b'\n')
            | bytes.simd_eq(b'\r')
            | bytes.simd_eq(b'\t');
        Self {
            blanks: blanks.to_bitmask(),
            line_feeds: bytes.simd_eq(b'\n').to_bitmask(),
            dots: bytes.simd_eq(b'.').to_bitmask(),
            opens: bytes.simd_eq(b'{').to_bitmask(),
            closes: bytes.simd_eq(b'}').to_bitmask(),
            stops: (bytes.simd_eq(b'"') | blanks ^ spaces).to_bitmask(),
        }
    }
}

impl<'a> WordStarts<'a> {
    pub fn new(text: &'a Padded<'a>, at: usize, with_braces: bool) -> Self {
        Self {
            text,
            with_braces,
            at,
            in_comment: 0,
            in_word: 0,
            after_dot: 0,
            is_stuck: false,
            may_hide_tag: false,
        }
    }

    /// The starts in the next few blocks, which may be none. Returns `None` after a brace that is
    /// out of place, or after the end of the text.
    pub fn next_batch<'b>(&mut self, buffer: &'b mut StartsBuffer) -> Option<&'b [u32]> {
        self.next_batch_on(Level::new(), buffer)
    }

    fn next_batch_on<'b>(
        &mut self,
        level: Level,
        buffer: &'b mut StartsBuffer,
    ) -> Option<&'b [u32]> {
        if self.is_stuck || self.at > self.text.text.len() {
            return None;
        }
        let len = dispatch!(level, simd => self.fill(simd, buffer));
        Some(&buffer[..len])
    }

    #[inline(always)]
    fn fill(&mut self, simd: impl Simd, buffer: &mut StartsBuffer) -> usize {
        let braces = if self.with_braces { u64::MAX } else { 0 };
        let Self { text, mut at, mut in_comment, mut in_word, mut after_dot, .. } = *self;
        let mut len = 0;
        for _ in 0..BLOCKS {
            let Masks { blanks, line_feeds, dots, opens, closes, stops } =
                Masks::of(simd, text.at(at));
            // Subtracting a `{` from its `}` borrows through every bit between them, as 1000 - 1 is
            // 0111. A comment that is already open acts as a `{` at the first byte.
            let comment = closes.wrapping_sub(opens).wrapping_sub(in_comment);
            // If the braces alternate, a comment begins at each `{` and nowhere else.
            let misplaced = opens ^ (comment & !(comment << 1 | in_comment));
            let word = !(blanks | comment | closes);
            let continued = (word << 1 | in_word) & (dots | !(dots << 1 | after_dot));
            let mut starts = word & !continued | (opens | closes) & braces;
            let is_last = stops | misplaced != 0;
            if is_last {
                starts |= stops & !comment;
                // Subtracting 1 sets the bits below the first misplaced brace, or all if there is none.
                starts &= misplaced.wrapping_sub(1) & !misplaced;
                self.is_stuck = misplaced != 0;
                self.may_hide_tag |= stops & comment != 0;
            }
            len = store(starts, at as u32, buffer, len);
            in_comment = comment >> 63;
            in_word = word >> 63;
            after_dot = dots >> 63;
            at += BLOCK;
            // A quote is most likely in the next game's first tag. Where games have no tags, an empty
            // line stands between them, or a line starts with `1.`.
            if is_last || (line_feeds << 1 & line_feeds | line_feeds << 2 & dots) != 0 {
                break;
            }
        }
        *self = Self { at, in_comment, in_word, after_dot, ..*self };
        len
    }
}

/// Stores the offset of each bit of `starts` in `buffer` from `len` on, and returns the new length.
/// It stores whole groups, so that the number of rounds seldom varies and the CPU can predict it.
#[inline(always)]
fn store(mut starts: u64, block: u32, buffer: &mut StartsBuffer, mut len: usize) -> usize {
    let new_len = len + starts.count_ones() as usize;
    loop {
        for slot in &mut buffer[len..len + GROUP] {
            *slot = block + starts.trailing_zeros();
            // This clears the lowest bit that is set.
            starts &= starts.wrapping_sub(1);
        }
        if starts == 0 {
            return new_len;
        }
        len += GROUP;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn byte_by_byte(text: &[u8], with_braces: bool) -> Vec<u32> {
        let (mut starts, mut in_comment, mut last) = (Vec::new(), false, b' ');
        for (at, &byte) in (0..).zip(text.iter().chain(&[0])) {
            let is_start = match byte {
                b'{' | b'}' if in_comment != (byte == b'}') => break,
                b'{' | b'}' => {
                    in_comment = !in_comment;
                    with_braces
                }
                _ if in_comment => false,
                b' ' | b'\n' | b'\r' | b'\t' => false,
                ..b' ' | b'"' => true,
                _ => last <= b' ' || last == b'}' || (last == b'.' && byte != b'.'),
            };
            starts.extend(is_start.then_some(at));
            last = byte;
        }
        starts
    }

    #[test]
    fn the_masks_find_what_a_loop_over_the_bytes_finds() {
        let mut rng = fastrand::Rng::with_seed(1);
        let pieces = [" ", " ", "\r\n", "\t", "e4", "12.", "...", "é", "{}", "{ a. b }", "(", "x"];
        for round in 0..2000 {
            let mut text = Vec::new();
            for _ in 0..rng.usize(..700) {
                match rng.u16(..1500) {
                    0..3 => text.push(rng.u8(..)),
                    3 => text.push(rng.choice(*b"{}\"\0").unwrap()),
                    4 => text.extend(format!("{{{}}}", "a ".repeat(rng.usize(..700))).bytes()),
                    5 => text.extend("{}".repeat(600).bytes()),
                    _ => text.extend(rng.choice(pieces).unwrap().bytes()),
                }
            }
            for level in [Level::new(), Level::baseline()] {
                let (padded, with_braces) = (Padded::new(&text), round % 2 == 0);
                let mut words = WordStarts::new(&padded, 0, with_braces);
                let (mut found, mut buffer) = (Vec::<u32>::new(), EMPTY_BUFFER);
                while let Some(batch) = words.next_batch_on(level, &mut buffer) {
                    found.extend(batch.iter().filter(|&&at| at as usize <= text.len()));
                }
                assert_eq!(byte_by_byte(&text, with_braces), found, "{}", text.escape_ascii());
            }
        }
    }
}
