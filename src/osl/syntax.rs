//! A shader as it is written.

use std::rc::Rc;

use super::source::Span;

pub type Name = Rc<str>;

#[derive(Debug)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExpressionKind {
    Int(i32),
    Float(f32),
    Text(String),
    Name(Name),
    Field(Box<Expression>, Name),
    Index(Box<[Expression; 2]>),
    /// A call of a function or of a type. A cast is a call with one argument.
    Call(Name, Vec<Expression>),
    /// A list of values in braces.
    List(Vec<Expression>),
    Unary(Unary, Box<Expression>),
    Binary(Binary, Box<[Expression; 2]>),
    /// `a ? b : c`
    Choice(Box<[Expression; 3]>),
    /// `a = b`, or with an operator `a += b` and `++a`.
    Assign(Option<Binary>, Box<[Expression; 2]>),
    /// `a++` and `a--`, around the assignment that they make.
    Postfix(Box<Expression>),
    /// `(a, b)`, which is more often a slip for a triple than meant.
    BareTriple(Box<Expression>),
    /// `a, b`
    Sequence(Box<[Expression; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unary {
    Plus,
    Negate,
    Not,
    Complement,
}

macro_rules! binary_operators {
    (|$a:ident, $b:ident| $($name:ident $symbol:literal $overload:literal $precedence:literal => $result:expr,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Binary { $($name),* }

        impl Binary {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            pub fn symbol(self) -> &'static str {
                match self { $(Self::$name => $symbol),* }
            }

            /// The name of a function that overloads this operator, between `__operator__` and `__`.
            pub fn overload(self) -> &'static str {
                match self { $(Self::$name => $overload),* }
            }

            pub fn precedence(self) -> u8 {
                match self { $(Self::$name => $precedence),* }
            }

            #[inline(always)]
            pub fn on_integers(self, $a: i32, $b: i32) -> i32 {
                match self { $(Self::$name => $result),* }
            }
        }
    };
}

binary_operators! { |a, b|
    Or "||" "" 1 => (a != 0 || b != 0).into(),
    And "&&" "" 2 => (a != 0 && b != 0).into(),
    BitOr "|" "bitor" 3 => a | b,
    Xor "^" "xor" 4 => a ^ b,
    BitAnd "&" "bitand" 5 => a & b,
    Equal "==" "eq" 6 => (a == b).into(),
    NotEqual "!=" "ne" 6 => (a != b).into(),
    Less "<" "lt" 7 => (a < b).into(),
    AtMost "<=" "le" 7 => (a <= b).into(),
    Greater ">" "gt" 7 => (a > b).into(),
    AtLeast ">=" "ge" 7 => (a >= b).into(),
    ShiftLeft "<<" "shl" 8 => a.wrapping_shl(b as u32),
    ShiftRight ">>" "shr" 8 => a.wrapping_shr(b as u32),
    Add "+" "add" 9 => a.wrapping_add(b),
    Subtract "-" "sub" 9 => a.wrapping_sub(b),
    Multiply "*" "mul" 10 => a.wrapping_mul(b),
    Divide "/" "div" 10 => if b == 0 { 0 } else { a.wrapping_div(b) },
    Remainder "%" "mod" 10 => a.checked_rem(b).unwrap_or(0),
}

impl Binary {
    pub fn is_comparison(self) -> bool {
        matches!(self.precedence(), 6 | 7)
    }
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Expression(Expression),
    Variables(Vec<Declaration>),
    Function(Box<Function>),
    Shader(Box<Function>),
    Struct(Name, Vec<Declaration>),
    Block(Vec<Statement>),
    If(Expression, Box<Statement>, Option<Box<Statement>>),
    Loop(Box<Loop>),
    Break,
    Continue,
    Return(Option<Expression>),
}

/// The declaration of a variable, a parameter or a field.
#[derive(Debug)]
pub struct Declaration {
    pub type_name: Name,
    pub name: Name,
    pub span: Span,
    pub extent: Extent,
    pub is_output: bool,
    pub value: Option<Expression>,
    /// The `help` in the declaration's metadata.
    pub help: String,
}

#[derive(Debug)]
pub enum Extent {
    Single,
    Array(usize),
    OpenArray,
}

#[derive(Debug)]
pub struct Function {
    pub result: Name,
    pub name: Name,
    pub parameters: Vec<Declaration>,
    /// Whether the parameters end in `...`. That, and a missing body, are for the standard library only.
    pub takes_more: bool,
    pub body: Option<Vec<Statement>>,
}

#[derive(Debug)]
pub struct Loop {
    pub start: Option<Statement>,
    pub condition: Option<Expression>,
    pub step: Option<Expression>,
    pub body: Statement,
    /// Whether the condition is tested before the first round, as it is in all loops but `do`.
    pub tests_first: bool,
}
