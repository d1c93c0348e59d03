//! Parses clocks and other lengths of time. They are kept as whole microseconds, so that
//! differences are exact.

pub const SECOND: i64 = 1_000_000;
pub const MINUTE: i64 = 60 * SECOND;
pub const HOUR: i64 = 60 * MINUTE;
pub const DAY: i64 = 24 * HOUR;

/// Reads a decimal number of `unit`s. The result is under 10⁹ seconds, so sums can't overflow.
pub fn in_units(text: &str, unit: i64) -> Option<i64> {
    let micros = decimal(text)? * unit as f64;
    (0.0..1e9 * SECOND as f64).contains(&micros).then_some(micros.round() as i64)
}

pub fn seconds(text: &str) -> Option<i64> {
    in_units(text, SECOND)
}

/// Reads `h:mm:ss` or `m:ss.f`, with a point or a comma before the fraction. `3:00` is refused,
/// because it is hours and minutes in some files, and minutes and seconds in others. `1:15:99` is
/// refused too, because its last field can't be seconds.
pub fn clock(text: &str) -> Option<i64> {
    if let Some(time) = text.as_bytes().try_into().ok().and_then(usual_clock) {
        return Some(time);
    }
    let whole = |field: &str| field.trim_ascii().parse::<u16>().map(i64::from).ok();
    let (front, last) = text.rsplit_once(':')?;
    let minutes = match front.split_once(':') {
        Some((hours, minutes)) => match (whole(hours)?, whole(minutes)?) {
            (hours, minutes) if hours > 0 && minutes >= 60 => return None,
            (hours, minutes) => hours * 60 + minutes,
        },
        None if last.trim_end_matches(['.', ',']).contains(['.', ',']) => whole(front)?,
        None => return None,
    };
    let last = last.trim_ascii();
    let seconds = seconds(last).or_else(|| seconds(&last.replace(',', ".")))?;
    // Exactly 60 is allowed, because a program that rounds 59.96 writes 60.0.
    (seconds <= MINUTE).then_some(minutes * MINUTE + seconds)
}

/// Fast path for Lichess's `h:mm:ss`, which is the form of nearly every clock. It checks and
/// converts all seven bytes at once, in a `u64`.
#[inline]
pub fn usual_clock(text: [u8; 7]) -> Option<i64> {
    let mut bytes = [0; 8];
    bytes[..7].copy_from_slice(&text);
    // The XOR turns `1:23:45` into the bytes 1, 0, 2, 3, 0, 4, 5. The addition then sets the top
    // bit of any byte that is out of range: over 9 for a digit, over 5 for the tens of minutes or
    // seconds, and over 0 for a colon.
    let digits = u64::from_le_bytes(bytes) ^ u64::from_le_bytes(*b"0:00:00\0");
    if (digits | (digits + 0x0076_7a7f_767a_7f76)) & 0x0080_8080_8080_8080 != 0 {
        return None;
    }
    // Multiply each byte by ten and add the next. In the example, that puts 23 in the third byte
    // and 45 in the sixth.
    let [_, _, minutes, _, _, seconds, ..] =
        (10 * digits + (digits >> 8)).to_le_bytes().map(i64::from);
    Some((3600 * i64::from(digits as u8) + 60 * minutes + seconds) * SECOND)
}

/// Like `str::parse`, but refuses `inf`, `nan` and exponents.
pub fn decimal(text: &str) -> Option<f64> {
    text.parse().ok().filter(|_| !text.bytes().any(|byte| byte.is_ascii_alphabetic()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_clock_takes_digits_and_colons_alone() {
        for (at, byte) in (0..7).flat_map(|at| (0..=255).map(move |byte| (at, byte))) {
            let mut text = *b"9:59:08";
            text[at] = byte;
            let fields: Vec<_> = text.split(|&byte| byte == b':').collect();
            let number = |field: &[u8]| {
                field.iter().fold(0, |sum, &digit| 10 * sum + i64::from(digit - b'0'))
            };
            let is_clock = fields.iter().map(|field| field.len()).eq([1, 2, 2])
                && fields.concat().iter().all(u8::is_ascii_digit)
                && fields.iter().all(|field| number(field) < 60);
            let expected = is_clock
                .then(|| fields.iter().fold(0, |sum, field| 60 * sum + number(field)) * SECOND);
            assert_eq!(usual_clock(text), expected, "{text:?}");
        }
    }

    #[test]
    fn reads_clocks() {
        for (text, millis) in [
            ("1:23:45", (3600 + 23 * 60 + 45) * 1000),
            ("01:23:45", (3600 + 23 * 60 + 45) * 1000),
            ("72:00:00", 72 * 3600 * 1000),
            ("0:00:09.7", 9_700),
            ("0:00:09,7", 9_700),
            ("2:03.125", 123_125),
            ("0:90:00", 5400 * 1000),
            ("0:00:60.0", 60_000),
        ] {
            assert_eq!(clock(text), Some(millis * 1000), "{text}");
        }
    }

    #[test]
    fn refuses_ambiguous_and_malformed_clocks() {
        for text in ["3:00", "3:00.", "180", "", "-0:00:01", "0:00:-1", "0:0x:00", "1:02:03:04"] {
            assert_eq!(clock(text), None, "{text}");
        }
    }

    #[test]
    fn refuses_fields_that_are_out_of_range() {
        for text in ["0:75:99", "1:15:99", "0:00:61", "1:60:00", "10:75:00", "2:99.5"] {
            assert_eq!(clock(text), None, "{text}");
        }
    }

    #[test]
    fn amounts_are_plain_decimals_under_a_billion_seconds() {
        assert_eq!(in_units("1.5", HOUR), Some(5_400_000_000));
        assert_eq!(seconds("1.001"), Some(1_001_000));
        assert_eq!(["-1", "1000000000"].map(seconds), [None; 2]);
        assert_eq!(["1e3", "inf", "NaN"].map(decimal), [None; 3]);
    }
}
