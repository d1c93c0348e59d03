use serde_json::json;

use super::{assert_is_sample, kept_and_faults, sample_as_json, sample_as_json_lines};
use crate::util::{rows, run};

#[test]
fn json_is_an_array_or_lines_or_an_object_with_games() {
    let records = sample_as_json();
    let (front, back) = records.split_at(3);
    let wrapped = json!({"count": {"games": 1}, "games": records, "next": ["]", {"a": null}]});
    for table in [
        sample_as_json_lines(),
        format!("\u{feff}{}", sample_as_json_lines().replace('\n', "\r\n\r\n")),
        sample_as_json_lines().replace('\n', ""),
        records.iter().map(|record| format!("{record:#}\n")).collect(),
        json!(records).to_string(),
        format!("{:#}", json!([front, back])),
        wrapped.to_string(),
        format!("{wrapped:#}"),
        format!("{}\n{}", json!({"games": front}), json!({"games": back})),
    ] {
        assert_is_sample(table);
    }
    assert_eq!([rows("", "[]"), rows("", r#"{"games": []}"#)], ["", ""]);
}

#[test]
fn values_of_any_type_are_tags() {
    let record = r#"{"MOVES": ["e4", "e5"], "WhiteElo": 1500.0, "BlackElo": NaN, "White": "R\u00e9ti \"NaN\"\nJr",
        "rated": true, "themes": ["a", null, 3], "opening": {"eco": "C20", "ply": 2}, "none": null}"#;
    let columns = "games -c plies,white_elo,black_elo,white,tag:rated,tag:themes,tag:ECO,tag:opening.ply,tag:none";
    assert_eq!(rows(columns, record), r#"2,1500,,"Réti ""NaN"" Jr",true,a - 3,C20,2,"#);
}

#[test]
fn a_bad_record_loses_that_game_alone() {
    let good = |name| {
        format!(r#"{{"white": "{name}", "moves": "e4 {{a}}", "list": [{{"a": 1}}, {{"a": 2}}]}}"#)
    };
    for record in [
        r#"{"white": "b", "moves": "e4 Ke3"}"#,
        r#"{"white": "b", "moves": nope}"#,
        r#"{"white": "b" "moves": "e4"}"#,
        r#"{"white": "b, "moves": "e4 {a}"}"#,
        r#"{"white": "b", "moves": "e4 {a"} e5 {b} d4"}"#,
        r#"{"white": "b\x", "moves": "e4"}"#,
        r#"{"white": "b", "moves": "e4"]"#,
        r#"{"white": "b", "moves": "e4""#,
        r#"{"white": "b", "moves": [{"san": "e4"}]}"#,
        r#"{"white": "b", "moves": ["e4", null]}"#,
        r#""e4 e5""#,
    ] {
        let records = [good("a"), record.into(), good("c")];
        for (table, expected, place) in [
            (records.join("\n"), "1,1,a,1 3,3,c,1", "in.pgn:2: game 2: "),
            (format!("[\n  {}\n]", records.join(",\n  ")), "1,2,a,1 3,4,c,1", "in.pgn:3: game 2: "),
            (
                format!("{{\"games\": [{}]}}", records.join(",")),
                "1,1,a,1 3,1,c,1",
                "in.pgn:1: game 2: ",
            ),
        ] {
            let (kept, faults) = kept_and_faults(&table);
            assert_eq!(kept, expected, "{table}");
            assert!(faults.starts_with(place) && faults.lines().count() == 1, "{table}\n{faults}");
        }
    }
}

#[test]
fn a_quote_in_the_object_around_the_games_loses_none_of_them() {
    let records = r#"{"white":"a","moves":"e4"},{"white":"b","moves":"d4"}]}"#;
    for start in
        [r#"{games":["#, r#"{"games:["#, r#"{"n":1","games":["#, r#"{"games":"["#, r#""{"games":["#]
    {
        let (kept, faults) = kept_and_faults(format!("{start}{records}"));
        assert_eq!((&*kept, faults.lines().count()), ("2,1,a,1 3,1,b,1", 1), "{start}: {faults}");
    }
}

#[test]
fn a_stray_quote_after_the_last_record_does_not_hide_the_end_of_the_array() {
    let (kept, faults) = kept_and_faults(r#"{"games":[{"moves":"e4"}"],"count":1}"#);
    assert_eq!((&*kept, faults.contains("truncated")), ("1,1,,1", false));
}

#[test]
fn json_is_recognised_even_if_its_first_record_could_be_pgn() {
    let (kept, _) = kept_and_faults(
        "[{\"moves\":\"{a} *\n\n1. c4 *\n\n},{\"moves\":\"e4\"},{\"moves\":\"d4\"}]",
    );
    assert_eq!(kept, "2,5,,1 3,5,,1");
}

#[test]
fn an_object_with_moves_inside_a_broken_record_is_no_game() {
    let lines = r#""lines":[{"moves":"c4"},{"moves":"f4"}],"opening":{"moves":"g4"}"#;
    let table = format!(r#"[{{"moves":"e4"}},{{"moves":"d4,{lines}}},{{"moves":"b4 b5"}}]"#);
    let (kept, faults) = kept_and_faults(table);
    assert_eq!((&*kept, faults.lines().count()), ("1,1,,1 3,1,,2", 1));
}

#[test]
fn broken_records_are_counted_each_or_else_the_input_is_rejected() {
    let (kept, faults) = kept_and_faults(
        r#"[{"moves":"e4"},{"moves":"d4},{moves":"c4"},{"moves:"f4"},{"moves":"b4"}]"#,
    );
    assert_eq!((&*kept, faults.lines().count()), ("1,1,,1 5,1,,1", 3));
    // The second record breaks off in a list, and the later ones could be items of that.
    let (kept, faults) = kept_and_faults(
        r#"[{"moves":"e4"},{"moves":"d4","a":[{"b":1},{"moves":"c4"},{"moves":"f4"}]"#,
    );
    assert_eq!((&*kept, faults.contains("games after it may be lost")), ("1,1,,1", true));
}

#[test]
fn a_line_that_is_cut_anywhere_loses_that_game_alone() {
    let line = r#"{"white":"a","clock":{"b":[1,{"c":2}]},"moves":"e4 {\"}"}"#;
    for len in 1..line.len() {
        let (kept, faults) = kept_and_faults(format!("{line}\n{}\n{line}\n", &line[..len]));
        assert_eq!((&*kept, faults.lines().count()), ("1,1,a,1 3,3,a,1", 1), "{}", &line[..len]);
    }
    let (kept, faults) = kept_and_faults(format!("{}\n{line}\n", &line[12..21]));
    assert_eq!((&*kept, faults.contains(":1: game 1: bad JSON")), ("2,2,a,1", true));
}

#[test]
fn a_truncated_file_says_so_and_names_its_format() {
    let table =
        r#"{"games": [{"white": "a", "moves": "e4"}, {"white": "b", "moves": "d4"}], "n": 2}"#;
    for len in table.find('}').unwrap() + 1..table.len() {
        let (kept, faults) = kept_and_faults(&table[..len]);
        assert!(
            kept.starts_with("1,1,a,1") && faults.contains("the JSON file is truncated"),
            "{len}: {faults}"
        );
    }
}

#[test]
fn records_with_no_moves_are_games_unless_none_has_any() {
    let (kept, faults) = kept_and_faults("{\"white\": \"a\"}\n{\"white\": \"b\", \"pgn\": null}\n");
    assert_eq!((&*kept, faults.lines().count()), ("1,1,a,0 2,2,b,0", 1));
    assert!(faults.contains("2 records have no moves"), "{faults}");
    run("", r#"[{"id": 1, "game": {"san": "e4"}}]"#)
        .exits(1, "--moves-column. Its columns are: id, game.san");
    assert_eq!(
        rows("-c san --moves-column game.san", r#"[{"id": 1, "game": {"san": "e4"}}]"#),
        "e4"
    );
}

#[test]
fn a_record_past_a_limit_is_refused_and_the_next_is_read() {
    let fields: String = (0..20_000).map(|index| format!("\"{index}\":0,")).collect();
    for (value, cause) in [
        (format!("\"{}\"", "x".repeat(20 << 20)), "more text than the limit"),
        ("[".repeat(100_000), "nest too deep"),
        (format!("{{{fields}\"last\":0}}"), "more fields than the limit"),
    ] {
        let table = format!(r#"[{{"moves":"e4"}},{{"moves":"e4","a":{value}}},{{"moves":"d4"}}]"#);
        assert_eq!(run("-q -c game,san --no-header", table).exits(1, cause), "1,e4\n3,d4\n");
    }
}

#[test]
fn games_that_are_dropped_with_a_record_past_the_limit_are_not_counted_as_one() {
    let game = format!(r#",{{"moves":"e4","a":"{}"}}"#, "x".repeat(100_000));
    let table = format!(r#"[{{"moves":"d4"}},{{"b":{{"c":[1{}]"#, game.repeat(250));
    run("games -q", table).exits(1, "games after it may be lost");
}

#[test]
fn no_other_shape_loses_a_game_without_a_word() {
    run("", r#"{"white": ["a", "b"], "moves": ["e4 e5", "d4 d5"]}"#)
        .exits(1, "a list of several games");
    assert_eq!(
        rows("games -c plies", r#"{"moves": ["1. e4 e5", "2. d4 {not c4 or f4}", "d5"]}"#),
        "4"
    );
    assert_eq!(rows("-c san", r#"{"moves": "e4", "games": []}"#), "e4");
    run("", r#"{"games": [], "moves": "e4"}"#).exits(1, "moves of its own");
    let (kept, _) = kept_and_faults(r#"[{"moves": "e4"}, "x", 7, {"white": "b", "moves": "b4"}]"#);
    assert_eq!(kept, "1,1,,1 4,1,b,1");
}
