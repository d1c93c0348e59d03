//! Computes the value of an expression at one row. Conditions follow SQL's three-valued logic, with
//! `None` for null.

use std::cmp::Ordering;

use super::like::{MAX_PATTERN_BYTES, is_like, push_lowercase};
use super::number;
use super::placement::Pattern;
use super::scalar::Scalar;
use super::tree::{Expression, Operation};
use super::types::Type;
use crate::buffer::Buffer;
use crate::facts::PlyFacts;
use crate::query::columns::{List, Token, Value};

/// The characters that some reader may take for the end of a line. This is the set that Python's
/// `splitlines` uses.
const LINE_BREAKS: [char; 10] =
    ['\n', '\r', '\x0b', '\x0c', '\x1c', '\x1d', '\x1e', '\u{85}', '\u{2028}', '\u{2029}'];

/// Everything that is needed to evaluate one row: the row, the buffer that holds text values, and
/// the values that have been computed once for its game.
pub struct RowContext<'a> {
    pub row: PlyFacts<'a>,
    pub buffer: &'a mut Buffer,
    pub game_values: &'a [Scalar],
}

impl<'a> RowContext<'a> {
    /// The value of `expression`. Most operands are leaves of the tree, so those are read inline,
    /// without a function call.
    #[inline(always)]
    pub fn evaluate(&mut self, expression: &Expression) -> Scalar {
        match &expression.operation {
            Operation::Constant(value) => *value,
            Operation::PerGame(index) => self.game_values[*index],
            Operation::Column(column) => Scalar::of(&column.value(self.row), self.buffer),
            _ => self.compute(expression).unwrap_or(Scalar::Null),
        }
    }

    /// The same as [`Self::evaluate`], but never inlined. The rarer operations call this to keep
    /// their machine code small.
    #[inline(never)]
    fn value(&mut self, expression: &Expression) -> Scalar {
        self.evaluate(expression)
    }

    #[inline(never)]
    fn compute(&mut self, expression: &Expression) -> Option<Scalar> {
        let operands = &expression.operands[..];
        Some(match expression.operation {
            Operation::Arithmetic(operator) => {
                operator.apply(self.evaluate(&operands[0]), self.evaluate(&operands[1]))
            }
            Operation::Cast => {
                number::cast(self.value(&operands[0]), operands[0].result, expression.result)
            }
            Operation::Negate => number::negate(self.value(&operands[0])),
            Operation::Abs => number::abs(self.evaluate(&operands[0])),
            Operation::Round => {
                let Scalar::Integer(digits) = self.value(&operands[1]) else { return None };
                number::round(self.value(&operands[0]), operands[0].result.scale(), digits)
            }
            Operation::Coalesce => {
                operands.iter().map(|operand| self.value(operand)).find(|value| !value.is_null())?
            }
            Operation::Extreme(wanted) => self.extreme(operands, wanted),
            Operation::Case => {
                self.case(operands, |context, test| context.test(test) == Some(true))
            }
            Operation::CaseOf => {
                let subject = self.value(&operands[0]);
                self.case(&operands[1..], |context, value| {
                    context.equals(subject, value) == Some(true)
                })
            }
            Operation::Concatenate => self.concatenate(operands)?,
            Operation::Lower => {
                let text = self.value(&operands[0]).as_text()?;
                let start = self.buffer.len();
                push_lowercase(text, self.buffer);
                Scalar::text_from(start, self.buffer)
            }
            Operation::Length => Scalar::Integer(self.length(&operands[0])? as i64),
            Operation::Show { has_decimal_point } => self.show(&operands[0], has_decimal_point),
            _ => Scalar::Boolean(self.test(expression)?),
        })
    }

    #[inline(always)]
    pub fn test(&mut self, condition: &Expression) -> Option<bool> {
        match (&condition.operation, &condition.operands[..]) {
            (Operation::Compare(comparison), [left, right]) => {
                Some(comparison.holds(self.compare(left, right)?))
            }
            _ => self.test_other(condition),
        }
    }

