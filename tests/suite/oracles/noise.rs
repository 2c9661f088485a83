//! OSL's noises, one value at a time.

use ivyray::glam::DVec3;

/// Bob Jenkins' lookup3.
fn hash(keys: &[i32]) -> u32 {
    let mut s = [0xdead_beef_u32 + 4 * keys.len() as u32 + 13; 3];
    for (round, keys) in keys.chunks(3).enumerate() {
        for (line, turn) in [4, 6, 8, 16, 19, 4].into_iter().enumerate().filter(|_| round > 0) {
            let a = line % 3;
            let b = (line + 1) % 3;
            let c = (line + 2) % 3;
            s[a] = s[a].wrapping_sub(s[c]) ^ s[c].rotate_left(turn);
            s[c] = s[c].wrapping_add(s[b]);
        }
        s.iter_mut().zip(keys).for_each(|(word, key)| *word = word.wrapping_add(*key as u32));
    }
    for (line, turn) in [14, 11, 25, 16, 4, 14, 24].into_iter().enumerate() {
        let target = (line + 2) % 3;
        let source = s[(line + 1) % 3];
        s[target] = (s[target] ^ source).wrapping_sub(source.rotate_left(turn));
    }
    s[2]
}

pub fn cell(keys: &[i32]) -> f64 {
    f64::from(hash(keys)) / f64::from(u32::MAX)
}

pub fn cell_vector(keys: &[i32]) -> DVec3 {
    [0, 1, 2].map(|component| cell(&[keys, &[component]].concat())).into()
}

/// Signed Perlin noise in three or four dimensions. Each `component` reads another byte of the hashes.
pub fn perlin(point: &[f64], component: u32) -> f64 {
    let corner = |bits: usize| {
        let keys: Vec<_> =
            (0..point.len()).map(|axis| point[axis].floor() as i32 + (bits >> axis & 1) as i32).collect();
        let p: Vec<_> = point.iter().zip(&keys).map(|(x, key)| x - f64::from(*key)).collect();
        let weight: f64 = p.iter().map(|x| 1.0 - x.abs()).map(|t| t.powi(3) * (t * (6.0 * t - 15.0) + 10.0)).product();
        let h = hash(&keys) >> (8 * component) & if point.len() == 3 { 15 } else { 31 };
        let axes = match point.len() {
            3 => vec![usize::from(h >= 8), if h < 4 { 1 } else { 2 * usize::from(h != 12 && h != 14) }],
            _ => vec![usize::from(h >= 24), 1 + usize::from(h >= 16), 2 + usize::from(h >= 8)],
        };
        weight * (0..).zip(axes).map(|(bit, axis)| if h >> bit & 1 == 1 { -p[axis] } else { p[axis] }).sum::<f64>()
    };
    (0..1 << point.len()).map(corner).sum::<f64>() * if point.len() == 3 { 0.982 } else { 0.8344 }
}
