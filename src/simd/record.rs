//! Records of up to sixteen numbers, stored one to a cache line and worked on sixteen at a time.
//!
//! Sixteen rows are a square matrix. Transposing it turns records into vectors and back, which is several times
//! cheaper than moving each number by itself.

use super::{Float, LANES, Mask, Real, Simd, Triple};

/// One packed record, or one number for each of sixteen lanes.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub struct Row(pub [f32; LANES]);

impl Row {
    pub const ZERO: Self = Self([0.0; LANES]);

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

    #[inline(always)]
    pub fn update<T: Columns<f32>>(&mut self, change: impl FnOnce(T) -> T) {
        change(self.unpack()).write(&mut self.0);
    }

    /// This record in every lane.
    #[inline(always)]
    pub fn splat<S: Simd, T: Columns<Float<S>>>(&self) -> T {
        let mut columns = [Float::from(0.0); LANES];
        for (column, &value) in columns.iter_mut().zip(&self.0) {
            *column = value.into();
        }
        T::read(&columns)
    }

    /// Each lane's own record.
    #[inline(always)]
    pub fn gather<'a, S: Simd, T: Columns<Float<S>>>(mut row: impl FnMut(usize) -> &'a Self) -> T {
        let mut rows = [Float::from(0.0); LANES];
        for (lane, slot) in rows.iter_mut().enumerate() {
            *slot = row(lane).into();
        }
        T::read(&transpose(rows))
    }

    /// The reverse of [`Row::gather`].
    #[inline(always)]
    pub fn scatter<S: Simd, T: Columns<Float<S>>>(records: T) -> [Self; LANES] {
        let mut columns = [Float::from(0.0); LANES];
        let mut rows = [Self::ZERO; LANES];
        records.write(&mut columns);
        for (row, values) in rows.iter_mut().zip(&transpose(columns)) {
            *row = values.row();
        }
        rows
    }

    /// Appends the records of the lanes in `mask`.
    #[inline(always)]
    pub fn append<S: Simd, T: Columns<Float<S>>>(list: &mut Vec<Self>, records: T, mask: Mask<S>) {
        if mask.any() {
            let rows = Self::scatter(records);
            list.reserve(LANES);
            for lane in mask.lanes() {
                list.push(rows[lane]);
            }
        }
    }
}

#[inline(always)]
fn transpose<S: Simd>(rows: [Float<S>; LANES]) -> [Float<S>; LANES] {
    shuffle(shuffle(shuffle(shuffle(rows))))
}

/// A perfect shuffle rotates the eight bits of an element's index by one, so four of them swap row and column.
#[inline(always)]
fn shuffle<S: Simd>(rows: [Float<S>; LANES]) -> [Float<S>; LANES] {
    let mut shuffled = rows;
    for i in 0..LANES / 2 {
        (shuffled[2 * i], shuffled[2 * i + 1]) = rows[i].zip(rows[i + LANES / 2]);
    }
    shuffled
}

/// Something made of `COUNT` numbers of type `F`.
pub trait Columns<F>: Copy {
    const COUNT: usize;
    fn read(columns: &[F]) -> Self;
    fn write(self, columns: &mut [F]);
}

impl<F: Real> Columns<F> for F {
    const COUNT: usize = 1;

    #[inline(always)]
    fn read(columns: &[F]) -> Self {
        columns[0]
    }

    #[inline(always)]
    fn write(self, columns: &mut [F]) {
        columns[0] = self;
    }
}

impl<F: Real> Columns<F> for Triple<F> {
    const COUNT: usize = 3;

    #[inline(always)]
    fn read(columns: &[F]) -> Self {
        Self { x: columns[0], y: columns[1], z: columns[2] }
    }

    #[inline(always)]
    fn write(self, columns: &mut [F]) {
        columns[..3].copy_from_slice(&self.to_array());
    }
}

impl<F: Real, T: Columns<F>, const N: usize> Columns<F> for [T; N] {
    const COUNT: usize = N * T::COUNT;

    #[inline(always)]
    fn read(columns: &[F]) -> Self {
        let mut items = [T::read(columns); N];
        for (index, item) in items.iter_mut().enumerate() {
            *item = T::read(&columns[index * T::COUNT..]);
        }
        items
    }

    #[inline(always)]
    fn write(self, columns: &mut [F]) {
        for (index, item) in self.iter().enumerate() {
            item.write(&mut columns[index * T::COUNT..]);
        }
    }
}

impl<F: Real, A: Columns<F>, B: Columns<F>> Columns<F> for (A, B) {
    const COUNT: usize = A::COUNT + B::COUNT;

    #[inline(always)]
    fn read(columns: &[F]) -> Self {
        (A::read(columns), B::read(&columns[A::COUNT..]))
    }

    #[inline(always)]
    fn write(self, columns: &mut [F]) {
        self.0.write(columns);
        self.1.write(&mut columns[A::COUNT..]);
    }
}

impl<F: Real> Columns<F> for () {
    const COUNT: usize = 0;

    #[inline(always)]
    fn read(_: &[F]) {}

    #[inline(always)]
    fn write(self, _: &mut [F]) {}
}

/// Declares a struct that is generic over its number type `F`, and lays its fields out as [`Columns`].
macro_rules! record {
    ($(#[$meta:meta])* $vis:vis struct $name:ident { $($(#[$doc:meta])* $field:ident: $type:ty,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        $vis struct $name<F = f32> { $($(#[$doc])* pub $field: $type,)* }

        #[allow(unused_assignments)]
        impl<F: $crate::simd::Real> $crate::simd::Columns<F> for $name<F> {
            const COUNT: usize = 0 $(+ <$type as $crate::simd::Columns<F>>::COUNT)*;

            #[inline(always)]
            fn read(mut columns: &[F]) -> Self {
                $(
                    let $field = <$type as $crate::simd::Columns<F>>::read(columns);
                    columns = &columns[<$type as $crate::simd::Columns<F>>::COUNT..];
                )*
                Self { $($field),* }
            }

            #[inline(always)]
            fn write(self, mut columns: &mut [F]) {
                $(
                    $crate::simd::Columns::<F>::write(self.$field, columns);
                    columns = &mut columns[<$type as $crate::simd::Columns<F>>::COUNT..];
                )*
            }
        }
    };
}
pub(crate) use record;
