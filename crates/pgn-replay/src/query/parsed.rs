//! Parses and checks the options that refer to columns: `--columns`, `--template`, `--where`,
//! `--review-only`, `--unique`, `--unique-by`, and those that edit games.

use std::cell::RefCell;
use std::collections::BTreeSet;

use super::Editor;
use super::columns::{Column, Need, Per};
use super::expression::{self, Expression, Resolve};
use super::filter::{Conditions, Key};
use super::projection::{self, Names, TableColumn};
use crate::error::Result;
use crate::facts::tags::TagKind;
use crate::options::Options;

/// The name of the one column that a template makes.
const TEMPLATE_COLUMN: &str = "text";

/// The parsed form of those options, which is built once for a run.
#[derive(Clone)]
pub struct Query {
    /// The columns that [`Options::columns`] names, or the default ones.
    pub named: Vec<TableColumn>,
    /// The columns of the output. Empty if the command makes no table.
    pub columns: Vec<TableColumn>,
    pub conditions: Conditions,
    /// The conditions that choose the games among which `--dedupe` looks for twins. Those that need
    /// an engine are left out to save its time, and those on `split` so that no twins end up in two
    /// sets.
    pub twin_conditions: Conditions,
    /// Whether the conditions or the key need the engine's values, if the run has an engine.
    pub chooses_by_engine: bool,
    /// The condition that a move must meet to be judged.
    pub review_only: Option<Expression>,
    pub editor: Editor,
    /// The key that identifies a repeated row, for `--unique` and `--unique-by`.
    pub key: Option<Key>,
    /// The built-in columns that the output, the conditions, the edits and the key read, each once.
    read: Vec<Column>,
    /// A warning for each name in a condition or a column that probably does not mean what the user thinks.
    pub warnings: BTreeSet<String>,
}

impl Query {
    pub fn new(options: &Options) -> Result<Self> {
        let per = Per::of(options.command).unwrap_or(Per::Game);
        let named =
            projection::parse_list("columns", &column_lists(options), Names { columns: &[], per })?;
        let names = Names { columns: &named, per };
        let columns = match &options.template {
            Some(text) => vec![template(text, names, options.decimal_point)?],
            None => named.clone(),
        };
        let warnings = RefCell::new(BTreeSet::new());
        let resolve = |name: &str| {
            warnings.borrow_mut().extend(warning_for(name, names, options));
            names.in_expression(name)
        };
        let conditions = options
            .r#where
            .iter()
            .map(|text| condition("where", text, &resolve, per))
            .collect::<Result<Vec<_>>>()?;
        let review_only = options
            .review_only
            .as_ref()
            .map(|text| condition("review_only", text, &resolve, per))
            .transpose()?;
        let editor = Editor::new(options, &resolve)?;
        warnings.borrow_mut().extend(editor.warnings.iter().cloned());
        if options.mirror {
            let is_template = options.template.is_some();
            let unmirrored =
                columns.iter().flat_map(|column| unmirrored_labels(column, is_template, per));
            warnings.borrow_mut().extend(unmirrored);
        }
        let key = if options.unique {
            vec![Column::named("epd")?.into()]
        } else {
            projection::parse_list("unique_by", &options.unique_by, names)?
        };

        let computed = named.iter().chain(&key).map(|column| &*column.expression);
        let others = conditions.iter().chain(&review_only).chain(editor.expressions());
        for expression in computed.chain(others.clone()) {
            warnings.borrow_mut().extend(expression.impossible_values());
            if options.mirror {
                warnings.borrow_mut().extend(expression.side_on_mirrored_board());
            }
        }

        let in_columns = columns.iter().chain(&key).flat_map(|column| column.expression.columns());
        let mut read: Vec<_> =
            in_columns.chain(others.flat_map(Expression::columns)).cloned().collect();
        read.sort_by(|one, other| one.name.cmp(&other.name));
        read.dedup_by(|one, other| one.name == other.name);
        let is_per_ply = options.command.chooses_plies();
        let is_early = |part: &&Expression| {
            !(part.reads("split") || options.engine.is_some() && part.needs_search())
        };
        let early = conditions.iter().filter(|_| options.dedupe).filter_map(|condition| {
            Expression::all_of(condition.conjuncts().into_iter().filter(is_early).cloned())
        });
        let in_key = key.iter().map(|column| &*column.expression);
        let chooses_by_engine = conditions.iter().chain(in_key).any(Expression::needs_search);
        Ok(Self {
            chooses_by_engine,
            twin_conditions: Conditions::new(&early.collect::<Vec<_>>(), is_per_ply, false),
            conditions: Conditions::new(&conditions, is_per_ply, options.engine.is_some()),
            review_only,
            editor,
            key: (!key.is_empty()).then(|| Key::new(key)),
            named,
            columns,
            read,
            warnings: warnings.into_inner(),
        })
    }

