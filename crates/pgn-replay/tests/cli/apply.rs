use crate::util::{Dir, Run};

fn apply(args: &[&str]) -> Run {
    Dir::new().pipe(&[&["apply"], args].concat(), b"")
}

#[test]
fn prints_the_fen_after_each_move() {
    assert_eq!(
        apply(&["startpos", "e2-e4", "c7c5", "--en-passant", "always", "--castling", "shredder"])
            .clean(),
        "rnbqkbnr/pppppppp/8/8/4P3/8/PPPP1PPP/RNBQKBNR b HAha e3 0 1\n\
         rnbqkbnr/pp1ppppp/8/2p5/4P3/8/PPPP1PPP/RNBQKBNR w HAha c6 0 2\n"
    );
}

/// The FEN is python-chess's.
#[test]
fn takes_san_and_coordinates_together() {
    let fen = "r1bqk1nr/pppp1ppp/2n5/1Bb1p3/4P3/5N2/PPPP1PPP/RNBQ1RK1 b kq - 5 4";
    for moves in ["e4 e7e5 Nf3 Nc6 Bb5 Bc5 O-O", "1. e4 e5 2.Nf3 Nb8-c6 3. Bb5! 3... Bc5 0-0"] {
        for check in [&[][..], &["--unchecked"]] {
            let out = apply(&[&["startpos", moves], check].concat()).clean();
            assert_eq!((out.lines().count(), out.lines().last()), (7, Some(fen)));
        }
    }
    apply(&["startpos", "Nd2"]).exits(1, "move 1: Nd2: ");
    apply(&["startpos", "e4!e5"]).exits(1, "or SAN such as");
    apply(&["8/8/8/8/8/8/8/N7 w - -", "Nb3", "--unchecked"]).exits(1, "SAN needs a legal position");
    assert!(apply(&["startpos", "Nf3", "--explain"]).clean().contains("2. LOC: 'g1', DES: 'f3'"));
}

#[test]
fn stops_at_a_bad_move_or_fen() {
    let out = apply(&["startpos", "e2e4", "e4e5", "a7a6"])
        .exits(1, "move 2: e4e5: the piece on e4 belongs");
    assert_eq!(out.lines().count(), 1);
    apply(&["8/8 w - -", "e2e4"]).exits(1, "eight ranks");
    apply(&["startpos", "\x1b[2J"]).exits(1, "\\u{1b}[2J: not a coordinate move");
}

#[test]
fn unchecked_trusts_the_position_and_the_move() {
    let fen = "8/8/8/8/8/8/8/N7 w - - 7 9";
    apply(&[fen, "a1h8"]).exits(1, "no white king");
    assert_eq!(
        apply(&[fen, "a1h8", "--unchecked", "--keep-counters"]).clean(),
        "7N/8/8/8/8/8/8/8 b - - 7 9\n"
    );
}

/// Figure 4, the one in which the paper's counters follow the standard rule.
#[test]
fn explains_as_the_paper_does() {
    let steps = [
        "1. 3rkr2/4pp2/8/3P4/2K5/2Q5/8/8 b - - 0 1, 'e7e5'",
        "2. LOC: 'e7', DES: 'e5'",
        "3. LOC: '4pp2', DES: '3P4'",
        "4. LOC: '1111pp11', DES: '111P1111'",
        "5. LOC: 'p' (first), DES: '1' (fourth)",
        "6. LOC: '11111p11'",
        "7. DES: '111Pp111'",
        "8. LOC: '5p2', DES: '3Pp3'",
        "9. 'b' = 'w'",
        "10. Not applicable",
        "11. 'e6' (i.e. behind 'e5')",
        "12. '0 1' = '0 2'",
        "",
        "Updated FEN:",
        "3rkr2/5p2/8/3Pp3/2K5/2Q5/8/8 w - e6 0 2",
    ];
    let out = apply(&["3rkr2/4pp2/8/3P4/2K5/2Q5/8/8 b - - 0 1", "e7e5", "--explain"]).clean();
    assert_eq!(out.lines().collect::<Vec<_>>(), steps);
}

#[test]
fn explains_rights_and_promotion_as_figures_3_and_5_do() {
    let out = apply(&["8/8/8/2qk4/8/4P3/6PP/4K2R w K - 0 1", "e1e2", "--explain"]).clean();
    assert!(
        out.contains("5. LOC: 'K', DES: '1' (fifth)\n") && out.contains("10. 'K' = '-'\n"),
        "{out}"
    );
    let out = apply(&["8/BP4k1/P7/2K5/8/8/7b/8 w - - 0 1", "b7b8N", "--explain"]).clean();
    assert!(out.contains("DES: 'b8', PP: 'N'\n3. LOC: 'BP4k1', DES: '8' (rank 8)\n"), "{out}");
}
