//! One use of a shader: from its inputs to its outputs, on the tape.

use super::library::{Cell, Context, ScriptClosure, Texts, global, integer};
use super::lower::Machine;
use super::shader::Shader;
use super::source::Outcome;
use super::syntax::Binary;
use super::tree::{Expression, ExpressionKind, GLOBALS, LOG, ShaderParameter};
use super::types::{TripleKind, Type};
use crate::error::Result;
use crate::schema::Setting;
use crate::shading::{Node, Signal};
use crate::simd::Triple;
use crate::vm::ONE;
use crate::vm::ZERO;

/// The value that an input of a shader is given.
pub enum Argument {
    Signal(Signal),
    /// A plain number, kept exact for integers beyond a float's reach.
    Number(f64),
    Text(String),
}

/// Records a shader, and gives a signal for each output. An input for which `argument` has nothing takes its default.
pub fn run(
    shader: &Shader,
    node: &Node,
    argument: impl Fn(&ShaderParameter) -> Option<Argument>,
) -> Result<Vec<Signal>> {
    let context = Context {
        node,
        textures: &shader.textures,
        texts: Texts::default(),
        sources: &shader.sources,
        has_set_message: false,
    };
    execute(shader, Machine::new(&shader.module, context), argument)
        .map_err(|diagnostic| shader.sources.error(*diagnostic))
}

fn execute<'a>(
    shader: &'a Shader,
    mut machine: Machine<'a>,
    argument: impl Fn(&ShaderParameter) -> Option<Argument>,
) -> Outcome<Vec<Signal>> {
    let node = machine.context.node;
    for (variable, (name, r#type)) in GLOBALS.iter().enumerate() {
        let mut cells = global(name, node);
        cells.resize(r#type.size(), ZERO.into());
        machine.declare(variable, cells);
    }

    // `isconnected` gives 1 for an input that is linked, and 2 for an output.
    let outputs = || shader.parameters().iter().filter(|parameter| parameter.is_output_socket());
    let linked = shader.parameters().iter().filter(|parameter| !parameter.is_output && node.is_linked(&parameter.name));
    machine.connections.extend(linked.map(|input| (input.variable, 1)));
    machine
        .connections
        .extend(outputs().zip(node.used).filter(|(_, is_used)| **is_used).map(|(output, _)| (output.variable, 2)));

    for parameter in shader.parameters() {
        match argument(parameter) {
            Some(given) => {
                let cells = to_cells(given, &parameter.r#type, &mut machine.context.texts);
                machine.declare(parameter.variable, cells);
            }
            None => machine.initialize(parameter.variable, &parameter.default)?,
        }
    }

    machine.body(&shader.module.body)?;

    // Each output depends on the log, which is 1, so that the messages are printed wherever it is needed. A number
    // does so by a sum, since a product with zero would fold away.
    let log = machine.read(LOG)[0].number();
    let nothing = log - ONE;
    let signal = |(output, &is_used): (&ShaderParameter, &bool)| {
        Ok(match to_signal(&machine.read(output.variable), &output.r#type, is_used, node)? {
            signal if log == ONE => signal,
            Signal::Number(number) => Signal::Number(number + nothing),
            Signal::Vector(vector) => Signal::Vector(vector.map(|number| number + nothing)),
            Signal::Color(color) => Signal::Color(color.map(|number| number + nothing)),
            Signal::Shader(closure) => Signal::Shader(closure.scaled(log)),
        })
    };
    outputs().zip(node.used).map(signal).collect()
}

impl ShaderParameter {
    /// Whether the parameter is an output that a link can carry.
    pub fn is_output_socket(&self) -> bool {
        self.is_output && matches!(self.r#type, Type::Int | Type::Float | Type::Triple(_) | Type::Closure)
    }

    /// The parameter's default, to be shown, unless that has to be computed.
    pub fn plain_default(&self) -> Option<Setting> {
        match (&self.default.kind, literal(&self.default).as_deref()) {
            (ExpressionKind::Text(text), _) => Some(text.as_str().into()),
            (_, Some(&[number])) => Some(number.into()),
            (_, Some(&[x, y, z])) => Some([x, y, z].into()),
            _ => None,
        }
    }
}

/// The numbers of an expression that is only written out.
fn literal(expression: &Expression) -> Option<Vec<f32>> {
    match &expression.kind {
        ExpressionKind::Int(value) => Some(vec![*value as f32]),
        ExpressionKind::Float(value) => Some(vec![*value]),
        ExpressionKind::Convert(value) => Some(literal(value)?.repeat(expression.r#type.size())),
        ExpressionKind::Compose(parts) => {
            parts.iter().map(literal).collect::<Option<Vec<_>>>().map(|parts| parts.concat())
        }
        ExpressionKind::Binary(Binary::Multiply, operands) => {
            Some(literal(&operands[0])?.iter().zip(literal(&operands[1])?).map(|(a, b)| a * b).collect())
        }
        _ => None,
    }
}

fn to_cells(argument: Argument, r#type: &Type, texts: &mut Texts) -> Vec<Cell> {
    let signal = match argument {
        Argument::Text(text) => return vec![texts.cell(&text)],
        Argument::Number(number) if *r#type == Type::Int => return vec![integer::constant(number as i32).into()],
        Argument::Number(number) => Signal::Number((number as f32).into()),
        Argument::Signal(signal) => signal,
    };
    match r#type {
        Type::Int => vec![integer::from_float(signal.number()).into()],
        Type::Float => vec![signal.number().into()],
        Type::Closure => vec![ScriptClosure::from(signal.shader()).into()],
        _ => signal.vector().to_array().map(Cell::from).into(),
    }
}

/// An output's cells as a signal. A closure that ivyray lacks is an error only if it is used.
fn to_signal(cells: &[Cell], r#type: &Type, is_used: bool, node: &Node) -> Outcome<Signal> {
    let triple = || Triple::new(cells[0].number(), cells[1].number(), cells[2].number());
    Ok(match r#type {
        Type::Int => Signal::Number(integer::to_float(cells[0].number())),
        Type::Triple(TripleKind::Color) => Signal::Color(triple()),
        Type::Triple(_) => Signal::Vector(triple()),
        Type::Closure if is_used => Signal::Shader(cells[0].closure().finish(node.point)?),
        _ => Signal::Number(cells[0].number()),
    })
}
