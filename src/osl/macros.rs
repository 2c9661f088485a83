//! Macros, as C has them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::lexer::{Token, TokenKind, tokenize};
use super::source::{Outcome, Span};

/// The tokens that expansion may go through, and how deep macros may nest in each other's arguments.
const MOST_TOKENS: usize = 2_000_000;
const MOST_DEPTH: usize = 100;

struct Macro {
    /// The macro's parameters, or none if it takes no parentheses. The last may be `__VA_ARGS__`.
    parameters: Option<Vec<Rc<str>>>,
    body: Vec<Token>,
}

enum Pending {
    Token(Token),
    /// The end of the innermost macro's expansion.
    End,
}

#[derive(Clone, Default)]
pub struct Macros {
    defined: FxHashMap<Rc<str>, Rc<Macro>>,
    /// The macros that are being expanded, which do not expand again.
    open: Vec<Rc<str>>,
    tokens_seen: usize,
}

impl Macros {
    /// Defines a macro from the `line` that follows `#define`.
    pub fn define(&mut self, line: &[Token], span: Span) -> Outcome<()> {
        let [name @ Token { kind: TokenKind::Name, .. }, rest @ ..] = line else {
            return span.fail("`#define` needs a name");
        };
        let definition = match rest {
            [open, rest @ ..] if open.is("(") && !open.follows_space => {
                let Some(close) = rest.iter().position(|token| token.is(")")) else {
                    return open.span.fail("this `(` is never closed");
                };
                let name = |token: &Token| if token.is("...") { "__VA_ARGS__".into() } else { token.text.clone() };
                let parameters = rest[..close].iter().filter(|token| !token.is(",")).map(name).collect();
                Macro { parameters: Some(parameters), body: rest[close + 1..].to_vec() }
            }
            _ => Macro { parameters: None, body: rest.to_vec() },
        };
        self.defined.insert(name.text.clone(), definition.into());
        Ok(())
    }

    pub fn undefine(&mut self, name: &str) {
        self.defined.remove(name);
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.defined.contains_key(name)
    }

    pub fn count_tokens(&mut self, count: usize, span: Span) -> Outcome<()> {
        self.tokens_seen += count;
        if self.tokens_seen > MOST_TOKENS {
            return span.fail_with(
                format!("this expands beyond the limit of {MOST_TOKENS} tokens"),
                "use functions in place of macros",
            );
        }
        Ok(())
    }

    /// Replaces every macro among `tokens`. `depth` counts the macros whose arguments these are.
    pub fn expand(&mut self, tokens: &[Token], depth: usize) -> Outcome<Vec<Token>> {
        let mut pending: Vec<_> = tokens.iter().rev().cloned().map(Pending::Token).collect();
        let mut result = Vec::new();
        while let Some(token) = self.next(&mut pending) {
            let Some(definition) = self.defined.get(&token.text).filter(|_| !self.open.contains(&token.text)).cloned()
            else {
                result.push(token);
                continue;
            };
            if depth > MOST_DEPTH || self.open.len() > MOST_DEPTH {
                return token.span.fail(format!("macros nest deeper than the limit of {MOST_DEPTH} here"));
            }

            // Read the arguments. A macro that takes parentheses is a plain name without them.
            let mut arguments = Vec::new();
            if let Some(parameters) = &definition.parameters {
                match self.next(&mut pending) {
                    Some(open) if open.is("(") => arguments = self.arguments(&token, parameters, &mut pending)?,
                    other => {
                        pending.extend(other.map(Pending::Token));
                        result.push(token);
                        continue;
                    }
                }
            }

            // The macro's replacement is read again, with what follows it.
            let replacement = self.replacement(&definition, &arguments, token.span, depth)?;
            self.open.push(token.text);
            pending.push(Pending::End);
            pending.extend(replacement.into_iter().rev().map(Pending::Token));
        }
        Ok(result)
    }

