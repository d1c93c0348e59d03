//! The column `pgn`, with which games go through a table and lose nothing.

use crate::util::{Dir, repository, rows, run};

const GAMES: &str = "[White \"A \\\"B\\\"\"]\n[BlackElo \"2400\"]\n[UTCDate \"2020.03.04\"]\n\n\
    {Before, and\n\n  after} 1. e4 $1 {[%clk 0:01:00]} (1. d4 {Or} d5 (1... Nf6)) e5\n%a remark\n2. Nf3 1-0\n\n\
    [FEN \"4k3/8/8/8/8/8/4P3/4K3 b - - 0 9\"]\n\n9... Kd7 *\n";

/// The games that `extract` finds in a table that was made from `input`.
fn through_table(dir: &Dir, input: &str, table: &str) -> String {
    dir.pipe(&["games", input, "-c", "pgn", "--on-error=skip", "-o", table], b"").ok();
    dir.run(&format!("extract {table} -q")).ok()
}

#[test]
fn the_games_come_back_from_every_format() {
    let dir = Dir::with("in.pgn", GAMES);
    let direct = dir.run("extract in.pgn -q").clean();
    for table in ["t.csv", "t.tsv", "t.jsonl", "t.parquet"] {
        assert_eq!(through_table(&dir, "in.pgn", table), direct, "{table}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_annotated_collections_come_back() {
    let dir = Dir::new();
    let games = repository().join("../shared/games");
    let files = walkdir::WalkDir::new(games).into_iter().map(|entry| entry.unwrap().into_path());
    let mut count = 0;
    for file in files.filter(|file| file.extension().is_some_and(|end| end == "pgn")) {
        let file = file.to_str().unwrap();
        // Text between games belongs to no game, so it has no row.
        let games_alone = |pgn: String| -> Vec<String> {
            let lines = pgn.lines().filter(|line| !line.starts_with('%') && !line.is_empty());
            lines.map(str::to_owned).collect()
        };
        let direct = games_alone(dir.pipe(&["extract", file, "--on-error=skip"], b"").ok());
        for table in ["t.csv", "t.parquet"] {
            assert!(games_alone(through_table(&dir, file, table)) == direct, "{file} in {table}");
        }
        count += 1;
    }
    assert!(count > 2);
}

#[test]
fn the_column_adds_no_rows_and_changes_no_value() {
    let columns = "-c ply,san,next=lead(san),total=count(*),clock,nags,moves,repetition";
    let with_pgn = rows(&format!("{columns} --where length(pgn)>0"), GAMES);
    assert_eq!(with_pgn, rows(columns, GAMES));
}

#[test]
fn a_table_gives_no_two_tags_that_differ_only_in_case_and_underscores() {
    let tags = |table: &str| {
        let out = run("extract -q --input-format csv", table).clean();
        out.lines().take_while(|line| !line.is_empty()).collect::<String>()
    };
    assert_eq!(
        tags("black_elo,utc_date,time_control,moves\n2400.0,2020-03-04,60+0,e4\n"),
        r#"[UTCDate "2020.03.04"][BlackElo "2400"][TimeControl "60+0"]"#
    );
    assert_eq!(tags("MyNote,my_note,my__note,moves\na,b,a,e4\n"), r#"[MyNote "a"][my_note_2 "b"]"#);
    assert_eq!(
        tags("black_elo,pgn\n2400,\"[BlackElo \"\"2400\"\"]\n\n1. e4 *\"\n"),
        r#"[BlackElo "2400"]"#
    );
}
