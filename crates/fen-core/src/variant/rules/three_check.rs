//! Three-check: the third check wins.

use super::{VariantRules, read_bytes};
use crate::{
    Color, Fen, FenError, Options, Role,
    variant::{End, Ending, Played, Position, Violation, pieces::Pieces, position::Extras},
};

pub struct ThreeCheck;

impl VariantRules for ThreeCheck {
    const HAS_STANDARD_STEPS: bool = true;

    fn read_fen(text: &[u8], options: Options, extras: &mut Extras) -> Result<Fen, FenError> {
        let Some(plus) = text.iter().position(|&byte| byte == b'+') else {
            extras.checks = [3, 3];
            return Fen::from_ascii(text, options);
        };
        let is_space = |byte: &u8| *byte == b' ';
        // Cut out the field that holds the `+`, together with the space before it.
        let field_start = text[..plus].iter().rposition(is_space).unwrap_or(0);
        let (before, rest) = text.split_at(field_start);
        let field_len = 1 + rest[1..].iter().take_while(|byte| !is_space(byte)).count();
        let (field, after) = rest.split_at(field_len);
        let is_fifth_field = before.split(is_space).count() == 4;
        extras.checks = match *field {
            [b' ', white @ b'0'..=b'3', b'+', black @ b'0'..=b'3'] if is_fifth_field => {
                [white - b'0', black - b'0']
            }
            // Lichess counts the checks that have been given.
            [b' ', b'+', white @ b'0'..=b'3', b'+', black @ b'0'..=b'3'] if after.is_empty() => {
                [b'3' - white, b'3' - black]
            }
            _ => return Err(Violation::CheckCounts.into()),
        };
        if extras.checks == [0, 0] || after.contains(&b'+') {
            return Err(Violation::CheckCounts.into());
        }
        read_bytes(before.iter().chain(after).copied(), options)
    }

    #[inline]
    fn write_extras(
        position: &Position,
        out: &mut [u8; Position::BUFFER_LEN],
        len: usize,
    ) -> usize {
        let [white, black] = position.extras.checks;
        out[len..][..4].copy_from_slice(&[b' ', b'0' + white, b'+', b'0' + black]);
        len + 4
    }

    #[inline]
    fn record(position: &mut Position, _: Played) {
        let mover = !position.board().turn;
        let is_check = position.is_check();
        position.extras.checks[mover as usize] -= u8::from(is_check);
    }

    #[inline]
    fn end(_: &Pieces, extras: &Extras) -> Option<End> {
        match extras.checks {
            [0, _] => Some(Ending::ThirdCheck.won_by(Color::White)),
            [_, 0] => Some(Ending::ThirdCheck.won_by(Color::Black)),
            _ => None,
        }
    }

    /// Any piece other than a king can give check, so only two bare kings are insufficient.
    fn is_insufficient_material(pieces: &Pieces, _: &Extras) -> bool {
        pieces.occupied == pieces.both(Role::King)
    }
}
