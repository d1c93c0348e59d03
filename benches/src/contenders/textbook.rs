//! A 64-square array, read, searched and written square by square. It allocates nothing.

use super::{Contender, Line, Lines};

pub struct Textbook;

const EMPTY: u8 = 0;
/// Each right's letter, and the squares of its king and its rook.
const RIGHTS: [(u8, usize, usize); 4] =
    [(b'K', 4, 7), (b'Q', 4, 0), (b'k', 60, 63), (b'q', 60, 56)];

#[derive(Clone, Copy)]
struct Board {
    /// From a1 to h8.
    squares: [u8; 64],
    white_to_move: bool,
    rights: [bool; 4],
    en_passant: Option<usize>,
    halfmove_clock: u32,
    move_number: u32,
}

#[derive(Clone, Copy)]
struct Move {
    from: usize,
    to: usize,
    promotion: Option<u8>,
}

fn square(name: &[u8]) -> Option<usize> {
    let &[file @ b'a'..=b'h', rank @ b'1'..=b'8'] = name else { return None };
    Some(usize::from((rank - b'1') * 8 + file - b'a'))
}

fn coordinate_move(text: &str) -> Option<Move> {
    let text = text.as_bytes();
    Some(Move {
        from: square(text.get(..2)?)?,
        to: square(text.get(2..4)?)?,
        promotion: text.get(4).copied(),
    })
}

impl Board {
    fn read(fen: &str) -> Option<Self> {
        let mut fields = fen.split(' ');
        let (mut squares, mut rank, mut file) = ([EMPTY; 64], 7, 0);
        for byte in fields.next()?.bytes() {
            match byte {
                b'/' if file == 8 && rank > 0 => (rank, file) = (rank - 1, 0),
                b'1'..=b'8' => file += usize::from(byte - b'0'),
                b'P' | b'N' | b'B' | b'R' | b'Q' | b'K' | b'p' | b'n' | b'b' | b'r' | b'q'
                | b'k'
                    if file < 8 =>
                {
                    squares[8 * rank + file] = byte;
                    file += 1;
                }
                _ => return None,
            }
        }
        let (turn, rights) = (fields.next()?, fields.next()?);
        ((rank, file) == (0, 8)).then_some(Self {
            squares,
            white_to_move: turn == "w",
            rights: RIGHTS.map(|(letter, ..)| rights.as_bytes().contains(&letter)),
            en_passant: square(fields.next()?.as_bytes()),
            halfmove_clock: fields.next()?.parse().ok()?,
            move_number: fields.next()?.parse().ok()?,
        })
    }

    fn write(&self, line: &mut Line) -> usize {
        let mut len = 0;
        let mut push = |bytes: &[u8]| {
            line[len..len + bytes.len()].copy_from_slice(bytes);
            len += bytes.len();
        };
        for rank in (0..8).rev() {
            let mut empty = 0;
            for &piece in &self.squares[8 * rank..8 * rank + 8] {
                if piece == EMPTY {
                    empty += 1;
                    continue;
                }
                if empty > 0 {
                    push(&[b'0' + std::mem::take(&mut empty)]);
                }
                push(&[piece]);
            }
            if empty > 0 {
                push(&[b'0' + empty]);
            }
            push(if rank > 0 { b"/" } else { b" " });
        }
        push(if self.white_to_move { b"w " } else { b"b " });
        for ((letter, ..), _) in RIGHTS.iter().zip(self.rights).filter(|(_, holds)| *holds) {
            push(&[*letter]);
        }
        if !self.rights.contains(&true) {
            push(b"-");
        }
        match self.en_passant.filter(|&to| self.can_take_en_passant(to)) {
            Some(to) => push(&[b' ', b'a' + to as u8 % 8, b'1' + to as u8 / 8]),
            None => push(b" -"),
        }
        for counter in [self.halfmove_clock, self.move_number] {
            push(b" ");
            push(itoa::Buffer::new().format(counter).as_bytes());
        }
        len
    }

    /// The letter of such a piece of the side to move.
    fn ours(&self, letter: u8) -> u8 {
        if self.white_to_move { letter.to_ascii_uppercase() } else { letter.to_ascii_lowercase() }
    }

    fn play(&mut self, Move { from, to, promotion }: Move) {
        let piece = std::mem::replace(&mut self.squares[from], EMPTY);
        let is_pawn = piece == self.ours(b'P');
        self.halfmove_clock =
            if is_pawn || self.squares[to] != EMPTY { 0 } else { self.halfmove_clock + 1 };
        self.squares[to] = promotion.map_or(piece, |letter| self.ours(letter));
        if is_pawn && Some(to) == self.en_passant {
            self.squares[from / 8 * 8 + to % 8] = EMPTY;
        }
        if piece == self.ours(b'K') && from.abs_diff(to) == 2 {
            self.squares.swap(if to > from { from + 3 } else { from - 4 }, (from + to) / 2);
        }
        for (holds, (_, king, rook)) in self.rights.iter_mut().zip(RIGHTS) {
            *holds &= from != king && from != rook && to != rook;
        }
        self.en_passant = (is_pawn && from.abs_diff(to) == 16).then_some((from + to) / 2);
        self.move_number += u32::from(!self.white_to_move);
        self.white_to_move = !self.white_to_move;
    }

