//! One control of the page: its value, the span of its slider, and what it changes.

use serde::Serialize;

use super::edits::{KeyPath, Layout};
use crate::scene::NodeInput;
use crate::schema::{Key, KeyKind, RampStop, Setting, Settings};

/// The spans of sliders whose keys allow far more than anyone wants.
const SPANS: [(&str, [f64; 2]); 12] = [
    ("rotation", [-180.0, 180.0]),
    ("sun_azimuth", [-180.0, 180.0]),
    ("angle1", [0.0, 180.0]),
    ("angle2", [0.0, 180.0]),
    ("lobe_angle", [0.0, 120.0]),
    ("lobes", [1.0, 9.0]),
    ("teeth", [0.0, 40.0]),
    ("tooth_lean", [-1.0, 1.0]),
    ("veins", [0.0, 20.0]),
    ("seed", [0.0, 100.0]),
    ("detail", [0.0, 8.0]),
    ("exposure", [-4.0, 4.0]),
];

/// The widest range of a key that is a slider's span as it is.
const WIDEST_SPAN: f64 = 360.0;

/// Inputs that do nothing while another of their node is at most some number.
const SWITCHES: [(&str, &str, f64); 4] = [
    ("tooth_depth", "teeth", 0.0),
    ("tooth_lean", "teeth", 0.0),
    ("lobe_angle", "lobes", 1.0),
    ("lobe_scale", "lobes", 1.0),
];

#[derive(Clone, Serialize)]
pub struct Control {
    /// The keys that lead to the value, as the file spells them.
    pub path: KeyPath,
    /// The name of the control's node, if it has one.
    pub group: String,
    name: &'static str,
    help: &'static str,
    kind: &'static str,
    pub value: Vec<f64>,
    pub range: [f64; 2],
    /// The part of the range that a slider covers, unless that is to follow the value.
    span: Option<[f64; 2]>,
    #[serde(skip)]
    pub layout: Layout,
    /// The inputs of nodes that the control sets, if it can do so without the scene being loaded again.
    #[serde(skip)]
    pub inputs: Vec<NodeInput>,
}

impl Control {
    /// The control for a `key` with this `value`, if that is made of numbers.
    pub fn new(key: &Key, value: &Setting, path: KeyPath) -> Option<Self> {
        // Convert by way of text, so that 0.8 does not become 0.800000011920929.
        let short = |number: f32| number.to_string().parse().unwrap_or_default();
        let stop = |stop: &RampStop| [stop.position, stop.color.x, stop.color.y, stop.color.z, stop.color.w].map(short);
        let (value, layout, kind) = match (value, &key.kind) {
            (Setting::Number(number), KeyKind::Number | KeyKind::Whole) => {
                (vec![*number], Layout::Plain, key.kind.name())
            }
            (Setting::Triple(triple), KeyKind::Color | KeyKind::Vector) => {
                (triple.to_array().into(), Layout::Plain, key.kind.name())
            }
            (Setting::Stops(stops), _) => (stops.iter().flat_map(stop).collect(), Layout::Stops, "ramp"),
            (Setting::Points(points), _) => {
                (points.iter().flat_map(|point| point.to_array()).collect(), Layout::Points, "points")
            }
            _ => return None,
        };

        let Key { name, help, least, most, .. } = *key;
        let known = SPANS.iter().find(|(own, _)| *own == name).map(|&(_, span)| span);
        let in_degrees = help.contains("degrees").then_some([least.max(-180.0), most.min(180.0)]);
        let span = known.or((most - least <= WIDEST_SPAN).then_some([least, most])).or(in_degrees);
        Some(Self {
            path,
            group: String::new(),
            name,
            help,
            kind,
            value,
            range: [least, most],
            span,
            layout,
            inputs: Vec::new(),
        })
    }

    /// Whether another of its table's `settings` leaves the control nothing to do.
    pub fn is_switched_off(&self, settings: &Settings) -> bool {
        let is_at_most =
            |other, limit: f64| matches!(settings.get(other), Some(&Setting::Number(number)) if number <= limit);
        let has_roots = matches!(settings.get("roots"), Some(Setting::Points(_)));
        let is_coarse = matches!(settings.get("smooth"), Some(Setting::Flag(false)));
        SWITCHES.iter().any(|&(name, other, limit)| name == self.name && is_at_most(other, limit))
            || (self.name == "root_count" && has_roots)
            || (self.name == "rootlets" && is_coarse)
    }
}
