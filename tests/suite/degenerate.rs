//! Scenes that make little sense render all the same. Reading a render checks that it is finite.

use ivyray::glam::Vec3;

use crate::harness::*;

#[test]
fn missing_flat_and_odd_things() {
    assert_eq!(Folder::with("").render("--width 4 --height 4").mean(), Vec3::ZERO);
    Folder::with("").run("check scene.toml").warns_once("no light");
    Folder::with("objects = [{ shape = 'cube' }]").run("check scene.toml").warns_once("no light");
    let folder = Folder::with(STILL_LIFE);
    assert_eq!(folder.render("--set objects=[]").at(3, 3), Vec3::splat(0.3));
    assert_eq!(folder.render("--set lights=[] --set world.color=0").mean(), Vec3::ZERO);
    for change in [
        "objects.1.scale=0",
        "objects.1.scale=[1,1,0]",
        "objects.1.scale=[-1,1,1]",
        "camera.up=[0,4,-1.7]",
        "camera.up=0",
        "lights.0.position=[0,0,1e-9]",
        "materials.ball.nodes.bump.distance=1e12",
    ] {
        assert!(folder.render(&format!("--samples 2 --set {change}")).mean().x > 0.05, "{change}");
    }
}

#[test]
fn zeros_and_negative_counts_in_patterns() {
    let cases = [
        ("type = 'wiggles', width = 0", 0.0),
        ("type = 'wiggles', number = -3, steps = -1", 0.0),
        ("type = 'wiggles', length = 0, curl = 0, width = 0", 0.0),
        ("type = 'veins', veins = 0, width = 0", 0.0),
        ("type = 'veins', veins = -1, width = -1", 0.0),
        ("type = 'venation', density = -1, width = 0", 0.0),
        ("type = 'leaf', l1 = 0, l2 = 0, lobes = -2, teeth = -2", 0.0),
        ("type = 'knot', scale = 0, r = 0, knots = -1", 0.0),
        ("type = 'math', operation = 'divide', a = 'coords.uv', b = 0", 0.0),
        ("type = 'math', operation = 'power', a = 0, b = 0", 1.0),
        ("type = 'map_range', value = 'coords.uv', from_min = 1, from_max = 1", 0.0),
    ];
    for (node, value) in cases {
        assert_eq!(render(probe(&format!("out = {{ {node} }}"))).mean(), Vec3::splat(value), "{node}");
    }
}

#[test]
fn a_hundred_thousand_coincident_triangles() {
    let folder = Folder::with(format!("{FROM_ABOVE}world.color = 1\nobjects = [{{ mesh = 'a.obj', up = 'z' }}]"));
    folder.write("a.obj", format!("v -9 -9 0\nv 9 -9 0\nv 0 9 0\n{}", "f 1 2 3\n".repeat(100_000)));
    assert!(folder.render("--width 8 --height 8").mean().abs_diff_eq(Vec3::splat(0.8), 1e-3));
}

/// A sunlit, tilted plane has one brightness, unless it shadows itself or rays slip through its edges.
#[test]
fn no_self_shadowing_or_leaks_at_any_scale() {
    for (size, away) in [(1e-3, 0.0), (1.0, 0.0), (1e5, 0.0), (1.0, 1000.0)] {
        let image = render(format!(
            "render = {{ width = 64, height = 64, samples = 4 }}\n\
             camera = {{ position = [{away}, 0, {size}], look_at = [{away}, 0, 0] }}\n\
             lights = [{{ type = 'sun', direction = [0, 0, -1], angle = 0, strength = 3.1415927 }}]\n\
             objects = [{{ shape = 'plane', subdivide = 6, position = [{away}, 0, 0], rotation = [30, 0, 17], scale = {size} }}]"
        ));
        let expected = Vec3::splat(0.8 * 30_f32.to_radians().cos());
        assert!(image.pixels.iter().all(|pixel| pixel.abs_diff_eq(expected, 0.002)), "{size} at {away}");
    }
}
