use std::io::{Cursor, Write};

use crate::util::{Dir, GAME, run, sample};

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// As pzstd writes it: each frame follows a skippable frame that holds its length.
pub fn pzstd(bytes: &[u8], frame_len: usize) -> Vec<u8> {
    let frames = bytes.chunks(frame_len).map(|piece| zstd::encode_all(piece, 1).unwrap());
    let announce = |frame: Vec<u8>| {
        [&b"\x50\x2a\x4d\x18\x04\0\0\0"[..], &(frame.len() as u32).to_le_bytes(), &frame].concat()
    };
    frames.flat_map(announce).collect()
}

fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn packings(text: &[u8]) -> [Vec<u8>; 5] {
    let xz = liblzma::encode_all(text, 1).unwrap();
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    bzip2.write_all(text).unwrap();
    [gzip(text), pzstd(text, 5000), xz, bzip2.finish().unwrap(), zip(&[("a.pgn", text)])]
}

#[test]
fn every_container_gives_the_plain_rows_from_a_file_and_a_pipe() {
    let (text, dir) = (sample(), Dir::new());
    let plain = run("-q", &text).clean();
    for packed in
        packings(&text).into_iter().chain([gzip(&zip(&[("games.txt", &pzstd(&text, 999))]))])
    {
        assert!(run("-q -j5", &packed).clean() == plain);
        assert!(dir.pipe(&["-q", "-j1", "-"], &packed).clean() == plain);
    }
}

#[test]
fn a_download_cut_anywhere_gives_whole_games_and_says_so() {
    let text = sample();
    let plain = run("-q", &text).clean();
    for packed in packings(&text) {
        for (tenths, threads) in [(1, 1), (5, 4), (9, 1), (9, 4)] {
            let out = run(&format!("-j{threads}"), &packed[..packed.len() * tenths / 10])
                .exits(1, "truncated");
            let next_row =
                plain.strip_prefix(&out).expect("the rows are the first of the whole file's");
            assert_eq!(next_row.split(',').nth(1), Some("1"), "the last game is not whole");
        }
    }
}

#[test]
fn frames_decoded_side_by_side_give_what_one_decoder_gives() {
    let text = sample();
    let (packed, ordinary) = (pzstd(&text, 7000), zstd::encode_all(&text[..], 1).unwrap());
    let mut wrong_length = packed.clone();
    wrong_length[8] ^= 4;
    for bytes in
        [[&packed[..], &ordinary, &packed].concat(), wrong_length, [&packed[..], b"junk"].concat()]
    {
        assert!(run("-q -j8", &bytes) == run("-q -j1", &bytes));
    }
}

#[test]
fn damage_is_not_taken_for_an_end() {
    let mut packed = gzip(GAME.as_bytes());
    let checksum = packed.len() - 8;
    packed[checksum] ^= 1;
    run("", packed).exits(1, "can't be read to its end");
}

#[test]
fn folders_and_archives_are_read_in_name_order() {
    let game = |event: &str| GAME.replace('A', event).into_bytes();
    let dir = Dir::with("db/b/2.PGN", game("2"));
    dir.write("db/a.pgn.gz", gzip(&game("1")));
    dir.write(
        "db/c.zip",
        zip(&[("z.pgn", &game("4")), ("y.pgn", &game("3")), ("read.me", b"hello")]),
    );
    dir.write("db/._a.pgn", b"\0\x05\x16\x07");
    dir.write("db/notes.txt", "1. e4 is best by test");
    dir.write("last", game("5"));
    let out = dir.run("db last -q -c game,tag:Event --plies 1..1 --no-header").clean();
    assert_eq!(out, "1,1\n2,2\n3,3\n4,4\n5,5\n");
}

#[test]
fn what_can_not_be_unpacked_is_named() {
    run("", b"7z\xbc\xaf\x27\x1c").exits(1, "7z files are not supported");
    run("", (0..6).fold(GAME.into(), |bytes: Vec<u8>, _| gzip(&bytes)))
        .exits(1, "packed more than");
    run("", zip(&[("a.cbh", b""), ("a.cbg", b"")])).exits(1, "no games");
    Dir::with("db/notes.txt", "").run("db").exits(2, "no PGN files");
}
