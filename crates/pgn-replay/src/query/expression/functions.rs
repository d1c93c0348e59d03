//! The type rules of the operators and functions: which operands each accepts, and which type it
//! returns.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use super::like::MAX_PATTERN_BYTES;
use super::number::{Arithmetic, MAX_DIGITS};
use super::placement::Pattern;
use super::scalar::Scalar;
use super::tree::{Expression, Operation};
use super::types::{Type, unify};
use super::{Mistake, regex};
use crate::fault::excerpt;
use crate::query::columns::{Subject, closest};

type TypeChecked = Result<Expression, Mistake>;
/// Checks the types in a call and builds its node, given the arguments and the call's offset in the
/// text.
type Check = fn(Vec<Expression>, usize) -> TypeChecked;

const ANY: usize = usize::MAX;

/// Every function, with its name, the number of arguments that it takes, and its type check.
const FUNCTIONS: [(&str, RangeInclusive<usize>, Check); 10] = [
    ("abs", 1..=1, |operands, at| apply(Operation::Abs, operands, at)),
    ("coalesce", 1..=ANY, |operands, at| apply(Operation::Coalesce, operands, at)),
    ("greatest", 1..=ANY, |operands, at| {
        apply(Operation::Extreme(Ordering::Greater), operands, at)
    }),
    ("has", 2..=2, has),
    ("least", 1..=ANY, |operands, at| apply(Operation::Extreme(Ordering::Less), operands, at)),
    ("length", 1..=1, |operands, at| apply(Operation::Length, operands, at)),
    ("list_contains", 2..=2, |operands, at| apply(Operation::ListContains, operands, at)),
    ("lower", 1..=1, |operands, at| apply(Operation::Lower, operands, at)),
    ("regexp_matches", 2..=3, regexp_matches),
    ("round", 1..=2, |operands, at| apply(Operation::Round, operands, at)),
];

