//! Statements and declarations.

use super::cursor::Parser;
use crate::osl::lexer::{Token, TokenKind};
use crate::osl::source::{Outcome, Span};
use crate::osl::syntax::{
    Declaration, Expression, ExpressionKind, Extent, Function, Loop, Name, Statement, StatementKind,
};

const SHADER_KINDS: [&str; 5] = ["shader", "surface", "displacement", "volume", "light"];

pub fn parse(tokens: &[Token]) -> Outcome<Vec<Statement>> {
    let mut parser = Parser::new(tokens, Span::default());
    let mut statements = Vec::new();
    while parser.peek(0).is_some() {
        statements.push(parser.statement()?);
    }
    Ok(statements)
}

impl Parser<'_> {
    fn statement(&mut self) -> Outcome<Statement> {
        Ok(Statement { span: self.span(), kind: self.nested(Self::statement_kind)? })
    }

    fn statement_kind(&mut self) -> Outcome<StatementKind> {
        let kind = match self.text(0) {
            "{" => return Ok(StatementKind::Block(self.block()?)),
            "if" => return self.conditional(),
            "for" | "while" | "do" => return self.repetition(),
            ";" => StatementKind::Block(Vec::new()),
            _ if self.take("break") => StatementKind::Break,
            _ if self.take("continue") => StatementKind::Continue,
            _ if self.take("return") => StatementKind::Return(self.sequence_before(";")?),
            _ if self.take("struct") => self.structure()?,
            _ if self.is_name(0) && self.is_name(1) => return self.declarations(),
            _ => StatementKind::Expression(self.sequence()?),
        };
        self.expect(";")?;
        Ok(kind)
    }

    fn block(&mut self) -> Outcome<Vec<Statement>> {
        self.expect("{")?;
        let open = self.last;
        let mut statements = Vec::new();
        while !self.take("}") {
            if self.peek(0).is_none() {
                return open.fail_with("this `{` is never closed", "add `}`");
            }
            statements.push(self.statement()?);
        }
        Ok(statements)
    }

    fn sequence_before(&mut self, end: &str) -> Outcome<Option<Expression>> {
        (self.text(0) != end).then(|| self.sequence()).transpose()
    }

    /// Parses a keyword, and an expression in parentheses.
    fn test(&mut self, keyword: &str) -> Outcome<Expression> {
        self.expect(keyword)?;
        self.expect("(")?;
        let condition = self.sequence()?;
        self.expect(")")?;
        Ok(condition)
    }

    fn conditional(&mut self) -> Outcome<StatementKind> {
        let condition = self.test("if")?;
        let yes = self.statement()?.into();
        let no = self.take("else").then(|| self.statement()).transpose()?;
        Ok(StatementKind::If(condition, yes, no.map(Box::new)))
    }

    fn repetition(&mut self) -> Outcome<StatementKind> {
        let repetition = if self.take("do") {
            let body = self.statement()?;
            let condition = Some(self.test("while")?);
            self.expect(";")?;
            Loop { start: None, condition, step: None, body, tests_first: false }
        } else if self.take("for") {
            self.expect("(")?;
            let start = Some(self.statement()?);
            let condition = self.sequence_before(";")?;
            self.expect(";")?;
            let step = self.sequence_before(")")?;
            self.expect(")")?;
            Loop { start, condition, step, body: self.statement()?, tests_first: true }
        } else {
            Loop {
                start: None,
                condition: Some(self.test("while")?),
                step: None,
                body: self.statement()?,
                tests_first: true,
            }
        };
        Ok(StatementKind::Loop(repetition.into()))
    }

    fn structure(&mut self) -> Outcome<StatementKind> {
        let name = self.name()?;
        self.expect("{")?;
        let mut fields = Vec::new();
        while !self.take("}") {
            let type_name = self.type_name()?;
            fields.extend(self.list(";", |parser| parser.declarator(type_name.clone(), false))?);
        }
        Ok(StatementKind::Struct(name, fields))
    }

    fn type_name(&mut self) -> Outcome<Name> {
        let name = self.name()?;
        if &*name == "closure" {
            self.expect("color")?;
        }
        Ok(name)
    }

    /// Parses a declaration of variables, of a function or of the shader.
    fn declarations(&mut self) -> Outcome<StatementKind> {
        let type_name = self.type_name()?;
        if SHADER_KINDS.contains(&&*type_name) {
            return Ok(StatementKind::Shader(self.function(type_name)?.into()));
        }
        if self.text(1) == "(" || (self.text(1) == "[" && self.text(2) == "[") {
            return Ok(StatementKind::Function(self.function(type_name)?.into()));
        }

        let mut variables = vec![self.declarator(type_name.clone(), false)?];
        while self.take(",") {
            variables.push(self.declarator(type_name.clone(), false)?);
        }
        self.expect(";")?;
        Ok(StatementKind::Variables(variables))
    }

    fn function(&mut self, result: Name) -> Outcome<Function> {
        let name = self.name()?;
        self.metadata()?;
        self.expect("(")?;
        let parameters = self.list(")", |parser| {
            if parser.span().is_in_library() && parser.take("...") {
                return Ok(None);
            }
            // oslc takes any number of commas between parameters.
            while parser.take(",") {}
            let is_output = parser.take("output");
            let type_name = parser.type_name()?;
            parser.declarator(type_name, is_output).map(Some)
        })?;
        self.metadata()?;

        let body = if self.take(";") { None } else { Some(self.block()?) };
        let takes_more = parameters.iter().any(Option::is_none);
        Ok(Function { result, name, parameters: parameters.into_iter().flatten().collect(), takes_more, body })
    }

    /// Parses a variable's name, with any length, value and metadata.
    fn declarator(&mut self, type_name: Name, is_output: bool) -> Outcome<Declaration> {
        let span = self.span();
        let name = self.name()?;
        let extent = if self.text(1) != "[" && self.take("[") { self.extent()? } else { Extent::Single };
        let value = self.take("=").then(|| self.expression()).transpose()?;
        Ok(Declaration { type_name, name, span, extent, is_output, value, help: self.metadata()? })
    }

    fn extent(&mut self) -> Outcome<Extent> {
        if self.take("]") {
            return Ok(Extent::OpenArray);
        }
        let ExpressionKind::Int(length @ 1..) = self.expression()?.kind else {
            return self.last.fail_with(
                "an array's length must be a whole number above 0",
                "write the number itself, or a macro for it",
            );
        };
        self.expect("]")?;
        Ok(Extent::Array(length as usize))
    }

    /// Passes over metadata, if there is any, and gives its `help`.
    fn metadata(&mut self) -> Outcome<String> {
        let mut help = String::new();
        if self.text(1) == "[" && self.take("[") {
            while !(self.text(1) == "]" && self.take("]")) {
                let is_help = self.text(0) == "help" && self.peek(2).is_some_and(|token| token.kind == TokenKind::Text);
                match self.peek(0) {
                    None => return self.unexpected("`]]`"),
                    Some(_) => self.advance(),
                }
                if is_help {
                    self.advance();
                    help = self.string();
                }
            }
            self.advance();
        }
        Ok(help)
    }
}
