//! Executes statements and expressions.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustc_hash::{FxHashMap, FxHashSet};

use super::control::{Flow, JUMPS, Lowering, UnrollBudget};
use super::memory::{Address, Memory};
use super::operators::{arithmetic, compare, convert};
use crate::limits;
use crate::osl::library::{Call, Cell, Context, Passed, call_native, integer, print};
use crate::osl::source::{Outcome, Span};
use crate::osl::syntax::Binary;
use crate::osl::tree::{
    AssignmentForm, Expression, ExpressionKind, Function, Jump, LOG, Loop, Module, Statement, VariableId,
};
use crate::osl::types::Type;
use crate::simd::Real;
use crate::vm::{Condition, ONE, Tape, Value, ZERO};

/// The most cells that expressions may give, and how deep they may nest, with all functions inlined and loops unrolled.
const MOST_WORK: usize = 4_000_000;
const MOST_DEPTH: usize = 600;

pub struct Machine<'a> {
    module: &'a Module,
    pub context: Context<'a>,
    memory: Memory,
    /// The address of each variable. With no recursion, a variable has only one at a time.
    addresses: Vec<Address>,
    /// The address of the innermost function's result.
    result: Address,
    /// The first cell of the innermost function's own variables.
    first_local: usize,
    /// The innermost assignment's target.
    assigned: Address,
    /// The parameters that are linked, each with what `isconnected` gives for it.
    pub connections: Vec<(VariableId, i32)>,
    /// The condition behind each integer that was made of one.
    truths: FxHashMap<Value, Condition>,
    /// The loops that could not be unrolled before, and are not tried again.
    rolled: FxHashSet<*const Loop>,
    /// The last position in the shader's own files, which errors in the standard library point to.
    span: Span,
    work: usize,
    depth: usize,
}

impl<'a> Machine<'a> {
    pub fn new(module: &'a Module, context: Context<'a>) -> Self {
        let mut memory = Memory::default();
        memory.push(vec![ZERO.into(); JUMPS.len()]);
        Self {
            module,
            context,
            memory,
            addresses: vec![Address::default(); module.variables.len()],
            result: Address::default(),
            first_local: usize::MAX,
            assigned: Address::default(),
            connections: Vec::new(),
            truths: FxHashMap::default(),
            rolled: FxHashSet::default(),
            span: Span { file: 1, at: 0 },
            work: 0,
            depth: 0,
        }
    }

    pub fn declare(&mut self, variable: VariableId, cells: Vec<Cell>) {
        self.addresses[variable] = self.memory.push(cells);
    }

