//! Compiles regular expressions in the syntax of RE2, which DuckDB uses. Matching takes linear
//! time.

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
        // Keep only the last line. The others quote the translated pattern, which is not what the
        // user wrote.
        let error = error.to_string();
        let cause = error.lines().last().unwrap_or_default().trim_start_matches("error: ");
        format!("this regular expression is wrong: {cause}")
    })
}

/// Rewrites an RE2 pattern so that the regex crate gives it the same meaning.
///
/// The regex crate differs in four ways. Its `\d`, `\s`, `\w` and `\b` match beyond ASCII. It reads
/// `\<` as the start of a word. It always reads `{` as the start of a repetition count. Inside a
/// character class, it treats `[`, `&&`, `~~` and `--` as operators.
fn translate(pattern: &str) -> String {
    let mut out = String::new();
    let mut rest = pattern;
    // While inside a character class, this is the offset in `out` of the class's first member.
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
            // A `]` that is the first member of a class is a literal, and does not close the class.
            ("]", Some(start)) if out.len() > start + 1 => None,
            _ => class,
        };
    }
    out
}

/// Whether `text` starts with the rest of a repetition count, such as `3}`, `3,}` or `3,5}`.
fn starts_with_count(text: &str) -> bool {
    let is_digit = |character: char| character.is_ascii_digit();
    let rest = text.trim_start_matches(is_digit);
    text.starts_with(is_digit)
        && rest.strip_prefix(',').unwrap_or(rest).trim_start_matches(is_digit).starts_with('}')
}
