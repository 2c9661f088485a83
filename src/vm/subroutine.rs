//! A program within a program, which runs for some points only, and again for as long as each asks for it.
//!
//! Those points are gathered into a batch of their own. As they finish, the batch shrinks.

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::evaluator::execute_on;
use super::kernel::AnyKernel;
use super::program::Program;
use super::registers::{BATCH, BLOCKS, DISCARD, FIRST_PARAMETER, Invocation, Register, RegisterId};
use crate::simd::eight::set_bits;
use crate::simd::{Float, LANES, Real, Row, Simd, dispatch};

/// The instructions that the loops of one call may run for a batch, before they count as endless.
pub const MOST_WORK: usize = 30_000_000;

/// A call's inputs are its condition, the first value of each of its variables, and the values that the body only
/// reads. Its outputs are the variables' last values.
pub struct Subroutine {
    /// From the variables and the other values, to the variables and whether to run again.
    pub body: Program,
    pub variables: usize,
    /// Whether it may run more than once, or calls one that may.
    pub has_loop: bool,
    /// Raised when it runs out of work. From then on it does nothing.
    pub overrun: Arc<AtomicBool>,
}

thread_local! {
    /// Registers for each depth of calls.
    static SPARE_REGISTERS: RefCell<Vec<Vec<Register>>> = const { RefCell::new(Vec::new()) };
    static DEPTH: Cell<usize> = const { Cell::new(0) };
    static WORK: Cell<usize> = const { Cell::new(0) };
    static INTERRUPT: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
}

/// Does `work`. Once `interrupt` is raised, all loops in it end at once, and their results mean nothing.
pub fn interruptibly<T>(interrupt: &Arc<AtomicBool>, work: impl FnOnce() -> T) -> T {
    let outer = INTERRUPT.replace(Some(interrupt.clone()));
    let result = work();
    INTERRUPT.set(outer);
    result
}

impl AnyKernel for Subroutine {
    fn name(&self) -> &'static str {
        if self.has_loop { "loop" } else { "branch" }
    }

    fn has_loop(&self) -> bool {
        self.has_loop
    }

    fn body(&self) -> Option<&dyn std::fmt::Display> {
        Some(&self.body)
    }

    fn invoke(&self, invocation: Invocation) {
        dispatch!(simd => self.run(simd, invocation));
    }
}

