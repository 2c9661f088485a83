//! The parser's cursor over the tokens.

use crate::osl::lexer::{Token, TokenKind};
use crate::osl::source::{Outcome, Span};
use crate::osl::syntax::Name;
use crate::osl::types::Type;

/// The most levels to which the syntax may nest. The later phases recurse over it.
const MOST_DEPTH: usize = 500;

const KEYWORDS: [&str; 14] = [
    "if", "else", "for", "while", "do", "break", "continue", "return", "struct", "output", "and", "or", "not", "public",
];

pub struct Parser<'a> {
    rest: &'a [Token],
    /// The position of the last token that was taken.
    pub last: Span,
    pub depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(tokens: &'a [Token], start: Span) -> Self {
        Self { rest: tokens, last: start, depth: 0 }
    }

    pub fn peek(&self, ahead: usize) -> Option<&'a Token> {
        self.rest.get(ahead)
    }

    /// The text of the token that is so far `ahead`, which is empty past the end.
    pub fn text(&self, ahead: usize) -> &'a str {
        self.peek(ahead).map_or("", |token| &token.text)
    }

    pub fn span(&self) -> Span {
        self.peek(0).map_or(self.last, |token| token.span)
    }

    pub fn advance(&mut self) {
        self.last = self.span();
        self.rest = self.rest.get(1..).unwrap_or_default();
    }

    pub fn take(&mut self, text: &str) -> bool {
        let is_there = self.text(0) == text;
        if is_there {
            self.advance();
        }
        is_there
    }

    pub fn expect(&mut self, text: &str) -> Outcome<()> {
        match self.take(text) {
            true => Ok(()),
            false if text == ";" => self.last.fail_with(
                format!("expected `;` after this, and found {}", self.found()),
                "end the statement with `;`",
            ),
            false => self.unexpected(&format!("`{text}`")),
        }
    }

    fn found(&self) -> String {
        self.peek(0).map_or("the end of the file".into(), |token| {
            format!("`{}`", token.text.chars().take(40).collect::<String>())
        })
    }

    pub fn unexpected<T>(&self, expected: &str) -> Outcome<T> {
        self.span()
            .fail_with(format!("expected {expected}, and found {}", self.found()), format!("write {expected} here"))
    }

    pub fn is_name(&self, ahead: usize) -> bool {
        self.peek(ahead).is_some_and(|token| token.kind == TokenKind::Name && !KEYWORDS.contains(&&*token.text))
    }

    pub fn is_builtin_type(&self, ahead: usize) -> bool {
        Type::named(self.text(ahead)).is_some()
    }

    pub fn name(&mut self) -> Outcome<Name> {
        let Some(token) = self.peek(0).filter(|_| self.is_name(0)) else { return self.unexpected("a name") };
        self.advance();
        Ok(token.text.clone())
    }

    /// Parses items up to `end`, with commas between them and perhaps one after the last.
    pub fn list<T>(&mut self, end: &str, mut item: impl FnMut(&mut Self) -> Outcome<T>) -> Outcome<Vec<T>> {
        let mut items = Vec::new();
        while !self.take(end) {
            items.push(item(self)?);
            if !self.take(",") && self.text(0) != end {
                return self.unexpected(&format!("`,` or `{end}`"));
            }
        }
        Ok(items)
    }

    pub fn deepen(&mut self) -> Outcome<()> {
        self.depth += 1;
        if self.depth > MOST_DEPTH {
            return self
                .span()
                .fail_with(format!("this nests deeper than the limit of {MOST_DEPTH}"), "split it up with variables");
        }
        Ok(())
    }

    /// Runs `parse` one level of nesting down.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let depth = self.depth;
        self.deepen()?;
        let parsed = parse(self)?;
        self.depth = depth;
        Ok(parsed)
    }
}
