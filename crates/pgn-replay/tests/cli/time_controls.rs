//! `speed` and `move_time`. The expected values are worked out from each control's definition.

use crate::util::{Dir, rows, run};

/// Knights go out and back, so that a game can be as long as its clocks.
pub fn with_clocks(tags: &str, clocks: &[Option<u64>]) -> String {
    let with_clock = |(ply, clock): (usize, &Option<u64>)| {
        let san = ["Nf3", "Nf6", "Ng1", "Ng8"][ply % 4];
        let Some(tenths) = clock else { return format!("{san} ") };
        let (minutes, tenths) = (tenths / 600, tenths % 600);
        let (hours, minutes, seconds) = (minutes / 60, minutes % 60, tenths / 10);
        format!("{san} {{[%clk {hours}:{minutes:02}:{seconds:02}.{}]}} ", tenths % 10)
    };
    // The last move is no repetition, which would end a Lichess game.
    let moves: String = clocks.iter().enumerate().map(with_clock).collect();
    format!("{tags}\n\n{moves}{} *\n\n", ["a3", "a6"][clocks.len() % 2])
}

fn control(text: &str) -> String {
    format!("[TimeControl \"{text}\"]")
}

/// White's times from the second move on, where both sides have these clocks, in seconds.
#[track_caller]
fn times(tags: &str, clocks: &[u64]) -> String {
    let both: Vec<_> = clocks.iter().flat_map(|clock| [Some(clock * 10); 2]).collect();
    let out = run("-c side,move_time --no-header", with_clocks(tags, &both)).ok();
    let whites = out.lines().filter_map(|row| row.strip_prefix("w,")).take(clocks.len()).skip(1);
    whites.map(|time| if time.is_empty() { "-" } else { time }).collect::<Vec<_>>().join(" ")
}

#[test]
fn speed_follows_the_estimated_length() {
    for (speed, controls) in [
        ("ultrabullet", &["29+0", "10+0.1", "15", "0.5/move"][..]),
        ("bullet", &["0+1", "179", "40/60", "1 min", "1|1"]),
        ("blitz", &["100+2", "*180", "3|2", "G/5;d0", "3' + 2''", "5 min. + 3 sec. per move"]),
        ("rapid", &["480+0", "G/15", "G15", "Game in 15 minutes", "15 min + 10 sec", "0:10:00"]),
        ("classical", &["900+15", "40/7200:3600", "40/5400+30:1800+30", "21599", "2:00:00"]),
        ("classical", &["25 min. + 10 s. per move", "40/90, SD/30; +30", "G/25 d5", "1h30min"]),
        ("classical", &["40/2:00:00", "40/1:30:00 + 30 s"]),
        ("classical", &["90 minutes for 40 moves, then 30 minutes, with 30 seconds increment"]),
        ("correspondence", &["-", "1/259200", "1/86400", "21600", "3 days per move", "10/4320000"]),
    ] {
        for text in controls {
            assert_eq!(rows("games -c speed", with_clocks(&control(text), &[])), speed, "{text}");
        }
    }
}

#[test]
fn a_control_that_is_not_understood_gives_no_speed_and_is_counted() {
    for text in [
        "blitz",
        "5:00",
        "90/40",
        "40/2, SD/1",
        "40/2:00",
        "40/1:30+30",
        "40/120:00",
        "40/2:30:20/1:00",
        "300+",
        "1e3",
        "0+0",
        "15 parsecs",
        "-5",
        "60m 30s",
        "90 min, Fischer",
    ] {
        let dir = Dir::with("in.pgn", with_clocks(&control(text), &[]));
        let out = dir.run("games in.pgn -c plies,speed --no-header --report r.json").exits(0, text);
        assert_eq!(out, "1,\n", "{text}");
        assert_eq!(dir.json("r.json")["fault_counts"][0]["kind"], "unreadable_tag");
    }
    for text in ["?", "", "inf"] {
        assert_eq!(rows("games -c plies,speed", with_clocks(&control(text), &[])), "1,");
    }
}

