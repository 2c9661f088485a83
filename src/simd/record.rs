//! Records: structs of numbers that are declared once, and serve for one point, for sixteen, or on the tape.

use fearless_simd::Simd;

use super::lanes::{Float, Uint};
use super::real::Real;
use super::triple::Triple;

/// A struct of plain numbers that [`record!`] has declared.
pub trait Record: Columns<f32> {
    /// This record's struct over another type of number.
    type Over<F: Real>: Columns<F>;
}

/// A field that holds an integer in the bits of a float, so that it can be moved with the rest of its record.
#[derive(Clone, Copy)]
pub struct Integer<F = f32>(F);

impl Integer {
    #[inline(always)]
    pub const fn new(value: u32) -> Self {
        Self(f32::from_bits(value))
    }

    #[inline(always)]
    pub fn get(self) -> u32 {
        self.0.to_bits()
    }
}

impl<S: Simd> Integer<Float<S>> {
    #[inline(always)]
    pub fn get(self) -> Uint<S> {
        self.0.bits()
    }
}

impl<S: Simd> From<Uint<S>> for Integer<Float<S>> {
    #[inline(always)]
    fn from(value: Uint<S>) -> Self {
        Self(value.as_float())
    }
}

/// A value that is made of `COUNT` numbers of type `F`.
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

impl<F: Real> Columns<F> for Integer<F> {
    const COUNT: usize = 1;

    #[inline(always)]
    fn read(columns: &[F]) -> Self {
        Self(columns[0])
    }

    #[inline(always)]
    fn write(self, columns: &mut [F]) {
        columns[0] = self.0;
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
        #[derive(Clone, Copy)]
        #[repr(C)]
        $vis struct $name<F = f32> { $($(#[$doc])* pub $field: $type,)* }

        impl $crate::simd::Record for $name {
            type Over<F: $crate::simd::Real> = $name<F>;
        }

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
