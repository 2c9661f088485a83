use crate::nodes::prelude::*;

pub fn definition() -> NodeType {
    let outputs = [
        number_out("is_camera_ray", "1 before the first bounce."),
        number_out("is_shadow_ray", "1 on the way to a light."),
        number_out("is_diffuse_ray", "1 after a diffuse or translucent bounce."),
        number_out("is_glossy_ray", "1 after a glossy or glass bounce."),
        number_out("is_singular_ray", "1 after a perfectly smooth bounce."),
        number_out("is_reflection_ray", "1 after a reflection."),
        number_out("is_transmission_ray", "1 after passing glass or a translucent surface."),
        number_out("diffuse_depth", "The diffuse reflections so far."),
        number_out("glossy_depth", "The glossy reflections so far."),
        number_out("transmission_depth", "The transmissions so far."),
        number_out("ray_length", "The distance from the last bounce."),
        number_out("ray_depth", "The bounces so far."),
        number_out("transparent_depth", "The transparent surfaces crossed so far."),
    ];
    NodeType::new("light_path", "How the path came here.", outputs, record)
}

fn record(Node { point, viewpoint, .. }: &Node, (): ()) -> [Signal; 13] {
    let segment = point.segment;
    let (flags, counts) = segment.history.unpack();

    let values =
        [&flags[..], &counts, &[point.ray_length(viewpoint), segment.depth, segment.transparent_depth]].concat();
    std::array::from_fn(|output| Signal::Number(values[output]))
}
