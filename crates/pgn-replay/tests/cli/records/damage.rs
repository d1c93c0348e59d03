//! Games are written to each format of table, and one record is damaged. Every other game must
//! then be read rightly, or be accounted for by a fault.

use std::ops::Range;

use fastrand::Rng;
use pgn_replay::options::Command;
use pgn_replay::{Format, Input, Options, Pipeline, Severity};
use serde_json::{Value, json};
use shakmaty::san::SanPlus;
use shakmaty::{Chess, Position};

use super::parquet::{damage, parquet_of};

const GAMES: usize = 6;
const ROUNDS: usize = 250;

struct Game {
    /// It is different for each game.
    white: String,
    sans: Vec<String>,
    /// The cell of the moves.
    text: String,
}

/// How the moves are written in their cell.
#[derive(Clone, Copy, PartialEq)]
enum Style {
    Bare,
    /// With numbers, comments and a result.
    Movetext,
    /// The same, over several lines.
    Wrapped,
    /// A whole game of PGN.
    Pgn,
}

fn random_game(number: usize, style: Style, rng: &mut Rng) -> Game {
    let mut position = Chess::default();
    let mut sans = Vec::new();
    // Each game has a length of its own, so that even a format without tags tells them apart.
    while sans.len() < 4 + number {
        let Some(chosen) = rng.choice(position.legal_moves()) else {
            return random_game(number, style, rng);
        };
        sans.push(SanPlus::from_move_and_play_unchecked(&mut position, chosen).to_string());
    }
    let mut text =
        if style == Style::Pgn { "[Event \"a, b\"]\n[Round \"1\"]\n\n" } else { "" }.to_owned();
    for (ply, san) in sans.iter().enumerate() {
        if style != Style::Bare && ply % 2 == 0 {
            text += &format!("{}. ", ply / 2 + 1);
        }
        text += san;
        if style != Style::Bare {
            text +=
                rng.choice(["", "", " {[%clk 0:01:00]} {so}", " {good, \"very\"; yes}"]).unwrap();
        }
        text +=
            if matches!(style, Style::Wrapped | Style::Pgn) && ply % 3 == 2 { "\n" } else { " " };
    }
    text += if style == Style::Bare { "" } else { "*" };
    let name = rng.choice(["North", "East, A", "O\"Hara", "An"]).unwrap();
    Game { white: format!("{name} {number}"), sans, text: text.trim().into() }
}

/// A table as text, and where each of its records is.
struct Table {
    text: String,
    records: Vec<Range<usize>>,
}

impl Table {
    fn new(start: &str, records: impl Iterator<Item = String>, between: &str, end: &str) -> Self {
        let mut table = Self { text: start.into(), records: Vec::new() };
        for record in records {
            table.text += if table.records.is_empty() { "" } else { between };
            table.records.push(table.text.len()..table.text.len() + record.len());
            table.text += &record;
        }
        table.text += end;
        table
    }
}

fn as_csv(games: &[Game], delimiter: u8, rng: &mut Rng) -> Table {
    let quoting = if rng.bool() { csv::QuoteStyle::Necessary } else { csv::QuoteStyle::Always };
    let turn = rng.usize(..3);
    let line = |mut cells: [&str; 3]| {
        cells.rotate_left(turn);
        let mut builder = csv::WriterBuilder::new();
        let mut writer = builder.delimiter(delimiter).quote_style(quoting).from_writer(Vec::new());
        writer.write_record(cells).unwrap();
        String::from_utf8(writer.into_inner().unwrap()).unwrap().trim_end_matches('\n').to_owned()
    };
    let ending = if rng.bool() { "\n" } else { "\r\n" };
    let records = games.iter().map(|game| line([&game.white, "1500", &game.text]));
    Table::new(&(line(["white", "rating", "moves"]) + ending), records, ending, ending)
}

