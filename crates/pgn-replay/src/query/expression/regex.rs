//! Regular expressions as DuckDB reads them, which is as RE2 does. A match takes linear time.

use regex::bytes::{Regex, RegexBuilder};

const MAX_COMPILED_BYTES: usize = 1 << 20;

/// `options` are the letters of the third argument of `regexp_matches`.
pub fn compile(pattern: &str, options: &str) -> Result<Regex, String> {
    let mut builder = RegexBuilder::new(&translate(pattern));
    for option in options.chars() {
        match option {
            'c' | 'i' => builder.case_insensitive(option == 'i'),
            's' => builder.dot_matches_new_line(true),
            _ => return Err(format!("the option '{option}' is not one of c, i and s")),
        };
    }
    builder.size_limit(MAX_COMPILED_BYTES).build().map_err(|error| {
        // The lines before the last show the translated pattern.
        let error = error.to_string();
        let cause = error.lines().last().unwrap_or_default().trim_start_matches("error: ");
        format!("this regular expression is wrong: {cause}")
    })
}

/// Rewrites what the regex crate would read in another way than RE2: its `\d`, `\s`, `\w` and `\b` go
/// beyond ASCII, `\<` is the start of a word, `{` always starts a count, and in a class `[`, `&&`, `~~` and
/// `--` are operators.
fn translate(pattern: &str) -> String {
    let mut out = String::new();
    let mut rest = pattern;
    // Inside a class, the length of `out` at its first member.
    let mut class = None;
    while let Some(first) = rest.chars().next() {
        let len = match first {
            '\\' if [r"\p{", r"\P{", r"\x{"].iter().any(|start| rest.starts_with(start)) => {
                rest.find('}').map_or(2, |end| end + 1)
            }
            '\\' => rest.chars().take(2).map(char::len_utf8).sum(),
            '[' if class.is_none() && rest.starts_with("[^") => 2,
            '[' if class.is_some() && rest.starts_with("[:") => {
                rest.find(":]").map_or(1, |end| end + 2)
            }
            _ => first.len_utf8(),
        };
        let unit = &rest[..len];
        rest = &rest[len..];
        out += match (unit, class) {
            (r"\d", _) => "[0-9]",
            (r"\D", _) => "[^0-9]",
            (r"\s", _) => r"[\t\n\f\r ]",
            (r"\S", _) => r"[^\t\n\f\r ]",
            (r"\w", _) => "[[:word:]]",
            (r"\W", _) => "[[:^word:]]",
            (r"\b", None) => r"(?-u:\b)",
            (r"\B", None) => r"(?-u:\B)",
            (r"\<" | r"\>", _) => &unit[1..],
            ("{", None) if !starts_with_count(rest) => r"\{",
            ("[", Some(_)) => r"\[",
            ("&", Some(_)) => r"\&",
            ("~", Some(_)) => r"\~",
            ("-", Some(start)) if out.ends_with('-') || out.len() == start => r"\x2d",
            _ => unit,
        };
        class = match (unit, class) {
            ("[" | "[^", None) => Some(out.len()),
            // As the first member, `]` closes nothing.
            ("]", Some(start)) if out.len() > start + 1 => None,
            _ => class,
        };
    }
    out
}

/// Whether `3}`, `3,}` or `3,5}` comes first.
fn starts_with_count(text: &str) -> bool {
    let is_digit = |character: char| character.is_ascii_digit();
    let rest = text.trim_start_matches(is_digit);
    text.starts_with(is_digit)
        && rest.strip_prefix(',').unwrap_or(rest).trim_start_matches(is_digit).starts_with('}')
}
