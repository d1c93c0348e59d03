use std::sync::Arc;

use arrow_buffer::OffsetBuffer;
use arrow_schema::{DataType, Field};
use parquet::{
    arrow::ArrowWriter,
    basic::Compression,
    file::{
        properties::{WriterProperties, WriterPropertiesBuilder, WriterVersion},
        reader::{FileReader, SerializedFileReader},
    },
};
use pgn_replay::arrow_array::{ArrayRef, Int32Array, ListArray, RecordBatch, StringArray};

use super::{NAMES, assert_is_sample, kept_and_faults, sample_games};
use crate::{
    containers::{gzip, zip},
    util::{Dir, run, sample},
};

pub fn parquet(
    batch: &RecordBatch,
    properties: WriterPropertiesBuilder,
    group_rows: usize,
) -> Vec<u8> {
    let properties = properties.set_max_row_group_row_count(Some(group_rows)).build();
    let mut writer = ArrowWriter::try_new(Vec::new(), batch.schema(), Some(properties)).unwrap();
    writer.write(batch).unwrap();
    writer.into_inner().unwrap()
}

/// A file of text columns, from its rows. An empty cell is null.
pub fn parquet_of(names: &[&str], rows: &[Vec<&str>], group_rows: usize) -> Vec<u8> {
    let column = |index: usize| {
        let cells = rows.iter().map(|row| Some(row[index]).filter(|cell| !cell.is_empty()));
        Arc::new(cells.collect::<StringArray>()) as ArrayRef
    };
    let columns = names.iter().enumerate().map(|(index, name)| (name, column(index)));
    parquet(&RecordBatch::try_from_iter(columns).unwrap(), WriterProperties::builder(), group_rows)
}

pub fn sample_as_parquet(properties: WriterPropertiesBuilder, group_rows: usize) -> Vec<u8> {
    let games = sample_games();
    let column = |index| {
        Arc::new(StringArray::from_iter_values(games.iter().map(|game| game.cells()[index])))
            as ArrayRef
    };
    let columns = NAMES.into_iter().enumerate().map(|(index, name)| (name, column(index)));
    parquet(&RecordBatch::try_from_iter(columns).unwrap(), properties, group_rows)
}

/// Six games, in three row groups.
fn small() -> Vec<u8> {
    let column = |cells: [&str; 6]| Arc::new(StringArray::from(cells.to_vec())) as ArrayRef;
    let columns = [
        ("white", column(["a", "b", "c", "d", "e", "f"])),
        ("moves", column(["e4", "d4", "c4", "", "Ke3", "f4"])),
    ];
    parquet(&RecordBatch::try_from_iter(columns).unwrap(), WriterProperties::builder(), 2)
}

/// Overwrites one column of one row group.
pub fn damage(mut file: Vec<u8>, group: usize, column: usize) -> Vec<u8> {
    let reader = SerializedFileReader::new(bytes::Bytes::from(file.clone())).unwrap();
    let (start, len) = reader.metadata().row_group(group).column(column).byte_range();
    file[start as usize..][..len as usize].fill(0xff);
    file
}

#[test]
fn every_codec_and_container_gives_the_same_rows() {
    let codecs = [
        Compression::SNAPPY,
        Compression::ZSTD(Default::default()),
        Compression::GZIP(Default::default()),
        Compression::LZ4,
        Compression::LZ4_RAW,
    ];
    for (codec, group_rows) in codecs.into_iter().zip([1, 2, 3, 5, 1000]) {
        let properties = WriterProperties::builder()
            .set_compression(codec)
            .set_dictionary_enabled(group_rows % 2 == 1);
        assert_is_sample(sample_as_parquet(properties, group_rows));
    }
    let file = sample_as_parquet(WriterProperties::builder(), 4);
    assert_is_sample(gzip(&file));
    assert_is_sample(zip(&[("a.parquet", &file)]));
    assert!(Dir::new().pipe(&["-q", "-"], &file).clean() == run("-q", sample()).clean());
}

