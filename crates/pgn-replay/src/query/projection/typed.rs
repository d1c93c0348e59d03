//! Lets library users read columns as Rust values. The type is checked once, when the column is
//! created.

use std::collections::HashMap;
use std::fmt;
use std::marker::PhantomData;
use std::sync::{Arc, Mutex};

use super::{Names, TableColumn};
use crate::buffer::Buffer;
use crate::error::{Error, Result};
use crate::facts::PlyFacts;
use crate::query::columns::{Kind, List, Need, Per, Token, Value};
use crate::query::expression::Expression;
use crate::sync::lock;

/// A column with a value for each game. [`Pipeline::game_column`](crate::Pipeline::game_column) makes
/// it, and [`Game::get`](crate::Game::get) reads it.
#[derive(Clone, Debug)]
pub struct GameColumn<T>(pub(crate) TypedColumn<T>);

/// A column with a value for each ply. [`Pipeline::ply_column`](crate::Pipeline::ply_column) makes
/// it, and [`Ply::get`](crate::Ply::get) reads it.
#[derive(Clone, Debug)]
pub struct PlyColumn<T>(pub(crate) TypedColumn<T>);

/// A clone of a computed column for each worker, by the worker's index, with the identity of the
/// game that it saw last. A clone keeps what it has worked out for that game, so the next ply finds
/// it there.
type Pool = HashMap<Option<usize>, (u64, TableColumn)>;

#[derive(Clone)]
pub struct TypedColumn<T> {
    column: TableColumn,
    pool: Arc<Mutex<Pool>>,
    needs: Vec<Need>,
    value: PhantomData<fn() -> T>,
}

impl<T: ColumnType> TypedColumn<T> {
    /// Looks up `name`, and checks its level and its type.
    pub fn new(name: &str, per: Per, names: Names) -> Result<Self> {
        let column = names.column(name)?;
        if per == Per::Game && column.is_per_ply() {
            return Err(Error::column(name, "has a value for each ply; use `ply_column`"));
        }
        if per == Per::Ply && !column.is_per_ply() {
            return Err(Error::column(name, "has a value for each game; use `game_column`"));
        }
        if !T::KINDS.contains(&column.kind()) {
            let kind = column.kind().as_str();
            let wanted = std::any::type_name::<T>();
            return Err(Error::column(name, format!("is {kind}, and can't be read as {wanted}")));
        }
        let has_absent_items = column.expression.can_expand()
            || column.expression.columns().iter().any(|read| read.has_absent_items);
        if T::DROPS_NULLS && has_absent_items {
            let item = if column.kind() == Kind::TextList { "String" } else { "i32" };
            let message = format!("may have absent items, so read it as Vec<Option<{item}>>");
            return Err(Error::column(name, message));
        }
        let needs = column.expression.needs().collect();
        Ok(Self { column, pool: Arc::default(), needs, value: PhantomData })
    }

    pub fn expression(&self) -> &Expression {
        &self.column.expression
    }

    pub fn needs(&self) -> &[Need] {
        &self.needs
    }

    /// The column's value at `row`. `done` lists the optional work that the pipeline has done for
    /// this game, and must include all that the column needs.
    #[track_caller]
    pub fn get(&self, row: PlyFacts, done: &[Need]) -> Option<T> {
        // If the work was skipped, every value would wrongly appear to be absent.
        let is_ready = self.needs.iter().all(|need| done.contains(need));
        assert!(is_ready, "the column '{}' was made by another pipeline", self.column.name);
        if let Some(column) = self.column.built_in() {
            return T::from_value(column.value(row));
        }
        let worker = rayon::current_thread_index();
        let game = row.game.identity();
        let idle = lock(&self.pool).remove(&worker);
        let (last_game, mut column) = idle.unwrap_or_else(|| (game, self.column.clone()));
        if last_game != game {
            column.forget_game();
        }
        let value = T::from_value(column.value(row));
        lock(&self.pool).insert(worker, (game, column));
        value
    }
}

impl<T> fmt::Debug for TypedColumn<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.column.name.fmt(f)
    }
}

/// A type that a column can be read as. `pgn-replay columns` gives the type of each.
///
/// | column | Rust |
/// | --- | --- |
/// | boolean, float64 | `bool`, `f64` |
/// | int16, int32, int64 | `i16`, `i32`, `i64`, or a wider one of these |
/// | text, date | `String`; a date is `2025-05-31` |
/// | list of text, list of int16, list of int32 | `Vec<String>`, `Vec<i16>`, `Vec<i32>` |
/// | `top_cps`, `top_mates` | `Vec<Option<i32>>` |
/// | list of float64 | `Vec<Option<f64>>` |
/// | a list that `list(…)` makes | `Vec<Option<T>>`, where `T` is `bool`, `i64`, `f64` or `String` |
/// | 64 × int8, 18 × int64 | `[i8; 64]`, `[i64; 18]` |
pub trait ColumnType: FromValue {}

impl<T: FromValue> ColumnType for T {}

/// The conversion behind [`ColumnType`]. This trait is not exported, so that no other crate can
/// implement `ColumnType`.
pub trait FromValue: Sized {
    const KINDS: &[Kind];
    /// Whether this is a list that can't hold an absent item.
    const DROPS_NULLS: bool;

    fn from_value(value: Value) -> Option<Self>;
}

macro_rules! from_value {
    (drops_nulls: $drops_nulls:literal; $($type:ty: $($kind:ident)|+ { $($pattern:pat => $value:expr),+ })+) => {$(
        impl FromValue for $type {
            const KINDS: &[Kind] = &[$(Kind::$kind),+];
            const DROPS_NULLS: bool = $drops_nulls;

            fn from_value(value: Value) -> Option<Self> {
                match value {
                    $($pattern => Some($value),)+
                    _ => None,
                }
            }
        }
    )+};
}

from_value! {
    drops_nulls: false;
    bool: Boolean { Value::Boolean(boolean) => boolean }
    f64: Float { Value::Float(float) => float }
    i16: Int16 { Value::Integer(integer) => integer as i16 }
    i32: Int16 | Int32 { Value::Integer(integer) => integer as i32 }
    i64: Int16 | Int32 | Int64 { Value::Integer(integer) => integer }
    String: Text | Date {
        Value::Text(text) => text.into_owned(),
        Value::Token(token) => text_of(token),
        Value::Date(date) => date.to_string()
    }
    Vec<Option<bool>>: BooleanList { Value::List(list) => items(list) }
    Vec<Option<i32>>: IntList { Value::List(list) => items(list) }
    Vec<Option<i64>>: Int64List { Value::List(list) => items(list) }
    Vec<Option<f64>>: FloatList { Value::List(list) => items(list) }
    Vec<Option<String>>: TextList | DateList { Value::List(list) => items(list) }
    [i8; 64]: Board { Value::List(list) => list.to_board() }
    [i64; 18]: Planes { Value::List(list) => list.to_planes() }
}

from_value! {
    drops_nulls: true;
    Vec<String>: TextList { Value::List(list) => items(list).into_iter().flatten().collect() }
    Vec<i16>: Int16List { Value::List(list) => items(list).into_iter().flatten().collect() }
    Vec<i32>: IntList { Value::List(list) => items(list).into_iter().flatten().collect() }
}

fn items<T: FromValue>(list: List) -> Vec<Option<T>> {
    let mut items = Vec::new();
    list.for_each(|item| items.push(T::from_value(item)));
    items
}

fn text_of(token: Token) -> String {
    let mut text = Buffer::default();
    token.write(&mut text);
    String::from_utf8_lossy(&text).into_owned()
}