    #[inline(never)]
    fn compare(&mut self, left: &Expression, right: &Expression) -> Option<Ordering> {
        let (Operation::Column(column), Operation::Constant(constant)) =
            (&left.operation, &right.operation)
        else {
            return self.evaluate(left).compare(self.evaluate(right), self.buffer);
        };
        // Most conditions compare a column with a constant. Here neither is copied.
        match (&column.value(self.row), constant) {
            (Value::Integer(value), Scalar::Integer(constant)) => Some(value.cmp(constant)),
            (value, _) => Scalar::of(value, self.buffer).compare(*constant, self.buffer),
        }
    }

    #[inline(never)]
    fn test_other(&mut self, condition: &Expression) -> Option<bool> {
        let operands = &condition.operands[..];
        match &condition.operation {
            Operation::And => any_is(false, operands, |operand| self.test(operand)),
            Operation::Or => any_is(true, operands, |operand| self.test(operand)),
            Operation::Not => self.test(&operands[0]).map(|holds| !holds),
            Operation::IsNull => Some(self.evaluate(&operands[0]).is_null()),
            Operation::Between => {
                let value = self.evaluate(&operands[0]);
                any_is(
                    false,
                    [(&operands[1], Ordering::Less), (&operands[2], Ordering::Greater)],
                    |(end, outside)| {
                        Some(value.compare(self.evaluate(end), self.buffer)? != outside)
                    },
                )
            }
            Operation::IsDistinct
            | Operation::In
            | Operation::InSorted
            | Operation::Like
            | Operation::Matches(_)
            | Operation::ListContains
            | Operation::Has(_) => self.search(&condition.operation, operands),
            _ => self.evaluate(condition).as_boolean(),
        }
    }

    /// Evaluates the conditions that look for one value among others. They have a function of their
    /// own so that [`Self::test_other`] stays small.
    #[inline(never)]
    fn search(&mut self, operation: &Operation, operands: &[Expression]) -> Option<bool> {
        match operation {
            Operation::Has(pattern) => return self.has(&operands[0], pattern),
            Operation::ListContains => return self.list_contains(&operands[0], &operands[1]),
            _ => {}
        }
        let first = self.value(&operands[0]);
        let others = &operands[1..];
        match operation {
            Operation::IsDistinct => {
                let second = self.value(&others[0]);
                let are_equal = first.compare(second, self.buffer).map(Ordering::is_eq);
                Some(!are_equal.unwrap_or(first.is_null() && second.is_null()))
            }
            Operation::In => any_is(true, others, |item| self.equals(first, item)),
            Operation::InSorted if !first.is_null() => {
                let order = |item: &Expression| {
                    item.as_constant().compare(first, self.buffer).unwrap_or(Ordering::Less)
                };
                Some(others.binary_search_by(order).is_ok())
            }
            Operation::Like => {
                let pattern = self
                    .value(&others[0])
                    .as_text()
                    .filter(|text| text.len() <= MAX_PATTERN_BYTES)?;
                Some(is_like(&self.buffer[first.as_text()?], &self.buffer[pattern]))
            }
            Operation::Matches(regex) => Some(regex.is_match(&self.buffer[first.as_text()?])),
            _ => None,
        }
    }

    fn equals(&mut self, value: Scalar, other: &Expression) -> Option<bool> {
        value.compare(self.value(other), self.buffer).map(Ordering::is_eq)
    }

    /// Evaluates `least` or `greatest`, both of which ignore null operands.
    fn extreme(&mut self, operands: &[Expression], wanted: Ordering) -> Scalar {
        operands.iter().fold(Scalar::Null, |best, operand| {
            let value = self.value(operand);
            if best.is_null() || value.compare(best, self.buffer) == Some(wanted) {
                value
            } else {
                best
            }
        })
    }

    fn case(
        &mut self,
        operands: &[Expression],
        is_chosen: impl Fn(&mut Self, &Expression) -> bool,
    ) -> Scalar {
        let (branches, otherwise) = operands.as_chunks();
        let chosen = branches.iter().find(|[test, _]| is_chosen(self, test));
        self.value(chosen.map_or(&otherwise[0], |[_, result]| result))
    }

