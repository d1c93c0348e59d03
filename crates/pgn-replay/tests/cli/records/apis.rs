//! Records as the schemas of Lichess's and chess.com's APIs describe them.

use serde_json::{Value, json};

use crate::util::{Dir, rows, run};

fn lichess(changes: Value) -> String {
    let mut game = json!({
        "id": "aB3dE5gH", "rated": true, "variant": "standard", "speed": "blitz", "perf": "blitz",
        "createdAt": 1_715_039_999_000_u64, "lastMoveAt": 1_715_040_300_000_u64, "status": "resign", "winner": "white",
        "players": {
            "white": {"user": {"name": "North", "id": "north", "title": "FM"}, "rating": 2300, "ratingDiff": 4},
            "black": {"user": {"name": "South", "id": "south"}, "rating": 2250, "provisional": true},
        },
        "opening": {"eco": "C44", "name": "King's Knight Opening", "ply": 4},
        "clock": {"initial": 180, "increment": 2, "totalTime": 260},
        "moves": "e4 e5 Nf3 Nc6",
    });
    game.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    game.to_string()
}

#[test]
fn a_lichess_record_has_the_tags_of_its_pgn() {
    let columns = "games -c event,site,white,black,white_elo,black_elo,result,date,tag:UTCTime,time_control,speed,\
                   termination,tag:WhiteTitle,tag:ECO,tag:perf";
    assert_eq!(
        rows(columns, lichess(json!({}))),
        "Rated Blitz game,https://lichess.org/aB3dE5gH,North,South,2300,2250,1-0,2024-05-06,23:59:59,180+2,blitz,\
         Normal,FM,C44,blitz"
    );
    for (changes, columns, expected) in [
        (
            json!({"variant": "chess960", "initialFen": "4k3/8/8/8/8/8/8/4K3 w - -", "moves": ""}),
            "event",
            "Rated Chess960 game",
        ),
        (json!({"variant": "kingOfTheHill"}), "event --variant all", "Rated King of the Hill game"),
        (json!({"winner": null, "status": "stalemate"}), "result", "1/2-1/2"),
        (
            json!({"winner": null, "status": "outoftime"}),
            "result,termination",
            "1/2-1/2,Time forfeit",
        ),
        (json!({"winner": null, "status": "started"}), "result", "*"),
        (json!({"winner": null, "status": "unknownFinish"}), "result,plies", ",4"),
        (json!({"clock": null, "daysPerTurn": 2}), "speed", "correspondence"),
        (
            json!({"players": {"white": {"aiLevel": 3}, "black": {}}}),
            "white,black",
            "lichess AI level 3,",
        ),
        (json!({"source": "import"}), "date,event", ",Import"),
        (json!({"source": "import", "import": {"date": "1962.05.09"}}), "date", "1962-05-09"),
        (json!({"createdAt": "2024-05-06 01:00:00+02:00"}), "date", "2024-05-05"),
    ] {
        let run = run(&format!("games -q --no-header -c {columns}"), lichess(changes));
        assert!(run.err.lines().all(|line| line.contains("has no moves")), "{}", run.err);
        assert_eq!(run.ok().trim_end(), expected);
    }
    run("-c date", lichess(json!({"createdAt": 1_715_039_999})))
        .exits(0, "can't be read with certainty");
}

#[test]
fn its_variant_and_its_initial_fen_count() {
    let fen = "rk5r/8/8/8/8/8/8/RK5R b KQkq - 0 1";
    let game = lichess(
        json!({"variant": "chess960", "initialFen": fen, "moves": "O-O Kc2", "clocks": [100, 200]}),
    );
    assert_eq!(rows("-c uci,clock", game), "b8h8,1 b1c2,2");
    run("", lichess(json!({"variant": "kingOfTheHill"}))).exits(1, "the variant kingOfTheHill");
}

#[test]
fn its_clocks_are_centiseconds_and_its_analysis_follows_each_move() {
    let analysis = json!([{"eval": 18}, {"eval": -205, "best": "c7c5"}, {"mate": -3}]);
    let game =
        lichess(json!({"clocks": [18003, 18003, 18150, 366_000, 17000], "analysis": analysis}));
    assert_eq!(
        rows("-c clock,eval_cp,eval_mate", &game),
        "180.03,18, 180.03,-205, 181.5,,-3 3660,,"
    );
    let pgn = run("extract -q", &game).clean();
    assert!(
        pgn.contains("1. e4 { [%eval 0.18] [%clk 0:03:00.03] }") && !pgn.contains("[clocks"),
        "{pgn}"
    );
    let too_many = lichess(json!({"clocks": [1, 2, 3, 4, 5, 6]}));
    assert_eq!(
        run("-c clock,ply --no-header", too_many).exits(0, "more items than"),
        ",1\n,2\n,3\n,4\n"
    );
}

