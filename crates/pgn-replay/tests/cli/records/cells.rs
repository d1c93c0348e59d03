//! What the text of a cell, or the name of a column, means.

use std::sync::Arc;

use parquet::file::properties::WriterProperties;
use pgn_replay::arrow_array::builder::{ListBuilder, StringBuilder};
use pgn_replay::arrow_array::{ArrayRef, RecordBatch};
use serde_json::json;

use super::parquet::parquet;
use crate::util::{rows, run};

#[test]
fn a_semicolon_parts_moves_only_if_every_piece_is_one_move() {
    let table = |moves: &str| json!({"moves": moves}).to_string();
    for (moves, sans) in [
        ("e4;e5; Nf3;", "e4 e5 Nf3"),
        ("e4 ; or d4", "e4"),
        ("e4;B20", "e4"),
        ("e4 ;or d4\ne5 {a; d5}", "e4 e5"),
    ] {
        assert_eq!(rows("games -c sans", table(moves)), sans);
    }
    for moves in ["e4 e5;d4", "1. e4 e5; 2. Nf3 Nc6", "e4 e5 1-0;1. d4 d5"] {
        let run = run("games --no-header -c sans", table(moves));
        assert_eq!(run.exits(0, "the moves after a ';' are a comment"), "e4 e5\n");
    }
}

#[test]
fn a_semicolon_in_a_list_ends_with_its_item() {
    for items in [
        &["e4", "e5;", "Nf3"][..],
        &["e4 ; best", "e5", "Nf3"],
        &["e4;e5", "Nf3"],
        &["e4", ";", "e5", "Nf3;"],
    ] {
        let mut list = ListBuilder::new(StringBuilder::new());
        list.append_value(items.iter().map(Some));
        let batch = RecordBatch::try_from_iter([("moves", Arc::new(list.finish()) as ArrayRef)]);
        for table in [
            json!({"moves": items}).to_string().into_bytes(),
            format!("id,moves\n1,\"['{}']\"\n", items.join("', '")).into_bytes(),
            parquet(&batch.unwrap(), WriterProperties::builder(), 9),
        ] {
            assert_eq!(rows("games -c sans", table), "e4 e5 Nf3", "{items:?}");
        }
    }
}

#[test]
fn a_line_with_a_second_game_is_rejected() {
    for line in [";1.e4 e5;1.d4 d5 2.c", "e4 e5;d4 d5", "1. e4 1-0 ; note ; 1. d4 {a remark} d5"] {
        let text = format!("{line}\ne4;e5\nd4 ; the best\n");
        let run = run("games --input-format lines --no-header -c line,plies", text);
        assert_eq!(run.exits(1, "in.pgn:1: game 1: moves follow a ';'"), "2,2\n3,1\n");
    }
}

#[test]
fn a_draw_is_half_a_point_in_any_spelling() {
    for name in ["white_score", "result", "winner"] {
        for half in ["0,5", "0.5", "0.50", ".5", "1/2", "½"] {
            assert_eq!(rows("games -c result", format!("{name};moves\n{half};e4\n")), "1/2-1/2");
        }
    }
    assert_eq!(
        rows("games -c result", "result;moves\n0,5-0,5;e4\n0.5:0.5;e4\n"),
        "1/2-1/2 1/2-1/2"
    );
    assert_eq!(rows("games -c result", "white_score;moves\n1,000;e4\n0,0;e4\n"), "1-0 0-1");
    run("games -c result", "result;moves\n1,0;e4\n").exits(0, "can't be read with certainty");
}

#[test]
fn names_that_pgn_would_spell_alike_stay_apart() {
    let table = "Белые,Город,白方,黑方,a b,a_b,a_b_2,moves\n1,2,3,4,5,6,7,e4\n";
    let columns = "games -c tag:Белые,tag:Город,tag:白方,tag:黑方,tag:a_b";
    assert_eq!(run(&format!("{columns} --no-header"), table).ok(), "1,2,3,4,6\n");
    let expected = r#"[X______2 "1"]
[X_____ "2"]
[X___2 "3"]
[X__ "4"]
[a_b_3 "5"]
[a_b "6"]
[a_b_2 "7"]

1. e4 *

"#;
    assert_eq!(run("extract -q", table).clean(), expected);
}

#[test]
fn moves_that_a_semicolon_hides_are_never_lost_without_a_word() {
    for line in ["e4 e5 ; game 2: 1. d4 d5 2. c4", "e4 e5 1-0 ; North 1.d4 d5 0-1"] {
        run("--input-format lines", line).exits(1, "several games");
    }
    for cell in ["1. e4 e5;2. Nf3 Nc6 and so White won", "e4;Sf6;Sc3", "e4 e5;Nf3 Nc6;\nd4 exd4"] {
        let record = serde_json::json!({ "moves": cell });
        run("", record.to_string()).exits(0, "the moves after a ';' are a comment");
    }
    assert_eq!(rows("games -c plies --input-format lines", "e4 e5 ; better is 1. d4\n"), "2");
}

#[test]
fn columns_with_one_name_are_all_kept() {
    let table = "Elo,white,Elo,black,moves\n1500,a,1600,b,e4\n";
    assert_eq!(rows("games -c tag:Elo_1,tag:Elo", table), "1500,1600");
}

#[test]
fn a_variant_in_any_field_of_its_object_is_not_ignored() {
    let record = |variant| format!("{{\"variant\": {variant}, \"moves\": \"e4\"}}");
    assert_eq!(rows("games -c variant --variant all", record(r#"{"id": "atomic"}"#)), "atomic");
    run("", record(r#"{"id": 7}"#)).exits(1, "the variant 7 is not supported");
}
