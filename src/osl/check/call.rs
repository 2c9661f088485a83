//! Calls: which overload is meant, and what a type's name makes of its arguments.

use std::cmp::Reverse;

use super::checker::{Checker, unknown};
use super::convert::{convert, typed};
use super::statement::MESSAGES;
use crate::osl::format;
use crate::osl::source::{Outcome, Span};
use crate::osl::syntax::{self, ExpressionKind as Written};
use crate::osl::tree::{Expression, ExpressionKind, FunctionId};
use crate::osl::types::Type;

impl Checker {
    /// Checks a call of a function, or of a type, which makes a value of it.
    pub fn call(
        &mut self,
        name: &str,
        written: &[syntax::Expression],
        expected: &Type,
        span: Span,
    ) -> Outcome<Expression> {
        if let Some(r#type) = self.find_type(name) {
            return self.compose(written, &r#type, span);
        }

        // A list in braces takes its type from an overload, which the other arguments choose.
        let mut check = |argument: &syntax::Expression| match argument.kind {
            Written::List(_) => Ok(None),
            _ => self.expression(argument, expected).map(Some),
        };
        let known = written.iter().map(&mut check).collect::<Outcome<Vec<_>>>()?;
        let overloads =
            if known.iter().any(Option::is_none) { self.overloads_by_fit(name, &known) } else { Vec::new() };
        let mut arguments = Vec::new();
        for (position, argument) in known.into_iter().enumerate() {
            arguments
                .push(argument.map_or_else(|| self.list_argument(name, &overloads, position, &written[position]), Ok)?);
        }
        self.call_with(name, arguments, expected, span)
    }

    /// The overloads that take as many arguments, in the order of how well the `known` ones fit.
    fn overloads_by_fit(&self, name: &str, known: &[Option<Expression>]) -> Vec<FunctionId> {
        let mut overloads = self.overloads(name);
        overloads.retain(|&id| self.functions[id].parameters.len() == known.len());
        overloads.sort_by_key(|&id| {
            let pairs = self.functions[id].parameters.iter().zip(known);
            let fits =
                pairs.filter_map(|(&parameter, given)| Some(self.variables[parameter].fit(&given.as_ref()?.r#type)));
            Reverse(fits.sum::<Option<u32>>())
        });
        overloads
    }

    /// Checks a list in braces as an argument. It gets the first type that it fits among the overloads' at its
    /// `position`.
    fn list_argument(
        &mut self,
        name: &str,
        overloads: &[FunctionId],
        position: usize,
        list: &syntax::Expression,
    ) -> Outcome<Expression> {
        let parameters = overloads.iter().filter_map(|&id| self.functions[id].parameters.get(position).copied());
        let types: Vec<_> = parameters.map(|parameter| self.variables[parameter].clone()).collect();
        let fitted = types.iter().find_map(|r#type| self.value(list, r#type).ok());
        fitted.map_or_else(|| list.span.fail(format!("no `{name}` takes this list")), Ok)
    }

    /// Checks a cast, or a value in a named space, for which the standard library has a function.
    pub fn construct(&mut self, r#type: &Type, written: &[syntax::Expression], span: Span) -> Outcome<Expression> {
        match (r#type, written) {
            (_, [value]) => self.value(value, r#type),
            (Type::Triple(_), [_, _, _, _]) | (Type::Matrix, [_, _, ..]) => {
                self.call(&format!("__{}", r#type), written, &Type::Float, span)
            }
            _ => span.fail_with(
                format!("a `{}` cannot be made of {} values", r#type, written.len()),
                "count its parts again",
            ),
        }
    }

    /// Checks a call whose arguments have been checked.
    pub fn call_with(
        &mut self,
        name: &str,
        arguments: Vec<Expression>,
        expected: &Type,
        span: Span,
    ) -> Outcome<Expression> {
        let id = self.choose_overload(name, &arguments, expected, span)?;
        let function = self.functions[id].clone();
        if function.body.is_none()
            && (name == "format" || MESSAGES.contains(&name))
            && let ExpressionKind::Text(text) = &arguments[0].kind
        {
            let types: Vec<_> = arguments[1..].iter().map(|argument| &argument.r#type).collect();
            format::check(text, &types)
                .or_else(|cause| span.fail_with(cause, "use `%d` for an int, `%g` for floats and `%s` for a string"))?;
        }

        // The call writes those of its arguments that the function writes. Any further ones may be outputs too.
        let is_written = |position: usize| match function.parameters.get(position) {
            Some(parameter) => function.effects.written.contains(parameter),
            None => function.name == "texture",
        };
        let written = arguments.iter().enumerate().filter(|&(position, _)| is_written(position));
        self.effects.written.extend(written.filter_map(|(_, argument)| argument.variable()));
        self.effects
            .written
            .extend(function.effects.written.iter().filter(|variable| !function.parameters.contains(variable)));
        self.effects.reads_text |= function.effects.reads_text;

        // Each argument is converted to its parameter's type.
        let types = function
            .parameters
            .iter()
            .map(|&parameter| &self.variables[parameter])
            .chain(std::iter::repeat(&Type::Any));
        let arguments = arguments
            .into_iter()
            .zip(types)
            .map(|(argument, r#type)| convert(argument, r#type))
            .collect::<Outcome<_>>()?;
        Ok(typed(ExpressionKind::Call(id, arguments), function.result.clone(), span))
    }

    /// Chooses an overload. The arguments decide first, then the expected result, and then which was declared last.
    fn choose_overload(
        &self,
        name: &str,
        arguments: &[Expression],
        expected: &Type,
        span: Span,
    ) -> Outcome<FunctionId> {
        let overloads = self.overloads(name);
        let parameters =
            |id: FunctionId| self.functions[id].parameters.iter().map(|&parameter| &self.variables[parameter]);

        // Rank the overloads that take these arguments.
        let rank = |id: FunctionId| {
            let function = &self.functions[id];
            let extra = arguments
                .len()
                .checked_sub(function.parameters.len())
                .filter(|&extra| extra == 0 || function.takes_more)?;
            let fits = parameters(id).zip(arguments).map(|(parameter, argument)| parameter.fit(&argument.r#type));
            Some((
                fits.sum::<Option<u32>>()? + extra as u32,
                expected.fit(&function.result),
                Reverse(function.result.preference()),
                id,
            ))
        };
        if let Some((.., id)) = overloads.iter().filter_map(|&id| rank(id)).max() {
            return Ok(id);
        }

        // None does. Say why, as nearly as can be told.
        if self.frame.as_ref().is_some_and(|frame| *frame.name == *name) && overloads.is_empty() {
            return span.fail_with(format!("`{name}` calls itself, and OSL has no recursion"), "write it as a loop");
        }
        if overloads.is_empty() {
            return unknown("function", name, span, self.scopes.iter().flat_map(|scope| scope.functions.keys()));
        }
        let list = |types: Vec<&Type>| types.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
        let mut known: Vec<_> =
            overloads.iter().rev().map(|&id| format!("({})", list(parameters(id).collect()))).collect();
        known.dedup();
        known.truncate(8);
        let given = list(arguments.iter().map(|argument| &argument.r#type).collect());
        span.fail_with(
            format!("no `{}` takes ({given})", name.trim_start_matches("__")),
            format!("there are {}", known.join(", ")),
        )
    }
}

#[cfg(test)]
mod tests {
    use crate::osl::tests::value_of;

    #[test]
    fn arguments_choose_an_overload_before_the_result_does() {
        let overloads = "float f(float x) { return 1; } color f(float x) { return 2; } color f(int x) { return 3; }";
        for (statement, expected) in [("X = f(1.0);", 1.0), ("color c = f(1.0); X = c[0];", 2.0), ("X = f(1)[0];", 3.0)]
        {
            assert_eq!(value_of(&format!("{overloads} {statement}")), expected, "{statement}");
        }
    }
}
