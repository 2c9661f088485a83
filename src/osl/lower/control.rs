//! Branches, loops and jumps, where the points of a batch may go different ways.
//!
//! # A branch
//!
//! ```text
//! x = 1;  if (u > 0.5) x = noise(P);
//! ```
//!
//! [`Flow::fork`] takes a snapshot of the memory, in which `x` is 1. The body is then executed as if every point took
//! it, which records the noise on the tape. [`Flow::join`] goes back to the snapshot, and gives each cell that the body
//! changed a selection: `x = select(u > 0.5, noise(P), 1)`. [`vm::branch`] makes a subroutine of that if it pays.
//!
//! # A jump
//!
//! ```text
//! if (u > 0.5) return;  y = 2;
//! ```
//!
//! A jump only sets a flag, which is a cell like any other, so after the `if` the flag of `return` is `u > 0.5`. Before
//! each statement, [`Flow::go_on`] looks at the flags. If some may be set, it forks for the points that have none, so
//! that the rest of the block is a branch: `y = select(!(u > 0.5), 2, y)`. The function's end clears the flag.
//!
//! # A loop
//!
//! ```text
//! for (int i = 0; i < n; i++) sum += f(i);
//! ```
//!
//! If `n` is known and small, [`Flow::unroll`] just executes the rounds one after another. Otherwise [`Flow::repeat`]
//! puts a parameter into each cell that the loop may write, and executes one round. That leaves the next values in terms
//! of the parameters, and the condition for another round:
//!
//! ```text
//! i = p0 + 1      sum = p1 + f(p0)      again = p0 + 1 < n
//! ```
//!
//! [`vm::repeat`] makes a subroutine of those, whose outputs go into the cells.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::memory::{Changes, Memory, Snapshot, select};
use crate::osl::library::Cell;
use crate::osl::source::Outcome;
use crate::osl::tree::{Jump, Loop, Statement};
use crate::simd::Real;
use crate::vm::{self, Carried, Condition, Mark, ONE, Tape, ZERO};

/// Every kind of jump. Their flags are the first cells of the memory.
pub const JUMPS: [Jump; 4] = [Jump::Continue, Jump::Break, Jump::Return, Jump::Exit];

/// How far a loop may be unrolled.
#[derive(Clone, Copy)]
pub struct UnrollBudget {
    /// The steps that the rounds may add to the tape.
    steps: usize,
    /// The [work](Flow::work) that they may take.
    work: usize,
    /// The branches that may be open at once, from jumps and from conditions that differ among the points.
    forks: usize,
    /// Whether the loop's own condition may differ among the points.
    allows_varying_condition: bool,
}

impl UnrollBudget {
    /// The budget of a loop that could also stay a loop on the tape.
    pub const OPTIONAL: Self = Self { steps: 1200, work: 100_000, forks: 6, allows_varying_condition: false };
    /// The budget of a loop over strings or closures, which the tape cannot hold.
    pub const FORCED: Self = Self { steps: 200_000, work: 1_000_000, forks: 128, allows_varying_condition: true };
}

/// The outcome of one way to lower a loop.
#[derive(PartialEq)]
pub enum Lowering {
    Done,
    /// That way does not serve for this loop. The memory is as it was before.
    Refused,
}

/// A branch that has been entered, and not yet joined.
pub struct Fork {
    condition: Condition,
    mark: Mark,
    snapshot: Snapshot,
    /// The first of the cells that the points which stay out never read again, if there are any.
    dead_from: Option<usize>,
}

