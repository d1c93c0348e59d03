//! Scanning tags that stand one to a line.

use super::bytes::{Block, find, load, run_len};
use crate::pgn::{Span, Tag};

/// Adds the tags at `at`, if there are any, to `tags`, and returns where they end. `None` unless
/// they are one to a line and have no escapes; some may have been added by then.
#[inline]
pub fn header(text: &[u8], mut at: usize, tags: &mut Vec<Tag>) -> Option<usize> {
    let mut first_name: Option<&[u8]> = None;
    while text.get(at) == Some(&b'[') {
        let name_end = name_end(text, at + 1);
        if load(text, name_end) != *b" \"" || !text[at + 1].is_ascii_alphabetic() {
            return None;
        }
        let quote = find(text, name_end + 2, b'"', b'\\');
        let tag = Tag {
            whole: Span::new(at, quote + 2),
            name: Span::new(at + 1, name_end),
            value: Span::new(name_end + 2, quote),
            is_strict: true,
        };
        at = match u32::from_le_bytes(load(text, quote)) {
            end if end << 8 == u32::from_le_bytes(*b"\0\"]\n") => quote + 3,
            end if end == u32::from_le_bytes(*b"\"]\r\n") => quote + 4,
            _ => return None,
        };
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

#[inline(always)]
fn name_end(text: &[u8], mut at: usize) -> usize {
    loop {
        let block = Block::at(text, at);
        let len = run_len(block.is_alphanumeric() | block.is(b'_'));
        at += len;
        if len < 16 {
            return at;
        }
    }
}
