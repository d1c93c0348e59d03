//! The letters and figurines that stand for pieces.

use std::str::FromStr;

use fen_core::Role;

const ROLES: [Role; 6] =
    [Role::King, Role::Queen, Role::Rook, Role::Bishop, Role::Knight, Role::Pawn];

/// Another language's letters for king, queen, rook, bishop and knight. The default has none.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PieceLetters(Vec<String>);

impl FromStr for PieceLetters {
    type Err = &'static str;

    /// `KDTLS`, or with commas where a piece takes several letters: `Кр,Ф,Л,С,К`.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let letters: Vec<String> = if text.contains(',') {
            text.split(',').map(|letter| letter.trim().to_owned()).collect()
        } else {
            text.chars().map(|letter| letter.to_uppercase().collect()).collect()
        };
        let is_name = |name: &String| {
            name.chars().all(char::is_alphabetic)
                && name.chars().next().is_some_and(|first| !first.is_lowercase())
        };
        let repeats = (1..letters.len()).any(|at| letters[..at].contains(&letters[at]));
        if letters.len() != 5 || repeats || !letters.iter().all(is_name) {
            return Err(
                "expected five different capital letters, for king, queen, rook, bishop and knight",
            );
        }
        Ok(Self(letters))
    }
}

impl PieceLetters {
    /// Whether every English letter means what it does in English.
    pub fn keep_english(&self) -> bool {
        let is_reused = |name: &str, role| matches!(name.as_bytes(), [b] if Role::from_ascii(*b).is_some_and(|r| r != role));
        !self.0.iter().zip(ROLES).any(|(name, role)| is_reused(name, role))
    }

    /// The piece that `text` starts with, and the rest.
    pub fn strip<'a>(&self, text: &'a str) -> Option<(Role, &'a str)> {
        let own = self
            .0
            .iter()
            .zip(ROLES)
            .filter_map(|(name, role)| Some((role, text.strip_prefix(name)?)));
        own.min_by_key(|(_, rest)| rest.len()).or_else(|| strip_universal(text))
    }

    /// As [`Self::strip`] for what a pawn becomes, which may be a small letter.
    pub fn strip_promotion<'a>(&self, text: &'a str) -> Option<(Role, &'a str)> {
        let first = text.chars().next()?;
        let capital: String = first.to_uppercase().collect();
        let rest = &text[first.len_utf8()..];
        // UCI writes a rook as `r`, even where `R` is the king.
        [self.strip(text), self.strip(&capital).map(|(role, _)| (role, rest))]
            .into_iter()
            .chain([strip_universal(&capital)
                .filter(|_| first.is_lowercase())
                .map(|(role, _)| (role, rest))])
            .flatten()
            .find(|(role, _)| !matches!(role, Role::King | Role::Pawn))
    }
}

/// An English capital or a figurine of either colour.
fn strip_universal(text: &str) -> Option<(Role, &str)> {
    let first = text.chars().next()?;
    let role = match first {
        'A'..='Z' => Role::from_ascii(first as u8)?,
        '♔'..='♟' => ROLES[(first as usize - '♔' as usize) % 6],
        _ => return None,
    };
    Some((role, &text[first.len_utf8()..]))
}