/// Control flow, on top of what it needs of the machine that executes the statements.
pub trait Flow<'a>: Sized {
    fn memory(&mut self) -> &mut Memory;
    /// The flag that a loop raises if it does not end.
    fn overrun(&self, repetition: &Loop) -> Arc<AtomicBool>;

    /// The cell of the [`LOG`](crate::osl::tree::LOG).
    fn log_cell(&self) -> usize;
    /// About how many expressions have been evaluated so far.
    fn work(&self) -> usize;
    /// The first cell of the innermost function's own variables.
    fn first_local(&self) -> usize;
    /// The cells that a loop may write.
    fn written_cells(&self, repetition: &Loop) -> Vec<usize>;
    fn loop_condition(&mut self, repetition: &'a Loop) -> Outcome<Condition>;
    fn statements(&mut self, statements: &'a [Statement]) -> Outcome<()>;

    /// Enters a branch that the points take at which `condition` holds.
    fn fork(&mut self, condition: Condition) -> Fork {
        let snapshot = self.memory().snapshot();
        self.memory().branches.push(condition);
        Fork { condition, mark: Mark::now(), snapshot, dead_from: None }
    }

    /// Ends the innermost branch: its changes hold only where its condition does.
    fn join(&mut self, fork: Fork) {
        let changes = self.memory().restore(fork.snapshot);
        self.merge(&fork, changes);
    }

    fn join_all(&mut self, forks: Vec<Fork>) {
        forks.into_iter().rev().for_each(|fork| self.join(fork));
    }

    /// Writes a branch's `changes` into the memory, for the points that took it.
    fn merge(&mut self, fork: &Fork, changes: Changes) {
        let memory = self.memory();

        // Closures are mixed at once. Numbers are paired with their old values, unless nothing reads those again.
        let mut indices = Vec::new();
        let mut pairs = Vec::new();
        for (index, new) in changes {
            match (&new, &memory.cells[index]) {
                (&Cell::Number(new), &Cell::Number(old)) => {
                    let is_dead = fork.dead_from.is_some_and(|first| index >= first);
                    indices.push(index);
                    pairs.push((new, if is_dead { None } else { Some(old) }));
                }
                (new, old) => memory.set(index, select(fork.condition, new, old)),
            }
        }

        // The numbers are merged together, so that they can share one subroutine.
        for (index, merged) in indices.into_iter().zip(vm::branch(fork.mark, fork.condition, &pairs, &Arc::default())) {
            memory.set(index, merged);
        }
    }

    /// Executes `side(true)` where `condition` holds, and `side(false)` elsewhere.
    fn either(&mut self, condition: Condition, mut side: impl FnMut(&mut Self, bool) -> Outcome<()>) -> Outcome<()> {
        if let Some(known) = condition.0.constant() {
            return side(self, known != 0.0);
        }

        // Execute each side from the same memory.
        let then_fork = self.fork(condition);
        side(self, true)?;
        let mut then_changes = self.memory().restore(then_fork.snapshot);
        let else_fork = self.fork(!condition);
        side(self, false)?;
        let else_changes = self.memory().restore(else_fork.snapshot);

        // A cheap `else` needs no selection of its own. It is written for all points, and the `then` overwrites it.
        if else_fork.mark.is_cheap_since() {
            for (index, cell) in else_changes {
                then_changes.entry(index).or_insert_with(|| self.memory().cells[index].clone());
                self.memory().set(index, cell);
            }
        } else {
            self.merge(&else_fork, else_changes);
        }
        self.merge(&then_fork, then_changes);
        Ok(())
    }

    /// The points that have taken this kind of jump.
    fn flag(&mut self, jump: Jump) -> Condition {
        Condition(self.memory().cells[jump as usize].number())
    }

    fn has_jumped(&mut self) -> Condition {
        JUMPS.into_iter().fold(Condition(ZERO), |any, jump| any | self.flag(jump))
    }

    fn clear_flag(&mut self, jump: Jump) {
        if self.flag(jump).0 != ZERO {
            self.memory().set(jump as usize, ZERO);
        }
    }

    /// Goes on for the points that have not jumped, if need be in one more of `forks`. Tells whether there are any.
    fn go_on(&mut self, forks: &mut Vec<Fork>) -> bool {
        let has_jumped = self.has_jumped();
        if let Some(known) = has_jumped.0.constant() {
            return known == 0.0;
        }

        // A point that has left the function has no more use for its variables.
        let stays_in_function = [Jump::Continue, Jump::Break].iter().any(|&jump| self.flag(jump).0 != ZERO);
        let dead_from = if stays_in_function { None } else { Some(self.first_local()) };
        forks.push(Fork { dead_from, ..self.fork(!has_jumped) });

        // Within the fork, no point has jumped.
        JUMPS.into_iter().for_each(|jump| self.clear_flag(jump));
        true
    }

    /// Executes a loop's body, and then its step for the points that are still in the loop. Tells whether there are any.
    fn round(&mut self, repetition: &'a Loop, forks: &mut Vec<Fork>) -> Outcome<bool> {
        self.statements(&repetition.body)?;
        self.clear_flag(Jump::Continue);
        let is_any_left = self.go_on(forks);
        if is_any_left {
            self.statements(&repetition.step)?;
        }
        Ok(is_any_left)
    }

    /// The points that run a loop's first round.
    fn entry_condition(&mut self, repetition: &'a Loop) -> Outcome<Condition> {
        if repetition.tests_first { self.loop_condition(repetition) } else { Ok(Condition(ONE)) }
    }

    /// Executes a loop round by round, unless that passes the `budget`.
    fn unroll(&mut self, repetition: &'a Loop, budget: UnrollBudget) -> Outcome<Lowering> {
        let last_step = Tape::length() + budget.steps;
        let last_work = self.work() + budget.work;
        let before = self.memory().snapshot();
        let mut forks = Vec::new();

        let mut condition = self.entry_condition(repetition)?;
        while condition.0 != ZERO {
            let varies = condition.0 != ONE;
            let is_too_long = Tape::length() > last_step || self.work() > last_work || forks.len() > budget.forks;
            if is_too_long || (varies && !budget.allows_varying_condition) {
                self.memory().restore(before);
                return Ok(Lowering::Refused);
            }

            // Where the condition varies, this round and all later ones are a branch.
            if varies {
                forks.push(self.fork(condition));
            }
            if !self.round(repetition, &mut forks)? {
                break;
            }
            condition = self.loop_condition(repetition)?;
        }
        self.join_all(forks);
        self.clear_flag(Jump::Break);
        Ok(Lowering::Done)
    }

    /// Executes one round on parameters, and makes a loop on the tape of that, unless the round changes a closure.
    fn repeat(&mut self, repetition: &'a Loop) -> Outcome<Lowering> {
        let enter = self.entry_condition(repetition)?;
        if enter.0 == ZERO {
            return Ok(Lowering::Done);
        }

        // Forget what is known of all that the loop may write.
        let start = self.fork(enter);
        let mut parameters = BTreeMap::new();
        for index in self.written_cells(repetition) {
            let parameter = *parameters.entry(index).or_insert_with(Tape::parameter);
            self.memory().set(index, parameter);
        }

        // Run the round, up to the test for the next. The test gets a cell, since the points that jump never reach it.
        let test = self.memory().push(vec![ZERO.into()]).first_cell();
        let mut forks = Vec::new();
        if self.round(repetition, &mut forks)? {
            let condition = self.loop_condition(repetition)?;
            self.memory().set(test, condition.0);
        }
        self.join_all(forks);
        let again = Condition(self.memory().cells[test].number()) & !self.has_jumped();
        self.clear_flag(Jump::Break);

        // The cells that have changed are carried from round to round.
        let mut indices = Vec::new();
        let mut carried = Vec::new();
        for (index, next) in self.memory().restore(start.snapshot) {
            let (&Cell::Number(first), Cell::Number(next)) = (&self.memory().cells[index], next) else {
                return Ok(Lowering::Refused);
            };
            let parameter = parameters.get(&index).copied();
            // A point that has left the loop may still ride along in a spare lane, and has to keep quiet there.
            let next = if index == self.log_cell() { next * again.0 } else { next };
            if parameter.is_some() || next != first {
                indices.push(index);
                carried.push(Carried { first, parameter: parameter.unwrap_or_else(Tape::parameter), next });
            }
        }

        // After the loop, each of them holds its last value.
        let lasts = vm::repeat(start.mark, [enter, again], &carried, &self.overrun(repetition));
        for (index, last) in indices.into_iter().zip(lasts) {
            let last = if index == self.log_cell() { last.max(1.0) } else { last };
            self.memory().set(index, last);
        }
        Ok(Lowering::Done)
    }
}
