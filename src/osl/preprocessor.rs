//! Follows the directives: includes, conditions and definitions.

use std::path::{Path, PathBuf};

use super::lexer::{Token, TokenKind, tokenize};
use super::macros::Macros;
use super::parser::parse_expression;
use super::source::{Outcome, SourceFile, Sources, Span};
use super::syntax::{Expression, ExpressionKind, Unary};
use crate::files;

/// The headers that the standard library stands for.
const BUILT_IN: [&str; 2] = ["stdosl.h", "stdcycles.h"];

/// The environment variable that lists more folders to look for headers in.
const INCLUDE_PATH: &str = "IVYRAY_OSL_PATH";

const MOST_DEPTH: usize = 32;
const MOST_INCLUDES: usize = 1000;
const MOST_BYTES: usize = 4 << 20;

pub struct Preprocessor<'a> {
    sources: &'a mut Sources,
    pub macros: Macros,
    /// The files that have `#pragma once`.
    once: Vec<PathBuf>,
    pub output: Vec<Token>,
}

/// An `#if` that is still open.
struct Conditional {
    span: Span,
    is_taking: bool,
    /// Whether no later branch may be taken.
    is_settled: bool,
}

impl<'a> Preprocessor<'a> {
    pub fn new(sources: &'a mut Sources, macros: Macros) -> Self {
        Self { sources, macros, once: Vec::new(), output: Vec::new() }
    }

    pub fn add(&mut self, file: SourceFile, depth: usize) -> Outcome<()> {
        let start = Span { file: self.sources.0.len() as u32, at: 0 };
        self.sources.0.push(file);
        let text = &self.sources.0[start.file as usize].text;
        if text.len() > MOST_BYTES {
            return start.fail(format!("the file is larger than the limit of {MOST_BYTES} bytes"));
        }
        let tokens = tokenize(text, start.file);
        self.macros.count_tokens(tokens.len() + text.len() / 16, start)?;

        // The file is runs of text, and directives of one line each.
        let starts_directive = |token: &Token| token.starts_line && token.is("#");
        let mut open: Vec<Conditional> = Vec::new();
        let mut rest = tokens.as_slice();
        while let Some(first) = rest.first() {
            let is_directive = starts_directive(first);
            let ends = |token: &Token| if is_directive { token.starts_line } else { starts_directive(token) };
            let (run, after) = rest.split_at(rest[1..].iter().position(ends).map_or(rest.len(), |end| end + 1));
            rest = after;

            let is_taking = open.last().is_none_or(|conditional| conditional.is_taking);
            match run {
                [_, name, line @ ..] if is_directive => {
                    let is_conditional = self.conditional(name, line, &mut open)?;
                    if is_taking && !is_conditional {
                        self.directive(name, line, depth)?;
                    }
                }
                _ if is_taking && !is_directive => self.text(run)?,
                _ => {}
            }
        }
        open.pop().map_or(Ok(()), |unclosed| unclosed.span.fail_with("this condition is never closed", "add `#endif`"))
    }

    /// Adds a run of text to the output, with its macros expanded.
    fn text(&mut self, run: &[Token]) -> Outcome<()> {
        for mut token in self.macros.expand(run, 0)? {
            if token.is("__LINE__") {
                // Counting lines is work too.
                self.macros.count_tokens(token.span.at as usize / 1024, token.span)?;

                // oslc counts a line for the library, which it includes before the shader's own file.
                let line = self.sources.line_number(token.span) + usize::from(token.span.file == 1);
                token = Token { kind: TokenKind::Number, text: line.to_string().into(), ..token };
            } else if token.is("__FILE__") {
                token =
                    Token { kind: TokenKind::Text, text: format!("{:?}", self.path_of(token.span)).into(), ..token };
            }
            self.output.push(token);
        }
        Ok(())
    }

    /// Follows a directive that opens, goes on with or closes a condition. Tells whether it is one.
    fn conditional(&mut self, name: &Token, line: &[Token], open: &mut Vec<Conditional>) -> Outcome<bool> {
        let mut conditional = match &*name.text {
            "if" | "ifdef" | "ifndef" => {
                let is_settled = open.last().is_some_and(|outer| !outer.is_taking);
                Conditional { span: name.span, is_taking: false, is_settled }
            }
            "elif" | "else" | "endif" => {
                open.pop().map_or_else(|| name.span.fail(format!("`#{}` has no `#if`", name.text)), Ok)?
            }
            _ => return Ok(false),
        };

        let is_defined = line.first().is_some_and(|token| self.macros.is_defined(&token.text));
        conditional.is_taking = match &*name.text {
            "endif" => return Ok(true),
            _ if conditional.is_settled => false,
            "ifdef" => is_defined,
            "ifndef" => !is_defined,
            "else" => true,
            _ => self.holds(line, name.span)?,
        };
        conditional.is_settled |= conditional.is_taking;
        open.push(conditional);
        Ok(true)
    }

