//! Finds the type of each expression.

use super::checker::Checker;
use super::convert::{ANY, convert, typed, zero};
use crate::osl::source::{Outcome, Span};
use crate::osl::syntax::{self, Binary, ExpressionKind as Written, Unary};
use crate::osl::tree::{AssignmentForm, Expression, ExpressionKind};
use crate::osl::types::{TripleKind, Type};

/// The most expressions that the checker goes over in one shader.
const MOST_WORK: usize = 1_000_000;

impl Checker {
    /// Checks an expression, and converts it to this type.
    pub fn value(&mut self, written: &syntax::Expression, r#type: &Type) -> Outcome<Expression> {
        convert(self.expression(written, r#type)?, r#type)
    }

    /// Converts a value that is about to be stored, with a warning if that cuts off a fraction.
    pub fn assignable(&mut self, value: Expression, r#type: &Type) -> Outcome<Expression> {
        if *r#type == Type::Int && value.r#type == Type::Float {
            self.warn(value.span, "this `float` is rounded towards zero; write `int(…)` if that is meant");
        }
        convert(value, r#type)
    }

    /// Checks a condition. It becomes an integer that is 0 where the value is zero or empty.
    pub fn condition(&mut self, written: &syntax::Expression) -> Outcome<Expression> {
        let value = self.expression(written, &Type::Int)?;
        let nothing = zero(value.r#type.clone(), written.span);
        if value.r#type == Type::Int {
            Ok(value)
        } else {
            self.binary(Binary::NotEqual, [value, nothing], ANY, written.span)
        }
    }

    /// Checks an expression. `expected` chooses among overloads that differ only in their result, and tells what a list
    /// is.
    pub fn expression(&mut self, written: &syntax::Expression, expected: &Type) -> Outcome<Expression> {
        let span = written.span;
        self.work += 1;
        if self.work > MOST_WORK {
            return span.fail(format!("the shader has more than the limit of {MOST_WORK} expressions"));
        }

        match &written.kind {
            Written::Int(value) => Ok(typed(ExpressionKind::Int(*value), Type::Int, span)),
            Written::Float(value) => Ok(typed(ExpressionKind::Float(*value), Type::Float, span)),
            Written::Text(text) => Ok(typed(ExpressionKind::Text(text.clone()), Type::Text, span)),
            Written::Name(name) => self
                .variable(name, span)
                .map(|id| typed(ExpressionKind::Variable(id), self.variables[id].clone(), span)),
            Written::Field(base, name) => field(self.expression(base, &Type::COLOR)?, name, span),
            Written::Index(parts) => self.index(parts, span),
            Written::Call(name, arguments) => self.call(name, arguments, expected, span),
            Written::List(items) => self.compose(items, expected, span),
            Written::Unary(op, operand) => self.unary(*op, operand, expected, span),
            Written::Binary(op, operands) => self.operation(*op, operands, expected, span),
            Written::Choice(parts) => self.choice(parts, expected, span),
            Written::Assign(op, sides) => self.assignment(*op, sides, false, span),
            Written::Postfix(inner) => match &inner.kind {
                Written::Assign(op, sides) => self.assignment(*op, sides, true, span),
                _ => self.expression(inner, expected),
            },
            Written::BareTriple(inner) => {
                self.warn(
                    span,
                    "commas in bare parentheses give only the last value; for a triple, write its type first",
                );
                self.expression(inner, expected)
            }
            Written::Sequence(parts) => self.sequence(parts, expected, span),
        }
    }

    fn sequence(
        &mut self,
        [first, last]: &[syntax::Expression; 2],
        expected: &Type,
        span: Span,
    ) -> Outcome<Expression> {
        let parts = [self.expression(first, ANY)?, self.expression(last, expected)?];
        Ok(Expression { r#type: parts[1].r#type.clone(), kind: ExpressionKind::Sequence(parts.into()), span })
    }

    fn index(&mut self, [base, index]: &[syntax::Expression; 2], span: Span) -> Outcome<Expression> {
        let base = self.expression(base, &Type::COLOR)?;
        let index = self.value(index, &Type::Int)?;
        let element = match &base.r#type {
            Type::Array(element, _) => Type::clone(element),
            Type::Triple(_) => Type::Float,
            Type::Matrix => Type::Array(Type::Float.into(), Some(4)),
            other => return span.fail_with(format!("a `{other}` has no parts to index"), "remove the index"),
        };
        Ok(typed(ExpressionKind::Index([base, index].into()), element, span))
    }

    /// Checks a value of this type that is made from its parts.
    pub fn compose(&mut self, items: &[syntax::Expression], r#type: &Type, span: Span) -> Outcome<Expression> {
        let (part_types, whole) = match r#type {
            Type::Array(element, length) if items.len() <= length.unwrap_or(usize::MAX) => (
                vec![Type::clone(element); items.len()],
                Type::Array(element.clone(), length.or(Some(items.len().max(1)))),
            ),
            Type::Struct(structure) if items.len() <= structure.fields.len() => {
                (structure.fields.iter().map(|(_, field)| field.clone()).collect(), r#type.clone())
            }
            Type::Triple(_) | Type::Matrix if items.len() == r#type.size() => {
                (vec![Type::Float; items.len()], r#type.clone())
            }
            Type::Void => {
                return span.fail_with("nothing tells what type this list is", "write the type's name and parentheses");
            }
            _ => return self.construct(r#type, items, span),
        };
        let parts = items.iter().zip(&part_types).map(|(item, part)| self.value(item, part)).collect::<Outcome<_>>()?;
        Ok(typed(ExpressionKind::Compose(parts), whole, span))
    }

    /// Checks a unary operation, which becomes a binary one with a constant.
    fn unary(&mut self, op: Unary, operand: &syntax::Expression, expected: &Type, span: Span) -> Outcome<Expression> {
        let operand = self.expression(operand, expected)?;
        let int = |value: i32| typed(ExpressionKind::Int(value), Type::Int, span);
        let is_struct = matches!(operand.r#type, Type::Struct(_));
        match op {
            Unary::Plus => Ok(operand),
            Unary::Negate if is_struct => self.call_with("__operator__neg__", vec![operand], expected, span),
            Unary::Not if is_struct => self.call_with("__operator__not__", vec![operand], expected, span),
            Unary::Complement if is_struct => self.call_with("__operator__compl__", vec![operand], expected, span),
            Unary::Negate => self.binary(Binary::Multiply, [operand, int(-1)], expected, span),
            Unary::Not => self.binary(Binary::Equal, [zero(operand.r#type.clone(), span), operand], ANY, span),
            Unary::Complement => self.binary(Binary::Xor, [operand, int(-1)], ANY, span),
        }
    }

    /// Checks a binary operation as it is written. `&&` and `||` become choices.
    fn operation(
        &mut self,
        op: Binary,
        [left, right]: &[syntax::Expression; 2],
        expected: &Type,
        span: Span,
    ) -> Outcome<Expression> {
        if let Binary::And | Binary::Or = op {
            // The second operand is evaluated only if the first leaves the answer open.
            let first = self.condition(left)?;
            let second = [self.condition(right)?, zero(Type::Int, span)];
            let second = self.binary(Binary::NotEqual, second, ANY, span)?;
            let settled = typed(ExpressionKind::Int((op == Binary::Or).into()), Type::Int, span);
            let parts = if op == Binary::And { [first, second, settled] } else { [first, settled, second] };
            return Ok(typed(ExpressionKind::Choice(parts.into()), Type::Int, span));
        }
        let expected = if op.is_comparison() { ANY } else { expected };
        let operands = [self.expression(left, expected)?, self.expression(right, expected)?];
        self.binary(op, operands, expected, span)
    }

    /// Checks a binary operation whose operands have been checked.
    fn binary(
        &mut self,
        op: Binary,
        [left, right]: [Expression; 2],
        expected: &Type,
        span: Span,
    ) -> Outcome<Expression> {
        use Binary::*;
        let is_equality = matches!(op, Equal | NotEqual);
        let is_arithmetic = matches!(op, Add | Subtract | Multiply | Divide);

        // Find the type that both operands are brought to.
        let common = match (&left.r#type, &right.r#type) {
            (Type::Int, Type::Int) => Some(Type::Int),
            (a, b) if a.is_scalar() && b.is_scalar() => (is_arithmetic || op.is_comparison()).then_some(Type::Float),
            (Type::Closure, weight) | (weight, Type::Closure)
                if op == Multiply && Type::COLOR.fit(weight).is_some() =>
            {
                let [closure, weight] = if left.r#type == Type::Closure { [left, right] } else { [right, left] };
                return Ok(typed(
                    ExpressionKind::Binary(op, [closure, convert(weight, &Type::COLOR)?].into()),
                    Type::Closure,
                    span,
                ));
            }
            (Type::Closure, Type::Closure) => (op == Add || is_equality).then_some(Type::Closure),
            (Type::Text, Type::Text) => is_equality.then_some(Type::Text),
            (Type::Matrix, other) | (other, Type::Matrix) if is_equality && Type::Matrix.fit(other).is_some() => {
                Some(Type::Matrix)
            }
            (Type::Triple(TripleKind::Point), Type::Triple(TripleKind::Point)) if op == Subtract => Some(Type::VECTOR),
            (Type::Triple(_), Type::Triple(TripleKind::Point)) if matches!(op, Add | Subtract) => Some(Type::POINT),
            (triple @ Type::Triple(_), other) | (other, triple @ Type::Triple(_)) if triple.fit(other).is_some() => {
                (is_arithmetic || is_equality).then(|| triple.clone())
            }
            _ => None,
        };

        // Structs and matrices have their operators as functions.
        let Some(common) = common else {
            let message = format!("there is no `{} {} {}`", left.r#type, op.symbol(), right.r#type);
            let help = if op == Remainder { "use `mod` or `fmod`" } else { "convert one of the two" };

            // The specification calls `!=` "ne", and oslc "neq".
            let name =
                if op == NotEqual && !self.overloads("__operator__neq__").is_empty() { "neq" } else { op.overload() };
            let called = self.call_with(&format!("__operator__{name}__"), vec![left, right], expected, span);
            return called.or_else(|_| span.fail_with(message, help));
        };
        let operands = [convert(left, &common)?, convert(right, &common)?];
        Ok(typed(
            ExpressionKind::Binary(op, operands.into()),
            if op.is_comparison() { Type::Int } else { common },
            span,
        ))
    }

    /// Checks `a ? b : c`, whose type is the wider of those of `b` and `c`.
    fn choice(
        &mut self,
        [condition, yes, no]: &[syntax::Expression; 3],
        expected: &Type,
        span: Span,
    ) -> Outcome<Expression> {
        let condition = self.condition(condition)?;
        let yes = self.expression(yes, expected)?;
        let no = self.expression(no, expected)?;
        let is_first_wider = yes.r#type.fit(&no.r#type).is_some() || yes.r#type == Type::Closure;
        let common = if is_first_wider { yes.r#type.clone() } else { no.r#type.clone() };
        Ok(typed(
            ExpressionKind::Choice([condition, convert(yes, &common)?, convert(no, &common)?].into()),
            common,
            span,
        ))
    }

    /// Checks `a = b`, or with an operator `a += b`. `gives_old` is for `a++`.
    fn assignment(
        &mut self,
        op: Option<Binary>,
        [target, value]: &[syntax::Expression; 2],
        gives_old: bool,
        span: Span,
    ) -> Outcome<Expression> {
        let target = self.expression(target, ANY)?;
        let Some(variable) = target.variable() else {
            return span
                .fail_with("only a variable, or a part of one, can be assigned to", "for a comparison, write `==`");
        };
        self.note_write(variable, span);

        let r#type = target.r#type.clone();
        let mut value = self.expression(value, &r#type)?;
        if let Some(op) = op {
            value = self.binary(op, [typed(ExpressionKind::Assigned, r#type.clone(), span), value], &r#type, span)?;
        }

        // A shorter array leaves the rest of its target as it is.
        let is_shorter = matches!(r#type, Type::Array(..)) && r#type.fit(&value.r#type).is_some();
        let value = if is_shorter { value } else { self.assignable(value, &r#type)? };
        let sides = [target, value].into();
        let form = match op {
            None => AssignmentForm::Plain,
            Some(_) if gives_old => AssignmentForm::Postfix,
            Some(_) => AssignmentForm::Compound,
        };
        Ok(typed(ExpressionKind::Assign { sides, form }, r#type, span))
    }
}

/// Checks `base.name`, where that is a field of a struct or a component of a triple.
fn field(base: Expression, name: &str, span: Span) -> Outcome<Expression> {
    let fields: Vec<(&str, &Type)> = match &base.r#type {
        Type::Struct(structure) => structure.fields.iter().map(|(name, field)| (name.as_str(), field)).collect(),
        Type::Triple(TripleKind::Color) => ["r", "g", "b"].map(|name| (name, &Type::Float)).into(),
        Type::Triple(_) => ["x", "y", "z"].map(|name| (name, &Type::Float)).into(),
        _ => Vec::new(),
    };
    let Some(position) = fields.iter().position(|field| field.0 == name) else {
        let names: Vec<_> = fields.iter().map(|field| format!("`{}`", field.0)).collect();
        let help =
            if names.is_empty() { "remove the field".into() } else { format!("choose from {}", names.join(", ")) };
        return span.fail_with(format!("a `{}` has no field `{name}`", base.r#type), help);
    };
    let offset = fields[..position].iter().map(|field| field.1.size()).sum();
    let r#type = fields[position].1.clone();
    Ok(typed(ExpressionKind::Field(base.into(), offset), r#type, span))
}
