//! A fast path for the comments in Lichess's database. Their form is fixed, so they can be read
//! without searching for brackets or parsing a float.

use super::commands::{Commands, Score};
use super::time;

/// Reads ` [%clk 0:03:00] `, alone or after ` [%eval -0.35]`. For any other comment it leaves
/// `commands` unchanged and returns `None`, so that the caller can use the general parser.
#[inline(always)]
pub fn read(comment: &[u8], commands: &mut Commands) -> Option<()> {
    let (front, last) = comment.split_last_chunk::<16>()?;
    let clock =
        time::usual_clock(*last.strip_prefix(b" [%clk ")?.strip_suffix(b"] ")?.as_array()?)?;
    if !front.is_empty() {
        commands.eval = Some(Score::Centipawns(centipawns(front)?));
    }
    commands.clock = Some(clock);
    Some(())
}

/// Reads ` [%eval -0.35]`, with one or two digits on each side of the point.
#[inline(never)]
fn centipawns(command: &[u8]) -> Option<i32> {
    let pawns = command.strip_prefix(b" [%eval ")?.strip_suffix(b"]")?;
    let (sign, pawns) = pawns.strip_prefix(b"-").map_or((1, pawns), |pawns| (-1, pawns));
    let digits = match *pawns {
        [a, b'.', b, c] => [b'0', a, b, c],
        [a, b'.', b] => [b'0', a, b, b'0'],
        [a, b, b'.', c, d] => [a, b, c, d],
        [a, b, b'.', c] => [a, b, c, b'0'],
        _ => return None,
    };
    let add = |sum, digit: u8| digit.is_ascii_digit().then(|| 10 * sum + i32::from(digit - b'0'));
    Some(sign * digits.into_iter().try_fold(0, add)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(comment: &str) -> (Option<()>, Option<Score>, Option<i64>) {
        let mut commands = Commands::default();
        (read(comment.as_bytes(), &mut commands), commands.eval, commands.clock)
    }

    #[test]
    fn an_evaluation_is_what_a_float_would_give() {
        for centipawns in -9999..=9999 {
            let pawns = f64::from(centipawns) / 100.0;
            let expected = (Some(()), Score::from_pawns(pawns), Some(61 * time::SECOND));
            assert_eq!(values(&format!(" [%eval {pawns:?}] [%clk 0:01:01] ")), expected);
        }
    }

    #[test]
    fn any_other_comment_is_left_whole() {
        for front in [" [%eval #3]", " [%eval 0.x]", " [%eval 1.234]", " [%eval --1.2]", "good"] {
            assert_eq!(values(&format!("{front} [%clk 0:01:01] ")), (None, None, None));
        }
        assert_eq!(values(" [%eval 0.1] [%clk 0:01:0x] "), (None, None, None));
    }
}
