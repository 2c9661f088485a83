//! Records of up to sixteen numbers, stored one to a cache line and worked on sixteen at a time.
//!
//! Sixteen rows are a square matrix. Transposing it turns records into vectors and back, which is several times
//! cheaper than moving each number by itself.

use std::marker::PhantomData;

use fearless_simd::Simd;

use super::lanes::{Float, Mask};
use super::record::{Columns, Record};
use super::row::{LANES, Row};
use super::transpose::transposed;

/// A row that holds a `T`.
#[derive(Clone, Copy)]
pub struct Packed<T>(Row, PhantomData<T>);

impl<T: Record> Packed<T> {
    #[inline(always)]
    pub fn new(record: T) -> Self {
        Self(Row::pack(record), PhantomData)
    }

    #[inline(always)]
    pub fn get(&self) -> T {
        self.0.unpack()
    }

    #[inline(always)]
    pub fn update(&mut self, change: impl FnOnce(&mut T)) {
        let mut record = self.get();
        change(&mut record);
        record.write(&mut self.0.0);
    }

    /// Copies this record into every lane.
    #[inline(always)]
    pub fn splat<S: Simd>(&self) -> T::Over<Float<S>> {
        self.0.splat()
    }

    /// Gathers a record for each lane, and transposes them into vectors.
    #[inline(always)]
    pub fn gather<'a, S: Simd>(mut record: impl FnMut(usize) -> &'a Self) -> T::Over<Float<S>>
    where
        T: 'a,
    {
        Row::gather(|lane| &record(lane).0)
    }

    /// Gives `store` the record of each lane in `mask`.
    #[inline(always)]
    pub fn for_each_lane<S: Simd>(records: T::Over<Float<S>>, mask: Mask<S>, mut store: impl FnMut(usize, Self)) {
        if mask.any() {
            let rows = Row::transpose(records);
            for lane in mask.lanes() {
                store(lane, Self(rows[lane], PhantomData));
            }
        }
    }
}

/// The methods of [`Packed`], for rows whose record type only their user knows.
impl Row {
    #[inline(always)]
    pub fn pack<T: Columns<f32>>(record: T) -> Self {
        let mut row = Self::ZERO;
        record.write(&mut row.0);
        row
    }

    #[inline(always)]
    pub fn unpack<T: Columns<f32>>(&self) -> T {
        T::read(&self.0)
    }

    /// Copies this row's record into every lane.
    #[inline(always)]
    pub fn splat<S: Simd, T: Columns<Float<S>>>(&self) -> T {
        let mut columns = [Float::from(0.0); LANES];
        for (column, &value) in columns.iter_mut().zip(&self.0) {
            *column = value.into();
        }
        T::read(&columns)
    }

    /// Gathers a row for each lane, and transposes them into vectors.
    #[inline(always)]
    pub fn gather<'a, S: Simd, T: Columns<Float<S>>>(mut row: impl FnMut(usize) -> &'a Self) -> T {
        let mut rows = [Float::from(0.0); LANES];
        for (lane, slot) in rows.iter_mut().enumerate() {
            *slot = row(lane).into();
        }
        T::read(&transposed(rows))
    }

    /// The reverse of [`Row::gather`].
    #[inline(always)]
    pub fn transpose<S: Simd, T: Columns<Float<S>>>(records: T) -> [Self; LANES] {
        let mut columns = [Float::from(0.0); LANES];
        let mut rows = [Self::ZERO; LANES];
        records.write(&mut columns);
        for (row, values) in rows.iter_mut().zip(&transposed(columns)) {
            *row = values.row();
        }
        rows
    }

    /// Appends the records of the lanes in `mask`.
    #[inline(always)]
    pub fn append<S: Simd, T: Columns<Float<S>>>(list: &mut Vec<Self>, records: T, mask: Mask<S>) {
        if mask.any() {
            let rows = Self::transpose(records);
            list.reserve(LANES);
            for lane in mask.lanes() {
                list.push(rows[lane]);
            }
        }
    }
}