impl Subroutine {
    #[inline(always)]
    fn run<S: Simd>(&self, simd: S, Invocation { wiring, registers, points }: Invocation) {
        let blocks = points.div_ceil(LANES);
        let (&condition, inputs) = wiring.inputs.split_first().unwrap_or((&0, &[]));

        // A point that does not enter keeps its variables as they are.
        let guard = wiring.guard.map_or(u128::MAX, |guard| holds(simd, &registers[guard as usize], points));
        let entering = holds(simd, &registers[condition as usize], points) & guard;
        for (&output, &input) in wiring.outputs.iter().zip(inputs).filter(|(output, _)| **output != DISCARD) {
            copy(registers, input, output, blocks);
        }
        if entering == 0 {
            return;
        }

        // Gather the others. `homes` has the place that each came from.
        let mut homes = [0; BATCH];
        let mut live = 0;
        for point in points_in(entering) {
            homes[live % BATCH] = point as u8;
            live += 1;
        }
        let mut own = SPARE_REGISTERS.with_borrow_mut(Vec::pop).unwrap_or_default();
        own.resize(own.len().max(self.body.registers), [Row::ZERO; BLOCKS]);
        for (own, &input) in own[FIRST_PARAMETER as usize..].iter_mut().zip(inputs) {
            let input = &registers[input as usize];
            if live == points {
                copy_blocks(input, own, blocks);
                continue;
            }
            // Spare lanes repeat a point, so that a kernel finds nothing odd in them.
            for (point, &home) in homes[..live.next_multiple_of(LANES)].iter().enumerate() {
                *at_mut(own, point) = at(input, usize::from(if point < live { home } else { homes[0] }));
            }
        }

        if DEPTH.replace(DEPTH.get() + 1) == 0 {
            WORK.set(0);
        }
        let mut instructions = &self.body.instructions[..];
        while self.may_go_on() {
            execute_on(instructions, &mut own, live);
            instructions = &self.body.instructions[self.body.prologue..];
            let again = holds(simd, &own[self.body.outputs[self.variables] as usize], live);
            let finished = !again & (u128::MAX >> (BATCH - live));

            // Hand back the variables of the points that have finished.
            for (&output, &result) in wiring.outputs.iter().zip(&self.body.outputs) {
                if finished == 0 || output == DISCARD {
                    continue;
                }
                let result = &own[result as usize];
                let output = &mut registers[output as usize];
                if again == 0 && live == points {
                    copy_blocks(result, output, blocks);
                } else {
                    points_in(finished).for_each(|point| *at_mut(output, homes[point].into()) = at(result, point));
                }
            }
            if again == 0 {
                break;
            }

            // The rest start over with their new values. The last of them move into the gaps.
            for (parameter, &result) in (FIRST_PARAMETER..).zip(&self.body.outputs[..self.variables]) {
                copy(&mut own, result, parameter, live.div_ceil(LANES));
            }
            live = again.count_ones() as usize;
            for (gap, last) in points_in(finished).zip(points_in(again).skip_while(|&point| point < live)) {
                homes[gap] = homes[last];
                for register in &mut own[FIRST_PARAMETER as usize..][..inputs.len()] {
                    *at_mut(register, gap) = at(register, last);
                }
            }
        }
        DEPTH.set(DEPTH.get() - 1);
        SPARE_REGISTERS.with_borrow_mut(|spare| spare.push(own));
    }

    fn may_go_on(&self) -> bool {
        // Even an empty body takes about this many instructions' time.
        const OVERHEAD: usize = 8;

        WORK.set(WORK.get() + self.body.len() + OVERHEAD);
        if WORK.get() > MOST_WORK {
            self.overrun.store(true, Ordering::Relaxed);
        }
        let is_raised = |flag: &Arc<AtomicBool>| flag.load(Ordering::Relaxed);
        let is_interrupted = self.has_loop && INTERRUPT.with_borrow(|flag| flag.as_ref().is_some_and(is_raised));
        !(is_raised(&self.overrun) || is_interrupted)
    }
}

/// A bit for each of the first `points` at which a condition holds.
#[inline(always)]
fn holds<S: Simd>(_: S, condition: &Register, points: usize) -> u128 {
    let mut bits = 0;
    for (block, row) in condition.iter().enumerate().take(points.div_ceil(LANES)) {
        bits |= u128::from((!Float::<S>::from(row).equals(0.0)).bits()) << (block * LANES);
    }
    bits & (u128::MAX >> (BATCH - points))
}

#[inline(always)]
fn points_in(bits: u128) -> impl Iterator<Item = usize> {
    set_bits(bits as u64).chain(set_bits((bits >> 64) as u64).map(|point| point + 64))
}

#[inline(always)]
fn copy(registers: &mut [Register], from: RegisterId, to: RegisterId, blocks: usize) {
    if let Ok([from, to]) = registers.get_disjoint_mut([from as usize, to as usize]) {
        copy_blocks(from, to, blocks);
    }
}

/// At least the first `blocks`. Copies of a fixed size need no call.
#[inline(always)]
fn copy_blocks(from: &Register, to: &mut Register, blocks: usize) {
    match blocks {
        1 => to[0] = from[0],
        2..=4 => to[..4].copy_from_slice(&from[..4]),
        _ => *to = *from,
    }
}

#[inline(always)]
fn at(register: &Register, point: usize) -> f32 {
    register[point / LANES % BLOCKS].0[point % LANES]
}

#[inline(always)]
fn at_mut(register: &mut Register, point: usize) -> &mut f32 {
    &mut register[point / LANES % BLOCKS].0[point % LANES]
}