    fn holds(&mut self, mut line: &[Token], span: Span) -> Outcome<bool> {
        // `defined` is answered before any macro expands.
        let mut tokens = Vec::new();
        while let [first, rest @ ..] = line {
            let (name, rest) = match rest {
                [open, name, _, rest @ ..] if first.is("defined") && open.is("(") => (Some(name), rest),
                [name, rest @ ..] if first.is("defined") => (Some(name), rest),
                _ => (None, rest),
            };
            let answer = name.map(|name| if self.macros.is_defined(&name.text) { "1" } else { "0" });
            tokens.push(answer.map_or(first.clone(), |text| Token {
                kind: TokenKind::Number,
                text: text.into(),
                ..first.clone()
            }));
            line = rest;
        }
        Ok(evaluate(&parse_expression(&self.macros.expand(&tokens, 0)?, span)?)? != 0)
    }

    fn directive(&mut self, name: &Token, line: &[Token], depth: usize) -> Outcome<()> {
        let words = || line.iter().map(|token| &*token.text);
        match &*name.text {
            "define" => self.macros.define(line, name.span)?,
            "undef" => words().for_each(|name| self.macros.undefine(name)),
            "include" => self.include(line, name.span, depth)?,
            "pragma" if words().eq(["once"]) => self.once.extend(self.path_of(name.span).canonicalize()),
            "pragma" if words().next() != Some("error") => {}
            "error" | "pragma" => return name.span.fail(words().collect::<Vec<_>>().join(" ")),
            "warning" | "line" => {}
            other => return name.span.fail(format!("there is no directive `#{other}`")),
        }
        Ok(())
    }

    fn path_of(&self, span: Span) -> &Path {
        &self.sources.0[span.file as usize].path
    }

    fn include(&mut self, line: &[Token], span: Span, depth: usize) -> Outcome<()> {
        let is_literal = line.first().is_some_and(|first| first.kind != TokenKind::Name);
        let line = if is_literal { line.to_vec() } else { self.macros.expand(line, 0)? };
        let name: String = line.iter().map(|token| &*token.text).collect();
        let name = name.trim_matches(['"', '<', '>', ';']);
        if BUILT_IN.contains(&name) {
            return Ok(());
        }
        if depth >= MOST_DEPTH || self.sources.0.len() > MOST_INCLUDES {
            return span.fail_with(format!("`{name}` is included without end"), "give it `#pragma once`");
        }

        // Look for the header beside the file that names it, beside the shader, and then along the include path.
        let mut folders =
            Vec::from([span, Span { file: 1, at: 0 }].map(|span| files::folder_of(self.path_of(span)).to_owned()));
        folders.extend(std::env::var_os(INCLUDE_PATH).iter().flat_map(std::env::split_paths));
        let found = folders.iter().map(|folder| files::locate(folder, name)).find(|path| path.exists());
        let path = found.unwrap_or_else(|| files::locate(&folders[0], name));
        if path.canonicalize().is_ok_and(|path| self.once.contains(&path)) {
            return Ok(());
        }
        match files::read_text(&path) {
            Ok(text) => self.add(SourceFile { path, text: text.into() }, depth + 1),
            Err(error) => {
                // A missing header is one of the shader's files all the same, so that a preview waits for it.
                self.sources.0.push(SourceFile { path, text: "".into() });
                span.fail_with(error.message(), format!("put it beside the shader, or name its folder in {INCLUDE_PATH}; only stdosl.h and stdcycles.h are built in"))
            }
        }
    }
}

/// The value of an `#if`'s condition. A name that is left in it is 0.
fn evaluate(expression: &Expression) -> Outcome<i32> {
    Ok(match &expression.kind {
        ExpressionKind::Int(value) => *value,
        ExpressionKind::Name(_) => 0,
        ExpressionKind::Unary(Unary::Plus, operand) => evaluate(operand)?,
        ExpressionKind::Unary(Unary::Negate, operand) => evaluate(operand)?.wrapping_neg(),
        ExpressionKind::Unary(Unary::Not, operand) => (evaluate(operand)? == 0).into(),
        ExpressionKind::Unary(Unary::Complement, operand) => !evaluate(operand)?,
        ExpressionKind::Binary(op, operands) => op.on_integers(evaluate(&operands[0])?, evaluate(&operands[1])?),
        ExpressionKind::Choice(parts) => evaluate(&parts[if evaluate(&parts[0])? != 0 { 1 } else { 2 }])?,
        _ => return expression.span.fail("a condition of `#if` can have only integers"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn preprocessed(text: &str) -> Outcome<String> {
        let mut sources = Sources::default();
        let mut preprocessor = Preprocessor::new(&mut sources, Macros::default());
        preprocessor.add(SourceFile { path: "a.osl".into(), text: text.into() }, 0)?;
        Ok(preprocessor.output.iter().map(|token| &*token.text).collect::<Vec<_>>().join(" "))
    }

    #[test]
    fn macros_expand_as_in_c() {
        let definitions =
            "#define A A+B\n#define B 2\n#define F(x, y) x##y #x y\n#define G(...) F(__VA_ARGS__)\n#define H G\n";
        assert_eq!(preprocessed(&format!("{definitions}A F(a, B) H(,c) F")).unwrap(), "A + 2 aB \"a\" 2 c \"\" c F");
    }

    #[test]
    fn only_one_branch_is_taken() {
        let text = "#define X 3\n#if X > 3\n#if 1\na\n#endif\n#elif defined(X) && !defined Y\nb\n#else\nc'\n#endif";
        assert_eq!(preprocessed(text).unwrap(), "b");
        assert!(preprocessed("#if 1").is_err() && preprocessed("#endif").is_err());
    }
}