    fn attacks(&self, from: usize, to: usize) -> bool {
        let (files, ranks) =
            ((to % 8) as isize - (from % 8) as isize, (to / 8) as isize - (from / 8) as isize);
        let (is_straight, is_diagonal) = (files == 0 || ranks == 0, files.abs() == ranks.abs());
        let is_clear = || {
            let step = files.signum() + 8 * ranks.signum();
            (1..files.abs().max(ranks.abs()))
                .all(|n| self.squares[(from as isize + n * step) as usize] == EMPTY)
        };
        match self.squares[from] {
            _ if from == to => false,
            b'P' => files.abs() == 1 && ranks == 1,
            b'p' => files.abs() == 1 && ranks == -1,
            b'N' | b'n' => (files * ranks).abs() == 2,
            b'B' | b'b' => is_diagonal && is_clear(),
            b'R' | b'r' => is_straight && is_clear(),
            b'Q' | b'q' => (is_straight || is_diagonal) && is_clear(),
            b'K' | b'k' => files.abs().max(ranks.abs()) == 1,
            _ => false,
        }
    }

    fn keeps_king_safe(&self, chosen: Move) -> bool {
        let mut after = *self;
        after.play(chosen);
        let Some(king) = after.squares.iter().position(|&piece| piece == self.ours(b'K')) else {
            return false;
        };
        let is_enemy = |piece| piece != EMPTY && piece != self.ours(piece);
        !(0..64).any(|from| is_enemy(after.squares[from]) && after.attacks(from, king))
    }

    fn can_take_en_passant(&self, to: usize) -> bool {
        let mut beside =
            if self.white_to_move { [to - 9, to - 7] } else { [to + 7, to + 9] }.into_iter();
        beside.any(|from| {
            self.squares[from] == self.ours(b'P')
                && self.attacks(from, to)
                && self.keeps_king_safe(Move { from, to, promotion: None })
        })
    }

    fn can_reach(&self, from: usize, to: usize) -> bool {
        let target = self.squares[to];
        if self.squares[from] != self.ours(b'P') || target != EMPTY || Some(to) == self.en_passant {
            return self.attacks(from, to) && (target == EMPTY || target != self.ours(target));
        }
        let (forward, home) = if self.white_to_move { (8, 1) } else { (-8, 6) };
        let distance = to as isize - from as isize;
        distance == forward
            || (distance == 2 * forward
                && from / 8 == home
                && self.squares[(from + to) / 2] == EMPTY)
    }

    fn castle(&self, wing: usize) -> Option<Move> {
        let right = wing + if self.white_to_move { 0 } else { 2 };
        let (_, king, rook) = RIGHTS[right];
        let to = if rook > king { king + 2 } else { king - 2 };
        let is_clear =
            (king.min(rook) + 1..king.max(rook)).all(|square| self.squares[square] == EMPTY);
        let step = |to| Move { from: king, to, promotion: None };
        let is_safe =
            || [king, (king + to) / 2, to].into_iter().all(|to| self.keeps_king_safe(step(to)));
        (self.rights[right] && is_clear && is_safe()).then_some(step(to))
    }

    fn san_move(&self, text: &str) -> Option<Move> {
        let text = text.trim_end_matches(['+', '#']).as_bytes();
        let (text, promotion) = match text {
            b"O-O" => return self.castle(0),
            b"O-O-O" => return self.castle(1),
            [text @ .., b'=', letter] => (text, Some(*letter)),
            _ => (text, None),
        };
        let (hints, to) = text.split_last_chunk::<2>()?;
        let to = square(to)?;
        let piece =
            self.ours(hints.first().copied().filter(u8::is_ascii_uppercase).unwrap_or(b'P'));
        let fits = |from: usize| {
            hints.iter().all(|&hint| match hint {
                b'a'..=b'h' => from % 8 == usize::from(hint - b'a'),
                b'1'..=b'8' => from / 8 == usize::from(hint - b'1'),
                _ => true,
            })
        };
        let mut moves = (0..64)
            .filter(|&from| self.squares[from] == piece && fits(from) && self.can_reach(from, to))
            .map(|from| Move { from, to, promotion })
            .filter(|&chosen| self.keeps_king_safe(chosen));
        let promotes = piece == self.ours(b'P') && !(8..56).contains(&to);
        moves.next().filter(|_| moves.next().is_none() && promotes == promotion.is_some())
    }
}

fn replay(
    fen: &str,
    moves: &[impl AsRef<str>],
    find: impl Fn(&Board, &str) -> Option<Move>,
    out: &mut Lines,
) -> Option<()> {
    let mut board = Board::read(fen)?;
    for text in moves {
        board.play(find(&board, text.as_ref())?);
        out.push(|line| board.write(line));
    }
    Some(())
}

impl Contender for Textbook {
    fn name(&self) -> &'static str {
        "array, textbook"
    }

    fn apply(&self, fen: &str, coordinates: &str, out: &mut Lines) -> Option<()> {
        replay(fen, &[coordinates], |_, text| coordinate_move(text), out)
    }

    fn play_coordinates(&self, fen: &str, moves: &[String], out: &mut Lines) -> Option<()> {
        replay(fen, moves, |_, text| coordinate_move(text), out)
    }

    fn play_sans(&self, fen: &str, moves: &[String], out: &mut Lines) -> Option<()> {
        replay(fen, moves, Board::san_move, out)
    }
}
