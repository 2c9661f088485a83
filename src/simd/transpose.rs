//! Swaps the rows and columns of sixteen vectors.

use fearless_simd::Simd;

use super::lanes::Float;
use super::row::{LANES, Row};

/// Transposes a 16 × 16 matrix. The optimiser drops the work for any column that is never read.
#[inline(always)]
pub fn transposed<S: Simd>(rows: [Float<S>; LANES]) -> [Float<S>; LANES] {
    #[cfg(target_arch = "x86_64")]
    if let fearless_simd::Level::Avx2(avx2) = super::level::token::<S>().level() {
        return by_quarters(avx2, rows);
    }
    shuffle(shuffle(shuffle(shuffle(rows))))
}

/// A perfect shuffle rotates the eight bits of an element's index by one, so four of them swap row and column.
#[inline(always)]
fn shuffle<S: Simd>(rows: [Float<S>; LANES]) -> [Float<S>; LANES] {
    let mut shuffled = rows;
    for i in 0..LANES / 2 {
        (shuffled[2 * i], shuffled[2 * i + 1]) = rows[i].interleave(rows[i + LANES / 2]);
    }
    shuffled
}

/// Transposes in four quarters: AVX2 has registers for only one, and shuffles across the halves of a register are slow.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn by_quarters<S: Simd>(avx2: fearless_simd::Avx2, rows: [Float<S>; LANES]) -> [Float<S>; LANES] {
    use std::arch::x86_64::*;

    use fearless_simd::prelude::*;
    use fearless_simd::{Avx2, f32x8};

    type Quarter = [[f32; 8]; 8];
    fearless_simd::kernel!(
        #[inline(always)]
        fn transpose(avx2: Avx2, quarter: Quarter) -> Quarter {
            let mut rows = [_mm256_setzero_ps(); 8];
            for (row, values) in rows.iter_mut().zip(quarter) {
                *row = f32x8::load_array(avx2, values).into();
            }

            // Bring the four-by-four blocks into place, and transpose each within its half of a register.
            let mut columns = quarter;
            for half in 0..2 {
                let mut blocks = [rows[0]; 4];
                for (index, block) in blocks.iter_mut().enumerate() {
                    *block = match half {
                        0 => _mm256_permute2f128_ps::<0x20>(rows[index], rows[index + 4]),
                        _ => _mm256_permute2f128_ps::<0x31>(rows[index], rows[index + 4]),
                    };
                }
                for _ in 0..2 {
                    let [a, b, c, d] = blocks;
                    blocks = [
                        _mm256_unpacklo_ps(a, c),
                        _mm256_unpackhi_ps(a, c),
                        _mm256_unpacklo_ps(b, d),
                        _mm256_unpackhi_ps(b, d),
                    ];
                }
                for (index, block) in blocks.into_iter().enumerate() {
                    columns[4 * half + index] = f32x8::simd_from(avx2, block).to_array();
                }
            }
            columns
        }
    );

    /// Transposes the quarter that starts at this row and column into `result`.
    #[inline(always)]
    fn place<S: Simd>(avx2: Avx2, rows: &[Float<S>; LANES], [top, left]: [usize; 2], result: &mut [Row; LANES]) {
        let mut quarter = [[0.0; 8]; 8];
        for (values, row) in quarter.iter_mut().zip(&rows[top..]) {
            values.copy_from_slice(&row.row().0[left..left + 8]);
        }
        for (row, values) in result[left..].iter_mut().zip(&transpose(avx2, quarter)) {
            row.0[top..top + 8].copy_from_slice(values);
        }
    }

    let mut result = [Row::ZERO; LANES];
    place(avx2, &rows, [0, 0], &mut result);
    place(avx2, &rows, [8, 0], &mut result);
    place(avx2, &rows, [0, 8], &mut result);
    place(avx2, &rows, [8, 8], &mut result);

    let mut columns = rows;
    for (column, row) in columns.iter_mut().zip(&result) {
        *column = row.into();
    }
    columns
}
