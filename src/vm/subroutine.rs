//! Runs a subroutine: for some points only, and again for as long as each asks for it.
//!
//! The points that enter are gathered into a batch of their own. As they finish, the last ones move into the gaps, so
//! the batch shrinks. Here five of eight points enter a loop, and two of them finish in its first round:
//!
//! ```text
//! caller's points   0 1 2 3 4 5 6 7      the condition holds at 1, 2, 4, 5 and 7
//! first round       1 2 4 5 7            2 and 5 finish, and their variables go back to the caller
//! second round      1 7 4
//! ```

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::program::{Instruction, Subroutine};
use super::registers::{BATCH, BLOCKS, DISCARD, FIRST_PARAMETER, Invocation, Register, RegisterId};
use crate::simd::eight::set_bits;
use crate::simd::{Float, LANES, Real, Row, Simd, dispatch};

/// The loops of one call count as endless once they have run both this many rounds and this many instructions for a
/// batch. A long body has few rounds, so there is a limit on instructions alone too.
const MANY_ROUNDS: usize = 200_000;
const MUCH_WORK: usize = 30_000_000;
const MOST_WORK: usize = 300_000_000;

/// What has run since the outermost subroutine was entered.
#[derive(Clone, Copy)]
struct Work {
    rounds: usize,
    instructions: usize,
}

impl Work {
    const NONE: Self = Self { rounds: 0, instructions: 0 };

    fn is_endless(self) -> bool {
        self.instructions > if self.rounds > MANY_ROUNDS { MUCH_WORK } else { MOST_WORK }
    }
}

/// A set of a batch's points, with a bit for each.
type Points = u128;

/// Runs some instructions on the registers of so many points.
type Execute = fn(&[Instruction], &mut [Register], usize);

thread_local! {
    /// Registers that earlier calls have left, to be used again.
    static SPARE_REGISTERS: RefCell<Vec<Vec<Register>>> = const { RefCell::new(Vec::new()) };
    /// How many subroutines are running inside each other.
    static DEPTH: Cell<usize> = const { Cell::new(0) };
    static WORK: Cell<Work> = const { Cell::new(Work::NONE) };
    /// Of the loops that were running when the work ran out, the rounds and the flag of that which had run most.
    static LONGEST: RefCell<Option<(usize, Arc<AtomicBool>)>> = const { RefCell::new(None) };
    static INTERRUPT: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
}

/// Does `work`. Once `interrupt` is raised, all loops in it end at once, and their results mean nothing.
pub fn interruptibly<T>(interrupt: &Arc<AtomicBool>, work: impl FnOnce() -> T) -> T {
    let outer = INTERRUPT.replace(Some(interrupt.clone()));
    let result = work();
    INTERRUPT.set(outer);
    result
}

/// Makes a call to `subroutine`, whose body is run by `execute`.
#[inline(never)]
pub fn invoke(subroutine: &Subroutine, invocation: Invocation, execute: Execute) {
    dispatch!(simd => run(simd, subroutine, invocation, execute));
}

#[inline(always)]
fn run<S: Simd>(simd: S, subroutine: &Subroutine, mut caller: Invocation, execute: Execute) {
    let Subroutine { body, variables, .. } = subroutine;
    let entering = entering_points(simd, &caller);
    keep_variables(&mut caller);
    if entering == 0 {
        return;
    }

    let mut frame = Frame::gather(subroutine, &caller, entering);
    if DEPTH.replace(DEPTH.get() + 1) == 0 {
        WORK.set(Work::NONE);
    }
    let mut instructions = &body.instructions[..];
    let mut rounds = 0;
    while may_go_on(subroutine) {
        rounds += 1;

        // Run one round. Only the first has to fill the constants.
        execute(instructions, &mut frame.registers, frame.live);
        instructions = &body.instructions[body.prologue..];

        // The body's last output tells which points want another round.
        let staying = holds(simd, &frame.registers[body.outputs[*variables] as usize], frame.live);
        let finished = !staying & first(frame.live);
        if finished != 0 {
            frame.hand_back(subroutine, &mut caller, finished);
        }
        if staying == 0 {
            break;
        }
        frame.start_over(subroutine, staying, finished);
    }
    DEPTH.set(DEPTH.get() - 1);
    if WORK.get().is_endless() {
        blame(subroutine, rounds);
    }
    SPARE_REGISTERS.with_borrow_mut(|spare| spare.push(frame.registers));
}

/// The points at which both the call's condition and any guard hold.
#[inline(always)]
fn entering_points<S: Simd>(simd: S, Invocation { wiring, registers, points }: &Invocation) -> Points {
    let condition = holds(simd, &registers[wiring.inputs[0] as usize], *points);
    match wiring.guard {
        Some(guard) => condition & holds(simd, &registers[guard as usize], *points),
        None => condition,
    }
}

/// Makes each variable's first value its output, which is the result at the points that do not enter.
#[inline(always)]
fn keep_variables(Invocation { wiring, registers, points }: &mut Invocation) {
    for (&output, &input) in wiring.outputs.iter().zip(&wiring.inputs[1..]) {
        if output != DISCARD {
            copy(registers, input, output, points.div_ceil(LANES));
        }
    }
}

