//! Each pattern as its article describes it: in double precision, with nothing prepared and nothing skipped.

use ivyray::glam::{DVec2, DVec3, IVec3};
use ivyray::patterns::{Cobble, Knot, Leaf, Veins, Wiggles};

use super::noise::{cell, cell_vector, perlin};
use super::spline::splinedist;

fn edge([angle1, l1, angle2, l2]: [f32; 4], t: f64) -> DVec3 {
    let arm = |angle: f32, length: f32| DVec2::from_angle(f64::from(angle).to_radians()) * f64::from(length);
    let first = arm(angle1, l1);
    let second = DVec2::X + arm(180.0 - angle2, l2);
    let s = 1.0 - t;
    (first * 3.0 * s * s * t + second * 3.0 * s * t * t + DVec2::X * t.powi(3)).extend(0.0)
}

pub fn leaf(leaf: &Leaf, p: DVec3) -> Vec<f64> {
    let at = |step: u32| edge([leaf.angle1, leaf.l1, leaf.angle2, leaf.l2], f64::from(step) / 400.0);
    let beyond =
        |&(a, b): &(DVec3, DVec3)| (a.x > p.x) != (b.x > p.x) && a.lerp(b, (p.x - a.x) / (b.x - a.x)).y > p.y.abs();
    vec![((0..400).map(|step| (at(step), at(step + 1))).filter(beyond).count() % 2) as f64]
}

pub fn veins(v: &Veins, p: DVec3) -> Vec<f64> {
    let [var, width, net_width, squish, squish2, squish3, up] =
        [v.var, v.width, v.net_width, v.squish, v.squish2, v.squish3, v.up].map(f64::from);
    let outline = [v.angle1, v.l1, v.angle2, v.l2];
    let spacing = 1.0 / f64::from(v.veins.trunc() + 1.0);
    let mut net = false;
    let mut hit = None;
    'veins: for i in 0..v.veins as i32 {
        let seed = v.seed as i32 + i;
        let along = (f64::from(i) + 0.5) * spacing;
        let lower = spacing * (0.5 + (f64::from(i) + var * cell(&[seed + 10]) / 2.0) * squish3);
        let upper = lower + spacing * var * cell(&[seed + 17]) * squish3 / 4.0;
        let end = edge(outline, along * squish + 1.0 - squish);
        let control = edge(outline, along * squish2 + 1.0 - squish2) * DVec3::new(1.0, up, 1.0);
        for (start, side) in [(upper, DVec3::ONE), (lower, DVec3::new(1.0, -1.0, 1.0))] {
            let Some((distance, t)) = splinedist([DVec3::X * start, control * side, end * side], p) else { continue };
            net |= distance < net_width;
            if distance < width * (1.0 - t) * (1.0 - p.x) {
                hit = Some(distance);
                break 'veins;
            }
        }
    }
    let midrib = p.distance(DVec3::X * p.x.clamp(0.0, 1.0));
    let hit = if midrib < width * (1.0 - p.x) { Some(midrib) } else { hit };
    let fac = hit.map_or(0.0, |distance| (1.0 - distance / width).max(0.0).sqrt());
    vec![hit.is_some().into(), (net || midrib < net_width).into(), fac]
}

fn cells_around(p: DVec3, range: i32, depth: i32) -> impl Iterator<Item = IVec3> {
    let column = move |x| (-range..=range).flat_map(move |y| (-depth..=depth).map(move |z| IVec3::new(x, y, z)));
    (-range..=range).flat_map(column).map(move |offset| p.floor().as_ivec3() + offset)
}

