//! A game with one damaged token is rejected, or gives exactly what the damaged text says.

use fastrand::Rng;
use shakmaty::{Chess, Move, Position, Role, san::San, uci::UciMove};

use crate::{random_game::Game, util::Dir};

fn damage(word: &str, rng: &mut Rng) -> String {
    let mut characters: Vec<char> = word.chars().collect();
    let at = rng.usize(..characters.len());
    let stray = rng
        .choice("abcdefghijz0123456789KQRBNSLOx-=+#@&_/\\'\"<>[]é".chars().collect::<Vec<_>>())
        .unwrap();
    match rng.u8(..7) {
        0 => drop(characters.remove(at)),
        1 | 2 => characters[at] = stray,
        3 => characters.insert(at + rng.usize(..2), stray),
        4 => characters.swap(at, at.saturating_sub(1)),
        5 => characters.clear(),
        _ => characters.insert(at, ' '),
    }
    characters.into_iter().collect()
}

/// The move that a word says, where a capture need not be marked.
fn meaning(word: &str, position: &Chess) -> Option<Move> {
    let word = if word.starts_with(['O', '0']) {
        word.replace('0', "O")
    } else {
        word.replace(['-', '/'], "")
    };
    if let Ok(uci) = word.replace(['x', '='], "").parse::<UciMove>() {
        return uci.to_move(position).ok();
    }
    let promotes_bare = !word.contains('=')
        && word.len() > 2
        && word.ends_with(['Q', 'R', 'B', 'N', 'q', 'r', 'b', 'n']);
    let (body, last) = word.split_at(word.char_indices().last()?.0);
    let word = if promotes_bare || body.ends_with('=') {
        format!("{}={}", body.trim_end_matches('='), last.to_uppercase())
    } else {
        word
    };
    let mut san: San = word.parse().ok()?;
    // shakmaty reads some words in part, and writes only what it has read.
    if san.to_string() != word {
        return None;
    }
    if let San::Normal { role, file, to, capture, .. } = &mut san {
        *capture |= if *role == Role::Pawn {
            file.is_some_and(|file| file != to.file())
        } else {
            position.board().occupied().contains(*to)
        };
    }
    san.to_move(position).ok()
}

/// The game that the words say. Numbers and marks say nothing; any other word must be a move.
fn read(game: &Game, words: &str) -> Option<Game> {
    let (mut position, mut moves) = (game.start(), Vec::new());
    for word in words.replace("1 =", "1=").replace("8 =", "8=").split([' ', '.']) {
        let is_mark = |c| matches!(c, '+' | '#' | '=' | '-' | '/');
        let word = word.trim_matches(is_mark);
        // An `N` after a move marks a novelty, unless it promotes a pawn.
        let is_promotion = |san: &str| {
            !san.starts_with(char::is_uppercase) && san.ends_with(['1', '8', '=', '-', '/'])
        };
        let word = word.strip_suffix('N').filter(|san| !is_promotion(san)).unwrap_or(word);
        let word = word.trim_matches(is_mark);
        let bare = if word.starts_with("0-") {
            word
        } else {
            word.trim_start_matches(|c: char| c.is_ascii_digit())
        };
        if !bare
            .trim_start_matches(is_mark)
            .trim_start_matches(|c: char| c.is_ascii_digit())
            .is_empty()
            && bare != "N"
        {
            let chosen = meaning(bare, &position)?;
            moves.push((position.clone(), chosen));
            position.play_unchecked(chosen);
        }
    }
    Some(Game { fen: game.fen, moves })
}

#[test]
fn one_damaged_token_is_never_a_silent_wrong_position() {
    let mut rng = Rng::with_seed(3);
    let (mut text, mut games) = (String::new(), Vec::new());
    for number in 1..=6000 {
        let mut game = Game::random(&mut rng);
        // In a short game, a misread move is less likely to be found out by a later one.
        game.moves.truncate(rng.usize(2..12));
        let mut words = game.words();
        let is_damaged = number % 3 > 0;
        let at = rng.usize(..words.len());
        if is_damaged {
            words[at] = damage(&words[at], &mut rng);
        }
        let words = words.join(" ");
        text += &format!("{}{words} *\n\n", game.header());
        games.push((read(&game, &words).map(|game| game.rows(number)), is_damaged, words));
    }

    let dir = Dir::with("in.pgn", text);
    let out =
        dir.run("in.pgn --no-header --on-error skip --report report.json --chunk-bytes 700").ok();
    let report = dir.json("report.json");
    assert_eq!(report["games"]["read"], games.len());
    let rejections = report["faults"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|fault| fault["severity"] == "rejected_game");
    let rejected: Vec<u64> = rejections.map(|fault| fault["game"].as_u64().unwrap()).collect();
    let mut lines = out.split_inclusive('\n').peekable();
    for ((said, is_damaged, words), number) in games.into_iter().zip(1..) {
        let prefix = format!("{number},");
        let rows: String =
            std::iter::from_fn(|| lines.next_if(|line| line.starts_with(&prefix))).collect();
        let expected = if is_damaged && rejected.binary_search(&number).is_ok() {
            Some(String::new())
        } else {
            said
        };
        assert_eq!(Some(rows), expected, "{words}");
    }
}
