//! Local origins. Far from the origin, the steps of single precision are as large as a model's details.

use glam::DVec3;

/// The origin to measure from, for something of this `size` around `centre`: zero unless that loses its details.
pub fn local_origin(centre: DVec3, size: f64) -> DVec3 {
    // The distance from which a float's steps are a millimetre or more.
    const SURVEY_DISTANCE: f64 = 1e4;
    // At this many times its size, a model is only ten thousand steps across.
    const MOST_SIZES: f64 = 1e3;

    let distance = centre.abs().max_element();
    let is_far = distance > MOST_SIZES * size || distance > SURVEY_DISTANCE.max(2.0 * size);
    if is_far && distance.is_finite() { centre } else { DVec3::ZERO }
}
