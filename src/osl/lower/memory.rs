//! The cells of all variables, with a journal by which changes are taken back.

use std::collections::BTreeMap;

use crate::osl::library::{Cell, ScriptClosure};
use crate::simd::Real;
use crate::vm::{Condition, ONE, Value, ZERO};

/// The cells of a variable, or of a part of one. An index that differs from point to point gives it several starts.
#[derive(Clone, Default)]
pub struct Address {
    /// Each first cell, with the condition under which it is meant. Just one holds at any point.
    pub starts: Vec<(Condition, usize)>,
    pub size: usize,
}

impl Address {
    pub fn at(start: usize, size: usize) -> Self {
        Self { starts: vec![(Condition(ONE), start)], size }
    }

    /// The first cell of an address that is the same at all points.
    pub fn first_cell(&self) -> usize {
        self.starts[0].1
    }

    pub fn part(&self, offset: usize, size: usize) -> Self {
        Self { starts: self.starts.iter().map(|&(condition, start)| (condition, start + offset)).collect(), size }
    }

    pub fn cells(&self) -> impl Iterator<Item = usize> {
        self.starts.iter().flat_map(|&(_, start)| start..start + self.size)
    }
}

/// A state of the memory to go back to.
#[derive(Clone, Copy)]
pub struct Snapshot {
    height: usize,
    entries: usize,
    branches: usize,
}

/// New contents, by cell.
pub type Changes = BTreeMap<usize, Cell>;

#[derive(Default)]
pub struct Memory {
    /// The cells of all live variables, as a stack.
    pub cells: Vec<Cell>,
    /// Each cell that was written, with what it held before.
    journal: Vec<(usize, Cell)>,
    /// The conditions of the branches that are open.
    pub branches: Vec<Condition>,
}

impl Memory {
    pub fn push(&mut self, cells: Vec<Cell>) -> Address {
        let address = Address::at(self.cells.len(), cells.len());
        self.cells.extend(cells);
        address
    }

    pub fn set(&mut self, index: usize, cell: impl Into<Cell>) {
        let old = std::mem::replace(&mut self.cells[index], cell.into());
        self.journal.push((index, old));
    }

    pub fn read(&self, address: &Address) -> Vec<Cell> {
        let read = |offset: usize| {
            let options =
                address.starts.iter().map(|&(condition, start)| (condition, self.cells[start + offset].clone()));
            options.reduce(|(_, other), (condition, cell)| (condition, select(condition, &cell, &other)))
        };
        (0..address.size).filter_map(read).map(|(_, cell)| cell).collect()
    }

    pub fn write(&mut self, address: &Address, cells: &[Cell]) {
        for &(condition, start) in &address.starts {
            for (index, cell) in (start..).zip(cells).take(address.size) {
                self.set(index, select(condition, cell, &self.cells[index]));
            }
        }
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot { height: self.cells.len(), entries: self.journal.len(), branches: self.branches.len() }
    }

    /// Goes back to a snapshot, and gives the new contents of the cells that were there then and have changed since.
    pub fn restore(&mut self, snapshot: Snapshot) -> Changes {
        self.cells.truncate(snapshot.height);
        self.branches.truncate(snapshot.branches);
        let mut changes = Changes::new();
        for (index, old) in self.journal.drain(snapshot.entries..).rev().filter(|entry| entry.0 < snapshot.height) {
            let new = std::mem::replace(&mut self.cells[index], old);
            changes.entry(index).or_insert(new);
        }
        changes
    }

    /// Drops the cells that were pushed since a snapshot. Their entries in the journal go too, since the cells will be
    /// reused.
    pub fn pop_to(&mut self, snapshot: Snapshot) {
        self.cells.truncate(snapshot.height);
        let later = self.journal.split_off(snapshot.entries);
        self.journal.extend(later.into_iter().filter(|entry| entry.0 < snapshot.height));
    }
}

/// `yes` where `condition` holds, and else `no`.
pub fn select(condition: Condition, yes: &Cell, no: &Cell) -> Cell {
    match (condition.0, yes, no) {
        (_, Cell::Number(yes), Cell::Number(no)) => yes.if_else(condition, *no).into(),
        (ZERO, ..) => no.clone(),
        (Value::Constant(_), ..) => yes.clone(),
        _ => ScriptClosure::select(condition, &yes.closure(), &no.closure()).into(),
    }
}