#[test]
fn a_player_who_went_berserk_in_an_arena_has_no_increment() {
    let clocks = json!([9003, 18003, 8903, 18103]);
    for arena in [
        json!({"clocks": clocks, "tournament": "abc"}),
        json!({"clocks": clocks, "arenaTour": {"id": "abc"}}),
    ] {
        assert_eq!(rows("-c move_time --plies 3..", lichess(arena)), "1 1");
    }
}

#[test]
fn other_tables_get_no_value_whose_unit_is_in_doubt() {
    let table = "created_at,createdAt,increment_code,clocks,moves\n1.50421E+12,1504210000000,15+2,90000 90000,e4 e5\n";
    let run = run("-c date,speed,clock --no-header", table);
    assert_eq!(run.exits(0, "the column clocks is left out: its unit is not known"), ",,\n,,\n");
}

#[test]
fn only_our_own_columns_show_that_clocks_are_seconds() {
    for (record, clock) in [
        (json!({"movetext": "1. e4", "clocks": [180]}), "180"),
        (json!({"moves": "e4", "white": "a", "clocks": [180.0]}), "180"),
        (json!({"moves": "e4", "plies": 1, "clocks": [18003]}), ""),
        (json!({"moves": "e4", "id": "a", "start_fen": null, "clocks": [18003.0]}), ""),
    ] {
        let run = run("-q -c clock,ply --no-header", record.to_string());
        assert_eq!(
            (run.err.contains("its unit is not known"), run.ok()),
            (clock.is_empty(), format!("{clock},1\n"))
        );
    }
}

#[test]
fn a_table_made_from_the_api_gives_only_what_it_still_holds() {
    let table = |winner: &str| {
        format!(
            "players_white_rating,clock_initial,clock_increment,status,{winner},moves\n900,60,0,outoftime,,e4\n"
        )
    };
    assert_eq!(rows("games -c white_elo,speed,result", table("winner")), "900,bullet,1/2-1/2");
    assert_eq!(rows("games -c white_elo,speed,result", table("other")), "900,bullet,");
    run("-c elo", "lastMoveAt,players,moves\n1,{'white': {'rating': 900}},e4\n")
        .exits(0, "the column players is text");
}

#[test]
fn a_record_of_chess_com_starts_where_its_pgn_does_and_not_at_its_fen() {
    let game = |pgn: &str| {
        json!({"games": [{
            "pgn": pgn, "rules": "chess", "time_control": "1/86400", "end_time": 1_715_000_000,
            "fen": "rnbqkbnr/pppppppp/8/8/4P3/8/PPPP1PPP/RNBQKBNR b KQkq - 0 1",
            "white": {"username": "north", "rating": 1500, "result": "agreed"},
            "black": {"username": "south", "rating": 1400, "result": "agreed"},
        }]})
        .to_string()
    };
    let columns = "-c uci,white,white_elo,black_elo,result,speed";
    assert_eq!(rows(columns, game("1. e4")), "e2e4,north,1500,1400,1/2-1/2,correspondence");
    let pgn = "[White \"North\"]\n[WhiteElo \"1492\"]\n\n1. e4 1/2-1/2\n";
    assert_eq!(rows(columns, game(pgn)), "e2e4,North,1492,1400,1/2-1/2,correspondence");
    run("", game("").replace("\"chess\"", "\"bughouse\"")).exits(1, "the variant bughouse");
}

#[test]
fn listed_clocks_settle_the_unit_of_a_time_control_even_if_no_column_shows_them() {
    let table = "time_control,movetext,clocks\n90+30,1. e4 e5,5400 5400\n";
    assert_eq!(rows("games -c speed", table), "classical");
    assert_eq!(rows("games -c plies --speed classical", table), "2");
    run("games -q -c speed", "time_control,moves,clocks\n180+2,e4,180\n").clean();
}

#[test]
fn a_listed_value_that_is_out_of_range_is_left_out_alone() {
    let game = lichess(json!({"clocks": [100, 5e10], "analysis": [{"eval": 5}, {"mate": 40_000}]}));
    let run = run("-c clock,eval_cp --no-header --plies ..2", game);
    assert_eq!(run.exits(0, "out of range"), "1,5\n,\n");
}

