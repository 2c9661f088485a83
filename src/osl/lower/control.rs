//! Branches, loops and jumps.
//!
//! A jump only raises a flag in memory. What follows it is executed as a branch, for the points that have no flag
//! raised, up to the end of the loop or function that lowers the flag again.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::memory::{Changes, Memory, Snapshot, select};
use crate::osl::library::Cell;
use crate::osl::source::Outcome;
use crate::osl::tree::{Jump, Loop, Statement};
use crate::vm::{self, Carried, Condition, Mark, ONE, Tape, Value, ZERO};

/// The flags are the first cells.
pub const JUMPS: [Jump; 4] = [Jump::Continue, Jump::Break, Jump::Return, Jump::Exit];

/// A loop is unrolled if its rounds are known and take no more steps on the tape, work and jumps than this.
const MOST_UNROLLED: Effort = Effort { steps: 1200, work: 100_000, jumps: 6 };

/// The same for one on strings or closures, which cannot be a loop on the tape.
const MOST_FORCED: Effort = Effort { steps: 200_000, work: 1_000_000, jumps: 128 };

/// An `else` of up to this many steps is computed for all points.
const SHORT: usize = 8;

struct Effort {
    steps: usize,
    work: usize,
    jumps: usize,
}

/// A branch that has been entered.
pub struct Fork {
    condition: Condition,
    mark: Mark,
    snapshot: Snapshot,
    /// The cells from this one on are never read again at the points that stay out.
    dead_from: usize,
}