/// Counts one more round against the limit on work, and tells whether that round may run.
fn may_go_on(subroutine: &Subroutine) -> bool {
    // Even an empty body takes about this many instructions' time.
    const OVERHEAD: usize = 8;
    let Work { rounds, instructions } = WORK.get();
    WORK.set(Work { rounds: rounds + 1, instructions: instructions + subroutine.body.len() + OVERHEAD });
    let is_raised = |flag: &Arc<AtomicBool>| flag.load(Ordering::Relaxed);
    let is_interrupted = subroutine.has_loop && INTERRUPT.with_borrow(|flag| flag.as_ref().is_some_and(is_raised));
    !(is_raised(&subroutine.overrun) || is_interrupted || WORK.get().is_endless())
}

/// Notes that the work ran out after so many `rounds` of a subroutine. The outermost raises the longest one's flag.
#[cold]
fn blame(subroutine: &Subroutine, rounds: usize) {
    let mut longest = LONGEST.take();
    if longest.as_ref().is_none_or(|&(most, _)| rounds > most) {
        longest = Some((rounds, subroutine.overrun.clone()));
    }
    match longest {
        Some((_, flag)) if DEPTH.get() == 0 => flag.store(true, Ordering::Relaxed),
        _ => LONGEST.set(longest),
    }
}

/// The batch of one running subroutine.
struct Frame {
    registers: Vec<Register>,
    /// How many of the registers, from [`FIRST_PARAMETER`] on, hold what the caller has passed.
    parameters: usize,
    /// How many points are still running.
    live: usize,
    /// For each of those, its index among the caller's points.
    homes: [u8; BATCH],
}

impl Frame {
    /// Copies the parameters of the `entering` points to the front of a new batch.
    #[inline(always)]
    fn gather(subroutine: &Subroutine, caller: &Invocation, entering: Points) -> Self {
        let mut homes = [0; BATCH];
        let mut live = 0;
        for point in points_in(entering) {
            homes[live % BATCH] = point as u8;
            live += 1;
        }

        let mut registers = SPARE_REGISTERS.with_borrow_mut(Vec::pop).unwrap_or_default();
        registers.resize(registers.len().max(subroutine.body.registers), [Row::ZERO; BLOCKS]);
        let inputs = &caller.wiring.inputs[1..];
        for (parameter, &input) in registers[FIRST_PARAMETER as usize..].iter_mut().zip(inputs) {
            let input = &caller.registers[input as usize];
            if live == caller.points {
                copy_blocks(input, parameter, live.div_ceil(LANES));
                continue;
            }
            // Spare lanes repeat the first point, so that a kernel finds nothing odd in them.
            for (point, &home) in homes[..live.next_multiple_of(LANES)].iter().enumerate() {
                *at_mut(parameter, point) = at(input, usize::from(if point < live { home } else { homes[0] }));
            }
        }
        Self { registers, parameters: inputs.len(), live, homes }
    }

    /// Copies the variables of the `finished` points to the call's outputs.
    #[inline(always)]
    fn hand_back(&self, subroutine: &Subroutine, caller: &mut Invocation, finished: Points) {
        let is_whole_batch = finished == first(caller.points);
        for (&output, &result) in caller.wiring.outputs.iter().zip(&subroutine.body.outputs) {
            if output == DISCARD {
                continue;
            }
            let result = &self.registers[result as usize];
            let output = &mut caller.registers[output as usize];
            if is_whole_batch {
                copy_blocks(result, output, self.live.div_ceil(LANES));
            } else {
                points_in(finished).for_each(|point| *at_mut(output, self.homes[point].into()) = at(result, point));
            }
        }
    }

    /// Readies the `staying` points for another round.
    #[inline(always)]
    fn start_over(&mut self, subroutine: &Subroutine, staying: Points, finished: Points) {
        // Each variable starts with the value that the last round gave it.
        for (parameter, &result) in (FIRST_PARAMETER..).zip(&subroutine.body.outputs[..subroutine.variables]) {
            copy(&mut self.registers, result, parameter, self.live.div_ceil(LANES));
        }

        // The points past the batch's new end move into the gaps that the finished ones have left.
        self.live = staying.count_ones() as usize;
        for (gap, mover) in points_in(finished).zip(points_in(staying & !first(self.live))) {
            self.homes[gap] = self.homes[mover];
            for register in &mut self.registers[FIRST_PARAMETER as usize..][..self.parameters] {
                *at_mut(register, gap) = at(register, mover);
            }
        }
    }
}

/// The set of the first `count` points, of which there is at least one.
#[inline(always)]
fn first(count: usize) -> Points {
    Points::MAX >> (BATCH - count)
}

/// A bit for each of the first `points` at which a condition holds.
#[inline(always)]
fn holds<S: Simd>(_: S, condition: &Register, points: usize) -> Points {
    let mut bits = 0;
    for (block, row) in condition.iter().enumerate().take(points.div_ceil(LANES)) {
        bits |= u128::from((!Float::<S>::from(row).equals(0.0)).bits()) << (block * LANES);
    }
    bits & first(points)
}

#[inline(always)]
fn points_in(bits: Points) -> impl Iterator<Item = usize> {
    set_bits(bits as u64).chain(set_bits((bits >> 64) as u64).map(|point| point + 64))
}

#[inline(always)]
fn copy(registers: &mut [Register], from: RegisterId, to: RegisterId, blocks: usize) {
    if let Ok([from, to]) = registers.get_disjoint_mut([from as usize, to as usize]) {
        copy_blocks(from, to, blocks);
    }
}

/// Copies at least the first `blocks` of a register. Copies of a fixed size need no call.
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
