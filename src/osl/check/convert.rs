//! Conversions between types.

use crate::osl::source::{Outcome, Span};
use crate::osl::tree::{Expression, ExpressionKind};
use crate::osl::types::Type;

/// The expected type of an expression whose context asks for none.
pub const ANY: &Type = &Type::Void;

pub fn typed(kind: ExpressionKind, r#type: Type, span: Span) -> Expression {
    Expression { kind, r#type, span }
}

pub fn zero(r#type: Type, span: Span) -> Expression {
    typed(ExpressionKind::Compose(Vec::new()), r#type, span)
}

/// Converts a value as an assignment does, which also truncates a float to an integer.
pub fn convert(value: Expression, to: &Type) -> Outcome<Expression> {
    let span = value.span;
    match (to, &value.r#type) {
        (Type::Any, _) => Ok(value),
        (Type::Triple(_), Type::Triple(_)) => Ok(Expression { r#type: to.clone(), ..value }),
        (Type::Array(_, None), given) if to.fit(given).is_some() => Ok(value),
        (_, given) if to == given => Ok(value),
        (Type::Closure, _) if matches!(value.kind, ExpressionKind::Int(0) | ExpressionKind::Float(0.0)) => {
            Ok(zero(Type::Closure, span))
        }
        (_, given) if to.fit(given).is_some() || (to.is_scalar() && given.is_scalar()) => {
            Ok(typed(ExpressionKind::Convert(value.into()), to.clone(), span))
        }
        (_, given @ Type::Triple(_)) if to.is_scalar() => {
            span.fail_with(format!("this is a `{given}`, and a `{to}` is needed"), "take one component, as in `x[0]`")
        }
        (_, given) => span.fail_with(format!("this is a `{given}`, and a `{to}` is needed"), format!("give a `{to}`")),
    }
}
