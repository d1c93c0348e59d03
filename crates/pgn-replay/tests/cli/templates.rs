//! `--template`.

use crate::util::{Dir, GAME, run, run_with};

#[test]
fn a_row_is_a_line_with_its_values_and_no_header() {
    let game = "[White \"=A, \\\"{ply}\\\"\"]\n\n1. e4 $1 $14 {[%clk 0:03:00]} e5 1-0";
    let template = "-{{{ply}}} {white}|{ tag:Black }|{clock}|{nags}|{clocks}|{half}|{is_check}";
    assert_eq!(
        run_with("-c half=ply*0.5 --template", &[template], game).clean(),
        "-{1} =A, \"{ply}\"||180|1 14|180 -|0.5|false\n-{2} =A, \"{ply}\"||||180 -|1|false\n"
    );
    assert_eq!(
        run("games --decimal-point --template {white_score};{movetext}", game).ok(),
        "1.0;1. e4 e5\n"
    );
    assert_eq!(run("--template {clock}", game).ok(), "180\n\n");
}

#[test]
fn a_value_never_adds_a_line() {
    let game = "[White \"a\u{2028}b\u{85}c\x0bd\"]\n\n1. e4 *";
    let out = run_with("--template {white}|{own} -c", &["own='x\r\ny' || san"], game).clean();
    assert_eq!(out, "a b c d|x  ye4\n");
}

#[test]
fn lines_go_to_any_text_file_and_to_no_table() {
    let dir = Dir::with("in.pgn", GAME.repeat(2));
    for name in ["out", "out.txt", "out.jsonl", "out.epd"] {
        dir.run(&format!("games in.pgn -q --template {{game}} -o {name}")).clean();
        assert_eq!(dir.read(name), "1\n2\n");
    }
    dir.run("games in.pgn --template {game} --games-per-file 1 -o parts").ok();
    assert_eq!(dir.read("parts/part-000001.txt"), "2\n");
    dir.run("in.pgn --template {fen} -o out.parquet").exits(2, "lines of text");
    dir.run("in.pgn --template {fen} --format csv").exits(2, "in place of a table");
}
