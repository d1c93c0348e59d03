//! The types of expressions, and how operands of different types are converted to a common one.

use std::fmt;

use chrono::NaiveDate;

use super::scalar::Scalar;
use super::tree::{Expression, Operation};
use super::{Mistake, number};
use crate::query::columns::Kind;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Type {
    /// The type of the literal `NULL`, which is accepted wherever any other type is.
    #[default]
    Null,
    Boolean,
    Integer,
    /// An exact number with this many digits after its point. As in DuckDB, `7 * 0.1` is exactly `0.7`.
    Decimal(u32),
    Float,
    Text,
    Date,
    List(Kind),
}

impl Type {
    pub fn of(kind: Kind) -> Self {
        match kind {
            Kind::Text => Self::Text,
            Kind::Int16 | Kind::Int32 | Kind::Int64 => Self::Integer,
            Kind::Float => Self::Float,
            Kind::Boolean => Self::Boolean,
            Kind::Date => Self::Date,
            _ => Self::List(kind),
        }
    }

    pub fn kind(self) -> Kind {
        match self {
            Self::Boolean => Kind::Boolean,
            Self::Null | Self::Integer => Kind::Int64,
            Self::Decimal(_) | Self::Float => Kind::Float,
            Self::Text => Kind::Text,
            Self::Date => Kind::Date,
            Self::List(kind) => kind,
        }
    }

    /// The type of a list's items.
    pub fn item(self) -> Option<Self> {
        let Self::List(kind) = self else { return None };
        kind.item().map(Self::of)
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Integer | Self::Decimal(_) | Self::Float)
    }

    /// The number of digits after the point for a decimal, and 0 for any other type.
    pub fn scale(self) -> u32 {
        if let Self::Decimal(scale) = self { scale } else { 0 }
    }

    /// The type to which values of both types can be converted, if there is one.
    pub fn common(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Null, only) | (only, Self::Null) => Some(only),
            _ if self == other => Some(self),
            _ if !self.is_number() || !other.is_number() => None,
            (Self::Float, _) | (_, Self::Float) => Some(Self::Float),
            _ => Some(Self::Decimal(self.scale().max(other.scale()))),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("null"),
            Self::Boolean => f.write_str("true or false"),
            Self::Integer => f.write_str("an integer"),
            Self::Decimal(_) | Self::Float => f.write_str("a number"),
            Self::Text => f.write_str("text"),
            Self::Date => f.write_str("a date"),
            Self::List(kind) => write!(f, "a {}", kind.as_str()),
        }
    }
}

impl Expression {
    pub(super) fn expected(&self, what: impl fmt::Display) -> Mistake {
        let advice = match self.result {
            Type::List(_) => "; list[i], length and list_contains look into a list",
            _ => "",
        };
        Mistake::new(self.at, format!("expected {what}, but this is {}{advice}", self.result))
    }

    pub(super) fn require(&self, wanted: Type) -> Result<(), Mistake> {
        let fits = self.result == wanted || self.result == Type::Null;
        if fits { Ok(()) } else { Err(self.expected(wanted)) }
    }

    pub fn require_condition(&self) -> Result<(), Mistake> {
        self.require(Type::Boolean)
    }

    pub fn require_integer(&self) -> Result<(), Mistake> {
        self.require(Type::Integer)
    }

    pub(super) fn require_number(&self) -> Result<(), Mistake> {
        let fits = self.result.is_number() || self.result == Type::Null;
        if fits { Ok(()) } else { Err(self.expected("a number")) }
    }

    pub(super) fn require_single(&self) -> Result<(), Mistake> {
        if self.result.item().is_none() { Ok(()) } else { Err(self.expected("a single value")) }
    }

    /// Converts a number to the type `to`, which must be one that [`Type::common`] can return for
    /// it. A constant is converted at once; anything else is wrapped in [`Operation::Widen`].
    pub(super) fn widen(&mut self, to: Type) {
        let from = self.result;
        let at = self.at;
        if from == to || from == Type::Null {
            return;
        }
        let old = std::mem::replace(self, Self::constant(Scalar::Null, to, at));
        *self = match old.operation {
            Operation::Constant(value) => Self::constant(number::widen(value, from, to), to, at),
            _ => Self::new(Operation::Widen, vec![old], to, at),
        };
    }
}

pub fn date(text: &str, at: usize) -> Result<Expression, Mistake> {
    // Insist on four digits for the year, because chrono would also accept `25-05-31`.
    let date =
        NaiveDate::parse_from_str(text, "%Y-%m-%d").ok().filter(|_| text.find('-') == Some(4));
    let date = date.ok_or_else(|| Mistake::new(at, "expected a date such as '2025-05-31'"))?;
    Ok(Expression::constant(Scalar::Date(date), Type::Date, at))
}

/// Converts the operands to a common type, and returns that type. If any operand is a date, text
/// literals are read as dates too.
pub fn unify<'a>(operands: impl IntoIterator<Item = &'a mut Expression>) -> Result<Type, Mistake> {
    let mut operands: Vec<_> = operands.into_iter().collect();
    let has_date = operands.iter().any(|operand| operand.result == Type::Date);
    let mut common = Type::Null;
    for operand in &mut operands {
        if has_date && let Operation::Text(text) = &operand.operation {
            **operand = date(text, operand.at)?;
        }
        common = common
            .common(operand.result)
            .ok_or_else(|| operand.expected(format!("{common} like the value before it")))?;
    }
    for operand in operands {
        operand.widen(common);
    }
    Ok(common)
}
