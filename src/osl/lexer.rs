//! Cuts text into tokens. Nothing is wrong yet: what the preprocessor leaves out may be any text.

use std::rc::Rc;

use super::source::Span;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TokenKind {
    Name,
    Number,
    /// A string, with its quotes and escapes.
    Text,
    Symbol,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub text: Rc<str>,
    pub span: Span,
    pub starts_line: bool,
    pub follows_space: bool,
}

impl Token {
    pub fn is(&self, text: &str) -> bool {
        *self.text == *text
    }
}

/// The symbols of several characters, longest first. Any other character is a symbol by itself.
const SYMBOLS: [&str; 22] = [
    "<<=", ">>=", "...", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "++", "--", "+=", "-=", "*=", "/=", "%=",
    "&=", "|=", "^=", "##",
];

pub fn tokenize(text: &str, file: u32) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut rest = text;
    let mut starts_line = true;
    let mut follows_space = false;
    while let Some(first) = rest.chars().next() {
        if let Some(length) = blank(rest, first) {
            starts_line |= first == '\n';
            follows_space = true;
            rest = &rest[length..];
            continue;
        }

        let (kind, length) = token(rest, first);
        let span = Span { file, at: (text.len() - rest.len()) as u32 };
        tokens.push(Token { kind, text: rest[..length].into(), span, starts_line, follows_space });
        starts_line = false;
        follows_space = false;
        rest = &rest[length..];
    }
    tokens
}

/// The length of the space, comment or continuation of a line that `rest` starts with, if it does.
fn blank(rest: &str, first: char) -> Option<usize> {
    if let Some(comment) = rest.strip_prefix("/*") {
        Some(comment.find("*/").map_or(rest.len(), |end| end + 4))
    } else if rest.starts_with("//") {
        let mut ends = rest.match_indices('\n').map(|(end, _)| end);
        Some(ends.find(|&end| !rest[..end].ends_with('\\')).unwrap_or(rest.len()))
    } else if first == '\\' {
        let after = rest[1..].trim_start_matches([' ', '\t']).strip_prefix('\n')?;
        Some(rest.len() - after.len())
    } else {
        first.is_whitespace().then_some(first.len_utf8())
    }
}

fn token(rest: &str, first: char) -> (TokenKind, usize) {
    let bytes = rest.as_bytes();
    let is_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
    let end = |goes_on: &dyn Fn(usize) -> bool| (1..bytes.len()).find(|&at| !goes_on(at)).unwrap_or(bytes.len());

    match bytes {
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
            let is_sign =
                |at: usize| b"+-".contains(&bytes[at]) && b"eE".contains(&bytes[at - 1]) && !rest.starts_with("0x");
            (TokenKind::Number, end(&|at| is_word(bytes[at]) || bytes[at] == b'.' || is_sign(at)))
        }
        [byte, ..] if is_word(*byte) => (TokenKind::Name, end(&|at| is_word(bytes[at]))),
        [b'"', ..] => {
            let mut at = 1;
            while bytes.get(at).is_some_and(|byte| !b"\"\n".contains(byte)) {
                at += if bytes[at] == b'\\' { 2 } else { 1 };
            }
            if bytes.get(at) == Some(&b'"') { (TokenKind::Text, at + 1) } else { (TokenKind::Symbol, 1) }
        }
        _ => (
            TokenKind::Symbol,
            SYMBOLS.iter().find(|symbol| rest.starts_with(*symbol)).map_or(first.len_utf8(), |symbol| symbol.len()),
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tokens_are_as_long_as_they_can_be() {
        let tokens = tokenize("a1+++.5e-3/* x */<<=\"a\\\"b\" // c\n# \\\n é", 0);
        let texts: Vec<_> = tokens.iter().map(|token| &*token.text).collect();
        assert_eq!(texts, ["a1", "++", "+", ".5e-3", "<<=", "\"a\\\"b\"", "#", "é"]);
        assert!(tokens[6].starts_line && !tokens[7].starts_line);
    }
}
