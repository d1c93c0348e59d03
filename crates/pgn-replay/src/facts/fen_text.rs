//! Works on the text of a FEN whose variant and style are not known.

use fen_core::{Fen, FenError, Square, variant};

/// Reads the piece placement from the first field of a FEN, and ignores the other fields. It also
/// skips what Crazyhouse adds: the pockets, and the `~` after a promoted piece.
pub fn placement(text: &[u8]) -> Result<Fen, FenError> {
    let field = text.trim_ascii_start().split(|&byte| byte == b' ').next().unwrap_or_default();
    let ranks = without_pockets(field);
    let is_mark = |at: usize| ranks[at] == b'~' && at > 0 && b"NBRQnbrq".contains(&ranks[at - 1]);
    // Eight ranks take at most 71 bytes, so a field that is cut to 72 is still refused as too long.
    let letters = (0..ranks.len()).filter(|&at| !is_mark(at)).map(|at| ranks[at]).take(72);
    let mut fen = [0; Fen::BUFFER_LEN];
    let mut len = 0;
    for byte in letters.chain(*b" w - -") {
        fen[len] = byte;
        len += 1;
    }
    Fen::from_ascii(&fen[..len], Default::default())
}

/// Removes Crazyhouse pockets from the first field of a FEN, whether they are written in brackets
/// or as a ninth rank.
fn without_pockets(field: &[u8]) -> &[u8] {
    let (text, opening) = field.strip_suffix(b"]").map_or((field, b'/'), |text| (text, b'['));
    let pockets = text.iter().rev().take_while(|byte| b"PNBRQpnbrq-".contains(byte)).count();
    let ranks = text[..text.len() - pockets].strip_suffix(&[opening]);
    ranks.filter(|ranks| memchr::memchr_iter(b'/', ranks).count() == 7).unwrap_or(field)
}

/// Flips the board top to bottom and swaps the colours, as [`Fen::mirror`] does. The result has the
/// fields that `text` has, in the same style. Returns `None` if `text` is not a FEN or the start of
/// one.
pub fn mirror(text: &str) -> Option<String> {
    placement(text.as_bytes()).ok()?;
    let mut fields = text.split_ascii_whitespace();
    let mut mirrored = mirror_placement(fields.next()?);
    for (index, field) in fields.enumerate() {
        mirrored.push(' ');
        mirrored += &match (index, field) {
            (0, "w") => "b".into(),
            (0, "b") => "w".into(),
            (1 | 2, "-") => field.into(),
            (1, rights) if rights.chars().all(|right| "KQkqABCDEFGHabcdefgh".contains(right)) => {
                swap_owners(rights)
            }
            (2, name) => {
                let square = Square::from_ascii(name.as_bytes())?;
                Square::new(square.file(), 7 - square.rank())?.to_string()
            }
            (3..=5, counters) => mirror_counters(counters)?,
            _ => return None,
        };
    }
    Some(mirrored)
}

fn mirror_placement(field: &str) -> String {
    let (ranks, pockets) = field.split_at(without_pockets(field.as_bytes()).len());
    let flipped = ranks.rsplit('/').collect::<Vec<_>>().join("/");
    let pieces = pockets.trim_matches(['[', ']', '/']);
    flipped.chars().map(swap_case).collect::<String>()
        + &pockets.replacen(pieces, &swap_owners(pieces), 1)
}

/// Leaves a counter as it is, but swaps the two counts of checks in `3+2` or `+0+1`.
fn mirror_counters(field: &str) -> Option<String> {
    if !field.bytes().all(|byte| byte.is_ascii_digit() || byte == b'+') {
        return None;
    }
    let counts = field.trim_start_matches('+');
    let sign = &field[..field.len() - counts.len()];
    let swapped = counts.split_once('+').map(|(white, black)| format!("{sign}{black}+{white}"));
    Some(swapped.unwrap_or_else(|| field.into()))
}

/// Gives each of a list of castling rights or pieces to the other side, and puts White's first.
fn swap_owners(letters: &str) -> String {
    let (white, black): (String, String) =
        letters.chars().map(swap_case).partition(char::is_ascii_uppercase);
    white + &black
}

fn swap_case(letter: char) -> char {
    match letter.is_ascii_uppercase() {
        true => letter.to_ascii_lowercase(),
        false => letter.to_ascii_uppercase(),
    }
}

/// Whether `text` is a FEN of this position, in any style and with any counters.
pub fn is_fen_of(text: &[u8], position: &variant::Position) -> bool {
    let written = variant::Position::from_ascii(position.variant(), text, Default::default());
    written.is_ok_and(|written| {
        let [written, own] = [written.to_string(), position.to_string()];
        // The first two fields are the pieces and the side to move.
        written.split(' ').take(2).eq(own.split(' ').take(2))
    })
}

#[cfg(test)]
mod tests {
    use fen_core::Options;
    use fen_core::variant::{Position, Variant};

    use super::*;

    #[test]
    fn a_fen_with_other_pieces_on_the_same_squares_is_of_another_position() {
        let fen = "k7/8/8/8/8/8/1R6/K7 w - - 0 1";
        let position = Position::from_ascii(Variant::Standard, fen.as_bytes(), Options::default());
        let is_same = |text: &str| is_fen_of(text.as_bytes(), position.as_ref().unwrap());
        assert!(is_same(fen) && is_same(&fen.replace("0 1", "7 30")));
        for (old, new) in [("R", "Q"), ("R", "n"), (" w ", " b ")] {
            assert!(!is_same(&fen.replace(old, new)), "{new}");
        }
    }

    #[test]
    fn the_text_is_mirrored_as_the_position_is_in_every_variant() {
        let mut random = fastrand::Rng::with_seed(1);
        for variant in Variant::ALL.repeat(5) {
            let mut position = Position::start(variant, Options::default());
            for _ in 0..150 {
                assert_eq!(mirror(&position.to_string()), Some(position.mirror().to_string()));
                let Some(chosen) = random.choice(position.legal_moves().collect::<Vec<_>>()) else {
                    break;
                };
                position.play(chosen).unwrap();
            }
        }
    }

    #[test]
    fn other_spellings_stay_and_other_text_is_refused() {
        for (text, expected) in [
            ("4k3/8/8/8/8/8/8/4K2R", Some("4k2r/8/8/8/8/8/8/4K3")),
            ("4k3/8/8/8/8/8/8/4K2R/Qn w H", Some("4k2r/8/8/8/8/8/8/4K3/Nq b h")),
            ("4k3/8/8/8/8/8/8/4K3 w - - 0 1 +0+2", Some("4k3/8/8/8/8/8/8/4K3 b - - 0 1 +2+0")),
            ("4k3/8/8/8/8/8/8/4K3 w - - bm Ke2;", None),
            ("4k3/8/8/8/8/8/8/4K3 white", None),
            ("e4", None),
        ] {
            assert_eq!(mirror(text).as_deref(), expected, "{text}");
        }
    }
}
