//! Seeded tests of `--dedupe`, in which it is known beforehand which games must stay.

use fastrand::Rng;

use crate::util::{Dir, repository, rows};

#[derive(Clone)]
struct Planted {
    names: [String; 2],
    date: String,
    round: String,
    result: &'static str,
    moves: Vec<String>,
    /// What follows the first move.
    notes: &'static str,
}

impl Planted {
    fn pgn(&self) -> String {
        let Self { names: [white, black], date, round, result, moves, notes } = self;
        format!(
            "[Date \"{date}\"]\n[Round \"{round}\"]\n[White \"{white}\"]\n[Black \"{black}\"]\n\n{} {notes} {} {result}\n\n",
            moves[0],
            moves[1..].join(" ")
        )
    }

    /// A copy as another source might have it, which has nothing that this game lacks.
    fn worse_copy(&self, rng: &mut Rng) -> Self {
        let mut copy = self.clone();
        for name in &mut copy.names {
            let (surname, given) = name.split_once(", ").unwrap();
            *name = match rng.u8(..4) {
                0 => format!("{given} {surname}"),
                1 => format!("{surname},{}.", &given[..1]),
                2 => name.replace('o', "ó").to_uppercase(),
                _ => name.clone(),
            };
        }
        if rng.bool() {
            copy.date.replace_range(5.., "??.??");
        }
        if rng.bool() {
            copy.round = rng.choice(["?", "3"]).unwrap().into();
        }
        if rng.bool() {
            copy.result = "*";
        }
        match rng.bool() {
            true => copy.moves.truncate(rng.usize(20..self.moves.len())),
            false => copy.notes = "",
        }
        copy
    }

    /// A game that differs from this one in one thing, and so must stay.
    fn near_twin(&self, kind: u8) -> Self {
        let mut other = self.clone();
        match kind {
            0 => other.date = "2021.03.04".into(),
            1 => other.round = "3.2".into(),
            2 => other.names.reverse(),
            3 => other.notes = "{Another opinion}",
            4 => other.moves.truncate(19),
            5 => other.result = "0-1",
            _ => other.names[0] = "?".into(),
        }
        other
    }
}

fn plant_twins_in(file: &str, seed: u64) {
    let rng = &mut Rng::with_seed(seed);
    let pgn = std::fs::read(repository().join(file)).unwrap();
    let lines = Dir::with("in.pgn", pgn)
        .run("games in.pgn -q --variant standard --min-plies 22 --template {sans}")
        .ok();
    let mut games = Vec::new();
    for (number, line) in lines.lines().enumerate() {
        // Some opponents have one surname, so that only their given names show who has White.
        let surname = if rng.bool() { "North" } else { "South" };
        let best = Planted {
            names: [
                format!("North{number}, Ann{number}"),
                format!("{surname}{number}, Bob{number}"),
            ],
            date: "2020.03.04".into(),
            round: "3.1".into(),
            result: "1-0",
            moves: line.split(' ').map(str::to_owned).collect(),
            notes: rng.choice(["{A remark}", "$1", "(1. Na3 Nf6)"]).unwrap(),
        };
        games.extend((0..rng.usize(..14)).map(|_| (best.worse_copy(rng), false)));
        games.extend((0..7).filter(|_| rng.bool()).map(|kind| (best.near_twin(kind), true)));
        games.push((best, true));
    }
    rng.shuffle(&mut games);
    let text = |stays: &[bool]| {
        games
            .iter()
            .filter(|game| stays.contains(&game.1))
            .map(|game| game.0.pgn())
            .collect::<String>()
    };
    let dir = Dir::with("in.pgn", text(&[true, false]));
    dir.write("stay.pgn", text(&[true]));
    dir.write("go.pgn", text(&[false]));
    let [stay, go] = ["stay", "go"].map(|name| dir.run(&format!("extract {name}.pgn")).ok());
    for threads in ["-j1", "-j2 --chunk-bytes 3000", "-j7 --chunk-bytes 20000"] {
        let out =
            dir.run(&format!("extract in.pgn --dedupe --duplicates twins.pgn {threads}")).ok();
        assert!(out == stay && dir.read("twins.pgn") == go, "seed {seed}, {threads}");
    }
}

#[test]
fn every_twin_goes_and_no_other_game() {
    (0..3).for_each(|seed| plant_twins_in("data/sample.pgn", seed));
}

#[test]
#[ignore = "needs ../shared"]
fn every_twin_goes_from_tournament_games() {
    plant_twins_in("../shared/games/twic-1599.pgn", 1);
}

/// With this many games of one main line, twins are found through an index.
#[test]
fn copies_of_one_game_are_dropped_as_if_each_pair_were_compared() {
    let choices: [(&str, &[&str]); 6] = [
        (
            "White",
            &["Ann", "Bob", "Cid", "Dan", "Eve", "Fay", "Gus", "Hal", "Ida", "Joe", "Kim", "Lou"],
        ),
        ("Date", &["?", "2020.01.01", "2020.01.02", "2020.01.03"]),
        ("Round", &["?", "1", "2", "3", "4"]),
        ("UTCTime", &["?", "10:00:00", "11:00:00", "12:00:00"]),
        ("Site", &["?", "https://example.org/a", "https://example.org/b"]),
        ("Result", &["?", "1-0", "0-1"]),
    ];
    let rng = &mut Rng::with_seed(1);
    let mut pgn = String::new();
    let mut kept: Vec<([&str; 6], usize)> = Vec::new();
    for number in 1..=2000 {
        let values = choices.map(|(_, values)| values[rng.usize(..values.len())]);
        for ((name, _), value) in choices.iter().zip(values) {
            pgn += &format!("[{name} \"{value}\"]\n");
        }
        pgn += "[Black \"South\"]\n\n1. e4 e5 *\n\n";
        let agree = |(one, other): (&&str, &str)| *one == other || *one == "?" || other == "?";
        if !kept.iter().any(|(earlier, _)| earlier.iter().zip(values).all(agree)) {
            kept.push((values, number));
        }
    }
    let numbers: Vec<_> = kept.iter().map(|(_, number)| number.to_string()).collect();
    assert!(numbers.len() > 50);
    assert_eq!(rows("games --dedupe -c game", pgn), numbers.join(" "));
}
