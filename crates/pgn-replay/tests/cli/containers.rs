use std::io::{Cursor, Write};

use serde_json::json;

use crate::util::{Dir, GAME, rows, run, sample};

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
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

pub fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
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

#[test]
fn zeros_after_a_member_are_harmless() {
    let [gzip, _, _, bzip2, _] = packings(GAME.as_bytes());
    for member in [gzip, bzip2] {
        let padded = [&member[..], &[0; 700], &member, &vec![0; 200_000]].concat();
        assert_eq!(rows("games -c game", &padded), "1 2");
        run("", [&padded[..], b"more than zeros"].concat()).exits(1, "can't be read to its end");
    }
}

/// The first two were packed by 7-Zip, and the last by Python. Each holds games 1 to 3,000.
#[test]
fn zip_members_are_read_in_every_common_method() {
    let events: String = (1..=3000).map(|event| format!("{event}\n")).collect();
    let args = "games -q -c event --no-header";
    for packed in [
        &include_bytes!("../zip/deflate64.zip")[..],
        include_bytes!("../zip/lzma.zip"),
        include_bytes!("../zip/zstd.zip"),
    ] {
        assert!(run(args, packed).clean() == events);
        assert!(events.starts_with(&run(args, &packed[..packed.len() / 2]).exits(1, "truncated")));
    }
}

#[test]
fn zip_members_that_share_a_name_are_all_read() {
    let mut packed =
        zip(&[("1.pgn", GAME.as_bytes()), ("2.pgn", GAME.replace('A', "B").as_bytes())]);
    for at in memchr::memmem::find_iter(&packed.clone(), "2.pgn") {
        packed[at] = b'1';
    }
    assert_eq!(rows("games -c event", packed), "A B");
}

#[test]
fn folders_and_what_macos_adds_do_not_count_against_an_only_member() {
    let members: [(&str, &[u8]); 4] = [
        ("db/", b""),
        ("db/games.txt", GAME.as_bytes()),
        ("db/.DS_Store", b"\0"),
        ("__MACOSX/db/._games.txt", b"\0"),
    ];
    assert_eq!(rows("games -c event", zip(&members)), "A");
}

#[test]
fn a_truncated_zip_that_was_written_as_a_stream_gives_its_whole_games() {
    let text = sample();
    let games = |input: &[u8]| run("games -q -c game_key --no-header", input);
    let all = games(&text.repeat(2)).clean();
    for method in [zip::CompressionMethod::Stored, zip::CompressionMethod::Deflated] {
        let mut archive = zip::ZipWriter::new_stream(Vec::new());
        for name in ["a.pgn", "b.pgn"] {
            let options = zip::write::SimpleFileOptions::default().compression_method(method);
            archive.start_file(name, options.large_file(name == "a.pgn")).unwrap();
            archive.write_all(&text).unwrap();
        }
        let packed = archive.finish().unwrap().into_inner();
        assert_eq!(games(&packed[..packed.len() - 30]).exits(1, "truncated"), all);
        let most = games(&packed[..packed.len() * 3 / 4]).exits(1, "b.pgn: the file is truncated");
        assert!(all.starts_with(&most) && most.len() > all.len() * 2 / 3);
    }
}

#[test]
fn games_from_a_hidden_subfolder_are_read_with_a_warning() {
    let dir = Dir::with(".db/a.pgn", GAME);
    dir.write(".db/.ipynb_checkpoints/a-checkpoint.pgn", GAME);
    dir.write("a.zip", zip(&[("./a.pgn", GAME.as_bytes()), (".old/a.pgn", GAME.as_bytes())]));
    for input in [".db", "a.zip"] {
        let run = dir.run(&format!("games -c game --no-header --report r.json {input}"));
        assert_eq!(run.exits(0, "hidden folder"), "1\n2\n");
        let counts = json!([{ "severity": "warning", "kind": "hidden_folder", "count": 1 }]);
        assert_eq!(dir.json("r.json")["fault_counts"], counts);
    }
    // What the user names is meant.
    dir.run("-q .db/.ipynb_checkpoints .db/a.pgn").clean();
}

#[test]
fn a_pattern_that_no_shell_has_expanded_finds_its_files() {
    let dir = Dir::new();
    for name in ["b.pgn", "a.pgn", ".c.pgn", "[a].pgn", "db/d.pgn", "db/.e/f.pgn", "db/g/h.pgn"] {
        dir.write(name, GAME);
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", dir.path("db/g/up")).unwrap();
    let files = |pattern: &str| {
        let out = dir.run(&format!("games -q -c file --no-header {pattern}")).clean();
        out.trim().replace('\n', " ").replace('\\', "/")
    };
    assert_eq!(files("*.pgn"), "[a].pgn a.pgn b.pgn");
    assert_eq!(files("[a].pgn [b-c].pgn"), "[a].pgn b.pgn");
    assert_eq!(files("d?/*.pgn"), "db/d.pgn");
    assert_eq!(files("db/**/*.pgn"), "db/d.pgn db/g/h.pgn");
    dir.run("*.pgn.zst").exits(2, "*.pgn.zst");
}

#[test]
fn no_member_is_lost_among_archives_that_are_nested_or_joined() {
    let text = sample();
    let games = |input: &[u8]| run("games -q -c game_key --no-header", input);
    let (all, inner) = (games(&text.repeat(2)).clean(), zip(&[("b.pgn", &text)]));
    let mut outer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in [("a.pgn", &text), ("b.zip", &inner)] {
        let options = zip::write::SimpleFileOptions::default();
        outer.start_file(name, options.compression_method(zip::CompressionMethod::Stored)).unwrap();
        outer.write_all(bytes).unwrap();
    }
    let outer = outer.finish().unwrap().into_inner();
    for packed in [outer.clone(), gzip(&outer)] {
        assert_eq!(games(&packed[..packed.len() - 30]).exits(1, "truncated"), all);
        let most = games(&packed[..packed.len() - 5000]).exits(1, "truncated");
        assert!(all.starts_with(&most) && most.len() > all.len() * 3 / 4);
    }
    assert_eq!(games(&inner.repeat(2)).out, all);
}