/// What control flow needs of the machine that executes the statements.
pub trait Flow<'a>: Sized {
    fn memory(&mut self) -> &mut Memory;
    fn overrun(&self) -> Arc<AtomicBool>;
    /// The expressions that have been evaluated so far.
    fn work(&self) -> usize;
    /// The first cell of the innermost function's own variables.
    fn first_local(&self) -> usize;
    /// The cells that a loop may write.
    fn written_cells(&self, repetition: &Loop) -> Vec<usize>;
    fn loop_condition(&mut self, repetition: &'a Loop) -> Outcome<Condition>;
    fn statements(&mut self, statements: &'a [Statement]) -> Outcome<()>;

    fn fork(&mut self, condition: Condition) -> Fork {
        Fork { condition, mark: Mark::now(), snapshot: self.memory().snapshot(), dead_from: usize::MAX }
    }

    /// Ends the innermost branch: its changes hold only where its condition does.
    fn join(&mut self, fork: Fork) {
        let changes = self.memory().restore(fork.snapshot);
        self.merge(&fork, changes);
    }

    fn merge(&mut self, fork: &Fork, changes: Changes) {
        let overrun = self.overrun();
        let memory = self.memory();
        let mut indices = Vec::new();
        let mut pairs = Vec::new();
        for (index, new) in changes {
            match (&new, &memory.cells[index]) {
                (&Cell::Number(new), &Cell::Number(old)) => {
                    indices.push(index);
                    pairs.push((new, (index < fork.dead_from).then_some(old)));
                }
                (new, old) => memory.set(index, select(fork.condition, new, old)),
            }
        }
        for (index, merged) in indices.into_iter().zip(vm::branch(fork.mark, fork.condition, &pairs, &overrun)) {
            memory.set(index, merged);
        }
    }

    /// Executes `side(true)` where `condition` holds, and `side(false)` elsewhere.
    fn either(&mut self, condition: Condition, mut side: impl FnMut(&mut Self, bool) -> Outcome<()>) -> Outcome<()> {
        if let Some(known) = condition.0.constant() {
            return side(self, known != 0.0);
        }
        let yes = self.fork(condition);
        side(self, true)?;
        let mut changes = self.memory().restore(yes.snapshot);

        let no = self.fork(!condition);
        let steps = Tape::length();
        side(self, false)?;
        let others = self.memory().restore(no.snapshot);
        if Tape::length() - steps > SHORT || no.mark.has_loop_since() {
            self.merge(&no, others);
        } else {
            for (index, cell) in others {
                changes.entry(index).or_insert_with(|| self.memory().cells[index].clone());
                self.memory().set(index, cell);
            }
        }
        self.merge(&yes, changes);
        Ok(())
    }

    fn flag(&mut self, jump: Jump) -> Condition {
        Condition(self.memory().cells[jump as usize].number())
    }

    fn has_jumped(&mut self) -> Condition {
        JUMPS.into_iter().fold(Condition(ZERO), |any, jump| any | self.flag(jump))
    }

    /// Goes on for the points that have not jumped, if need be in one more of `forks`. Tells whether there are any.
    fn go_on(&mut self, forks: &mut Vec<Fork>) -> bool {
        let has_jumped = self.has_jumped();
        if let Some(known) = has_jumped.0.constant() {
            return known == 0.0;
        }
        // A point that has left the function has no more use for its variables.
        let stays_in_function = [Jump::Continue, Jump::Break].iter().any(|&jump| self.flag(jump).0 != ZERO);
        let dead_from = if stays_in_function { usize::MAX } else { self.first_local() };
        forks.push(Fork { dead_from, ..self.fork(!has_jumped) });
        JUMPS.into_iter().for_each(|jump| self.lower_flag(jump));
        true
    }

    fn join_all(&mut self, forks: Vec<Fork>) {
        forks.into_iter().rev().for_each(|fork| self.join(fork));
    }

    fn lower_flag(&mut self, jump: Jump) {
        if self.flag(jump).0 != ZERO {
            self.memory().set(jump as usize, ZERO);
        }
    }

    /// Executes a loop round by round, if that is possible and short. Otherwise it leaves the memory as it was.
    fn unroll(&mut self, repetition: &'a Loop, is_forced: bool) -> Outcome<bool> {
        let most = if is_forced { MOST_FORCED } else { MOST_UNROLLED };
        let last_step = Tape::length() + most.steps;
        let last_work = self.work() + most.work;
        let before = self.memory().snapshot();

        let mut forks = Vec::new();
        let mut is_tested = repetition.tests_first;
        loop {
            let condition = if is_tested { self.loop_condition(repetition)?.0 } else { ONE };
            if condition == ZERO {
                break;
            }
            let is_too_long = Tape::length() > last_step || self.work() > last_work || forks.len() > most.jumps;
            if is_too_long || (condition != ONE && !is_forced) {
                self.memory().restore(before);
                return Ok(false);
            }
            forks.extend((condition != ONE).then(|| self.fork(Condition(condition))));

            self.statements(&repetition.body)?;
            self.lower_flag(Jump::Continue);
            if !self.go_on(&mut forks) {
                break;
            }
            self.statements(&repetition.step)?;
            is_tested = true;
        }
        self.join_all(forks);
        self.lower_flag(Jump::Break);
        Ok(true)
    }

    /// Executes one round on parameters, and makes a loop on the tape of that. False if a round changes a closure.
    fn repeat(&mut self, repetition: &'a Loop) -> Outcome<bool> {
        let enter = if repetition.tests_first { self.loop_condition(repetition)? } else { Condition(ONE) };
        if enter.0 == ZERO {
            return Ok(true);
        }

        // Forget what is known of all that the loop may write.
        let round = self.fork(enter);
        let mut parameters = BTreeMap::new();
        for index in self.written_cells(repetition) {
            let parameter = *parameters.entry(index).or_insert_with(Tape::parameter);
            self.memory().set(index, parameter);
        }

        // Run the round, up to the test for the next.
        let again = self.memory().push(vec![ZERO.into()]).starts[0].1;
        self.statements(&repetition.body)?;
        self.lower_flag(Jump::Continue);
        let mut forks = Vec::new();
        if self.go_on(&mut forks) {
            self.statements(&repetition.step)?;
            let condition = self.loop_condition(repetition)?;
            self.memory().set(again, condition.0);
        }
        self.join_all(forks);
        let again = Condition(self.memory().cells[again].number()) & !self.has_jumped();
        self.lower_flag(Jump::Break);

        // What has changed is carried from round to round.
        let mut indices = Vec::new();
        let mut carried = Vec::new();
        for (index, next) in self.memory().restore(round.snapshot) {
            let (&Cell::Number(first), Cell::Number(next)) = (&self.memory().cells[index], next) else {
                return Ok(false);
            };
            let parameter = parameters.get(&index).copied();
            if parameter.is_some() || next != first {
                indices.push(index);
                carried.push(Carried { first, parameter: parameter.unwrap_or_else(Tape::parameter), next });
            }
        }
        let lasts: Vec<Value> = vm::repeat(round.mark, [enter, again], &carried, &self.overrun());
        indices.into_iter().zip(lasts).for_each(|(index, last)| self.memory().set(index, last));
        Ok(true)
    }
}
