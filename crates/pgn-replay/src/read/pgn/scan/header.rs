//! Scans tags that are written one to a line.

use super::bytes::{Padded, word_len};
use crate::read::game::{Quoting, Span, Tag};

/// Appends the tags at `at`, if there are any, to `tags`, and returns where they end. Returns
/// `None` unless they are one to a line and belong to one game. Some tags may have been appended
/// even then.
#[inline(never)]
pub fn header(padded: &Padded, mut at: usize, tags: &mut Vec<Tag>) -> Option<usize> {
    let text = padded.text;
    let mut first_name = None;
    while text.get(at) == Some(&b'[') {
        let tag;
        (tag, at) = tag_line(padded, at)?;
        // The first tag again, or a late `Event`, may start another game.
        match first_name {
            Some(first) if tag.is_named(text, first) || tag.is_named(text, b"Event") => {
                return None;
            }
            Some(_) => {}
            None => first_name = Some(&text[tag.name.range()]),
        }
        tags.push(tag);
    }
    Some(at)
}

/// If the line at `at` is exactly `[Name "value"]`, returns the tag and the start of the next line.
#[inline(always)]
pub fn tag_line(padded: &Padded, at: usize) -> Option<(Tag, usize)> {
    let [b'[', name @ ..] = padded.at::<17>(at) else { return None };
    if !name[0].is_ascii_alphabetic() {
        return None;
    }
    let len = word_len(name, *b"_");
    let name_end = if len < 16 { at + 1 + len } else { long_name_end(padded.text, at + 1) };
    if padded.at(name_end) != b" \"" {
        return None;
    }
    let mut quote = padded.find(name_end + 2, b'"', b'\\');
    if padded.at(quote) == b"\\" {
        std::hint::cold_path();
        quote = Tag::strict(padded.text, at)?.value.end();
    }
    let next_line = match padded.at::<4>(quote) {
        end if end.starts_with(b"\"]\n") => quote + 3,
        b"\"]\r\n" => quote + 4,
        _ => return None,
    };
    let tag = Tag {
        whole: Span::new(at, quote + 2),
        name: Span::new(at + 1, name_end),
        value: Span::new(name_end + 2, quote),
        quoting: Quoting::Strict,
        initial: name[0],
    };
    Some((tag, next_line))
}

#[cold]
fn long_name_end(text: &[u8], start: usize) -> usize {
    let is_name_byte = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
    start + text[start..].iter().take_while(is_name_byte).count()
}
