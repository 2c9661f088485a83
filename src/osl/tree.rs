//! A shader that has been checked: every name resolved, every expression typed, and every conversion spelled out.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::source::{Diagnostic, Span};
use super::syntax::Binary;
use super::types::Type;

pub type VariableId = usize;
pub type FunctionId = usize;

/// The global variables, which have the first ids.
pub const GLOBALS: [(&str, Type); 14] = [
    ("P", Type::POINT),
    ("I", Type::VECTOR),
    ("N", Type::NORMAL),
    ("Ng", Type::NORMAL),
    ("u", Type::Float),
    ("v", Type::Float),
    ("dPdu", Type::VECTOR),
    ("dPdv", Type::VECTOR),
    ("Ps", Type::POINT),
    ("time", Type::Float),
    ("dtime", Type::Float),
    ("dPdtime", Type::VECTOR),
    ("Ci", Type::Closure),
    ("__log", Type::Float),
];

/// The hidden variable that each message reads and writes, so that branches and loops treat it as any other effect.
pub const LOG: VariableId = GLOBALS.len() - 1;

pub struct Module {
    pub name: String,
    pub parameters: Vec<ShaderParameter>,
    pub body: Vec<Statement>,
    /// The functions of the standard library, which all modules share, and then the module's own.
    pub functions: Vec<Arc<Function>>,
    /// What is allowed, and most likely a slip.
    pub warnings: Vec<Diagnostic>,
    /// The type of each variable.
    pub variables: Vec<Type>,
}

pub struct ShaderParameter {
    pub name: String,
    pub help: String,
    pub r#type: Type,
    pub is_output: bool,
    pub variable: VariableId,
    pub default: Expression,
}

pub struct Function {
    pub name: String,
    pub result: Type,
    /// The function's parameters, all of which are passed by reference.
    pub parameters: Vec<VariableId>,
    pub takes_more: bool,
    /// The function's statements, or none if it is written in Rust.
    pub body: Option<Vec<Statement>>,
    pub effects: Effects,
}

/// The side effects that a function or a loop may have.
#[derive(Clone, Default)]
pub struct Effects {
    pub written: BTreeSet<VariableId>,
    /// Whether the code works on the letters of strings, which have to be known before the render.
    pub reads_text: bool,
}

pub struct Expression {
    pub kind: ExpressionKind,
    pub r#type: Type,
    pub span: Span,
}

pub enum ExpressionKind {
    Int(i32),
    Float(f32),
    Text(String),
    Variable(VariableId),
    /// The part of a struct or a triple that starts at this cell.
    Field(Box<Expression>, usize),
    Index(Box<[Expression; 2]>),
    /// A value that is made of its parts' cells, and then zeros.
    Compose(Vec<Expression>),
    Convert(Box<Expression>),
    /// An operation on operands of one type, or on a closure and its weight.
    Binary(Binary, Box<[Expression; 2]>),
    Choice(Box<[Expression; 3]>),
    /// An assignment. Within the new value, [`ExpressionKind::Assigned`] is the target's old one.
    Assign {
        sides: Box<[Expression; 2]>,
        form: AssignmentForm,
    },
    Assigned,
    Call(FunctionId, Vec<Expression>),
    Sequence(Box<[Expression; 2]>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum AssignmentForm {
    /// `a = b`
    Plain,
    /// `a += b` and `++a`
    Compound,
    /// `a++`, which gives the old value.
    Postfix,
}

impl Expression {
    /// Whether the expression only names a variable. As with oslc, such an operand is read after all others have run.
    pub fn is_name(&self) -> bool {
        match &self.kind {
            ExpressionKind::Variable(_) | ExpressionKind::Assigned => true,
            ExpressionKind::Field(base, _) => matches!(base.r#type, Type::Struct(_)) && base.is_name(),
            ExpressionKind::Convert(value) => value.r#type.is_scalar() && self.r#type != Type::Int && value.is_name(),
            _ => false,
        }
    }

    /// Whether the expression is an element or a component. As with oslc, a function gets a copy of such an argument.
    pub fn is_element(&self) -> bool {
        match &self.kind {
            ExpressionKind::Index(_) => !matches!(self.r#type, Type::Struct(_)),
            ExpressionKind::Field(base, _) => matches!(base.r#type, Type::Triple(_)),
            _ => false,
        }
    }

    /// The variable that the expression is a part of, if it is.
    pub fn variable(&self) -> Option<VariableId> {
        match &self.kind {
            ExpressionKind::Variable(variable) => Some(*variable),
            ExpressionKind::Field(base, _) => base.variable(),
            ExpressionKind::Index(parts) => parts[0].variable(),
            _ => None,
        }
    }
}

pub enum Statement {
    Expression(Expression),
    Declare(VariableId, Expression),
    Block(Vec<Statement>),
    If(Expression, Vec<Statement>, Vec<Statement>),
    Loop(Box<Loop>),
    /// A jump, with the value of a `return` that has one.
    Jump(Jump, Option<Expression>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Jump {
    Continue,
    Break,
    Return,
    Exit,
}

pub struct Loop {
    pub span: Span,
    pub condition: Expression,
    pub step: Vec<Statement>,
    pub body: Vec<Statement>,
    pub tests_first: bool,
    /// The loop's effects on the variables that are declared before it.
    pub effects: Effects,
}
