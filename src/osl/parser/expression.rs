//! Expressions, by the precedence of their operators.

use super::cursor::Parser;
use crate::osl::lexer::{Token, TokenKind};
use crate::osl::source::{Outcome, Span};
use crate::osl::syntax::{Binary, Expression, ExpressionKind, Unary};

/// Parses all of `tokens`, which follow `start`, as one expression.
pub fn parse_expression(tokens: &[Token], start: Span) -> Outcome<Expression> {
    let mut parser = Parser::new(tokens, start);
    let expression = parser.expression()?;
    if parser.peek(0).is_some() { parser.unexpected("an operator") } else { Ok(expression) }
}

fn binary_named(symbol: &str) -> Option<Binary> {
    let symbol = match symbol {
        "and" => "&&",
        "or" => "||",
        other => other,
    };
    Binary::ALL.iter().copied().find(|op| op.symbol() == symbol)
}

/// The assignment that `++target` or `--target` stands for.
fn step(symbol: &str, target: Expression, span: Span) -> ExpressionKind {
    let one = Expression { kind: ExpressionKind::Int(1), span };
    ExpressionKind::Assign(binary_named(&symbol[1..]), [target, one].into())
}

impl Parser<'_> {
    /// Parses expressions with commas between them.
    pub fn sequence(&mut self) -> Outcome<Expression> {
        let first = self.expression()?;
        if !self.take(",") {
            return Ok(first);
        }
        Ok(Expression { span: self.last, kind: ExpressionKind::Sequence([first, self.nested(Self::sequence)?].into()) })
    }

    pub fn expression(&mut self) -> Outcome<Expression> {
        self.nested(|parser| {
            let left = parser.binary(1)?;
            let span = parser.span();
            let kind = if parser.take("?") {
                let yes = parser.sequence()?;
                parser.expect(":")?;
                ExpressionKind::Choice([left, yes, parser.expression()?].into())
            } else if let Some(symbol) = parser.text(0).strip_suffix('=') {
                parser.advance();
                ExpressionKind::Assign(binary_named(symbol), [left, parser.expression()?].into())
            } else {
                return Ok(left);
            };
            Ok(Expression { kind, span })
        })
    }

    /// Parses binary operations whose operators have at least this precedence.
    fn binary(&mut self, least: u8) -> Outcome<Expression> {
        let depth = self.depth;
        let mut left = self.unary()?;
        while let Some(op) = binary_named(self.text(0)).filter(|op| op.precedence() >= least) {
            self.advance();
            self.deepen()?;
            left = Expression {
                span: self.last,
                kind: ExpressionKind::Binary(op, [left, self.binary(op.precedence() + 1)?].into()),
            };
        }
        self.depth = depth;
        Ok(left)
    }

    fn unary(&mut self) -> Outcome<Expression> {
        let span = self.span();
        let symbol = self.text(0);
        let op = match symbol {
            "+" => Unary::Plus,
            "-" => Unary::Negate,
            "!" | "not" => Unary::Not,
            "~" => Unary::Complement,
            "++" | "--" => {
                self.advance();
                return Ok(Expression { kind: step(symbol, self.nested(Self::unary)?, span), span });
            }
            "(" if self.is_builtin_type(1) && self.text(2) == ")" => {
                self.advance();
                let type_name = self.name()?;
                self.advance();
                return Ok(Expression { kind: ExpressionKind::Call(type_name, vec![self.nested(Self::unary)?]), span });
            }
            _ => return self.postfix(),
        };
        self.advance();
        Ok(Expression { kind: ExpressionKind::Unary(op, self.nested(Self::unary)?.into()), span })
    }

    fn postfix(&mut self) -> Outcome<Expression> {
        let depth = self.depth;
        let mut base = self.primary()?;

        // Two brackets start metadata.
        while let symbol @ ("[" | "." | "++" | "--") = self.text(0)
            && !(symbol == "[" && self.text(1) == "[")
        {
            self.advance();
            self.deepen()?;
            let span = self.last;
            let kind = match symbol {
                "[" => {
                    let index = self.expression()?;
                    self.expect("]")?;
                    ExpressionKind::Index([base, index].into())
                }
                "." => ExpressionKind::Field(base.into(), self.name()?),
                _ => ExpressionKind::Postfix(Expression { kind: step(symbol, base, span), span }.into()),
            };
            base = Expression { kind, span };
        }
        self.depth = depth;
        Ok(base)
    }

    fn primary(&mut self) -> Outcome<Expression> {
        let span = self.span();
        let kind = match self.peek(0).map(|token| token.kind) {
            Some(TokenKind::Number) => self.number()?,
            Some(TokenKind::Text) => ExpressionKind::Text(self.string()),
            _ if self.is_name(0) => {
                let name = self.name()?;
                if self.take("(") {
                    ExpressionKind::Call(name, self.list(")", Self::expression)?)
                } else {
                    ExpressionKind::Name(name)
                }
            }
            _ if self.take("{") => ExpressionKind::List(self.list("}", Self::expression)?),
            _ if self.take("(") => {
                let inner = self.sequence()?;
                self.expect(")")?;
                if !matches!(inner.kind, ExpressionKind::Sequence(_)) {
                    return Ok(inner);
                }
                ExpressionKind::BareTriple(inner.into())
            }
            _ => return self.unexpected("a value"),
        };
        Ok(Expression { kind, span })
    }

    pub fn number(&mut self) -> Outcome<ExpressionKind> {
        let text = self.text(0).to_ascii_lowercase();
        self.advance();
        let parsed = match text.strip_prefix("0x") {
            Some(digits) => u32::from_str_radix(digits, 16).ok().map(|bits| ExpressionKind::Int(bits as i32)),
            None if text.bytes().all(|byte| byte.is_ascii_digit()) => {
                text.parse::<u32>().ok().map(|bits| ExpressionKind::Int(bits as i32))
            }
            None => text.trim_end_matches('f').parse().ok().map(ExpressionKind::Float),
        };
        parsed.map_or_else(
            || {
                self.last
                    .fail_with(format!("`{text}` is not a number"), "an integer has 32 bits; a float needs a point")
            },
            Ok,
        )
    }

    /// Parses a string literal. Neighbouring strings are joined.
    pub fn string(&mut self) -> String {
        let mut text = String::new();
        while let Some(token) = self.peek(0).filter(|token| token.kind == TokenKind::Text) {
            self.advance();
            let mut letters = token.text[1..token.text.len() - 1].chars();
            while let Some(letter) = letters.next() {
                text.push(match (letter == '\\').then(|| letters.next()).flatten() {
                    Some('n') => '\n',
                    Some('t') => '\t',
                    Some('r') => '\r',
                    escaped => escaped.unwrap_or(letter),
                });
            }
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::osl::lexer::tokenize;

    fn bracketed(expression: &Expression) -> String {
        let all = |parts: &[Expression], between: &str| parts.iter().map(bracketed).collect::<Vec<_>>().join(between);
        match &expression.kind {
            ExpressionKind::Name(name) => name.to_string(),
            ExpressionKind::Binary(op, operands) => format!("({})", all(&**operands, op.symbol())),
            ExpressionKind::Assign(_, sides) => format!("({})", all(&**sides, "=")),
            ExpressionKind::Call(name, arguments) => format!("{name}({})", all(arguments, ",")),
            other => panic!("{other:?}"),
        }
    }

    #[test]
    fn operators_bind_as_in_c() {
        let parsed = parse_expression(&tokenize("a = b += (int)c - d - e * f << g or h == i & j", 0), Span::default());
        assert_eq!(bracketed(&parsed.unwrap()), "(a=(b=((((int(c)-d)-(e*f))<<g)||((h==i)&j))))");
    }
}
