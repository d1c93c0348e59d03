//! Remembers what pgn-reader has made of each word, so that it seldom parses one twice.
//!
//! Games differ, but they are written with a few thousand words. A move has at most seven bytes, so
//! a word is one `u64`, and looking it up takes a multiplication and a comparison.

use fen_core::variant::San;

use super::san;

/// The bytes of a word, with the first as the lowest, and zeros after them.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Word(u64);

impl Word {
    /// The most bytes that a move has, as in `exd8=Q+`.
    pub const MAX_LEN: usize = 7;
    /// No word equals this, since none holds a space.
    const NONE: Self = Self(b' ' as u64);

    /// The first `len` of `bytes`, which must be no more than [`Self::MAX_LEN`].
    pub fn new(bytes: &[u8; 8], len: usize) -> Self {
        Self(u64::from_le_bytes(*bytes) & ((1 << (8 * len)) - 1))
    }

    /// The bytes before the first space or control character, or all eight if there is none.
    ///
    /// Subtracting 0x21 from each byte sets the top bit of those that were smaller. A borrow may
    /// spoil later bytes, but only the first matters:
    ///
    /// ```text
    /// bytes    4e 66 33 20 4e …   `Nf3 N…`
    /// blanks   00 00 00 80 00 …
    /// kept     ff ff ff 00 00 …
    /// ```
    #[inline(always)]
    pub fn before_blank(bytes: &[u8; 8]) -> Self {
        const ONES: u64 = u64::MAX / 255;
        let bytes = u64::from_le_bytes(*bytes);
        let blanks = bytes.wrapping_sub(ONES * 0x21) & !bytes & (ONES * 0x80);
        let first = blanks & blanks.wrapping_neg();
        let kept = (first >> 7).wrapping_sub(1);
        Self(bytes & kept)
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        8 - self.0.leading_zeros() as usize / 8
    }

    fn parse(self) -> Option<San> {
        san::parse(&self.0.to_le_bytes()[..self.len()])
    }
}

/// A cache of the words that are moves. Each word has one slot, and is pushed to the slot beside
/// that when another word needs it. The usual size takes 256 KiB.
pub struct KnownWords<const SLOTS: usize = 16_384>(Box<[(Word, San); SLOTS]>);

impl<const SLOTS: usize> Default for KnownWords<SLOTS> {
    fn default() -> Self {
        let slots = vec![(Word::NONE, San::NULL); SLOTS];
        Self(slots.try_into().expect("the lengths are equal"))
    }
}

impl<const SLOTS: usize> KnownWords<SLOTS> {
    /// Multiplying by 2⁶⁴ over the golden ratio mixes every byte of the word into the top bits.
    #[inline(always)]
    fn slot_of(word: Word) -> usize {
        (word.0.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOTS.ilog2())) as usize
    }

    /// The word's move, if the word is in its own slot.
    #[inline(always)]
    pub fn get(&self, word: Word) -> Option<&San> {
        let (known, san) = &self.0[Self::slot_of(word)];
        (*known == word).then_some(san)
    }

    /// The word's move, or `None` if it is not one. Afterwards [`Self::get`] finds a move too.
    pub fn parse(&mut self, word: Word) -> Option<San> {
        let slot = Self::slot_of(word);
        let beside = slot ^ 1;
        if self.0[slot].0 != word {
            if self.0[beside].0 != word {
                let san = word.parse()?;
                if self.0[slot].0 == Word::NONE {
                    self.0[slot] = (word, san);
                    return Some(san);
                }
                self.0[beside] = (word, san);
            }
            self.0.swap(slot, beside);
        }
        Some(self.0[slot].1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn word_of(text: &[u8]) -> Word {
        Word::before_blank([text, b" 12. Nf3"].concat().first_chunk().unwrap())
    }

    /// Moves of every form, and words that are nearly moves.
    fn random_word(rng: &mut fastrand::Rng) -> String {
        let parts = [
            "|||N|B|R|Q|K|P|S|O-O|O-O-O",
            "||||a|h|1|b2|@",
            "|||x|-",
            "e4|d5|a8|h1|c3|e9|",
            "||||||=Q|=K|N",
            "||||+|#|++",
        ];
        parts.map(|part| rng.choice(part.split('|').collect::<Vec<_>>()).unwrap()).concat()
    }

    fn assert_never_changes_a_result<const SLOTS: usize>() {
        let (mut rng, mut known) = (fastrand::Rng::with_seed(1), KnownWords::<SLOTS>::default());
        let mut moves = 0;
        for _ in 0..20_000 {
            let text = random_word(&mut rng);
            let word = word_of(text.as_bytes());
            if text.len() > Word::MAX_LEN {
                assert_eq!(known.get(word), None, "{text}");
                continue;
            }
            let expected = san::parse(text.as_bytes());
            assert!(known.get(word).is_none_or(|&san| Some(san) == expected), "{text}");
            assert_eq!(
                (known.parse(word), known.get(word).copied()),
                (expected, expected),
                "{text}"
            );
            if let Some(san) = expected {
                assert_eq!(san.to_string(), text.trim_matches(['P', '+', '#']));
                moves += 1;
            }
        }
        assert!(moves > 3000, "{moves}");
    }

    #[test]
    fn the_table_never_changes_a_result_however_its_words_collide() {
        assert_never_changes_a_result::<2>();
        assert_never_changes_a_result::<64>();
        assert_never_changes_a_result::<16_384>();
    }

    #[test]
    fn a_word_ends_at_its_first_blank() {
        for (len, byte) in (0..8).flat_map(|len| (0..=255).map(move |byte| (len, byte))) {
            let mut bytes = *b"!a\x7f\x80\xa0\xff#!";
            bytes[len] = byte;
            let whole = Word(u64::from_le_bytes(bytes));
            let expected = if byte <= b' ' { Word::new(&bytes, len) } else { whole };
            assert_eq!(Word::before_blank(&bytes), expected);
        }
    }
}
