//! Bob Jenkins' lookup3, and the cell noise that OSL makes of it.

use crate::simd::{Float, Float3, Real, Simd, Triple, Uint, dispatch};

type State<S> = [Uint<S>; 3];

/// One line of lookup3's mix, which leaves the state rotated for the next.
#[inline(always)]
fn stir<S: Simd>([a, b, c]: State<S>, turn: u32) -> State<S> {
    Float::<S>::formula(
        #[inline(always)]
        move || [b, c + b, (a - c) ^ c.rotate_left(turn)],
    )
}

/// One line of lookup3's final mix, which leaves the state rotated for the next.
#[inline(always)]
fn fold<S: Simd>([a, b, c]: State<S>, turn: u32) -> State<S> {
    Float::<S>::formula(
        #[inline(always)]
        move || [b, (c ^ b) - b.rotate_left(turn), a],
    )
}

#[inline(always)]
pub(super) fn finish<S: Simd>(state: State<S>) -> State<S> {
    let [b, c, a] = fold(fold(fold(fold(fold(fold(fold(state, 14), 11), 25), 16), 4), 14), 24);
    [a, b, c]
}

/// Three words of hash for any number of keys; the last is the usual result.
#[inline(always)]
pub fn digest<S: Simd>(keys: &[Uint<S>]) -> State<S> {
    let mut state = [Uint::from(0xdead_beef + 4 * keys.len() as u32 + 13); 3];
    for (index, &key) in keys.iter().enumerate() {
        if index > 0 && index % 3 == 0 {
            state = stir(stir(stir(stir(stir(stir(state, 4), 6), 8), 16), 19), 4);
        }
        state[index % 3] = state[index % 3] + key;
    }
    finish(state)
}

#[inline(always)]
pub fn hash<S: Simd, const N: usize>(keys: [Uint<S>; N]) -> Uint<S> {
    digest(&keys)[2]
}

/// A number in 0..=1 for each lattice point.
#[inline(always)]
pub fn cell<S: Simd, const N: usize>(keys: [Uint<S>; N]) -> Float<S> {
    hash(keys).to_unit()
}

/// Three numbers for each lattice point: the component's index is one more key.
#[inline(always)]
pub fn cell_vector<S: Simd, const N: usize>(keys: [Uint<S>; N]) -> Float3<S> {
    let mut longer = [Uint::from(0); 5];
    let mut values = [Float::from(0.0); 3];
    longer[..N].copy_from_slice(&keys);
    for (component, value) in values.iter_mut().enumerate() {
        longer[N] = Uint::from(component as u32);
        *value = digest(&longer[..=N])[2].to_unit();
    }
    Triple::new(values[0], values[1], values[2])
}

/// OSL's `cellnoise(k)`.
pub fn cell_noise(k: u32) -> f32 {
    #[inline(always)]
    fn first_lane<S: Simd>(_: S, k: u32) -> f32 {
        cell([Uint::<S>::from(k)]).lane(0)
    }
    dispatch!(simd => first_lane(simd, k))
}

/// The mixer of SplitMix64 (Steele, Lea and Flood 2014), for the number with this index.
pub fn split_mix(index: u64) -> u64 {
    let bits = index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb)
}

/// The uniform number in 0..1 with this index, by which scatters and ivy are placed. It is the same on every machine.
pub fn random_unit(index: u64) -> f32 {
    (split_mix(index) >> 40) as f32 / (1 << 24) as f32
}
