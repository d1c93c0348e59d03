//! Takes a comment apart for the page: into its paragraphs, what it draws on the board, and what it
//! says of its move.

use crate::facts::commands::{self, CommentCommand};
use crate::facts::judgement::Judgement;
use crate::facts::review;

/// ChessBase's mark for a diagram.
const DIAGRAM_MARK: &str = "[#]";
/// Programs wrap PGN at 75 to 80 columns, so they would not break a line as short as this.
const SHORT_LINE: usize = 70;

#[derive(Debug, Default, PartialEq)]
pub struct ShownComment {
    /// The text without its commands. A paragraph may have line breaks.
    pub paragraphs: Vec<String>,
    pub shapes: Vec<String>,
    pub has_diagram: bool,
}

pub fn read(text: &str) -> ShownComment {
    let mut shown = ShownComment::default();
    let mut prose = String::new();
    let mut from = 0;
    let mut starts_line = false;
    for command in commands::find(text.as_bytes()) {
        let before = &text[from..command.range.start];
        prose.push_str(before);
        from = command.range.end;
        // A command may fill a line, which must not become an empty one and end the paragraph.
        starts_line =
            before.trim_end_matches(' ').bytes().last().map_or(starts_line, |last| last == b'\n');
        if starts_line && text[from..].starts_with('\n') {
            from += 1;
        }
        shown.shapes.extend(shapes_of(&command));
        shown.has_diagram |= command.is_named("diagram");
    }
    prose.push_str(&text[from..]);
    // Older versions of ChessBase write a comment that has only the mark.
    if matches!(prose.trim(), "#" | "Diagram" | "Diagram #" | "Diagram [#]") {
        return ShownComment { has_diagram: true, ..shown };
    }
    shown.has_diagram |= prose.contains(DIAGRAM_MARK);
    shown.paragraphs = paragraphs(&prose.replace(DIAGRAM_MARK, ""));
    shown
}

/// The arrows of `[%cal Ge2e4,Rd1h5]`, or the squares of `[%csl Gd4]`. Each starts with the letter
/// of its colour.
fn shapes_of(command: &CommentCommand) -> Vec<String> {
    let list = command.argument_of("cal").or(command.argument_of("csl")).unwrap_or_default();
    // A program that wraps lines at a fixed width may have broken the list anywhere.
    let list = String::from_utf8_lossy(list).replace('\n', "");
    let is_shape = |shape: &&str| match shape.as_bytes() {
        [colour, squares @ ..] if colour.is_ascii_uppercase() && matches!(squares.len(), 2 | 4) => {
            squares.chunks(2).all(|square| fen_core::Square::from_ascii(square).is_some())
        }
        _ => false,
    };
    list.split([',', ' ']).filter(is_shape).map(String::from).collect()
}

/// An empty line ends a paragraph. Any other line break is kept only if it looks meant, because
/// most of them were made to wrap the PGN, and would leave ragged lines in a narrow column.
fn paragraphs(prose: &str) -> Vec<String> {
    let mut paragraphs: Vec<String> = Vec::new();
    let mut previous = "";
    for line in prose.lines().map(str::trim_ascii) {
        let words: Vec<_> = line.split_ascii_whitespace().collect();
        match (words.first(), paragraphs.last_mut()) {
            (None, _) => {}
            (Some(first), Some(paragraph)) if !previous.is_empty() => {
                paragraph.push(if is_meant_break(previous, first) { '\n' } else { ' ' });
                paragraph.push_str(&words.join(" "));
            }
            (Some(_), _) => paragraphs.push(words.join(" ")),
        }
        previous = line;
    }
    paragraphs
}

/// Whether an item of a list follows, or a sentence has ended with room left for the next word.
fn is_meant_break(line: &str, next_word: &str) -> bool {
    let is_label = next_word.len() <= 3 && next_word.ends_with(')') && !next_word.starts_with('(');
    let has_room = line.len() + next_word.len() < SHORT_LINE;
    is_label
        || matches!(next_word, "-" | "*" | "•")
        || (has_room && line.ends_with(['.', '!', '?', ':']))
}

/// The judgement that starts the sentence of one of our reviews.
pub fn judgement_in(text: &str) -> Option<&'static str> {
    commands::find(text.as_bytes()).find(|command| command.is_named(review::COMMAND))?;
    let capitalised = commands::prose(text).filter(|word| word.starts_with(char::is_uppercase));
    capitalised
        .map(|word| word.trim_end_matches('.'))
        .find_map(|word| Judgement::NAMES.into_iter().find(|name| name.eq_ignore_ascii_case(word)))
}

/// The first word of a sentence of the form `Nf3 was best.`
pub fn best_move_in(text: &str) -> Option<&str> {
    let words: Vec<_> = std::iter::once(".").chain(commands::prose(text)).collect();
    // After a move number, the move may belong to another position.
    let is_move_number = |word: &str| word.trim_end_matches('.').parse::<u32>().is_ok();
    let ends_sentence = |word: &str| word.ends_with(['.', '!', '?']) && !is_move_number(word);
    words.windows(4).find_map(|window| match *window {
        [before, san, "was", "best."] if ends_sentence(before) => Some(san),
        _ => None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_paragraphs_and_meant_breaks_and_undoes_wrapping() {
        let wrapped = format!("{} ends.\nNext", "x".repeat(65));
        for (text, expected) in [
            (" one\ntwo  three ", vec!["one two three"]),
            ("One.\n\n\n Two.", vec!["One.", "Two."]),
            ("Two plans:\n- a4\n- h4\nat once", vec!["Two plans:\n- a4\n- h4 at once"]),
            ("either\na) this\nb) that", vec!["either\na) this\nb) that"]),
            ("Short.\nNext", vec!["Short.\nNext"]),
            (&wrapped, vec![&*wrapped.replace('\n', " ")]),
            ("one\n[%clk 0:01:00]\ntwo [%unknown x]", vec!["one two"]),
            ("[%eval 0.3]", vec![]),
        ] {
            assert_eq!(read(text).paragraphs, expected, "{text:?}");
        }
    }

    #[test]
    fn reads_shapes_and_diagram_marks() {
        let shown = read("[%csl Gd4, Ri9,Yé1] Look [#] here. [%cal Ge2\ne4,Rd1h5,e2e4]");
        assert_eq!(shown.shapes, ["Gd4", "Ge2e4", "Rd1h5"]);
        assert_eq!(shown.paragraphs, ["Look here."]);
        assert!(shown.has_diagram);
        for mark in ["#", " Diagram # ", "[%diagram]"] {
            assert_eq!(read(mark), ShownComment { has_diagram: true, ..ShownComment::default() });
        }
        assert!(!read("Diagram 3 shows mate, #2.").has_diagram);
    }

    #[test]
    fn the_best_move_must_start_its_sentence() {
        assert_eq!(best_move_in("Mistake (+0.97 to -0.52). Nxd4\nwas best. [%x]"), Some("Nxd4"));
        assert_eq!(best_move_in("Blunder! [%eval 1] O-O was best."), Some("O-O"));
        assert_eq!(best_move_in("After 5... d5, Nf3 was best."), None);
        assert_eq!(best_move_in("Then 5... Nf6 was best."), None);
    }
}
