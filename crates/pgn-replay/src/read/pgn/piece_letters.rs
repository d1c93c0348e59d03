//! The letters and figurines that stand for pieces.

use std::fmt;

use fen_core::Role;

const ROLES: [Role; 6] =
    [Role::King, Role::Queen, Role::Rook, Role::Bishop, Role::Knight, Role::Pawn];

/// Another language's letters for king, queen, rook, bishop and knight: `KDTLS`, or with commas
/// where a piece takes several letters: `Кр,Ф,Л,С,К`. The default has only the English ones.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PieceLetters(Vec<String>);

impl fmt::Display for PieceLetters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() {
            return f.write_str("KQRBN");
        }
        let is_one_capital =
            |name: &String| name.chars().count() == 1 && *name == name.to_uppercase();
        f.write_str(&self.0.join(if self.0.iter().all(is_one_capital) { "" } else { "," }))
    }
}

impl PieceLetters {
    /// Returns `None` unless `text` has five different names that each start with a capital.
    pub(crate) fn parse(text: &str) -> Option<Self> {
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
        (letters.len() == 5 && !repeats && letters.iter().all(is_name)).then_some(Self(letters))
    }

    /// Whether every English letter means what it does in English.
    pub(crate) fn keep_english(&self) -> bool {
        self.0.iter().zip(ROLES).all(|(name, role)| match name.as_bytes() {
            &[letter] => Role::from_ascii(letter).is_none_or(|english| english == role),
            _ => true,
        })
    }

    /// Returns the piece that `text` starts with, and the rest of `text`. The longest name wins.
    pub(crate) fn strip<'a>(&self, text: &'a str) -> Option<(Role, &'a str)> {
        let named = self.0.iter().zip(ROLES);
        let own = named.filter_map(|(name, role)| Some((role, text.strip_prefix(name)?)));
        own.min_by_key(|(_, rest)| rest.len()).or_else(|| strip_universal(text))
    }

    /// Like [`Self::strip`], but for the piece that a pawn promotes to, which may be in lower case.
    pub(crate) fn strip_promotion<'a>(
        &self,
        text: &'a str,
        may_be_king: bool,
    ) -> Option<(Role, &'a str)> {
        let first = text.chars().next()?;
        let capital: String = first.to_uppercase().collect();
        let rest = &text[first.len_utf8()..];
        let as_capital = self.strip(&capital).map(|(role, _)| (role, rest));
        // UCI writes a rook as `r`, even in a language where `R` is the king.
        let as_uci = strip_universal(&capital).map(|(role, _)| (role, rest));
        [self.strip(text), as_capital, as_uci.filter(|_| first.is_lowercase())]
            .into_iter()
            .flatten()
            .filter(|&(role, _)| role != Role::Pawn && (role != Role::King || may_be_king))
            .min_by_key(|&(role, rest)| (rest.len(), role == Role::King))
    }
}

/// Strips an English capital or a figurine of either colour. These are understood in every
/// language.
fn strip_universal(text: &str) -> Option<(Role, &str)> {
    let first = text.chars().next()?;
    let role = match first {
        'A'..='Z' => Role::from_ascii(first as u8)?,
        '♔'..='♟' => ROLES[(first as usize - '♔' as usize) % 6],
        _ => return None,
    };
    Some((role, &text[first.len_utf8()..]))
}