pub struct Function(&'static str, RangeInclusive<usize>, Check);

impl Function {
    pub fn named(name: &str, at: usize) -> Result<Self, Mistake> {
        for (known, counts, check) in FUNCTIONS {
            if known.eq_ignore_ascii_case(name) {
                return Ok(Self(known, counts, check));
            }
        }
        let names = FUNCTIONS.map(|(known, ..)| known);
        let advice = match closest(name, names) {
            Some((known, likeness)) if likeness > 0.8 => format!("did you mean '{known}'?"),
            _ => format!("there are {}", names.join(", ")),
        };
        Err(Mistake::new(at, format!("there is no function '{}'; {advice}", excerpt(name))))
    }

    pub fn call(self, arguments: Vec<Expression>, at: usize) -> TypeChecked {
        let Self(name, counts, check) = self;
        if counts.contains(&arguments.len()) {
            return check(arguments, at);
        }
        let expected = match counts.into_inner() {
            (1, 1) => "1 argument".into(),
            (_, ANY) => "1 argument or more".into(),
            (least, most) if least == most => format!("{least} arguments"),
            (least, most) => format!("{least} or {most} arguments"),
        };
        Err(Mistake::new(at, format!("{name} takes {expected}, not {}", arguments.len())))
    }
}

/// Checks the types of the operands, and casts them where they differ.
pub fn apply(operation: Operation, mut operands: Vec<Expression>, at: usize) -> TypeChecked {
    let all = |check: fn(&Expression) -> _| operands.iter().try_for_each(check);
    let result = match operation {
        Operation::And | Operation::Or | Operation::Not => {
            all(Expression::require_condition).map(|()| Type::Boolean)?
        }
        Operation::Compare(_) | Operation::IsDistinct | Operation::Between | Operation::In => {
            unify(&mut operands).map(|_| Type::Boolean)?
        }
        Operation::IsNull => Type::Boolean,
        Operation::Case | Operation::CaseOf => case(&operation, &mut operands)?,
        Operation::Arithmetic(operator) => {
            all(Expression::require_number)?;
            arithmetic(operator, &mut operands)?
        }
        Operation::Negate | Operation::Abs => {
            all(Expression::require_number).map(|()| operands[0].result)?
        }
        Operation::Round => round(&mut operands)?,
        Operation::Extreme(_) | Operation::Coalesce => unify(&mut operands)?,
        Operation::Concatenate => all(Expression::require_single).map(|()| Type::Text)?,
        Operation::Lower => all(|text| text.require(Type::Text)).map(|()| Type::Text)?,
        Operation::Length if operands[0].result.item().is_some() => Type::Integer,
        Operation::Length => all(|text| text.require(Type::Text)).map(|()| Type::Integer)?,
        Operation::ListContains => list_contains(&mut operands)?,
        _ => unreachable!("the others are checked where they are made"),
    };
    Ok(Expression::new(operation, operands, result, at))
}

/// The type of a `CASE`. Its results must share a type. Its tests must be conditions or, in
/// `CASE x WHEN`, share a type with `x`.
fn case(operation: &Operation, operands: &mut [Expression]) -> Result<Type, Mistake> {
    let (subject, branches) =
        operands.split_at_mut(usize::from(matches!(operation, Operation::CaseOf)));
    let mut tests = Vec::new();
    let mut results = Vec::new();
    // The last chunk is the result of `ELSE`, which has no test.
    for branch in branches.chunks_mut(2) {
        let (test, result) = branch.split_at_mut(branch.len() - 1);
        tests.extend(test);
        results.extend(result);
    }
    if subject.is_empty() {
        tests.iter().try_for_each(|test| test.require_condition())?;
    } else {
        unify(subject.iter_mut().chain(tests))?;
    }
    unify(results)
}

fn arithmetic(operator: Arithmetic, operands: &mut [Expression]) -> Result<Type, Mistake> {
    let left = operands[0].result;
    let right = operands[1].result;
    let result = match (operator, left.common(right).expect("any two numbers have a common type")) {
        (Arithmetic::Multiply, Type::Decimal(_)) => {
            // Each factor keeps its own scale, and the scales add up: 0.5 × 0.25 is 0.125.
            operands[0].cast(Type::Decimal(left.scale()));
            operands[1].cast(Type::Decimal(right.scale()));
            let scale = left.scale() + right.scale();
            if scale <= MAX_DIGITS {
                return Ok(Type::Decimal(scale));
            }
            let message =
                format!("the product would have more than {MAX_DIGITS} digits after its point");
            return Err(Mistake::new(operands[1].at, message));
        }
        (Arithmetic::Divide, _) | (Arithmetic::Quotient, Type::Decimal(_)) => Type::Float,
        (_, common) => common,
    };
    operands[0].cast(result);
    operands[1].cast(result);
    Ok(result)
}

fn round(operands: &mut Vec<Expression>) -> Result<Type, Mistake> {
    operands.resize(2, Expression::constant(Scalar::Integer(0), Type::Integer, 0));
    let value = &operands[0];
    let digits = &operands[1];
    value.require_number()?;
    digits.require(Type::Integer)?;
    match (value.result, &digits.operation) {
        (Type::Decimal(scale), Operation::Constant(Scalar::Integer(digits))) => {
            Ok(Type::Decimal((*digits).clamp(0, scale.into()) as u32))
        }
        (Type::Decimal(_), _) if digits.result != Type::Null => {
            let message = "an exact number is rounded to a fixed count of digits, such as 2";
            Err(Mistake::new(digits.at, message))
        }
        (result, _) => Ok(result),
    }
}

fn list_contains(operands: &mut [Expression]) -> Result<Type, Mistake> {
    let item = operands[0].result.item().ok_or_else(|| operands[0].expected("a list"))?;
    let common = item.common(operands[1].result).ok_or_else(|| operands[1].expected(item))?;
    operands[1].cast(common);
    Ok(Type::Boolean)
}

/// Builds a `LIKE`. For `ILIKE`, both operands are converted to lowercase first.
pub fn like(mut operands: Vec<Expression>, ignores_case: bool, at: usize) -> TypeChecked {
    operands.iter().try_for_each(|text| text.require(Type::Text))?;
    if matches!(&operands[1].operation, Operation::Text(pattern) if pattern.len() > MAX_PATTERN_BYTES)
    {
        let message = format!("the pattern is longer than the limit of {MAX_PATTERN_BYTES} bytes");
        return Err(Mistake::new(operands[1].at, message));
    }
    if ignores_case {
        let lower = |text| Expression::new(Operation::Lower, vec![text], Type::Text, at);
        operands = operands.into_iter().map(lower).collect();
    }
    Ok(Expression::new(Operation::Like, operands, Type::Boolean, at))
}

/// The text of an argument that must be a literal. Patterns are compiled before the run starts, so
/// they can't depend on the row.
fn quoted(argument: &Expression) -> Result<&str, Mistake> {
    match &argument.operation {
        Operation::Text(text) => Ok(text),
        _ => Err(Mistake::new(argument.at, "expected text in single quotes here")),
    }
}

fn regexp_matches(mut arguments: Vec<Expression>, at: usize) -> TypeChecked {
    let rest = arguments.split_off(1);
    arguments[0].require(Type::Text)?;
    if rest[0].result == Type::Null {
        return Ok(Expression::constant(Scalar::Null, Type::Boolean, at));
    }
    let pattern = quoted(&rest[0])?;
    let options = rest.get(1).map_or(Ok(""), quoted)?;
    let regex = regex::compile(pattern, options).map_err(|why| Mistake::new(rest[0].at, why))?;
    Ok(Expression::new(Operation::Matches(Box::new(regex)), arguments, Type::Boolean, at))
}

fn has(mut arguments: Vec<Expression>, at: usize) -> TypeChecked {
    let pattern = arguments.remove(1);
    let fen = &arguments[0];
    let is_other_column = fen
        .as_column()
        .is_some_and(|column| column.subject != Subject::Fen && column.tag_name().is_none());
    if is_other_column || fen.require(Type::Text).is_err() {
        return Err(fen.expected("a FEN, such as fen, fen_before or final_fen"));
    }
    let pattern = Pattern::parse(quoted(&pattern)?).map_err(|why| Mistake::new(pattern.at, why))?;
    Ok(Expression::new(Operation::Has(Box::new(pattern)), arguments, Type::Boolean, at))
}