#[test]
fn a_temporary_folder_that_takes_no_copy_is_an_error_that_names_it() {
    let zipped = zip(&[("a.pgn", &sample())]);
    for (name, packed) in [("a.parquet.gz", gzip(&small())), ("a.zip.gz", gzip(&zipped))] {
        let dir = Dir::with(name, packed);
        dir.write("out.csv", "earlier");
        let mut command = dir.command(&[name, "-o", "out.csv"]);
        let folder = dir.path("no-such-folder");
        let ended = command.env("TMPDIR", &folder).env("TMP", &folder).output().unwrap();
        let message = String::from_utf8(ended.stderr).unwrap();
        assert!(message.contains("temporary folder") && message.contains("no-such-folder"));
        assert_eq!((ended.status.code(), &*dir.read("out.csv")), (Some(2), "earlier"));
    }
}

#[test]
fn our_own_games_table_is_valid_input() {
    let dir = Dir::with("a.pgn", sample());
    let compared = "-q -c game,fen,clock,player,elo,date,speed,result,tag:Round";
    for moves in ["moves", "movetext", "sans"] {
        for file in ["games.parquet", "games.csv", "games.jsonl"] {
            let columns = "white,black,white_elo,black_elo,date,time_control,result,start_fen,clocks,tag:Variant,tag:Round";
            dir.run(&format!("games a.pgn -c {columns},{moves} -o {file}")).ok();
            let back = dir.run(&format!("{compared} --moves-column {moves} {file}")).clean();
            assert!(back == dir.run(&format!("{compared} a.pgn")).clean(), "{moves} in {file}");
        }
    }
}

#[test]
fn a_bad_record_is_named_by_its_row() {
    let (kept, faults) = kept_and_faults(small());
    assert_eq!(kept, "1,1,a,1 2,2,b,1 3,3,c,1 4,4,d,0 6,6,f,1");
    assert!(faults.starts_with("in.pgn:5: game 5: 1. Ke3"), "{faults}");
}

#[test]
fn damage_loses_its_row_group_and_only_in_a_column_that_is_read() {
    let (kept, faults) = kept_and_faults(damage(small(), 1, 0));
    assert_eq!(kept, "1,1,a,1 2,2,b,1 4,6,f,1");
    assert!(
        faults.starts_with("in.pgn: the Parquet file is damaged")
            && faults.contains("rows 3 to 4 are lost"),
        "{faults}"
    );
    assert_eq!(run("-q", damage(small(), 1, 0)), run("-q", small()));
}

#[test]
fn a_truncated_file_says_so_and_names_its_format() {
    let (file, packed) = (small(), gzip(&sample_as_parquet(WriterProperties::builder(), 9)));
    for cut in
        [&file[..5], &file[..file.len() / 2], &file[..file.len() - 1], &packed[..packed.len() / 2]]
    {
        run("", cut).exits(1, "the Parquet file is truncated");
    }
}

#[test]
fn no_damage_ends_the_run() {
    let (dir, mut dice) = (Dir::new(), fastrand::Rng::with_seed(15));
    for index in 0..1500 {
        let mut file = small();
        let at = dice.usize(5..file.len());
        file[at] = dice.u8(..);
        dir.write(&format!("in/{index}.parquet"), file);
    }
    let run = dir.run("games --input-format parquet in");
    assert!(!run.err.contains("panicked"), "{}", run.err);
    run.exits(1, "the Parquet file is damaged");
}

#[test]
fn a_column_of_numbers_is_not_taken_for_moves() {
    let batch =
        RecordBatch::try_from_iter([("moves", Arc::new(Int32Array::from(vec![1])) as ArrayRef)])
            .unwrap();
    run("", parquet(&batch, WriterProperties::builder(), 9))
        .exits(1, "the column moves holds Int32");
}