    /// Makes room for a variable, and then gives it its first `value`, which may read it.
    pub fn initialize(&mut self, variable: VariableId, value: &'a Expression) -> Outcome<()> {
        self.declare(variable, vec![ZERO.into(); value.r#type.size()]);
        let cells = self.value(value)?;
        let start = self.addresses[variable].first_cell();
        self.memory.cells[start..][..cells.len()].clone_from_slice(&cells);
        Ok(())
    }

    pub fn read(&self, variable: VariableId) -> Vec<Cell> {
        self.memory.read(&self.addresses[variable])
    }

    /// Executes the body of the shader or of a function.
    pub fn body(&mut self, statements: &'a [Statement]) -> Outcome<()> {
        let outer = std::mem::replace(&mut self.first_local, self.memory.cells.len());
        self.statements(statements)?;
        self.clear_flag(Jump::Return);
        self.first_local = outer;
        Ok(())
    }

    /// Counts `work` against the limit, and runs `execute` one level of nesting down.
    fn nested<T>(&mut self, work: usize, execute: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.work += 1 + work / 4;
        if self.work > MOST_WORK || Tape::length() > limits::STEPS {
            return self.span.fail_with(
                "with its functions inlined, the shader grows past the limit here",
                "call them less often, or from a loop",
            );
        }
        if self.depth > MOST_DEPTH {
            return self
                .span
                .fail_with(format!("this nests deeper than the limit of {MOST_DEPTH}"), "split it up with variables");
        }
        self.depth += 1;
        let result = execute(self)?;
        self.depth -= 1;
        Ok(result)
    }

    fn statement(&mut self, statement: &'a Statement) -> Outcome<()> {
        match statement {
            Statement::Expression(expression) => drop(self.value(expression)?),
            Statement::Declare(variable, value) => self.initialize(*variable, value)?,
            Statement::Block(statements) => self.statements(statements)?,
            Statement::If(condition, yes, no) => {
                let condition = self.condition(condition)?;
                self.either(condition, |machine, holds| machine.statements(if holds { yes } else { no }))?;
            }
            Statement::Loop(repetition) => self.repetition(repetition)?,
            Statement::Jump(jump, value) => {
                if let Some(value) = value {
                    let cells = self.value(value)?;
                    self.memory.write(&self.result, &cells);
                }
                self.memory.set(*jump as usize, ONE);
            }
        }
        Ok(())
    }

    /// Lowers a loop: by unrolling it if that is short or the only way, and otherwise as a loop on the tape.
    fn repetition(&mut self, repetition: &'a Loop) -> Outcome<()> {
        let has_closure =
            repetition.effects.written.iter().any(|&variable| self.module.variables[variable].has_closure());
        let is_forced = has_closure || repetition.effects.reads_text;
        if is_forced || !self.rolled.contains(&(&raw const *repetition)) {
            let budget = if is_forced { UnrollBudget::FORCED } else { UnrollBudget::OPTIONAL };
            if self.unroll(repetition, budget)? == Lowering::Done {
                return Ok(());
            }
        }

        self.rolled.insert(repetition);
        if has_closure || self.repeat(repetition)? == Lowering::Refused {
            let span = repetition.condition.span;
            return span.fail_with(
                "a loop that changes a closure needs a small number of rounds that is known before the render",
                "sum the weights in the loop, and make the closure after it",
            );
        }
        Ok(())
    }

    /// Evaluates an integer expression as a condition, which holds where it is not 0.
    fn condition(&mut self, expression: &'a Expression) -> Outcome<Condition> {
        self.nested(0, |machine| match &expression.kind {
            // `a != 0` is the same condition as `a`.
            ExpressionKind::Binary(Binary::NotEqual, operands)
                if operands[0].r#type == Type::Int && is_zero(&operands[1]) =>
            {
                machine.condition(&operands[0])
            }
            ExpressionKind::Binary(op, operands) if op.is_comparison() => {
                let values = machine.operands(&operands[..])?;
                Ok(compare(*op, &operands[0].r#type, &values[0], &values[1]))
            }
            ExpressionKind::Choice(parts) => {
                let chosen = machine.choose(parts, 1, |machine, part| Ok(vec![machine.condition(part)?.0.into()]))?;
                Ok(Condition(chosen[0].number()))
            }
            // Any other integer is compared with zero, unless it was itself made of a condition.
            _ => {
                let value = machine.value(expression)?[0].number();
                Ok(machine
                    .truths
                    .get(&value)
                    .copied()
                    .unwrap_or_else(|| integer::compare(Binary::NotEqual, value, ZERO)))
            }
        })
    }

    /// Evaluates a condition as an integer that is 0 or 1.
    fn truth(&mut self, expression: &'a Expression) -> Outcome<Vec<Cell>> {
        let condition = self.condition(expression)?;
        let value = integer::constant(1).if_else(condition, ZERO);
        self.truths.insert(value, condition);
        Ok(vec![value.into()])
    }

    /// Evaluates `a ? b : c`, where `evaluate` makes `size` cells of `b` or `c`.
    fn choose(
        &mut self,
        [condition, yes, no]: &'a [Expression; 3],
        size: usize,
        evaluate: fn(&mut Self, &'a Expression) -> Outcome<Vec<Cell>>,
    ) -> Outcome<Vec<Cell>> {
        let condition = self.condition(condition)?;
        let before = self.memory.snapshot();
        let result = self.memory.push(vec![ZERO.into(); size]);
        self.either(condition, |machine, holds| {
            let cells = evaluate(machine, if holds { yes } else { no })?;
            machine.memory.write(&result, &cells);
            Ok(())
        })?;
        let cells = self.memory.read(&result);
        self.memory.pop_to(before);
        Ok(cells)
    }

    /// Evaluates an expression to its cells, within the limits on work and nesting.
    fn value(&mut self, expression: &'a Expression) -> Outcome<Vec<Cell>> {
        if !expression.span.is_in_library() {
            self.span = expression.span;
        }
        self.nested(expression.r#type.size(), |machine| machine.evaluate(expression))
    }

    fn evaluate(&mut self, expression: &'a Expression) -> Outcome<Vec<Cell>> {
        let r#type = &expression.r#type;
        Ok(match &expression.kind {
            ExpressionKind::Int(value) => vec![integer::constant(*value).into()],
            ExpressionKind::Float(value) => vec![Cell::Number((*value).into())],
            ExpressionKind::Text(text) => vec![self.context.texts.cell(text)],
            ExpressionKind::Variable(_) | ExpressionKind::Field(..) | ExpressionKind::Index(_) => {
                self.load(expression)?
            }
            ExpressionKind::Compose(parts) => self.compose(parts, r#type.size())?,
            ExpressionKind::Convert(value) => convert(self.value(value)?, &value.r#type, r#type),
            ExpressionKind::Binary(op, _) if op.is_comparison() => self.truth(expression)?,
            ExpressionKind::Binary(op, operands) => {
                let values = self.operands(&operands[..])?;
                arithmetic(*op, r#type, &values[0], &values[1])
            }
            ExpressionKind::Choice(_) if is_truth(expression) => self.truth(expression)?,
            ExpressionKind::Choice(parts) => self.choose(parts, r#type.size(), Self::value)?,
            ExpressionKind::Assign { sides, form } => self.assign(sides, *form)?,
            ExpressionKind::Assigned => self.memory.read(&self.assigned),
            ExpressionKind::Call(function, arguments) => self.call(&self.module.functions[*function], arguments)?,
            ExpressionKind::Sequence(parts) => self.value(&parts[0]).and_then(|_| self.value(&parts[1]))?,
        })
    }

    /// Evaluates the operands of one operation in order, but those that are mere names last.
    fn operands(&mut self, operands: &'a [Expression]) -> Outcome<Vec<Vec<Cell>>> {
        let mut values = vec![Vec::new(); operands.len()];
        for is_name in [false, true] {
            for (value, operand) in values.iter_mut().zip(operands).filter(|(_, each)| each.is_name() == is_name) {
                *value = self.value(operand)?;
            }
        }
        Ok(values)
    }

    /// Evaluates `parts`, and fills their cells up with zeros to `size`.
    fn compose(&mut self, parts: &'a [Expression], size: usize) -> Outcome<Vec<Cell>> {
        let mut cells = self.operands(parts)?.concat();
        cells.resize(size, ZERO.into());
        Ok(cells)
    }

    /// Reads a variable, or a part of one.
    fn load(&mut self, expression: &'a Expression) -> Outcome<Vec<Cell>> {
        let before = self.memory.snapshot();
        let address = self.address(expression)?;
        let cells = self.memory.read(&address);
        self.memory.pop_to(before);
        Ok(cells)
    }

    /// Assigns, and gives the new value or the old one.
    fn assign(&mut self, [target, value]: &'a [Expression; 2], form: AssignmentForm) -> Outcome<Vec<Cell>> {
        if form == AssignmentForm::Plain {
            let new = self.value(value)?;
            let address = self.address(target)?;
            self.memory.write(&address, &new);
            return Ok(if new.len() < address.size { self.memory.read(&address) } else { new });
        }

        // The new value reads the old one, as in `a += b`.
        let address = self.address(target)?;
        let old = self.memory.read(&address);
        let outer = std::mem::replace(&mut self.assigned, address);
        let new = self.value(value)?;
        self.memory.write(&std::mem::replace(&mut self.assigned, outer), &new);
        Ok(if form == AssignmentForm::Postfix { old } else { new })
    }

    /// The address of an expression. A value that is no part of a variable is pushed on the stack to get one.
    fn address(&mut self, expression: &'a Expression) -> Outcome<Address> {
        let size = expression.r#type.size();
        match &expression.kind {
            ExpressionKind::Variable(variable) => Ok(self.addresses[*variable].clone()),
            ExpressionKind::Field(base, offset) => Ok(self.address(base)?.part(*offset, size)),
            ExpressionKind::Index(parts) => {
                let whole = self.address(&parts[0])?;
                let index = self.value(&parts[1])?[0].number();
                self.work += whole.starts.len() * if index.constant().is_some() { 1 } else { whole.size };
                self.nested(0, |_| Ok(element(&whole, size, index)))
            }
            _ => self.value(expression).map(|cells| self.memory.push(cells)),
        }
    }

    /// Calls a function, which is inlined if it is written in OSL.
    fn call(&mut self, function: &'a Function, arguments: &'a [Expression]) -> Outcome<Vec<Cell>> {
        // Every argument is passed by reference, so each needs an address.
        let span = self.span;
        let before = self.memory.snapshot();
        let mut addresses = Vec::new();
        let mut copies = Vec::new();
        for (position, argument) in arguments.iter().enumerate() {
            let mut address = self.address(argument)?;
            if argument.is_element() && function.body.is_some() {
                let copy = self.memory.push(self.memory.read(&address));
                let is_written =
                    function.parameters.get(position).is_some_and(|each| function.effects.written.contains(each));
                copies.extend(is_written.then(|| (copy.clone(), address)));
                address = copy;
            }
            addresses.push(address);
        }
        self.span = span;

        // The parameters stand for those addresses, and the result gets new cells.
        let cells = match &function.body {
            Some(body) => {
                function
                    .parameters
                    .iter()
                    .zip(addresses)
                    .for_each(|(&parameter, address)| self.addresses[parameter] = address);
                let result = self.memory.push(vec![ZERO.into(); function.result.size()]);
                let outer = std::mem::replace(&mut self.result, result);
                self.body(body)?;
                self.memory.read(&std::mem::replace(&mut self.result, outer))
            }
            None if function.name == "exit" => {
                self.memory.set(Jump::Exit as usize, ONE);
                Vec::new()
            }
            None if function.name == "isconnected" => vec![integer::constant(self.connection(&addresses[0])).into()],
            None => self.call_native(function, arguments, &addresses)?,
        };
        for (copy, original) in copies {
            self.memory.write(&original, &self.memory.read(&copy));
        }
        self.memory.pop_to(before);
        Ok(cells)
    }

    /// What `isconnected` gives for the variable at `address`.
    fn connection(&self, address: &Address) -> i32 {
        let is_meant = |&&(variable, _): &&(VariableId, i32)| {
            self.addresses[variable].cells().any(|cell| cell == address.first_cell())
        };
        self.connections.iter().find(is_meant).map_or(0, |&(_, answer)| answer)
    }

    fn call_native(
        &mut self,
        function: &Function,
        arguments: &[Expression],
        addresses: &[Address],
    ) -> Outcome<Vec<Cell>> {
        // Hand the function copies of its arguments.
        let pass = |(argument, address): (&Expression, &Address)| Passed {
            r#type: argument.r#type.clone(),
            cells: self.memory.read(address),
            is_written: false,
        };
        let arguments = arguments.iter().zip(addresses).map(pass).collect();
        let mut call = Call {
            name: &function.name,
            result: &function.result,
            arguments,
            span: self.span,
            context: &mut self.context,
        };
        if function.effects.written.contains(&LOG) {
            let reached = self.memory.branches.iter().fold(Condition(ONE), |all, &each| all & each);
            let log = self.addresses[LOG].first_cell();
            self.memory.set(log, print(&call, reached, self.memory.cells[log].number())?);
            return Ok(Vec::new());
        }
        let cells = call_native(&mut call)?;

        // Write back those that it has changed.
        for (argument, address) in call.arguments.iter().zip(addresses).filter(|(argument, _)| argument.is_written) {
            self.memory.write(address, &argument.cells);
        }
        self.work += addresses.iter().map(|address| address.size / 4).sum::<usize>();
        Ok(cells)
    }
}

impl<'a> Flow<'a> for Machine<'a> {
    fn memory(&mut self) -> &mut Memory {
        &mut self.memory
    }

    fn overrun(&self, repetition: &Loop) -> Arc<AtomicBool> {
        let span = if repetition.span.is_in_library() { self.span } else { repetition.span };
        self.context.node.fault(format!("the loop at {} does not end", self.context.sources.line(span))).flag()
    }

    fn log_cell(&self) -> usize {
        self.addresses[LOG].first_cell()
    }

    fn work(&self) -> usize {
        self.work
    }

    fn first_local(&self) -> usize {
        self.first_local
    }

    fn written_cells(&self, repetition: &Loop) -> Vec<usize> {
        repetition.effects.written.iter().flat_map(|&variable| self.addresses[variable].cells()).collect()
    }

    fn loop_condition(&mut self, repetition: &'a Loop) -> Outcome<Condition> {
        self.condition(&repetition.condition)
    }

    fn statements(&mut self, statements: &'a [Statement]) -> Outcome<()> {
        self.nested(0, |machine| {
            let before = machine.memory.snapshot();
            let depth = machine.depth;

            // After a jump that only some points take, the rest of the block is a branch for the others.
            let mut forks = Vec::new();
            for statement in statements {
                if !machine.go_on(&mut forks) {
                    break;
                }
                machine.depth = depth + forks.len();
                machine.statement(statement)?;
            }

            // End those branches, and drop the block's own variables.
            machine.depth = depth;
            machine.join_all(forks);
            machine.memory.pop_to(before);
            Ok(())
        })
    }
}

fn is_zero(expression: &Expression) -> bool {
    matches!(&expression.kind, ExpressionKind::Int(0))
        || matches!(&expression.kind, ExpressionKind::Compose(parts) if parts.is_empty())
}

/// Whether an expression is an integer that can only be 0 or 1.
fn is_truth(expression: &Expression) -> bool {
    match &expression.kind {
        ExpressionKind::Int(value) => (0..=1).contains(value),
        ExpressionKind::Binary(op, _) => op.is_comparison(),
        ExpressionKind::Choice(parts) => is_truth(&parts[1]) && is_truth(&parts[2]),
        _ => false,
    }
}

/// The element of this `size` in an array. As in OSL, an index out of range is clamped.
fn element(array: &Address, size: usize, index: Value) -> Address {
    let last = (array.size / size - 1) as i32;
    if let Some(known) = integer::known(index) {
        return array.part(Ord::clamp(known, 0, last) as usize * size, size);
    }

    // An index that varies may mean any element, each under its own condition.
    let index = integer::to_float(index).clamp(0.0, last as f32);
    let options = |&(outer, start): &(Condition, usize)| {
        (0..=last).map(move |k| (outer & index.equals(k as f32), start + k as usize * size))
    };
    Address { starts: array.starts.iter().flat_map(options).collect(), size }
}