/// A record whose fields come in any order. Some of its inner objects look like records.
fn as_object(game: &Game, is_pretty: bool, rng: &mut Rng) -> String {
    let mut fields = vec![("white", json!(game.white)), ("moves", json!(game.text))];
    let others = [
        ("id", json!(7)),
        ("clock", json!({"id": 1, "white": {"left": 2}})),
        ("notes", json!([{"id": 1, "text": "a [b]"}, {"white": 2}])),
        ("times", json!([1, 2, 3])),
    ];
    fields.extend(others.into_iter().filter(|_| rng.bool()));
    rng.shuffle(&mut fields);
    let field = |(name, value): &(&str, Value)| match is_pretty {
        true => format!("\n\"{name}\": {value:#}").replace('\n', "\n    "),
        false => format!("\"{name}\":{value}"),
    };
    let fields: Vec<_> = fields.iter().map(field).collect();
    format!("{{{}{}}}", fields.join(","), if is_pretty { "\n  " } else { "" })
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Harm {
    StrayQuote,
    MissingQuote,
    StrayMark,
    MissingMark,
    LostEnd,
    LostMiddle,
}

impl Harm {
    fn random(rng: &mut Rng) -> Self {
        use Harm::*;
        let all = [
            StrayQuote,
            StrayQuote,
            MissingQuote,
            MissingQuote,
            StrayMark,
            MissingMark,
            LostEnd,
            LostMiddle,
        ];
        rng.choice(all).unwrap()
    }

    fn apply(self, text: &str, record: Range<usize>, rng: &mut Rng) -> String {
        const MARKS: &str = "{}[],:;|\t\\\n";
        let mut place_of = |marks: &str| {
            let places: Vec<_> =
                record.clone().filter(|&at| marks.contains(&text[at..=at])).collect();
            rng.choice(places).map_or(0..0, |at| at..at + 1)
        };
        let (quote, mark) = (place_of("\""), place_of(MARKS));
        let at = rng.usize(record.start + 1..record.end);
        let (range, new) = match self {
            Self::StrayQuote => {
                let at = rng.usize(record.start..=record.end);
                (at..at, "\"")
            }
            Self::MissingQuote => (quote, ""),
            Self::StrayMark => (at..at, &MARKS[rng.usize(..MARKS.len())..][..1]),
            Self::MissingMark => (mark, ""),
            Self::LostEnd => (at..record.end, ""),
            Self::LostMiddle => (at..rng.usize(at..record.end), ""),
        };
        [&text[..range.start], new, &text[range.end..]].concat()
    }
}

/// What a run has made of a table.
#[derive(Debug, PartialEq)]
struct Outcome {
    /// The player and the moves of each game that was written.
    written: Vec<(String, String)>,
    rejected_games: usize,
    /// The messages of the faults of the input as a whole.
    input_faults: Vec<String>,
}

fn read(table: &[u8], format: Option<&str>, chunk_bytes: Option<usize>) -> Outcome {
    let mut options = Options::default();
    options.command = Command::Games;
    options.columns = vec!["white".into(), "sans".into()];
    options.threads = Some(1);
    options.set("on_error", "skip").unwrap();
    if let Some(format) = format {
        options.set("input_format", format).unwrap();
    }
    if let Some(bytes) = chunk_bytes {
        options.set("chunk_bytes", bytes.to_string()).unwrap();
    }
    let mut out = Vec::new();
    let input = Input::reader("table", std::io::Cursor::new(table.to_vec()));
    let report = Pipeline::new(options).unwrap().write([input], Format::Csv, &mut out).unwrap();
    let of_input = report.faults.iter().filter(|fault| fault.severity == Severity::RejectedInput);
    Outcome {
        written: csv::Reader::from_reader(&out[..]).deserialize().map(Result::unwrap).collect(),
        rejected_games: report.counts.rejected as usize,
        input_faults: of_input.map(|fault| fault.message.clone()).collect(),
    }
}

impl Outcome {
    /// The indexes of the games that were not written just as they are.
    fn missing(&self, games: &[Game], has_names: bool) -> Vec<usize> {
        let is_written = |game: &Game| {
            let white = if has_names { &*game.white } else { "" };
            self.written.contains(&(white.into(), game.sans.join(" ")))
        };
        (0..games.len()).filter(|&index| !is_written(&games[index])).collect()
    }
}

/// Checks the tables that `write` makes, both with the name of their `format` and without it.
fn check(format: &str, styles: &[Style], write: impl Fn(&[Game], &mut Rng) -> Table) {
    let mut rng = Rng::with_seed(27);
    let mut single_losses = 0;
    let has_names = format != "lines";
    for round in 0..ROUNDS {
        let style = *rng.choice(styles).unwrap();
        let games: Vec<_> = (0..GAMES).map(|number| random_game(number, style, &mut rng)).collect();
        let table = write(&games, &mut rng);
        let victim = rng.usize(..GAMES);
        let harm = Harm::random(&mut rng);
        let text = harm.apply(&table.text, table.records[victim].clone(), &mut rng);
        let named = (round % 2 == 0 || !has_names).then_some(format);
        let outcome = read(text.as_bytes(), named, None);
        let context = format!("{harm:?} in game {victim}, {named:?}:\n{text}\n{outcome:#?}");
        assert_eq!(outcome, read(text.as_bytes(), named, Some(rng.usize(1..99))), "{context}");

        let missing = outcome.missing(&games, has_names);
        let lost = missing.iter().filter(|&&index| index != victim).count();
        if matches!(harm, Harm::StrayQuote | Harm::MissingQuote) {
            assert!(lost == 0 && outcome.input_faults.is_empty(), "{context}");
            assert!(outcome.written.len() <= GAMES, "{context}");
        }
        // Whatever has become of the damaged game, it is one record, and each lost game is another.
        let is_counted = outcome.written.len() + outcome.rejected_games >= GAMES
            && outcome.rejected_games >= lost;
        assert!(is_counted || !outcome.input_faults.is_empty(), "{context}");
        single_losses += usize::from(outcome.rejected_games == 1 && lost == 0);
    }
    assert!(
        single_losses > ROUNDS / 4,
        "only {single_losses} tables had just the one game rejected"
    );
}

const ALL_STYLES: [Style; 4] = [Style::Bare, Style::Movetext, Style::Wrapped, Style::Pgn];

fn check_json(start: &str, between: &str, end: &str) {
    check("json", &ALL_STYLES, |games, rng| {
        let records = games.iter().map(|game| as_object(game, start.ends_with(' '), rng));
        Table::new(start, records, between, end)
    });
}

#[test]
fn in_csv() {
    check("csv", &ALL_STYLES, |games, rng| as_csv(games, *rng.choice(b",;|").unwrap(), rng));
}

#[test]
fn in_tsv() {
    check("tsv", &ALL_STYLES, |games, rng| as_csv(games, b'\t', rng));
}

#[test]
fn in_json_lines() {
    check_json("", "\n", "\n");
}

#[test]
fn in_a_json_array_on_one_line() {
    check_json("[", ",", "]");
}

#[test]
fn in_an_indented_json_array() {
    check_json("[\n  ", ",\n  ", "\n]\n");
}

#[test]
fn in_a_json_object_with_games() {
    check_json("{\"games\":[", ",", "],\"count\":6}");
}

#[test]
fn in_lines() {
    check("lines", &[Style::Bare, Style::Movetext], |games, _| {
        Table::new("", games.iter().map(|game| game.text.clone()), "\n", "\n")
    });
}

/// In Parquet either a cell's text is damaged, or the bytes of its column in its row group.
#[test]
fn in_parquet() {
    let mut rng = Rng::with_seed(27);
    for round in 0..ROUNDS {
        let style = rng.choice(ALL_STYLES).unwrap();
        let games: Vec<_> = (0..GAMES).map(|number| random_game(number, style, &mut rng)).collect();
        let victim = rng.usize(..GAMES);
        let group_rows = rng.usize(1..=GAMES);
        let mut rows: Vec<_> = games.iter().map(|game| vec![&*game.white, &*game.text]).collect();
        let text = &games[victim].text;
        let harmed = Harm::random(&mut rng).apply(text, 0..text.len(), &mut rng);
        if round % 2 == 0 {
            rows[victim][1] = &harmed;
            let outcome = read(&parquet_of(&["white", "moves"], &rows, group_rows), None, None);
            assert!(outcome.missing(&games, true).iter().all(|&index| index == victim), "{harmed}");
            assert_eq!(outcome.written.len() + outcome.rejected_games, GAMES, "{harmed}");
        } else {
            let group = victim / group_rows;
            let file = parquet_of(&["white", "moves"], &rows, group_rows);
            let outcome = read(&damage(file, group, rng.usize(..2)), Some("parquet"), None);
            let lost = group * group_rows..GAMES.min((group + 1) * group_rows);
            let said = format!("rows {} to {} are lost", lost.start + 1, lost.end);
            assert_eq!(outcome.missing(&games, true), Vec::from_iter(lost));
            assert!(outcome.input_faults[0].contains(&said), "{outcome:?}");
        }
    }
}
