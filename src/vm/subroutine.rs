//! A program within a program, which runs for some points only, and again for as long as each asks for it.
//!
//! Those points are gathered into a batch of their own. As they finish, the batch shrinks.

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::frame::{Frame, Storage, first_points, points_in};
use super::kernel::AnyKernel;
use super::program::Program;
use super::registers::{BATCH, DISCARD, FIRST_PARAMETER, Invocation, RegisterId, Wiring};
use crate::simd::{Simd, dispatch};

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
    static SPARE_STORAGE: RefCell<Vec<Storage>> = const { RefCell::new(Vec::new()) };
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
    fn run<S: Simd>(&self, simd: S, Invocation { wiring, guard, registers, is_uniform, points }: Invocation) {
        // A material's own program keeps no track of what is uniform.
        let is_outermost = is_uniform.is_empty();
        let mut untracked = vec![false; if is_outermost { registers.len() } else { 0 }];
        let mut caller = Frame { registers, is_uniform: if is_outermost { &mut untracked } else { is_uniform } };
        let (&condition, inputs) = wiring.inputs.split_first().unwrap_or((&0, &[]));
        let guard = guard.map_or(u128::MAX, |guard| caller.holds(simd, guard, points));
        let entering = caller.holds(simd, condition, points) & guard;

        // A point that does not enter keeps its variables as they are.
        for (&output, &input) in wiring.outputs.iter().zip(inputs) {
            caller.copy(input, output, points);
        }
        if entering != 0 {
            let mut storage = SPARE_STORAGE.with_borrow_mut(Vec::pop).unwrap_or_default();
            let mut own = storage.frame(self.body.registers);
            let groups = if is_outermost && self.has_loop { group(&caller, inputs, entering) } else { Vec::new() };
            let rest = groups.iter().fold(entering, |rest, group| rest & !group);
            for chosen in groups.into_iter().chain([rest]).filter(|&chosen| chosen != 0) {
                if is_outermost {
                    WORK.set(0);
                }
                self.run_for(simd, Points { chosen, all: points }, wiring, &mut caller, &mut own);
            }
            SPARE_STORAGE.with_borrow_mut(|spare| spare.push(storage));
        }
        if is_outermost {
            wiring.outputs.iter().for_each(|&output| caller.spread(output));
        }
    }

    #[inline(always)]
    fn run_for<S: Simd>(&self, simd: S, points: Points, wiring: &Wiring, caller: &mut Frame, own: &mut Frame) {
        let inputs = &wiring.inputs[1..];
        let parameters = FIRST_PARAMETER..FIRST_PARAMETER + inputs.len() as RegisterId;
        let results = &self.body.outputs[..self.variables];

        // Gather the points. `homes` has the place that each came from.
        let mut homes = [0; BATCH];
        let mut live = 0;
        for point in points_in(points.chosen) {
            homes[live % BATCH] = point as u8;
            live += 1;
        }
        let mut are_at_home = live == points.all;
        for (parameter, &input) in parameters.clone().zip(inputs) {
            match are_at_home || caller.is_uniform(input) {
                true => own.copy_from(caller, input, parameter, live),
                false => own.gather(caller, input, parameter, &homes[..live]),
            }
            own.notice_uniform(simd, parameter, live);
        }

        while self.may_go_on() {
            own.execute(&self.body, live);
            let again = own.holds(simd, self.body.outputs[self.variables], live);
            let finished = !again & first_points(live);

            // Hand back the variables of the points that have finished.
            are_at_home &= again == 0 || finished == 0;
            for (&output, &result) in wiring.outputs.iter().zip(results) {
                if finished == 0 || output == DISCARD {
                    continue;
                }
                match are_at_home {
                    true => caller.copy_from(own, result, output, live),
                    false => caller.scatter(own, result, output, finished, &homes),
                }
            }
            if again == 0 {
                break;
            }

            // The rest start over with their new values. The last of them move into the gaps.
            for (parameter, &result) in parameters.clone().zip(results) {
                own.copy(result, parameter, live);
            }
            live = again.count_ones() as usize;
            for (gap, last) in points_in(finished).zip(points_in(again & !first_points(live))) {
                homes[gap] = homes[last];
                parameters.clone().for_each(|parameter| own.move_point(parameter, last, gap));
            }
            for parameter in parameters.clone().take(self.variables) {
                own.notice_uniform(simd, parameter, live);
            }
        }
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

/// Some of the points of a batch.
#[derive(Clone, Copy)]
struct Points {
    /// A bit for each.
    chosen: u128,
    all: usize,
}

/// Groups of `points` that agree in each of those `inputs` which seldom change from point to point, such as the cell
/// of a lattice. For each group by itself, all that follows from those is uniform.
fn group(frame: &Frame, inputs: &[RegisterId], points: u128) -> Vec<u128> {
    // Fewer points are better off in the company of others.
    const SMALLEST: u32 = 12;

    let agree = |input: RegisterId, a: usize, b: usize| frame.at(input, a).to_bits() == frame.at(input, b).to_bits();
    let neighbours = || points_in(points).zip(points_in(points).skip(1));
    let changes = |input: RegisterId| neighbours().filter(|&(a, b)| !agree(input, a, b)).count() as u32;
    let is_key = |&input: &RegisterId| (1..points.count_ones() / 2).contains(&changes(input));
    let keys: Vec<_> = inputs.iter().copied().filter(is_key).collect();

    let mut groups = Vec::new();
    let mut waiting = points;
    while let Some(first) = points_in(waiting).next() {
        let alike = points_in(waiting).filter(|&point| keys.iter().all(|&key| agree(key, first, point)));
        let group = alike.fold(0_u128, |group, point| group | 1 << point);
        waiting &= !group;
        groups.extend((group.count_ones() >= SMALLEST).then_some(group));
    }
    groups
}
