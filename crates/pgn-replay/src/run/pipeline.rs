//! Defines [`Pipeline`], the public entry point from which a caller starts a run.

use std::fmt;
use std::io::Write;
use std::path::Path;

use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;

use super::Run;
use super::plan::{self, Plan};
use crate::error::{At, Result};
use crate::options::{Command, Options};
use crate::query::columns::Per;
use crate::query::projection::{ColumnType, GameColumn, Names, PlyColumn, TypedColumn};
use crate::read::input::{self, Input};
use crate::report::Report;
use crate::write::{self, AnyBatch, AnyEncoder, ArrowEncoder, Encoder, Format, Game, Map};

/// Checked [`Options`], ready to be run on any number of inputs.
///
/// | for | call |
/// | --- | --- |
/// | your own code on each game | [`map_games`](Self::map_games) |
/// | CSV, TSV, JSON Lines, Parquet, PGN, a page or a template's lines, to any writer | [`write`](Self::write) |
/// | Arrow | [`record_batches`](Self::record_batches) |
/// | your own [`Encoder`], or every fault as it is found | [`start`](Self::start) |
///
/// Each run has its own threads and engines. Its memory does not grow with the input, except for
/// what [`Options::unique_memory`] bounds. Its results come in input order, and are the same for
/// any number of threads.
#[derive(Clone)]
pub struct Pipeline {
    pub(crate) plan: Plan,
}

impl Pipeline {
    /// Checks the options, reads any lists of openings, finds any tablebases, and checks any
    /// Polyglot book. It opens no input and starts no engine.
    pub fn new(options: Options) -> Result<Self> {
        Ok(Self { plan: Plan::new(options)? })
    }

    /// A message for each option that will not do what it seems to ask for, such as a filter that no
    /// game can pass.
    pub fn warnings(&self) -> Vec<String> {
        self.plan.warnings()
    }

    /// The names and the types of the table's columns. It is empty if the command makes no table.
    /// With a template, there is one column, `text`.
    pub fn schema(&self) -> SchemaRef {
        match self.plan.options.command {
            Command::Book => write::book::schema(),
            _ => write::schema(&self.plan.query.columns),
        }
    }

    /// Whether the options use this built-in column: in the table, a template, an expression or `unique_by`.
    pub fn uses_column(&self, name: &str) -> bool {
        self.plan.query.reads(name)
    }

    /// The built-in column that the table's column `name` is, under its own name or another. It is
    /// `None` for a computed column.
    pub fn built_in_column(&self, name: &str) -> Option<&str> {
        let column = self.plan.query.columns.iter().find(|column| column.name == name)?;
        Some(&column.built_in()?.name)
    }