    fn next(&mut self, pending: &mut Vec<Pending>) -> Option<Token> {
        loop {
            match pending.pop()? {
                Pending::Token(token) => return Some(token),
                Pending::End => drop(self.open.pop()),
            }
        }
    }

    /// Reads a macro's arguments, up to the closing parenthesis.
    fn arguments(
        &mut self,
        name: &Token,
        parameters: &[Rc<str>],
        pending: &mut Vec<Pending>,
    ) -> Outcome<Vec<Vec<Token>>> {
        let takes_rest = parameters.last().is_some_and(|last| &**last == "__VA_ARGS__");
        let mut arguments = Vec::new();
        let mut argument = Vec::new();
        let mut nesting = 0;
        loop {
            self.count_tokens(1, name.span)?;
            let Some(token) = self.next(pending) else {
                return name.span.fail(format!("the arguments of `{}` never end", name.text));
            };
            nesting += i32::from(token.is("(")) - i32::from(token.is(")"));
            match nesting {
                ..0 => break,
                0 if token.is(",") && !(takes_rest && arguments.len() + 1 == parameters.len()) => {
                    arguments.push(std::mem::take(&mut argument))
                }
                _ => argument.push(token),
            }
        }

        // `F()` has no arguments, and `...` may get none.
        if !(parameters.is_empty() && argument.is_empty()) {
            arguments.push(argument);
        }
        if takes_rest && arguments.len() < parameters.len() {
            arguments.push(Vec::new());
        }
        if arguments.len() != parameters.len() {
            return name.span.fail(format!(
                "`{}` takes {} arguments, and gets {}",
                name.text,
                parameters.len(),
                arguments.len()
            ));
        }
        Ok(arguments)
    }

    /// The macro's body with its arguments in place. Errors in the body point to the `span` of its use.
    fn replacement(
        &mut self,
        definition: &Macro,
        arguments: &[Vec<Token>],
        span: Span,
        depth: usize,
    ) -> Outcome<Vec<Token>> {
        let Macro { parameters, body } = definition;
        let argument =
            |token: &Token| parameters.iter().flatten().position(|name| *name == token.text).map(|at| &arguments[at]);
        let is_symbol = |at: usize, symbol: &str| body.get(at).is_some_and(|token| token.is(symbol));

        let mut result: Vec<Token> = Vec::new();
        let mut last_was_empty = true;
        for (at, token) in body.iter().enumerate().filter(|(_, token)| !token.is("##") && !token.is("#")) {
            let is_pasted = is_symbol(at.wrapping_sub(1), "##");
            // An argument is quoted after `#`, left as it is beside `##`, and otherwise expanded.
            let mut piece = match argument(token) {
                Some(tokens) if is_symbol(at.wrapping_sub(1), "#") => vec![quoted(tokens, span)],
                Some(tokens) if is_pasted || is_symbol(at + 1, "##") => tokens.clone(),
                Some(tokens) => self.expand(tokens, depth + 1)?,
                None => vec![Token { span, ..token.clone() }],
            };

            // `##` joins the piece's first token to the one before it.
            if is_pasted
                && !last_was_empty
                && !piece.is_empty()
                && let Some(last) = result.pop()
            {
                let joined = tokenize(&format!("{}{}", last.text, piece[0].text), 0);
                piece.splice(..1, joined.into_iter().map(|token| Token { span, ..token }));
            }
            last_was_empty = piece.is_empty() && (last_was_empty || !is_pasted);
            self.count_tokens(1 + piece.iter().map(|token| 1 + token.text.len() / 16).sum::<usize>(), span)?;
            result.extend(piece);
        }
        Ok(result)
    }
}

fn quoted(tokens: &[Token], span: Span) -> Token {
    let words = tokens.iter().map(|token| format!("{}{}", if token.follows_space { " " } else { "" }, token.text));
    let text = words.collect::<String>().trim_start().replace('\\', "\\\\").replace('"', "\\\"");
    Token { kind: TokenKind::Text, text: format!("\"{text}\"").into(), span, starts_line: false, follows_space: true }
}