#[test]
fn a_row_past_the_limit_is_refused_and_the_next_is_read() {
    let moves = StringArray::from(vec!["e4".into(), "x".repeat(17 << 20), "d4".into()]);
    let batch = RecordBatch::try_from_iter([("moves", Arc::new(moves) as ArrayRef)]).unwrap();
    let run = run("-q -c game,san --no-header", parquet(&batch, WriterProperties::builder(), 9));
    assert_eq!(run.exits(1, "in.pgn:2: game 2: the game has more text"), "1,e4\n3,d4\n");
}

/// Four games, with a column `x` of these lists.
fn with_lists(
    items: ArrayRef,
    lengths: [usize; 4],
    properties: WriterPropertiesBuilder,
) -> Vec<u8> {
    let item = Arc::new(Field::new_list_field(items.data_type().clone(), true));
    let lists = ListArray::new(item, OffsetBuffer::from_lengths(lengths), items, None);
    let moves = StringArray::from(vec!["e4", "d4", "c4", "b4"]);
    let columns = [("moves", Arc::new(moves) as ArrayRef), ("x", Arc::new(lists))];
    parquet(&RecordBatch::try_from_iter(columns).unwrap(), properties, 9)
}

#[test]
fn a_huge_list_is_refused_before_it_is_decoded() {
    const HUGE: usize = 1_100_000;
    let ones = |len| Arc::new(Int32Array::from(vec![1; len])) as ArrayRef;
    let inner = ListArray::new(
        Arc::new(Field::new_list_field(DataType::Int32, true)),
        OffsetBuffer::from_lengths([1, HUGE / 2, HUGE / 2, 1, 1]),
        ones(HUGE + 3),
        None,
    );
    let version_2 = || WriterProperties::builder().set_writer_version(WriterVersion::PARQUET_2_0);
    // Each of these strings repeats the one before it, which takes no bytes in the file.
    let repeats = StringArray::from_iter_values(
        (0..403).map(|index| "x".repeat(if index < 2 { 1 } else { 100_000 })),
    );
    for file in [
        with_lists(ones(HUGE + 3), [1, HUGE, 1, 1], WriterProperties::builder()),
        with_lists(Arc::new(inner), [1, 2, 1, 1], version_2()),
        with_lists(Arc::new(repeats), [1, 400, 1, 1], version_2().set_dictionary_enabled(false)),
    ] {
        let games = run("-q --no-header -c game,san --tag x~.", &file);
        assert_eq!(
            games.exits(1, "in.pgn:2: game 2: the row has more list items"),
            "1,e4\n3,c4\n4,b4\n"
        );
        assert_eq!(
            run("-q --no-header -c line,san --tag x~. --shard 1/2", &file).clean(),
            "3,c4\n4,b4\n"
        );
        assert_eq!(run("-q --no-header -c san", &file).clean(), "e4\nd4\nc4\nb4\n");
    }
}

#[test]
fn an_interval_that_is_asked_for_gets_a_warning() {
    use pgn_replay::arrow_array::{
        IntervalYearMonthArray, RecordBatch, RecordBatchIterator, StringArray,
    };
    use pgn_replay::{Format, Input, Options, Pipeline};

    for (column, warned_rows) in [("tag:wait", vec![1]), ("san", vec![])] {
        let moves = std::sync::Arc::new(StringArray::from(vec!["e4", "d4"]));
        let wait = std::sync::Arc::new(IntervalYearMonthArray::from(vec![Some(3), None]));
        let batch =
            RecordBatch::try_from_iter([("moves", moves as _), ("wait", wait as _)]).unwrap();
        let table =
            Input::batches("t", RecordBatchIterator::new([Ok(batch.clone())], batch.schema()));
        let mut options = Options::default();
        options.columns = vec![column.into()];
        let report =
            Pipeline::new(options).unwrap().write([table], Format::Csv, Vec::new()).unwrap();
        assert!(report.faults.iter().all(|fault| fault.message.contains("wait is left out")));
        assert_eq!(
            Vec::from_iter(report.faults.iter().filter_map(|fault| fault.line)),
            warned_rows
        );
    }
}
