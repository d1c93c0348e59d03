//! Wrong options, errors that end a run, and faults in the report.

use std::{
    io::{self, Cursor},
    time::Duration,
};

use pgn_replay::{
    Error, Event, FaultKind, Format, Options, Pipeline, Severity, Shard, options::Command,
};

use crate::util::{BAD_GAME, GAME, NOTED, pipeline, sample, text, try_pipeline};

#[test]
fn errors_have_types() {
    let refused = |settings| try_pipeline(Command::Plies, settings).unwrap_err();
    assert!(
        matches!(refused("min_elos=1"), Error::UnknownOption { suggestion: Some(name), .. } if name == "min_elo")
    );
    assert!(
        matches!(refused("sample=2"), Error::InvalidOption { option, .. } if option == "sample")
    );
    assert!(
        matches!(refused("columns=fenn"), Error::UnknownColumn { suggestion: Some(name), .. } if name == "fen")
    );
    assert!(matches!(pipeline("").ply_column::<i32>("clock"), Err(Error::InvalidColumn { .. })));
    assert!(matches!(pipeline("").game_column::<f64>("clock"), Err(Error::InvalidColumn { .. })));
    assert!(matches!(
        pipeline("").write(text(GAME), Format::Pgn, io::sink()),
        Err(Error::InvalidOption { .. })
    ));
    assert!(
        try_pipeline(Command::Check, "")
            .unwrap()
            .record_batches(text(GAME))
            .unwrap_err()
            .is_usage()
    );

    let missing = pipeline("").record_batches(["gone.pgn"]).unwrap_err();
    assert!(
        matches!(missing, Error::Io { place, cause, .. } if place == "gone.pgn" && cause.kind() == io::ErrorKind::NotFound)
    );
    let full = pipeline("").write(text(GAME), Format::Csv, &mut [0; 30][..]);
    assert!(
        matches!(full, Err(Error::Io { cause, .. }) if cause.kind() == io::ErrorKind::WriteZero)
    );
    let mut run = pipeline("unique=true unique_memory=1K").record_batches([sample()]).unwrap();
    assert!(matches!(run.next(), Some(Err(Error::MemoryLimit { limit: 1024, .. }))));
    assert!(run.next().is_none() && !run.report().is_complete);
}

#[test]
fn a_refused_value_changes_nothing_and_hidden_options_are_not_listed() {
    let mut options = Options::default();
    assert!(options.set("speed", "blitz,nope").is_err() && options.speed.is_empty());
    let is_listed = |name| Options::all().any(|info| info.name() == name);
    assert!(is_listed("speed") && !is_listed("chunk_bytes"));
}

#[test]
fn what_needs_a_feature_works_or_names_it() {
    let parquet = pipeline("").write(text(GAME), Format::Parquet, io::sink());
    assert_eq!(
        parquet.is_err_and(|error| error.to_string().contains("feature `parquet`")),
        !cfg!(feature = "parquet")
    );
    let engine = try_pipeline(Command::Plies, "engine=./gone")
        .and_then(|pipeline| pipeline.record_batches(text(GAME)))
        .unwrap_err();
    assert_eq!(engine.to_string().contains("feature `engine`"), !cfg!(feature = "engine"));
    assert_eq!(matches!(engine, Error::Engine { .. }), cfg!(feature = "engine"));
}

#[test]
fn the_report_accounts_for_every_game() {
    let games = [GAME, BAD_GAME, NOTED].concat();
    let report = pipeline("tag=Event~.").map_games(text(&games), |_| (), drop).unwrap();
    let counts = report.counts;
    assert_eq!((counts.read(), counts.written, counts.filtered, counts.rejected), (3, 1, 1, 1));
    let [fault] = &report.faults[..] else { panic!("{report:?}") };
    assert_eq!(
        (fault.line, fault.game, fault.severity, fault.kind),
        (Some(7), Some(2), Severity::RejectedGame, FaultKind::IllegalMove)
    );
    assert!(report.has_rejections() && report.is_complete);

    let stopped = pipeline("on_error=stop").map_games(text(&games), |_| (), drop).unwrap();
    assert_eq!((stopped.counts.read(), stopped.is_complete), (2, false));
}

#[test]
fn polling_gives_every_fault_with_its_game() {
    let mut options = Options::default();
    options.keep_rejects = true;
    let mut run =
        Pipeline::new(options).unwrap().record_batches(text(BAD_GAME.repeat(1500))).unwrap();
    let mut texts = Vec::new();
    loop {
        match run.poll(Duration::from_millis(10)).unwrap() {
            Event::Faults(faults) => {
                texts.extend(faults.into_iter().map(|fault| fault.text.unwrap()))
            }
            Event::End => break,
            _ => {}
        }
    }
    assert!(texts == vec![BAD_GAME.trim_end(); 1500]);
    assert_eq!((run.report().faults.len(), run.report().fault_counts[0].count), (1000, 1500));
}

#[test]
fn the_faults_of_a_shard_claim_no_line_or_game() {
    let shard = Shard::new("in", Cursor::new(format!("e5\n2. Nf3 *\n\n{BAD_GAME}")), None, false);
    let report = pipeline("").map_games([shard], |_| (), drop).unwrap();
    assert_eq!(
        report.faults.iter().map(|fault| (fault.line, fault.game)).collect::<Vec<_>>(),
        [(None, None)]
    );
}

#[test]
fn a_wrong_expression_gives_its_option_and_its_place() {
    let error = try_pipeline(Command::Extract, "where=ply>elos").unwrap_err();
    assert!(error.is_usage());
    assert!(
        matches!(error, Error::InvalidExpression { option, offset: 4, .. } if option == "where")
    );
}

#[test]
fn a_list_that_may_have_absent_items_can_not_be_read_without_them() {
    let mut pipeline = pipeline("");
    let refused = pipeline.ply_column::<Vec<i32>>("top_cps").unwrap_err();
    assert!(refused.to_string().contains("Vec<Option<i32>>"), "{refused}");
    assert!(pipeline.ply_column::<Vec<Option<i32>>>("top_cps").is_ok());
}
