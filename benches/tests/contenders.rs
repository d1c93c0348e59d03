//! The baselines are real: they give shakmaty's FENs, and refuse what it refuses.

use benches::{
    contenders::{self, Job, Lines},
    games,
};

#[test]
fn all_give_shakmatys_fens_on_all_jobs() {
    let games =
        games::read(games::generate(shakmaty::variant::Variant::Chess, 400).as_bytes(), usize::MAX);
    for rare in ["O-O", "O-O-O", "=N", "#"] {
        assert!(games.iter().flat_map(|game| &game.sans).any(|san| san.contains(rare)), "{rare}");
    }
    for contender in contenders::all() {
        for job in Job::ALL {
            let mismatch = contenders::first_mismatch(&*contender, job, &games);
            assert_eq!(mismatch.map(|game| &game.sans), None, "{}, {job:?}", contender.name());
        }
    }
}

#[test]
fn all_know_when_en_passant_is_legal() {
    for (fen, after) in [
        ("8/8/8/8/k2p4/8/4P3/4K3 w - - 0 1", "8/8/8/8/k2pP3/8/8/4K3 b - e3 0 1\n"),
        ("8/8/8/8/k2p3R/8/4P3/4K3 w - - 0 1", "8/8/8/8/k2pP2R/8/8/4K3 b - - 0 1\n"),
    ] {
        for contender in contenders::all() {
            let mut out = Lines::default();
            contender.apply(fen, "e2e4", &mut out).unwrap();
            assert_eq!(out.as_bytes(), after.as_bytes(), "{}", contender.name());
        }
    }
}

#[test]
fn all_refuse_illegal_san() {
    let fen = "4r1k1/P7/8/8/2b5/N3N3/4B1r1/R3K2R w KQ - 0 1";
    for (san, is_legal) in [
        ("Nc2", false),
        ("Nac2", true),
        ("O-O", false),
        ("O-O-O", true),
        ("a8", false),
        ("Kf2", false),
        ("Ra3", false),
        ("Ra4", false),
    ] {
        for contender in contenders::all() {
            let played = contender.play_sans(fen, &[san.into()], &mut Lines::default());
            assert_eq!(played.is_some(), is_legal, "{}, {san}", contender.name());
        }
    }
}
