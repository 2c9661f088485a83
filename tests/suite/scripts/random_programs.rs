//! Random programs on integers, run by the compiler for a picture of points and by a plain interpreter for each.

use std::fmt::{self, Display};

use fastrand::Rng;

use super::folder_with;

/// The variables are the elements of one array. The first two start as the pixel's column and row.
const VARIABLES: usize = 5;
const OPERATORS: [&str; 14] = ["+", "-", "*", "/", "%", "&", "|", "^", "<", "==", "&&", "||", "<<", ">>"];

type Memory = [i32; VARIABLES];

enum Expression {
    Number(i32),
    Variable(Box<Expression>),
    Binary(&'static str, Box<[Expression; 2]>),
    Choice(Box<[Expression; 3]>),
}

enum Statement {
    Assign(Expression, Expression),
    If(Expression, Block, Block),
    /// With the lowest three bits of the expression for its rounds.
    Loop(Expression, Block),
    Jump(Jump),
}

#[derive(Clone, Copy, Debug)]
enum Jump {
    Return,
    Break,
    Continue,
}

struct Block(Vec<Statement>);

impl Expression {
    fn random(rng: &mut Rng, depth: u32) -> Self {
        let operator = OPERATORS[rng.usize(..OPERATORS.len())];
        match rng.u32(if depth == 0 { 0..4 } else { 2..12 }) {
            0 => Self::Number(rng.i32(..) >> rng.u32(..32)),
            1 => Self::Number(rng.i32(-2..9)),
            2 | 3 => Self::Variable(Self::Number(rng.i32(0..VARIABLES as i32)).into()),
            4 => Self::Variable(Self::random(rng, depth - 1).into()),
            5 => Self::Choice(Box::new([(); 3].map(|()| Self::random(rng, depth - 1)))),
            _ => Self::Binary(operator, Box::new([(); 2].map(|()| Self::random(rng, depth - 1)))),
        }
    }

    fn index(&self, memory: &Memory) -> usize {
        self.value(memory).clamp(0, VARIABLES as i32 - 1) as usize
    }

    fn value(&self, memory: &Memory) -> i32 {
        match self {
            Self::Number(number) => *number,
            Self::Variable(index) => memory[index.index(memory)],
            Self::Choice(parts) => parts[if parts[0].value(memory) != 0 { 1 } else { 2 }].value(memory),
            Self::Binary(operator, operands) => {
                let [a, b] = [&operands[0], &operands[1]].map(|operand| operand.value(memory));
                match *operator {
                    "/" | "%" if b == 0 => 0,
                    "+" => a.wrapping_add(b),
                    "-" => a.wrapping_sub(b),
                    "*" => a.wrapping_mul(b),
                    "/" => a.wrapping_div(b),
                    "%" => a.wrapping_rem(b),
                    "&" => a & b,
                    "|" => a | b,
                    "^" => a ^ b,
                    "<<" => a.wrapping_shl(b as u32),
                    ">>" => a.wrapping_shr(b as u32),
                    "<" => (a < b).into(),
                    "==" => (a == b).into(),
                    "&&" => (a != 0 && b != 0).into(),
                    _ => (a != 0 || b != 0).into(),
                }
            }
        }
    }
}

impl Block {
    fn random(rng: &mut Rng, depth: u32, is_in_loop: bool) -> Self {
        let statement = |rng: &mut Rng| {
            let value = Expression::random(rng, 2);
            let jump = [Jump::Return, Jump::Break, Jump::Continue][rng.usize(..if is_in_loop { 3 } else { 1 })];
            match rng.u32(if depth == 0 { 0..5 } else { 2..10 }) {
                0..4 => Statement::Assign(Expression::random(rng, 0), value),
                4 => Statement::If(value, Self(vec![Statement::Jump(jump)]), Self(Vec::new())),
                5..8 => {
                    let [yes, no] = [(); 2].map(|()| Self::random(rng, depth - 1, is_in_loop));
                    Statement::If(value, yes, no)
                }
                _ => Statement::Loop(value, Self::random(rng, depth - 1, true)),
            }
        };
        Self((0..rng.u32(1..5)).map(|_| statement(rng)).collect())
    }

    fn run(&self, memory: &mut Memory) -> Result<(), Jump> {
        for statement in &self.0 {
            match statement {
                Statement::Assign(index, value) => memory[index.index(memory)] = value.value(memory),
                Statement::If(condition, yes, no) => if condition.value(memory) != 0 { yes } else { no }.run(memory)?,
                Statement::Jump(jump) => return Err(*jump),
                Statement::Loop(rounds, body) => {
                    for _ in 0..rounds.value(memory) & 7 {
                        match body.run(memory) {
                            Err(Jump::Return) => return Err(Jump::Return),
                            Err(Jump::Break) => break,
                            Err(Jump::Continue) | Ok(()) => {}
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

impl Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "({number})"),
            Self::Variable(index) => write!(f, "m[{index}]"),
            Self::Binary(operator, operands) => write!(f, "({} {operator} {})", operands[0], operands[1]),
            Self::Choice(parts) => write!(f, "({} ? {} : {})", parts[0], parts[1], parts[2]),
        }
    }
}

impl Display for Block {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.iter().try_for_each(|statement| match statement {
            Statement::Assign(index, value) => writeln!(f, "m[{index}] = {value};"),
            Statement::If(condition, yes, no) => writeln!(f, "if ({condition}) {{\n{yes}}} else {{\n{no}}}"),
            Statement::Loop(rounds, body) => writeln!(f, "for (int i = {rounds} & 7; i > 0; i--) {{\n{body}}}"),
            Statement::Jump(jump) => writeln!(f, "{};", format!("{jump:?}").to_lowercase()),
        })
    }
}

#[test]
fn the_evaluator_agrees_with_a_plain_interpreter() {
    let rounds = std::env::var("IVYRAY_ROUNDS").map_or(60, |rounds| rounds.parse().unwrap());
    for seed in 0..rounds {
        let program = Block::random(&mut Rng::with_seed(seed), 3, false);
        let source = format!(
            "void run(output int m[]) {{\n{program}}}
            shader s(output color Hash = 0) {{
                int m[{VARIABLES}] = {{ (int) (16 + P[0] * 16), (int) (16 - P[1] * 16), 1, 2, 3 }};
                run(m);
                int hash = 0;
                for (int k = 0; k < {VARIABLES}; k++) hash = hash * 31 + m[k];
                Hash = color(hash & 0xffff, (hash >> 16) & 0xffff, 0);
            }}"
        );
        let picture = folder_with(&source).render("");
        for (pixel, found) in (0..).zip(&picture.pixels) {
            let mut memory = [pixel % 32, pixel / 32, 1, 2, 3];
            program.run(&mut memory).ok();
            let hash = memory.iter().fold(0_i32, |hash, &value| hash.wrapping_mul(31).wrapping_add(value));
            assert_eq!(found.x as i32 | (found.y as i32) << 16, hash, "pixel {pixel} of seed {seed}:\n{source}");
        }
    }
}
