//! Elements spread over an endless lattice: fibres, stones and knots.
//!
//! The articles rebuild the elements of all nearby cells for each look-up. That is the *direct* method here, for
//! parameters that vary from point to point. The *prepared* method runs the same code once for a cell, sixteen
//! neighbours at a time, and keeps what reaches into it. Both show a look-up the same elements in the same order.

use std::{cell::RefCell, marker::PhantomData, rc::Rc};

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::grid::{Grid, Visitor};
use crate::noise::digest;
use crate::simd::{Columns, Float, Float3, LANES, Mask, Real, Row, Simd, Triple, Uint, vectorized};
use crate::stats::Counter;

#[derive(Clone, Copy, Hash, PartialEq)]
pub enum Method {
    Direct,
    Prepared,
}

/// The parameters that decide where a pattern's elements lie.
pub trait Lattice<S: Simd>: Columns<Float<S>> {
    type Element: Columns<Float<S>>;
    /// The number that tells this pattern from the others in the cache.
    const TAG: u32;
    /// Whether the lattice is the XY plane.
    const FLAT: bool;

    /// How many cells away a look-up searches.
    fn range(&self) -> Float<S>;

    /// Shows `visitor` the elements that belong to `cell`, and returns the lanes that want more.
    fn generate<V: Visitor<S, Record = Self::Element>>(
        &self,
        cell: Float3<S>,
        active: Mask<S>,
        visitor: &mut V,
    ) -> Mask<S>;

    /// Whether `element` may matter to a point in the cell `home`.
    fn reaches(&self, element: &Self::Element, home: Float3<S>) -> Mask<S>;

    #[inline(always)]
    fn index(&self, _: S, elements: Vec<Row>, _home: Vec3) -> Grid {
        Grid::list(elements)
    }
}

/// Shows `visitor` the elements around `point`.
#[inline(always)]
pub fn search<S: Simd, P: Lattice<S>, V>(simd: S, pattern: &P, method: Method, point: Float3<S>, visitor: &mut V)
where
    V: Visitor<S, Record = P::Element>,
{
    let home = point.floor();
    if method == Method::Direct {
        let range = pattern.range();
        let mut active = Mask::from(true);
        for offset in offsets::<S, P>(range.largest()) {
            let within = active & range.at_least(offset.abs().max_element());
            if within.any() {
                active = (active & !within) | pattern.generate(home + Float3::from(offset), within, visitor);
            }
        }
        return;
    }

    // Hash each lane's cell and parameters into its key in the cache.
    let mut words = [Uint::from(P::TAG); LANES + 1];
    let mut columns = [Float::from(0.0); LANES];
    columns[..3].copy_from_slice(&home.to_array());
    pattern.write(&mut columns[3..]);
    for (word, column) in words.iter_mut().zip(&columns) {
        *word = column.bits();
    }
    let [_, high, low] = digest(&words[..P::COUNT + 3]);
    let high = (high ^ P::TAG).to_array();
    let low = low.to_array();
    let keys: [u64; LANES] = std::array::from_fn(|lane| u64::from(high[lane]) << 32 | u64::from(low[lane]));

    // Fetch the prepared cells, which are usually all one, and look the points up in them.
    let fetch = |lane: usize| {
        cached(keys[lane], || {
            vectorized::<S, _>(
                #[inline(always)]
                || prepare(simd, &Row::transpose(*pattern)[lane].splat::<S, P>(), home.lane(lane)),
            )
        })
    };
    let first = fetch(0);
    if keys.iter().all(|&key| key == keys[0]) {
        if P::FLAT { Grid::visit([&*first; LANES], point, true.into(), visitor) } else { first.visit_all(visitor) }
    } else {
        let mut last = (keys[0], first);
        let grids: [Rc<Grid>; LANES] = std::array::from_fn(|lane| {
            if keys[lane] != last.0 {
                last = (keys[lane], fetch(lane));
            }
            last.1.clone()
        });
        Grid::visit(std::array::from_fn(|lane| &*grids[lane]), point, true.into(), visitor);
    }
}

/// The neighbours within `range`, in the articles' order: by x, then y, then z.
fn offsets<S: Simd, P: Lattice<S>>(range: f32) -> impl Iterator<Item = Vec3> {
    let range = range as i32;
    let depth = if P::FLAT { 0 } else { range };
    let column = move |x| (-range..=range).flat_map(move |y| (-depth..=depth).map(move |z| glam::ivec3(x, y, z)));
    (-range..=range).flat_map(column).map(|offset| offset.as_vec3())
}

#[inline(always)]
fn prepare<S: Simd, P: Lattice<S>>(simd: S, pattern: &P, home: Vec3) -> Grid {
    let mut collector = Collector { pattern, home: home.into(), by_lane: Default::default(), simd: PhantomData };
    let cells = offsets::<S, P>(pattern.range().lane(0)).map(|offset| home + offset);
    let mut elements = Vec::new();
    for cells in cells.collect::<Vec<_>>().chunks(LANES) {
        let padded = std::array::from_fn(|lane| cells[lane % cells.len()]);
        pattern.generate(Triple::from_points(&padded), Mask::first(cells.len()), &mut collector);
        collector.by_lane.iter_mut().for_each(|found| elements.append(found));
    }
    pattern.index(simd, elements, home)
}

/// Collects the elements that reach into one cell.
struct Collector<'a, S: Simd, P> {
    pattern: &'a P,
    home: Float3<S>,
    by_lane: [Vec<Row>; LANES],
    simd: PhantomData<S>,
}

impl<S: Simd, P: Lattice<S>> Visitor<S> for Collector<'_, S, P> {
    type Record = P::Element;

    #[inline(always)]
    fn visit(&mut self, element: P::Element, active: Mask<S>) -> Mask<S> {
        let kept = active & self.pattern.reaches(&element, self.home);
        if kept.any() {
            let rows = Row::transpose(element);
            kept.lanes().for_each(|lane| self.by_lane[lane].push(rows[lane]));
        }
        active
    }
}

/// The bytes that all threads' caches may hold together, though each gets at least `LEAST_BYTES`.
const CACHE_BYTES: usize = 112 << 20;
const LEAST_BYTES: usize = 8 << 20;

#[derive(Default)]
struct Cache {
    cells: FxHashMap<u64, Rc<Grid>>,
    bytes: usize,
    evictions: u32,
}

/// A prepared cell from this thread's own cache, whose `key` is a 64-bit hash of the cell and the parameters.
fn cached(key: u64, build: impl FnOnce() -> Grid) -> Rc<Grid> {
    thread_local!(static CACHE: RefCell<Cache> = RefCell::default());
    CACHE.with_borrow_mut(|cache| {
        if let Some(grid) = cache.cells.get(&key) {
            Counter::CacheHits.add(1);
            return grid.clone();
        }
        Counter::CacheMisses.add(1);
        if cache.bytes > (CACHE_BYTES / rayon::current_num_threads()).max(LEAST_BYTES) {
            // Drops a random quarter: unlike dropping the oldest, that still helps when the cells come round in a
            // cycle.
            cache.evictions += 1;
            cache.cells.retain(|key, _| key.rotate_left(2 * cache.evictions) & 3 != 0);
            cache.bytes = cache.cells.values().map(|grid| grid.bytes()).sum();
        }
        let grid = Rc::new(build());
        cache.bytes += grid.bytes();
        cache.cells.insert(key, grid.clone());
        grid
    })
}
