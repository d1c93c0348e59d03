//! Shards of a file, as a cluster's tasks take them, hold every game exactly once.

use std::{
    collections::BTreeSet,
    fs,
    io::{Cursor, Read},
    path::Path,
};

use pgn_replay::Shard;

use crate::{retyping::retyped, util::Dir};

fn shards(bytes: &[u8], cuts: &[usize], is_zstd: bool) -> Vec<Vec<u8>> {
    let reader = |bytes: &[u8]| {
        let bytes = if is_zstd { zstd::encode_all(bytes, 1).unwrap() } else { bytes.to_vec() };
        Cursor::new(bytes)
    };
    let places = [&[0], cuts, &[bytes.len()]].concat();
    let shard = |pair: &[usize]| {
        let rest = (pair[1] < bytes.len()).then(|| Box::new(reader(&bytes[pair[1]..])) as _);
        let (range, is_first) = (reader(&bytes[pair[0]..pair[1]]), pair[0] == 0);
        let mut shard = match is_zstd {
            true => Shard::zstd("in", range, rest, is_first).unwrap(),
            false => Shard::new("in", range, rest, is_first),
        };
        let mut text = Vec::new();
        shard.read_to_end(&mut text).unwrap();
        text
    };
    places.windows(2).map(shard).collect()
}

fn games(texts: &[Vec<u8>]) -> String {
    let dir = Dir::new();
    texts.iter().enumerate().for_each(|(index, text)| dir.write(&format!("in/{index}.pgn"), text));
    dir.run("games in -c game,game_key,final_fen --on-error keep").out
}

#[test]
fn cuts_at_every_offset_of_messy_files_lose_and_repeat_nothing() {
    let case = |name| {
        fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/cases/{name}.pgn")))
            .unwrap()
    };
    let cases = [
        "bad-comment-never-closed",
        "comment-with-tag-line",
        "layout-double-spaced",
        "layout-tags-only-game",
        "bytes-cr-only",
    ];
    let mut moved = 0;
    for bytes in cases.map(case).into_iter().chain((0..12).map(|seed| retyped(seed, 5).0)) {
        let mut outcomes = BTreeSet::new();
        for cut in 1..bytes.len() {
            let second = (cut + 1 + cut * 7 % 200).min(bytes.len() - 1).max(cut);
            let texts = shards(&bytes, &[cut, second], cut % 97 == 0);
            assert!(texts.concat() == bytes, "cuts at {cut} and {second}");
            outcomes.insert(texts);
        }
        moved += outcomes.len() - 1;
        let whole = games(&[bytes]);
        outcomes.iter().for_each(|texts| assert_eq!(games(texts), whole));
    }
    assert!(moved > 20, "the files are hardly ever split");
}
