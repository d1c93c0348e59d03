//! Decides whether two games have the same players, however their names are spelled.

use xxhash_rust::xxh3::xxh3_64;

use crate::hashes::PrehashedMap;
use crate::meter::table_bytes;

/// Later words of a name are not compared, which bounds the work for each game.
const MAX_WORDS: usize = 12;
/// The names that stand for an unknown player, without their punctuation.
const UNKNOWN: [&str; 4] = ["", "nn", "unknown", "anonymous"];

/// One trait of a name, as a hash. Two names match if they share a `Whole` or a `Word`. The others
/// only help to tell two players with one surname apart.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum NameToken {
    Whole,
    /// A word of three or more letters.
    Word,
    ShortWord,
    Initial,
}

impl NameToken {
    /// The hash of `text`, with the kind of token in its top two bits. Sorting the hashes therefore
    /// sorts them by kind.
    fn hash(self, text: &str) -> u64 {
        (self as u64) << 62 | xxh3_64(text.as_bytes()) >> 2
    }

    fn is_kind_of(self, hash: u64) -> bool {
        hash >> 62 == self as u64
    }
}

/// The number of a name in [`PlayerNames`].
pub type NameId = u32;

/// Every different name of the input, as the hashes of its tokens.
#[derive(Default)]
pub struct PlayerNames {
    /// The number of each name, by the hash of its text.
    ids: PrehashedMap<u64, NameId>,
    /// The sorted tokens of one name after another.
    tokens: Vec<u64>,
    /// Where each name ends in `tokens`.
    ends: Vec<usize>,
}

impl PlayerNames {
    /// Returns `None` for an unknown name, which matches no other.
    pub fn add(&mut self, name: &str) -> Option<NameId> {
        let id = *self.ids.entry(xxh3_64(name.as_bytes())).or_insert_with(|| {
            self.tokens.extend(tokens_of(name));
            self.ends.push(self.tokens.len());
            (self.ends.len() - 1) as NameId
        });
        (!self.tokens(id).is_empty()).then_some(id)
    }

    pub fn bytes(&self) -> usize {
        table_bytes(&self.ids) + size_of_val(&self.tokens[..]) + size_of_val(&self.ends[..])
    }

    fn tokens(&self, id: NameId) -> &[u64] {
        let start = id.checked_sub(1).map_or(0, |previous| self.ends[previous as usize]);
        &self.tokens[start..self.ends[id as usize]]
    }

    /// The hashes of which a matching name shares at least one.
    pub fn keys(&self, id: NameId) -> &[u64] {
        let tokens = self.tokens(id);
        &tokens[..tokens.partition_point(|&hash| hash >> 62 <= NameToken::Word as u64)]
    }

    /// Whether two games, each with its White and its Black, may have the same players.
    pub fn match_up(&self, one: [NameId; 2], other: [NameId; 2]) -> bool {
        let shares_key = |side: usize| {
            self.keys(one[side]).iter().any(|key| self.keys(other[side]).contains(key))
        };
        shares_key(0)
            && shares_key(1)
            && self.fit(one, other) >= self.fit(one, [other[1], other[0]])
    }

    /// How well the names fit side by side. Equal names count most, then shared words, and then
    /// shared initials.
    fn fit(&self, one: [NameId; 2], other: [NameId; 2]) -> [usize; 3] {
        let mut fit = [0; 3];
        for (one, other) in one.into_iter().zip(other) {
            let shared = |kind: NameToken| {
                let of_kind = self.tokens(one).iter().filter(|&&hash| kind.is_kind_of(hash));
                of_kind.filter(|hash| self.tokens(other).contains(hash)).count()
            };
            fit[0] += shared(NameToken::Whole).min(1);
            fit[1] += shared(NameToken::Word) + shared(NameToken::ShortWord);
            fit[2] += shared(NameToken::Initial);
        }
        fit
    }
}

fn tokens_of(name: &str) -> Vec<u64> {
    let plain = deunicode::deunicode_with_tofu(name, "").to_ascii_lowercase();
    let mut words: Vec<_> =
        plain.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let joined = words.concat();
    if UNKNOWN.contains(&joined.as_str()) {
        return Vec::new();
    }
    let mut tokens = vec![NameToken::Whole.hash(&joined)];
    for word in words.iter().take(MAX_WORDS) {
        let letters = word.bytes().filter(u8::is_ascii_alphabetic).count();
        tokens.push(if letters >= 3 { NameToken::Word } else { NameToken::ShortWord }.hash(word));
        tokens.push(NameToken::Initial.hash(&word[..1]));
    }
    // A name such as `Li, Bo` has no long word to share with the same name in another order.
    if !tokens.iter().any(|&hash| NameToken::Word.is_kind_of(hash)) {
        words.sort_unstable();
        tokens.push(NameToken::Whole.hash(&words.join(" ")));
    }
    tokens.sort_unstable();
    tokens.dedup();
    tokens
}

#[cfg(test)]
mod tests {
    use super::*;

    fn match_up(one: [&str; 2], other: [&str; 2]) -> bool {
        let mut names = PlayerNames::default();
        let ids: Option<Vec<_>> =
            one.into_iter().chain(other).map(|name| names.add(name)).collect();
        ids.is_some_and(|ids| names.match_up([ids[0], ids[1]], [ids[2], ids[3]]))
    }

    #[test]
    fn names_match_if_they_are_equal_or_share_a_long_word() {
        for (one, other, is_match) in [
            ("North, A.", "Anna North", true),
            ("NÖRTH", "no\u{308}rth,a", true),
            ("Høst-Łuk", "Luk", true),
            ("O'North", "ONorth", true),
            ("Li, Bo", "bo li", true),
            ("Li, Bo", "Li, An", false),
            ("North, A.", "South, A.", false),
            ("north12", "north21", false),
            ("Al 2000", "Bo 2000", false),
            ("?", "?", false),
            ("N.N.", "NN", false),
        ] {
            assert_eq!(match_up([one, "West"], [other, "West"]), is_match, "{one} and {other}");
        }
    }

    #[test]
    fn names_do_not_match_if_they_fit_better_with_the_colours_swapped() {
        let sisters = ["North, Anna", "North, Berta"];
        assert!(
            match_up(sisters, ["A. North", "B. North"]) && match_up(sisters, ["North", "North"])
        );
        assert!(!match_up(sisters, ["B. North", "A. North"]));
        assert!(!match_up(sisters, ["Berta North", "Anna North"]));
        assert!(!match_up(["Engine 15", "Engine 16"], ["Engine 16", "Engine 15"]));
    }
}
