//! Options do what they seem to, or say that they don't.

use crate::util::{Dir, GAME, rows, run};

#[test]
fn a_negated_tag_test_keeps_what_the_plain_one_drops() {
    let games = "[Title \"BOT\"]\n*\n\n[Title \"GM\"]\n*\n\n[Event \"!=\"]\n*\n";
    for (test, kept) in
        [("Title!=BOT", "2 3"), ("title!~^G", "1 3"), ("Title=BOT", "1"), ("Event=!=", "3")]
    {
        assert_eq!(rows(&format!("games -c game --tag {test}"), games), kept, "{test}");
    }
    run("--tag !=BOT", games).exits(2, "NAME!=VALUE");
}

#[test]
fn an_option_that_can_match_nothing_is_named() {
    for (args, saying) in [
        ("--reaches 8/8/8/3p4/3P4/8/8/8", "8/8/8/3p4/3P4/8/8/8: no game can reach it"),
        ("--reaches kK6/8/8/8/8/8/8/8", "no game can reach it"),
        ("-c tag:*", "no tag can be named '*'"),
        ("--tag White*=A", "no tag can be named 'White*'"),
    ] {
        run(args, GAME).exits(0, saying);
    }
    // Only Black can be to move here, which is enough.
    assert_eq!(rows("-c tag:White_2 --reaches k7/8/8/8/8/8/8/RK6", GAME), "");
}

#[test]
fn an_unknown_extension_is_named() {
    let dir = Dir::with("in.pgn", GAME);
    dir.run("in.pgn -o out.parqet").exits(0, ".parqet is not known, so it gets CSV");
    assert!(dir.read("out.parqet").starts_with("game,ply"));
    dir.run("in.pgn -o out.cvs.gz").exits(0, ".cvs is not known");
    dir.run("annotate in.pgn -o out.png").exits(0, ".png is not known, so it gets PGN");
    for args in ["-o out", "-o out.CSV.gz", "-o out.txt --format tsv"] {
        dir.run(&format!("in.pgn -q {args}")).clean();
    }
}

#[test]
fn whole_floats_get_a_point_on_request() {
    let game = "1. e4 {[%clk 0:03:00]} e5 {[%clk 0:02:59.5]} 1-0";
    for (args, expected) in [
        ("", "1,180,1 2,179.5,0"),
        ("--decimal-point", "1,180.0,1.0 2,179.5,0.0"),
        ("--decimal-point --format tsv --plies 1..1", "1\t180.0\t1.0"),
        ("--decimal-point --format jsonl --plies 1..1", r#"{"ply":1,"clock":180.0,"score":1.0}"#),
    ] {
        assert_eq!(rows(&format!("-c ply,clock,score {args}"), game), expected);
    }
}
