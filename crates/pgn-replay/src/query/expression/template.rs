//! Parses a template such as `{fen} | {eval_cp}` into an expression whose value is the line of
//! output.

use super::parser::check_length;
use super::tree::{Expression, Operation};
use super::types::Type;
use super::{MAX_SIZE, Mistake, Resolve};

pub fn parse_template(
    text: &str,
    resolve: Resolve,
    has_decimal_point: bool,
) -> Result<Expression, Mistake> {
    check_length(text)?;
    let mut parts = Vec::new();
    let mut literal = String::new();
    let mut rest = text;
    let mut size = 0;
    while let Some(brace) = rest.find(['{', '}']) {
        literal += &rest[..brace];
        rest = &rest[brace..];
        let at = text.len() - rest.len();
        if rest.starts_with("{{") || rest.starts_with("}}") {
            literal += &rest[..1];
            rest = &rest[2..];
            continue;
        }
        let inside = rest
            .strip_prefix('{')
            .ok_or_else(|| Mistake::new(at, "this closes nothing; write }} for a brace"))?;
        let closed = inside.split_once('}').filter(|(name, _)| !name.contains('{'));
        let (name, after) =
            closed.ok_or_else(|| Mistake::new(at, "this is never closed; write {{ for a brace"))?;
        rest = after;
        let value = resolve(name.trim()).map_err(|why| Mistake::new(at + 1, why))?;
        size += value.size;
        if size > MAX_SIZE {
            return Err(Mistake::too_large(at));
        }
        parts.push(Expression::text(std::mem::take(&mut literal), at));
        let show = Operation::Show { has_decimal_point };
        parts.push(Expression::new(show, vec![value], Type::Text, at));
    }
    parts.push(Expression::text(literal + rest, 0));
    parts.retain(|part| !matches!(&part.operation, Operation::Text(text) if text.is_empty()));
    Ok(Expression::new(Operation::Concatenate, parts, Type::Text, 0))
}
