//! Random games, typed with a random mix of habits, give the rows of their clean form.

use fastrand::Rng;
use shakmaty::{CastlingMode, Chess, Move, Position, Role, san::San};

use crate::{random_game::Game, util::Dir};

struct Typist {
    rng: Rng,
    letters: &'static str,
    /// Whether to keep to what Windows-1252 has.
    is_legacy: bool,
}

impl Typist {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        let fits = |choice: &&&str| !self.is_legacy || !encoding_rs::WINDOWS_1252.encode(choice).2;
        let choices: Vec<_> = choices.iter().filter(fits).collect();
        // The first choice is the usual one.
        choices[if self.rng.bool() { 0 } else { self.rng.usize(..choices.len()) }]
    }

    fn piece(&mut self, role: Role) -> String {
        let at = 6 - role as usize;
        let [letter, white, black] =
            [self.letters, "♔♕♖♗♘", "♚♛♜♝♞"].map(|set| set.chars().nth(at).unwrap().to_string());
        self.pick(&[&letter, &white, &black]).into()
    }

    fn spell(&mut self, position: &Chess, chosen: Move) -> String {
        let san = San::from_move(position, chosen);
        let San::Normal { role, file, rank, capture, to, promotion } = san else {
            let text = san.to_string().replace('O', self.pick(&["O", "0", "o"]));
            return text.replace('-', self.pick(&["-", "–", "—", "‑", "−"]));
        };
        let form = self.pick(&["short", "long", "bare"]);
        if form == "bare" {
            return chosen.to_uci(CastlingMode::Standard).to_string();
        }
        let mut text =
            if role == Role::Pawn { self.pick(&["", "P"]).into() } else { self.piece(role) };
        if form == "long" {
            text += &chosen.from().unwrap().to_string();
        } else {
            text.extend(
                file.map(|file| file.char()).into_iter().chain(rank.map(|rank| rank.char())),
            );
        }
        text += self.pick(match (capture, form) {
            (true, _) => &["x", "×", ":", ""],
            (_, "long") => &["-", "–", ""],
            _ => &[""],
        });
        text += &to.to_string();
        if let Some(role) = promotion {
            let piece = self.piece(role);
            let piece = if self.rng.u8(..5) == 0 { piece.to_lowercase() } else { piece };
            text += &self.pick(&["=@", "@", "(@)", "/@", "=(@)"]).replace('@', &piece);
        }
        text + if chosen.is_en_passant() {
            self.pick(&["", "e.p.", " e.p.", " ep", "(ep)"])
        } else {
            ""
        }
    }

    fn game(&mut self, game: &Game, has_tags: bool, has_result: bool) -> String {
        let mut text = String::new();
        if has_tags {
            let white = self.pick(&[
                "\"Réti\"",
                "\"a \\\"b\\\"\"",
                "\"a \"b\" c\"",
                "\"c:\\\"",
                "\"[x] {y\"",
                "“q”",
            ]);
            let mut tags = vec!["[Event \"A\"]".to_owned(), format!("[White {white}]")];
            tags.extend(game.fen.map(|fen| {
                format!("[{} \"{fen}{}\"]", self.pick(&["FEN", "fen"]), self.pick(&["", " ", ";"]))
            }));
            self.rng.shuffle(&mut tags[1..]);
            text = tags.join(self.pick(&["\n", " ", "\n\n", "\n  ", ""]))
                + self.pick(&["\n\n", "\n", " ", "\n\n\n"]);
        }
        let has_numbers = !has_tags || self.rng.u8(..8) > 0;
        for (ply, (position, chosen)) in game.moves.iter().enumerate() {
            if has_numbers && (position.turn().is_white() || ply == 0 || self.rng.u8(..6) == 0) {
                let dots: &[_] = position
                    .turn()
                    .fold_wb(&[". ", ".", " ", " . "][..], &["... ", "...", ". ... ", "… "]);
                text += &format!("{}{}", position.fullmoves(), self.pick(dots));
            }
            text += &self.spell(position, *chosen);
            text += self.pick(&["", "+", "#", "++"]);
            text += self.pick(&["", "!", "?!", " $14", " +-", " ±", " =", " ∞", " !!"]);
            if self.rng.u8(..6) == 0 {
                text += self.pick(&[
                    " {good}",
                    "{1-0 (a}",
                    " {x\n[Event \"not\"]\ny}",
                    " {a\n\nb}",
                    " ; Nf3 {\n",
                    "\n%e4\n",
                    " (3. Qz9 {)} (3. a3 *))",
                    " {déjà vu}",
                ]);
            }
            if ply + 1 < game.moves.len() {
                text += self.pick(&[" ", "\n", "\t", "\u{a0}", "  ", "\n\n"]);
            }
        }
        if has_result {
            // A glued result needs a move before it that it can't be read as part of.
            text += if text.ends_with(['#', '!']) {
                self.pick(&["", " "])
            } else {
                self.pick(&[" ", "\n", "\n\n"])
            };
            text += self.pick(&["1-0", "0-1", "*", "1/2-1/2", "½-½", "1/2", "1–0"]);
        }
        text
    }
}

pub fn retyped(seed: u64, games: usize) -> (Vec<u8>, String, &'static str) {
    let mut rng = Rng::with_seed(seed);
    let letters = ["KQRBN", "KQRBN", "KDTLS"][rng.usize(..3)];
    let mut typist = Typist { rng: rng.fork(), letters, is_legacy: seed % 4 == 1 };
    let (mut text, mut rows, mut was_closed) = (String::new(), String::new(), true);
    for number in 1..=games {
        let game = Game::random(&mut rng);
        let has_tags = game.fen.is_some() || !was_closed || rng.u8(..4) > 0;
        if has_tags && was_closed {
            text += typist.pick(&[
                "",
                "\u{feff}",
                "\n\nRound 2: notes on the game\n\n",
                "\x1a",
                "\n% remark\n",
            ]);
        }
        was_closed = rng.u8(..5) > 0;
        text += &typist.game(&game, has_tags, was_closed);
        text += typist.pick(&["\n\n", "\n", "\n\n\n"]);
        rows += &game.rows(number);
    }
    let text = text.replace('\n', typist.pick(&["\n", "\r\n", "\r"]));
    let bytes = match seed % 4 {
        1 => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
        2 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ => text.into_bytes(),
    };
    (bytes, rows, letters)
}

#[test]
fn retyped_games_give_the_clean_rows() {
    for seed in 0..60 {
        let (bytes, rows, letters) = retyped(seed, 25);
        let chunk_bytes = [1, 17, 300, 5000, 1 << 20][seed as usize % 5];
        // A file and a pipe are cut in different ways.
        let input = if seed % 3 == 0 { "in.pgn" } else { "-" };
        let args =
            format!("{input} --no-header --piece-letters {letters} --chunk-bytes {chunk_bytes}");
        let run = Dir::with("in.pgn", &bytes).pipe(&args.split(' ').collect::<Vec<_>>(), &bytes);
        assert!(
            run.out == rows && run.status == 0,
            "seed {seed}: {}\n{}",
            run.err,
            String::from_utf8_lossy(&bytes)
        );
    }
}