    /// Returns the error that a run would fail with at its start, if one of these paths can't be
    /// opened or does not suit the options. This reads no game and starts no engine.
    pub fn check_paths(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<()> {
        self.plan.portions(input::locate(paths, self.plan.listed_format())?).map(drop)
    }

    /// Asks for a column with a value for each ply, which [`Ply::get`](crate::Ply::get) then reads.
    ///
    /// The column may be a built-in one, or one that [`Options::columns`] computes.
    ///
    /// Comments and engines cost time, so they are used only for the columns that are asked for.
    ///
    /// ```
    /// use pgn_replay::{Input, Options, Pipeline};
    ///
    /// let mut pipeline = Pipeline::new(Options::default())?;
    /// let clock = pipeline.ply_column::<f64>("clock")?;
    /// let mut clocks = Vec::new();
    /// let report = pipeline.map_games(
    ///     [Input::reader("memory", &b"1. e4 {[%clk 0:03:00]} e5 *"[..])],
    ///     move |game| game.plies().map(|ply| ply.get(&clock)).collect::<Vec<_>>(),
    ///     |of_game| clocks.extend(of_game),
    /// )?;
    /// assert_eq!(clocks, [Some(180.0), None]);
    /// # Ok::<(), pgn_replay::Error>(())
    /// ```
    pub fn ply_column<T: ColumnType>(&mut self, name: &str) -> Result<PlyColumn<T>> {
        self.column(name, Per::Ply).map(PlyColumn)
    }

    /// Asks for a column with a value for each game, which [`Game::get`] then reads.
    pub fn game_column<T: ColumnType>(&mut self, name: &str) -> Result<GameColumn<T>> {
        self.column(name, Per::Game).map(GameColumn)
    }

    fn column<T: ColumnType>(&mut self, name: &str, per: Per) -> Result<TypedColumn<T>> {
        let rows =
            if self.plan.options.command == Command::Positions { Per::Position } else { Per::Ply };
        let column =
            TypedColumn::new(name, per, Names { columns: &self.plan.query.named, per: rows })?;
        plan::check_known_in_shard(&self.plan.options, column.expression().columns())?;
        self.plan.needs.extend(column.needs());
        self.plan.reach.add(column.expression());
        Ok(column)
    }

    /// Calls `map` with each chosen game, on the workers, and `take` with each result, on this thread
    /// and in input order. With [`Command::Games`], `sample` chooses games too.
    ///
    /// `map` must own what it uses (write `move`), and is dropped before this returns. The workers
    /// run ahead, so if an error or `--on-error stop` ends the run, `map` may have seen later games
    /// too.
    ///
    /// `map` may use rayon's parallel iterators. It must not wait for a `rayon::spawn`, since every
    /// thread of its pool is a worker.
    pub fn map_games<T: Send + 'static>(
        &self,
        inputs: impl IntoIterator<Item = impl Into<Input>>,
        map: impl Fn(&Game<'_>) -> T + Send + Sync + 'static,
        mut take: impl FnMut(T),
    ) -> Result<Report> {
        let mut run = self.start(inputs, Map::new(map))?;
        for results in &mut run {
            results?.into_iter().for_each(&mut take);
        }
        Ok(run.report().clone())
    }

    /// Writes the same bytes as the command does. `out` gets large writes, so it needs no buffer.
    ///
    /// ```
    /// use pgn_replay::{Format, Input, Options, Pipeline};
    ///
    /// let mut options = Options::default();
    /// options.columns = vec!["ply".into(), "uci".into()];
    /// let (input, mut out) = (Input::reader("memory", &b"1. e4 c5 *"[..]), Vec::new());
    /// let report = Pipeline::new(options)?.write([input], Format::Csv, &mut out)?;
    /// assert_eq!(out, b"ply,uci\n1,e2e4\n2,c7c5\n");
    /// # Ok::<(), pgn_replay::Error>(())
    /// ```
    pub fn write(
        &self,
        inputs: impl IntoIterator<Item = impl Into<Input>>,
        format: Format,
        mut out: impl Write,
    ) -> Result<Report> {
        const PLACE: &str = "the output";
        let mut plan = self.plan.clone();
        let format = plan.open_format(format)?;
        let mut run = start(plan, inputs, format.encoder(), |batch| batch)?;
        let mut file = format.start_file(&mut out).at(PLACE)?;
        for batch in &mut run {
            file.write(batch?, &mut out).at(PLACE)?;
        }
        file.finish(&mut out).and_then(|()| out.flush()).at(PLACE)?;
        Ok(run.report().clone())
    }

    /// Starts a run that gives the table as Arrow batches of about 1 MiB, with [`Self::schema`].
    pub fn record_batches(
        &self,
        inputs: impl IntoIterator<Item = impl Into<Input>>,
    ) -> Result<Run<RecordBatch>> {
        let Plan { options, query, threads, .. } = &self.plan;
        let encoder = if options.command == Command::Book {
            write::book::arrow_encoder(options, *threads)
        } else {
            write::require_table(&query.columns)?;
            Box::new(ArrowEncoder::new(&query.columns))
        };
        start(self.plan.clone(), inputs, encoder, AnyBatch::into_inner)
    }

    /// Starts a run that gives the batches of `encoder`.
    pub fn start<E: Encoder>(
        &self,
        inputs: impl IntoIterator<Item = impl Into<Input>>,
        encoder: E,
    ) -> Result<Run<E::Batch>> {
        let plan = Plan { has_callers_encoder: true, ..self.plan.clone() };
        start(plan, inputs, Box::new(encoder), AnyBatch::into_inner)
    }
}

fn start<B>(
    plan: Plan,
    inputs: impl IntoIterator<Item = impl Into<Input>>,
    encoder: Box<dyn AnyEncoder>,
    typed: fn(AnyBatch) -> B,
) -> Result<Run<B>> {
    let inputs = plan.portions(input::locate(inputs, plan.listed_format())?)?;
    let engines = plan.start_engines()?;
    Run::start(plan, engines, inputs, encoder, typed)
}

impl fmt::Debug for Pipeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pipeline").field("options", &self.plan.options).finish_non_exhaustive()
    }
}