    fn concatenate(&mut self, operands: &[Expression]) -> Option<Scalar> {
        let start = self.buffer.len();
        for operand in operands {
            // Evaluating the operand may leave scratch text after `end`. Its value overwrites that.
            let end = self.buffer.len();
            let value = self.evaluate(operand);
            match value {
                Scalar::Null => return None,
                Scalar::Text(from, to) => self.buffer.move_and_truncate(end, from..to),
                _ => self.buffer.truncate(end),
            }
            match value {
                Scalar::Text(..) => {}
                Scalar::Decimal(digits) => {
                    number::write_decimal(digits, operand.result.scale(), self.buffer)
                }
                Scalar::Float(float) => number::write_float(float, self.buffer),
                _ => value.as_value(operand.result, &[]).write_plain(false, self.buffer),
            }
            Scalar::text_from(start, self.buffer).as_text()?;
        }
        Some(Scalar::text_from(start, self.buffer))
    }

    /// Formats a value for a template: as CSV would write it before quoting, but with a space in
    /// place of each line break.
    fn show(&mut self, operand: &Expression, has_decimal_point: bool) -> Scalar {
        let start = self.buffer.len();
        if let Some(column) = operand.as_column() {
            let value = column.value(self.row);
            value.write_plain(has_decimal_point, self.buffer);
            if !matches!(value, Value::Text(_)) {
                return Scalar::text_from(start, self.buffer);
            }
        } else {
            match self.value(operand) {
                Scalar::Text(from, to) => self.buffer.move_and_truncate(start, from..to),
                value => {
                    self.buffer.truncate(start);
                    value.as_value(operand.result, &[]).write_plain(has_decimal_point, self.buffer);
                }
            }
        }
        let text = String::from_utf8_lossy(&self.buffer[start..]);
        if text.contains(LINE_BREAKS) {
            let on_one_line = text.replace(LINE_BREAKS, " ");
            self.buffer.truncate(start);
            self.buffer.extend(on_one_line.as_bytes());
        }
        Scalar::text_from(start, self.buffer)
    }

    fn list(&self, list: &Expression) -> Option<List<'a>> {
        let Value::List(list) = list.as_column()?.value(self.row) else { return None };
        Some(list)
    }

    /// The number of items in a list, or of characters in a text.
    fn length(&mut self, operand: &Expression) -> Option<usize> {
        if let Type::List(_) = operand.result {
            let mut count = 0;
            self.list(operand)?.for_each(|_| count += 1);
            return Some(count);
        }
        let text = self.value(operand).as_text()?;
        // In UTF-8, every byte of a character except the first starts with the bits 10.
        Some(self.buffer[text].iter().filter(|&&byte| byte >> 6 != 0b10).count())
    }

    /// Null items never match. If `wanted` is null, so is the result, except that an empty list
    /// always gives false.
    fn list_contains(&mut self, list: &Expression, wanted: &Expression) -> Option<bool> {
        let item_type = list.result.item()?;
        let value = self.value(wanted);
        let end = self.buffer.len();
        let mut is_found = false;
        let mut is_empty = true;
        self.list(list)?.for_each(|item| {
            let mut item = Scalar::of(&item, self.buffer);
            if item_type != wanted.result && !value.is_null() {
                item = number::cast(item, item_type, wanted.result);
            }
            is_found |= item.compare(value, self.buffer) == Some(Ordering::Equal);
            is_empty = false;
            self.buffer.truncate(end);
        });
        (is_empty || !value.is_null()).then_some(is_found)
    }

    fn has(&mut self, fen: &Expression, pattern: &Pattern) -> Option<bool> {
        if let Some(column) = fen.as_column()
            && let Value::Token(Token::Fen(position) | Token::Epd(position)) =
                column.value(self.row)
        {
            return Some(pattern.is_in(position.board()));
        }
        let text = self.value(fen).as_text()?;
        pattern.is_in_text(&self.buffer[text])
    }
}

/// Combines tests with SQL's `OR` if `decisive` is true, or with `AND` if it is false. A single
/// test that gives `decisive` settles the result, even if others are null.
#[inline(always)]
fn any_is<T>(
    decisive: bool,
    items: impl IntoIterator<Item = T>,
    mut test: impl FnMut(T) -> Option<bool>,
) -> Option<bool> {
    let mut otherwise = Some(!decisive);
    for item in items {
        match test(item) {
            Some(outcome) if outcome == decisive => return Some(decisive),
            Some(_) => {}
            None => otherwise = None,
        }
    }
    otherwise
}
