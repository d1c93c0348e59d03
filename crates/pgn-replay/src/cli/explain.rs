//! Implements `apply --explain`, which shows the twelve steps of a move as figures 3 to 5 of
//! Iqbal's paper lay them out. The README cites the paper.

use fen_core::{Color, Fen, Move, Square};

const NOT_APPLICABLE: &str = "Not applicable";

/// The fields of a FEN, as text.
struct ShownFen(Vec<String>);

impl ShownFen {
    fn of(fen: &Fen) -> Self {
        Self(fen.to_string().split(' ').map(str::to_owned).collect())
    }

    /// The part of the piece placement that describes the square's rank, such as `4P3`.
    fn segment(&self, square: Square) -> &str {
        self.0[0].rsplit('/').nth(square.rank().into()).unwrap_or_default()
    }

    /// The square's segment with a `1` for each empty square, such as `1111P111`.
    fn expanded(&self, square: Square) -> String {
        let expand = |c: char| c.to_digit(10).map_or(c.to_string(), |run| "1".repeat(run as usize));
        self.segment(square).chars().map(expand).collect()
    }

    /// The square's segment in quotes, followed by its rank if another segment has the same text.
    fn quoted_segment(&self, square: Square) -> String {
        let segment = self.segment(square);
        let has_twin = self.0[0].split('/').filter(|other| *other == segment).count() > 1;
        let rank = if has_twin { format!(" (rank {})", square.rank() + 1) } else { String::new() };
        format!("'{segment}'{rank}")
    }

    /// The square's character in quotes. If the expanded segment has that character several times,
    /// an ordinal says which one is meant.
    fn quoted_character(&self, square: Square) -> String {
        const ORDINALS: [&str; 8] =
            ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth"];
        let expanded = self.expanded(square);
        let file = usize::from(square.file());
        let character = &expanded[file..=file];
        if expanded.matches(character).count() == 1 {
            return format!("'{character}'");
        }
        format!("'{character}' ({})", ORDINALS[expanded[..file].matches(character).count()])
    }
}

/// Returns the explanation without its last line, the updated FEN, which the caller prints. Steps 6
/// to 12 are derived from `after`, so the explanation can't disagree with the result.
pub fn explain(before: &Fen, word: &str, coordinates: Move, after: &Fen) -> String {
    let old = ShownFen::of(before);
    let new = ShownFen::of(after);
    let mut steps = vec![format!("{before}, '{word}'")];
    match coordinates {
        Move::Null => steps.resize(8, NOT_APPLICABLE.into()),
        Move::Piece { from, to, promotion } => {
            let both =
                |text: &dyn Fn(Square) -> String| format!("LOC: {}, DES: {}", text(from), text(to));
            let is_black = before.piece_at(from).is_some_and(|(color, _)| color == Color::Black);
            let letter =
                promotion.map(|role| char::from(role.to_ascii() | if is_black { 0x20 } else { 0 }));
            let mut lifted = old.expanded(from);
            lifted.replace_range(usize::from(from.file())..=usize::from(from.file()), "1");
            let is_one_rank = from.rank() == to.rank();
            let takes_en_passant = !is_one_rank && lifted != new.expanded(from);
            let note = if takes_en_passant { " (the passed pawn is taken too)" } else { "" };
            let lifted = if takes_en_passant { new.expanded(from) } else { lifted };
            steps.extend([
                both(&|square| format!("'{square}'"))
                    + &letter.map(|letter| format!(", PP: '{letter}'")).unwrap_or_default(),
                both(&|square| old.quoted_segment(square)),
                both(&|square| format!("'{}'", old.expanded(square))),
                both(&|square| old.quoted_character(square)),
                format!("LOC: '{lifted}'{note}"),
                format!("DES: '{}'", new.expanded(to)),
                both(&|square| format!("'{}'", new.segment(square))),
            ]);
        }
    }
    let change = |from: &str, to: &str| {
        if from == to { NOT_APPLICABLE.into() } else { format!("'{from}' = '{to}'") }
    };
    steps.extend([
        change(&old.0[1], &new.0[1]),
        change(&old.0[2], &new.0[2]),
        match coordinates {
            Move::Piece { to, .. } if new.0[3] != "-" => {
                format!("'{}' (i.e. behind '{to}')", new.0[3])
            }
            _ => change(&old.0[3], &new.0[3]),
        },
        change(&old.0[4..].join(" "), &new.0[4..].join(" ")),
    ]);
    let lines: String =
        steps.iter().zip(1..).map(|(step, number)| format!("{number}. {step}\n")).collect();
    lines + "\nUpdated FEN:\n"
}
