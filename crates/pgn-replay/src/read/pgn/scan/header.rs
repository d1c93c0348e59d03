//! Scans tags that are written one to a line.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x64};

use super::bytes::{Padded, word_len};
use crate::read::game::{NameKey, Quoting, Span, Tag};

/// Appends the tags at `at`, if there are any, to `tags`, and returns where they end. Returns
/// `None` unless they are one to a line and belong to one game. Some tags may have been appended
/// even then.
pub fn header(padded: &Padded, at: usize, tags: &mut Vec<Tag>) -> Option<usize> {
    dispatch!(Level::new(), simd => header_on(simd, padded, at, tags))
}

#[inline(always)]
fn header_on(
    simd: impl Simd,
    padded: &Padded,
    mut at: usize,
    tags: &mut Vec<Tag>,
) -> Option<usize> {
    let text = padded.text;
    let first = tags.len();
    while text.get(at) == Some(&b'[') {
        // Each arm pushes its own tag, because with one push the tag would go by way of the stack.
        at = if let Some((tag, next_line)) = usual_tag_line(simd, text, at) {
            push_new(tag, text, tags, first)?;
            next_line
        } else {
            let (tag, next_line) = tag_line(padded, at)?;
            push_new(tag, text, tags, first)?;
            next_line
        };
    }
    Some(at)
}

/// Adds a tag to the header that starts at `tags[first]`. Returns `None` for the first tag again, or
/// a late `Event`, since either may start another game.
#[inline(always)]
fn push_new(tag: Tag, text: &[u8], tags: &mut Vec<Tag>, first: usize) -> Option<()> {
    if let Some(first) = tags.get(first)
        && (tag.key == first.key || tag.key == NameKey::of(b"Event"))
        && [&text[first.name.range()], b"Event"]
            .iter()
            .any(|name| text[tag.name.range()].eq_ignore_ascii_case(name))
    {
        return None;
    }
    tags.push(tag);
    Some(())
}

/// Fast path for [`tag_line`], for a line of up to 64 bytes whose name has only letters, and whose
/// value has no backslash. Returns `None` to fall back to `tag_line`.
#[inline(always)]
fn usual_tag_line(simd: impl Simd, text: &[u8], at: usize) -> Option<(Tag, usize)> {
    let line: &[u8; 64 + 4] = text.get(at..)?.first_chunk()?;
    let bytes = u8x64::from_slice(simd, &line[..64]);
    // Setting bit 5 turns a capital into a small letter.
    let letters = ((bytes | 0x20) - b'a').simd_le(25).to_bitmask();
    let stops = (bytes.simd_le(b' ' - 1) | bytes.simd_eq(b'"') | bytes.simd_eq(b'\\')).to_bitmask();
    // The `[` is counted with the letters, and the quote that opens the value is the first stop.
    let name_end = (letters | 1).trailing_ones() as usize;
    let quote = (stops & stops.wrapping_sub(1)).trailing_zeros() as usize;
    if name_end == 1 || quote == 64 || !line[name_end..].starts_with(b" \"") {
        return None;
    }
    let next_line = next_line(line[quote..].first_chunk()?, at + quote)?;
    Some((strict_tag(at, at + name_end, at + quote, line[1]), next_line))
}

/// If the line at `at` is exactly `[Name "value"]`, returns the tag and the start of the next line.
#[inline]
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
    Some((strict_tag(at, name_end, quote, name[0]), next_line(padded.at(quote), quote)?))
}

/// The start of the next line, if `bytes` end a tag's line. They start at the offset `quote`.
#[inline(always)]
fn next_line(bytes: &[u8; 4], quote: usize) -> Option<usize> {
    match bytes {
        _ if bytes.starts_with(b"\"]\n") => Some(quote + 3),
        b"\"]\r\n" => Some(quote + 4),
        _ => None,
    }
}

/// The tag that starts at `at`, and whose value ends at `quote`.
#[inline(always)]
fn strict_tag(at: usize, name_end: usize, quote: usize, initial: u8) -> Tag {
    Tag {
        whole: Span::new(at, quote + 2),
        name: Span::new(at + 1, name_end),
        value: Span::new(name_end + 2, quote),
        quoting: Quoting::Strict,
        key: NameKey::new(name_end - at - 1, initial),
    }
}

#[cold]
fn long_name_end(text: &[u8], start: usize) -> usize {
    let is_name_byte = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
    start + text[start..].iter().take_while(is_name_byte).count()
}