#[test]
fn the_first_clock_tells_minutes_from_seconds() {
    for (text, first_clock, speed) in [
        ("90+30", 5430, "classical"),
        ("90+30", 120, "rapid"),
        ("15+10", 908, "rapid"),
        ("15+0", 15, "ultrabullet"),
        ("3+2", 180, "blitz"),
    ] {
        let game = with_clocks(&control(text), &[Some(first_clock * 10)]);
        assert_eq!(rows("games -c speed", &game), speed, "{text}");
        assert_eq!(rows(&format!("games -c speed --speed {speed}"), &game), speed, "{text}");
    }
    // The filter drops the game before its illegal move is seen.
    let broken = "[TimeControl \"15+0\"]\n\n1. e4 {[%clk 0:15:00]} Ke7 2. Ke3 *\n";
    assert_eq!(rows("games -c game --speed ultrabullet", broken), "");
}

#[test]
fn move_time_adds_what_the_control_added() {
    for (text, clocks, expected) in [
        ("60+2", &[60, 55, 57][..], "7 0"),
        ("2/100+1:50+5", &[90, 131, 120], "10 16"),
        ("2/100", &[90, 180, 170, 265], "10 10 5"),
        ("90+30", &[5420, 5400], "50"),
        ("25 min. + 10 s. per move", &[1500, 1490], "20"),
        ("60 minutes and 30 seconds increment per move", &[3600, 3590], "40"),
        ("1 hour 30 seconds per move", &[3600, 3590], "40"),
        ("1 h 30 min with an addition of 30 s per move", &[5400, 5390], "40"),
    ] {
        assert_eq!(times(&control(text), clocks), expected, "{text}");
    }
    let odds = "[TimeControl \"60+1\"]\n[WhiteTimeControl \"60+9\"]";
    let game = with_clocks(odds, &[600, 600, 590, 590].map(Some));
    assert_eq!(rows("-c ply,move_time --plies 3..4", game), "3,10 4,2");
}

#[test]
fn move_time_is_absent_where_the_added_time_is_not_known() {
    for tags in ["?", "-", "1/86400", "G/5 d3", "*300", "blitz"].map(control) {
        assert_eq!(times(&tags, &[290, 280]), "-", "{tags}");
    }
    assert_eq!(times("[Event \"No control\"]", &[290, 280]), "-");
    // This clock adds the second period only when the first has run out.
    assert_eq!(times(&control("2/100:50"), &[90, 80, 70, 110]), "- 10 -");
    // The tag leaves out a shorter second period.
    assert_eq!(times(&control("2/100"), &[30, 70, 60]), "- 10");
    // The clock fits neither seconds nor minutes.
    assert_eq!(times(&control("180+2"), &[1500, 1490]), "-");
    // The tag leaves out an increment.
    assert_eq!(times(&control("300"), &[300, 305, 301, 309, 312]), "- - - -");
}

#[test]
fn lichess_adds_no_increment_after_a_berserk_or_a_mate() {
    let tags = |event| format!("[Event \"{event}\"]\n[Site \"https://lichess.org/a\"]\n");
    let arena = tags("Rated Blitz tournament https://lichess.org/tournament/a") + &control("180+2");
    assert_eq!(times(&arena, &[90, 85]), "5");
    assert_eq!(times(&arena, &[180, 175]), "7");
    let single = tags("Rated Blitz game") + &control("180+2");
    assert_eq!(times(&single, &[180, 190, 189]), "- 3");
    let moves = "f3 {[%clk 0:03:00]} e5 {[%clk 0:03:00]} g4 {[%clk 0:02:59]} Qh4# {[%clk 0:02:59]}";
    assert_eq!(rows("-c ply,move_time --plies 3..", format!("{single}\n\n{moves} 0-1")), "3,3 4,");
}