    pub fn built_ins(&self) -> &[Column] {
        &self.read
    }

    pub fn reads(&self, name: &str) -> bool {
        self.read.iter().any(|column| column.name == name)
    }

    pub fn needs(&self) -> impl Iterator<Item = Need> {
        self.read.iter().flat_map(|column| column.needs).copied()
    }

    pub fn tag_names(&self) -> impl Iterator<Item = &str> {
        self.read.iter().filter_map(Column::tag_name)
    }
}

fn warning_for(name: &str, names: Names, options: &Options) -> Option<String> {
    match names.hidden_by_built_in(name) {
        Some(name) => Some(format!(
            "in --where, '{name}' is the built-in column; to use the computed one, give that another name"
        )),
        None if name.eq_ignore_ascii_case("split") && options.split.is_none() => {
            Some("split is empty without --split".into())
        }
        None => None,
    }
}

/// Returns a warning for each result or rating that an output column takes from the real White or
/// Black. Beside a mirrored board, such a value belongs to the other colour in half of the rows. In
/// a list of positions, any tag may be such a label.
fn unmirrored_labels(column: &TableColumn, is_template: bool, per: Per) -> Vec<String> {
    // An expression that reads `side` can turn the value itself. A template only prints both.
    if !is_template && column.expression.reads("side") {
        return Vec::new();
    }
    let warning = |column: &Column| {
        let holds = |kind: TagKind| match column.tag_name() {
            Some(tag) => kind.names().iter().any(|name| name.eq_ignore_ascii_case(tag)),
            None => !column.is_per_ply() && column.needs.contains(&Need::Tag(kind)),
        };
        let advice = if holds(TagKind::Result) {
            "'score' is the mover's result"
        } else if holds(TagKind::Ratings) {
            "'elo' is the mover's rating, and 'opponent_elo' the other"
        } else if per == Per::Position && column.tag_name().is_some() {
            "to turn a label, use CASE side WHEN 'w' THEN … ELSE … END"
        } else {
            return None;
        };
        let name = &column.name;
        Some(format!(
            "--mirror does not flip '{name}', so it does not fit the board in the rows of Black's moves; {advice}"
        ))
    };
    column.expression.columns().into_iter().filter_map(warning).collect()
}

/// The lists of columns that the user gave, or else the default list of the command's table.
fn column_lists(options: &Options) -> Vec<String> {
    match Per::of(options.command) {
        Some(per) if options.columns.is_empty() => {
            let split = if options.split.is_some() { ",split" } else { "" };
            vec![per.default_columns(options) + split]
        }
        _ => options.columns.clone(),
    }
}

fn template(text: &str, names: Names, has_decimal_point: bool) -> Result<TableColumn> {
    let line = expression::parse_template(text, &|name| names.in_template(name), has_decimal_point);
    let line = line.map_err(|mistake| mistake.in_option("template", text))?;
    Ok(TableColumn::new(TEMPLATE_COLUMN.into(), line))
}

fn condition(option: &str, text: &str, resolve: Resolve, per: Per) -> Result<Expression> {
    let checked = expression::parse(text, resolve).and_then(|condition| {
        condition.require_condition()?;
        if per == Per::Position {
            condition.refuse_windows()?;
        }
        Ok(condition)
    });
    checked.map_err(|mistake| mistake.in_option(option, text))
}