#[test]
fn a_list_beside_moves_with_comments_is_left_out_with_a_warning() {
    let games = |pgn: &str| {
        let record = serde_json::json!({
            "id": "abcdefgh", "createdAt": 1, "lastMoveAt": 2, "perf": "blitz", "speed": "blitz",
            "pgn": pgn, "clocks": [6000], "analysis": [{"eval": 18}],
        });
        run("games --no-header -c clocks", record.to_string())
    };
    let warnings = games("1. e4 { best by test } *").err;
    for column in ["clocks", "analysis"] {
        let expected = format!("the column {column} is left out: the moves have comments");
        assert!(warnings.contains(&expected), "{warnings}");
    }
    let repeated = games("1. e4 { [%eval 0.18] [%clk 0:01:00] } *");
    assert!(!repeated.err.contains("left out"), "{}", repeated.err);
    assert_eq!(repeated.ok(), "60\n");
}

#[test]
fn a_variant_may_be_an_object() {
    let moves = "Nf3 a6 Ne5 a5 Nxf7";
    let exploded = "rnbq3r/1pppp1pp/8/p7/8/8/PPPPPPPP/RNBQKB1R b KQ - 0 3";
    let columns = "games --variant all -c variant,final_fen";
    for table in [
        lichess(json!({"variant": {"key": "atomic", "name": "Atomic"}, "moves": moves})),
        json!({"variant": {"name": "Atomic"}, "moves": moves}).to_string(),
        format!("variant.key,moves\natomic,{moves}\n"),
    ] {
        assert_eq!(rows(columns, table), format!("atomic,{exploded}"));
    }
    let game = |key: &str| lichess(json!({"variant": {"key": key}}));
    let columns = "games --variant all -c event,tag:Variant";
    assert_eq!(rows(columns, game("threeCheck")), "Rated Three-check game,threeCheck");
    assert_eq!(rows(columns, game("standard")), "Rated Blitz game,");
    run("", game("bughouse")).exits(1, "the variant bughouse");
}

/// The key and the digest are those that release 7228737 gave, which made no such tags.
#[test]
fn berserk_gives_lichess_s_tags_and_changes_no_stored_hash() {
    let record = r#"{"players":{"white":{"rating":900,"berserk":true},"black":{"berserk":false}},"moves":"e4"}"#;
    let columns = "games -c tag:WhiteBerserk,tag:BlackBerserk";
    assert_eq!(rows(columns, record), "true,");
    assert_eq!(rows(columns, "players.black.berserk,moves\nTrue,e4\n,e4\n"), ",true ,");
    assert!(run("extract -q", record).clean().contains("[WhiteBerserk \"true\"]\n"));
    assert_eq!(rows("games -c game_key", record), "b811a1396c503486");
    let dir = Dir::with("in.json", record);
    dir.run("in.json -c ply --games-per-file 5 -o out").ok();
    assert_eq!(dir.json("out/_manifest.json")["parts"][0]["digest"], "9cc4943db541d6d6");
}

/// lila interleaves the two players' clocks, starting with the player who moved first.
#[test]
fn its_lists_start_with_black_if_black_moves_first() {
    let game = lichess(json!({
        "variant": "fromPosition", "initialFen": "4k3/7p/8/8/8/8/P7/4K3 b - - 0 9", "moves": "h6 a3 h5",
        "clocks": [100, 200, 300, 400], "analysis": [{"eval": 1}, {"eval": 2}, {"eval": 3}],
    }));
    assert_eq!(rows("-c side,clock,eval_cp", game), "b,1,1 w,2,2 b,3,3");
}

#[test]
fn its_lists_count_a_null_move_in_any_spelling() {
    for moves in ["e4 --- d4 --", "1.e4 Z0 2.-- d5", "1. e4 --! 2.---? 2...0000", "e4 –– d4 null"]
    {
        let analysis = json!([{"eval": 1}, {"eval": 2}, {"eval": 3}, {"eval": 4}]);
        let game = lichess(
            json!({"moves": moves, "clocks": [900, 800, 700, 600, 500], "analysis": analysis}),
        );
        assert_eq!(rows("-c clock,eval_cp", game), "9,1 8,2 7,3 6,4", "{moves}");
    }
}

/// The digests are those that release 7228737 stored. With others, its runs could not be resumed.
#[test]
fn a_part_has_the_digest_that_earlier_releases_gave_it() {
    let record = r#"{"id":"a","lastMoveAt":1,"players":{"white":{"user":{"name":"A \"B\""}}},"Два":"x",
        "moves":"e4  e5 Nf3","clocks":[18003,18003,17000],"analysis":[{"eval":18},{"mate":-3}]}"#;
    for (columns, digest) in [("ply", "068bd282ce100152"), ("ply,clock", "5abd084acf410c00")] {
        let dir = Dir::with("in.json", record);
        dir.run(&format!("in.json -c {columns} --games-per-file 5 -o out")).ok();
        assert_eq!(dir.json("out/_manifest.json")["parts"][0]["digest"], digest);
    }
}
