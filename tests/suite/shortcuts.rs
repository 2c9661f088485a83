//! What saves time must change no picture.

use ivyray::glam::Vec3;
use ivyray::internals::{parse_scene, proven_cover};

use crate::harness::*;

const GREY_FLOOR: &str = "[[objects]]\nshape = 'plane'\nmaterial = 'floor'\n\
                          [materials.floor]\nsurface = 'paint'\nnodes.paint = { type = 'diffuse', color = 0.5 }\n";

#[test]
fn lamps_of_very_unequal_power_light_a_floor_as_the_formula_says() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut lamp = |_| {
        let [x, y, z] = [(-2.0, 2.0), (-2.0, 2.0), (0.3, 2.0)].map(|(low, high)| between(&mut rng, low, high));
        (Vec3::new(x, y, z), 10_f32.powf(between(&mut rng, -3.0, 1.0)))
    };
    let lamps: Vec<_> = (0..300).map(&mut lamp).collect();
    let table = |(place, power): &(Vec3, f32)| {
        format!("[[lights]]\ntype = 'point'\nradius = 0\nposition = {place}\npower = {power}\n")
    };
    let scene = format!("{FROM_ABOVE}{GREY_FLOOR}{}", lamps.iter().map(table).collect::<String>());
    let picture = Folder::with(scene).render("--samples 1024");

    let mut ratios = Vec::new();
    for (index, pixel) in picture.pixels.iter().enumerate() {
        let point = Vec3::new((index % 32) as f32 - 15.5, 15.5 - (index / 32) as f32, 0.0) / 16.0;
        let irradiance = lamps.iter().map(|(place, power)| power * place.z / place.distance(point).powi(3));
        ratios.push(pixel.x / (0.5 * irradiance.sum::<f32>() / (2.0 * std::f32::consts::PI).powi(2)));
    }
    assert!(ratios.iter().all(|ratio| (ratio - 1.0).abs() < 0.1));
    assert!((ratios.iter().sum::<f32>() / 1024.0 - 1.0).abs() < 0.003);
}

/// Light adds up. Twelve lamps share their shadow rays, and three each have their own.
#[test]
fn grouped_lamps_shine_in_a_glossy_floor_as_they_do_apart() {
    let floor = GREY_FLOOR.replace("'diffuse'", "'glossy', roughness = 0.3");
    let lamp = |index: usize| {
        let position = Vec3::new((index % 4) as f32 * 0.6 - 0.9, (index / 4) as f32 * 0.7 - 0.7, 1.0);
        let shape = match index % 2 {
            0 => "type = 'point'\nradius = 0.25".to_owned(),
            _ => format!("type = 'area'\nsize = 0.5\nlook_at = {}", position.with_z(0.0)),
        };
        format!("[[lights]]\n{shape}\nposition = {position}\npower = {}\n", index + 1)
    };
    let lit_by = |lamps: std::ops::Range<usize>| {
        Folder::with(format!("{FROM_ABOVE}{floor}{}", lamps.map(lamp).collect::<String>())).render("--samples 512")
    };
    let together = lit_by(0..12);
    let apart = [0..3, 3..6, 6..9, 9..12].map(lit_by);
    let sum = |pixel: usize| apart.iter().map(|picture| picture.pixels[pixel].x).sum::<f32>();
    let ratios: Vec<_> = (0..1024).map(|pixel| together.pixels[pixel].x / sum(pixel)).collect();
    assert!(ratios.iter().all(|ratio| (ratio - 1.0).abs() < 0.15));
    assert!((ratios.iter().sum::<f32>() / 1024.0 - 1.0).abs() < 0.005);
}

/// Micromaps answer for an opacity, but never for a colour.
#[test]
fn a_cut_out_is_clear_exactly_where_its_mask_is_black() {
    let ivy = "lobes = 5, angle1 = 78, l1 = 0.72, angle2 = 30, l2 = 0.5, lobe_angle = 56, lobe_scale = 0.76";
    let shapes = ["l1 = 0.6", "teeth = 14, tooth_depth = 0.05", ivy, "lobes = 5, angle1 = 78, lobe_angle = 56"];
    for shape in shapes {
        let scene = probe(&format!(
            "p = {{ type = 'mapping', vector = 'coords.uv', location = [-0.56, -0.85, 0], scale = 1.7 }}\n\
             out = {{ type = 'leaf', vector = 'p', {shape} }}\nwhite.type = 'emission'\nclear.type = 'transparent'\n\
             cut = {{ type = 'mix_shader', fac = 'out', a = 'clear', b = 'white' }}"
        ));
        let cut_out = parse_scene(scene.as_bytes(), "scene.toml".as_ref(), &["materials.probe.surface=cut"]).unwrap();
        let [clear, solid] = proven_cover(&cut_out);
        assert!(clear > 0.2 && solid > 0.0, "{shape}: {clear}, {solid}");

        let folder = Folder::with(scene);
        let mask = folder.render("--percent 1600");
        let cut = folder.render("--percent 1600 --set materials.probe.surface=cut");
        assert!(mask.mean().x > 0.05 && mask.largest_difference(&cut) < 1e-5, "{shape}");
    }
}

#[test]
fn percent_scales_both_sides_and_width_only_one() {
    let folder = Folder::with(STILL_LIFE);
    let size = |flags| {
        let picture = folder.render(flags);
        (picture.width, picture.pixels.len() / picture.width)
    };
    assert_eq!(
        [size("--percent 25"), size("--width 12"), size("--width 20 --percent 50")],
        [(12, 8), (12, 32), (10, 16)]
    );
    folder.run("render scene.toml --percent 0").refuses(&["percent"]);
}