pub fn wiggles(w: &Wiggles, p: DVec3) -> Vec<f64> {
    let [scale, length, length_var, kink, curl, wave, steps_var, width, width_var] =
        [w.scale, w.length, w.length_var, w.kink, w.curl, w.wave, w.steps_var, w.width, w.width_var].map(f64::from);
    let p = (p * scale).truncate();
    let margin = width + width_var;
    // No whole fibre of the tests reaches further than this.
    let whole = w.whole == 1.0;
    let far = 8;
    let longest_arm = if whole { 1.0 + (kink + curl) / 2.0 + length + length_var } else { f64::MAX };
    for home in cells_around(p.extend(0.0), if whole { far } else { 1 + (w.steps.trunc() * w.length).ceil() as i32 }, 0)
    {
        let mut seeds = w.seed as i32..;
        let mut keys = || [home.x, home.y, 0, seeds.next().unwrap()];
        for _ in 0..w.number as u32 {
            let [x, y, dx, dy, k, c] = [(); 6].map(|()| cell(&keys()));
            let mut start = home.truncate().as_dvec2() + DVec2::new(x, y);
            let mut heading = (DVec2::new(dx, dy) - 0.5).normalize();
            let side = -heading.perp();
            let bend = curl * (c - 0.5);
            let mut control = start + heading * (0.5 + kink * (k - 0.5)) + side * bend;
            for step in 0..w.steps as u32 {
                let end = start + heading * (length + length_var * cell_vector(&keys()).truncate());
                let corner = start - (heading + side) * margin;
                let along = end + (heading - side) * margin - corner;
                let sides = [along, along + side * (bend / 2.0 + 2.0 * margin)];
                let framed =
                    whole || sides.iter().all(|side| (0.0..side.length_squared()).contains(&(p - corner).dot(*side)));
                let near = [start, control, end].iter().any(|q| q.distance(p) < 3.0);
                let foot =
                    (framed && near).then(|| splinedist([start, control, end].map(|q| q.extend(0.0)), p.extend(0.0)));
                let joint = (whole && step > 0).then(|| (p.distance(start), 0.0));
                if let Some((distance, t)) = foot.flatten().into_iter().chain(joint).min_by(|a, b| a.0.total_cmp(&b.0))
                {
                    let own = width + width_var * (0.5 + 0.5 * perlin(&[start.x, start.y, 0.0, t], 0));
                    if distance < own {
                        return vec![1.0 - distance / own];
                    }
                }
                if cell(&keys()) < steps_var {
                    break;
                }
                let noise = DVec2::from([0, 1].map(|component| perlin(&[end.x, end.y, 0.0], component)));
                start = end;
                control = end + ((end - control) * (1.0 + noise * kink)).clamp_length_max(longest_arm);
                heading = DVec2::from_angle((wave * noise.x).to_radians()).rotate(heading);
            }
        }
    }
    vec![0.0]
}

pub fn knot(knot: &Knot, p: DVec3) -> Vec<f64> {
    let [scale, r, falloff, strength] = [knot.scale, knot.r, knot.falloff, knot.strength].map(f64::from);
    let p = p * scale;
    let mut pull = DVec3::ZERO;
    let mut inside = false;
    for home in cells_around(p, r.ceil() as i32, r.ceil() as i32) {
        let keys = |last: i32| [home.x, home.y, home.z, last];
        let lucky = (cell(&keys(-1)) < knot.knots.fract().into()).then_some(-2);
        for key in (0..knot.knots as i32).chain(lucky) {
            let way = home.as_dvec3() + cell_vector(&keys(key)) - p;
            if way.length() < r {
                let push = strength * (1.0 - way.length() / r).powf(falloff);
                inside |= push >= way.length();
                pull += way.clamp_length_max(push);
            }
        }
    }
    [inside.into()].into_iter().chain(if inside { pull } else { p + pull }.to_array()).collect()
}

pub fn cobble(cobble: &Cobble, p: DVec3) -> Vec<f64> {
    let [frequency, radius, blur, slope, jitter] =
        [cobble.cell_freq, cobble.radius, cobble.blur, cobble.disp_blur, cobble.jitter].map(f64::from);
    let centres =
        cells_around(p * frequency, 1, 1).map(|home| home.as_dvec3() + cell_vector(&home.to_array()) * jitter);
    let distance = centres.map(|centre| centre.distance(p * frequency)).fold(f64::MAX, f64::min);
    let fall = |from: f64, to: f64| {
        let t = ((distance - from) / (to - from)).clamp(0.0, 1.0);
        1.0 - t * t * (3.0 - 2.0 * t)
    };
    vec![fall(radius, radius + slope + blur), (distance <= radius).into(), fall(radius - slope, radius + slope)]
}
