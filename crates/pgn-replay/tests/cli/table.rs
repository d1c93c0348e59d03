use crate::util::{GAME, rows, run, sample};

#[test]
fn the_start_row_has_no_move() {
    let start = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 1";
    assert_eq!(
        rows("--start --plies ..1 -c ply,san,uci,fen_before", GAME),
        format!("0,,, 1,e4,e2e4,{start}")
    );
    assert_eq!(rows("--start --plies 0..0 -c fen", GAME), start);
}

#[test]
fn ranges_include_both_ends() {
    assert_eq!(rows("-c ply --plies 2..", GAME), "2 3");
    assert_eq!(rows("-c ply --plies ..2", GAME), "1 2");
    run("--plies 3..2", GAME).exits(2, "after the last");
}

#[test]
fn a_row_of_one_absent_cell_is_not_an_empty_line() {
    assert_eq!(rows("-c tag:Gone --plies ..2", GAME), "\"\" \"\"");
}

#[test]
fn formulas_stay_text_unless_verbatim() {
    for (value, cell) in [
        ("=1+1", "'=1+1"),
        ("@a", "'@a"),
        ("-inf", "'-inf"),
        ("+a,b", "\"'+a,b\""),
        ("-", "-"),
        ("+12", "+12"),
        ("-0.5", "-0.5"),
    ] {
        let game = format!("[White \"{value}\"]\n\n1. e4 -- *");
        assert_eq!(rows("-c tag:White,san", &game), format!("{cell},e4 {cell},--"));
        assert_eq!(rows("-c tag:White --plies ..1 --verbatim", &game), cell.replace('\'', ""));
    }
}

#[test]
fn the_output_is_the_same_however_the_work_is_shared() {
    let text = sample().repeat(3);
    let one = run("-q -j1", &text).clean();
    for args in ["-j2 --chunk-bytes 1", "-j7 --chunk-bytes 9000", "--portable"] {
        assert!(run(&format!("-q {args}"), &text).clean() == one, "{args}");
    }
}

#[test]
fn tags_of_any_length_stand_before_and_after_the_cells_of_a_ply() {
    // Text is copied at several fixed widths, so these lengths cross each of those limits both ways.
    let names = |len: usize| ("w".repeat(len), "b".repeat(len * 37 % 150));
    let game =
        |(white, black)| format!("[White \"{white}\"]\n[Black \"{black}\"]\n\n1. e4 e5 *\n\n");
    let pgn: String = (0..150).map(names).map(game).collect();
    let fens = [
        "rnbqkbnr/pppppppp/8/8/4P3/8/PPPP1PPP/RNBQKBNR b KQkq - 0 1",
        "rnbqkbnr/pppp1ppp/8/4p3/4P3/8/PPPP1PPP/RNBQKBNR w KQkq - 0 2",
    ];
    for columns in ["white,san,black", "white,fen,epd,black", "san,white,fen,black", "fen,white"] {
        let mut expected = Vec::new();
        for (white, black) in (0..150).map(names) {
            for (san, fen) in ["e4", "e5"].into_iter().zip(fens) {
                let cell = |column| match column {
                    "white" => &white,
                    "black" => &black,
                    "san" => san,
                    "fen" => fen,
                    _ => &fen[..fen.len() - 4],
                };
                expected.push(columns.split(',').map(cell).collect::<Vec<_>>().join(","));
            }
        }
        assert_eq!(rows(&format!("-c {columns}"), &pgn), expected.join(" "), "{columns}");
    }
}

#[test]
fn a_long_cell_is_repeated_across_batches() {
    let name = "n".repeat(700_000);
    let out = rows("-c ply,tag:White", format!("[White \"{name}\"]\n\n1. e4 e5 2. d4 d5 *"));
    assert!(out == format!("1,{name} 2,{name} 3,{name} 4,{name}"));
}
