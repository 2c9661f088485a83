//! Image files as cameras, scanners and editors really write them.

use exr::prelude::{AnyChannel, AnyChannels, FlatSamples, WritableImage};
use image::{Rgb, RgbImage};
use ivyray::glam::Vec3;

use crate::harness::*;

fn showing(name: &str) -> Folder {
    Folder::with(probe(&format!("out = {{ type = 'image', file = '{name}', interpolation = 'closest' }}")))
}

#[test]
fn a_jpeg_is_read_while_its_picture_is_whole() {
    let folder = showing("a.jpg");
    RgbImage::from_fn(64, 64, |x, y| Rgb([(x * y) as u8, 4 * x as u8, 9])).save(folder.path("a.jpg")).unwrap();
    let whole = folder.read("a.jpg");
    let clean = folder.render("");

    for bytes in
        [[&whole[..], &[7; 5000]].concat(), [&whole[..], &whole[..300]].concat(), whole[..whole.len() - 2].into()]
    {
        folder.write("a.jpg", bytes);
        assert!(folder.render("") == clean);
    }
    for end in [&[][..], b"\xff\xd9"] {
        folder.write("a.jpg", [&whole[..whole.len() * 2 / 3], end].concat());
        folder.run("check scene.toml").refuses(&["a.jpg"]);
    }
}

#[test]
fn a_radiance_file_may_run_any_way() {
    // The picture is bright at its top right.
    for (resolution, bright) in
        [("-Y 2 +X 2", 1), ("+Y 2 +X 2", 3), ("-Y 2 -X 2", 0), ("+X 2 -Y 2", 2), ("-X 2 +Y 2", 1)]
    {
        let folder = showing("a.hdr");
        let pixels = [0, 1, 2, 3].map(|index| if index == bright { [128, 128, 128, 129] } else { [0; 4] });
        folder.write("a.hdr", [format!("#?RGBE\n\n{resolution}\n").as_bytes(), pixels.as_flattened()].concat());
        let image = folder.render("");
        assert!(image.at(24, 8).x > 0.99 && image.mean().x < 0.26, "{resolution}");
    }
}

#[test]
fn exr_channels_are_found_under_their_other_names() {
    let cases: [(&[&str], [f32; 3]); 4] = [
        (&["Y"], [1.0; 3]),
        (&["r", "g", "b"], [1.0, 2.0, 3.0]),
        (&["Red", "Green", "Blue"], [1.0, 2.0, 3.0]),
        (&["layer.R", "layer.G", "layer.B"], [1.0, 2.0, 3.0]),
    ];
    for (names, expected) in cases {
        let folder = showing("a.exr");
        let channels = (1..).zip(names).map(|(k, &name)| AnyChannel::new(name, FlatSamples::F32(vec![k as f32; 4])));
        let image = exr::image::Image::from_channels((2, 2), AnyChannels::sort(channels.collect()));
        image.write().to_file(folder.path("a.exr")).unwrap();
        assert_eq!(folder.render("").mean(), Vec3::from(expected), "{names:?}");
    }
}

#[test]
fn other_formats_give_the_same_colour() {
    for name in ["a.tif", "a.webp", "a.gif", "a.ppm", "a.qoi", "a.bmp"] {
        let folder = showing(name);
        RgbImage::from_pixel(4, 4, Rgb([255, 128, 0])).save(folder.path(name)).unwrap();
        assert!(folder.render("").mean().abs_diff_eq(Vec3::new(1.0, 0.2159, 0.0), 0.002), "{name}");
    }
}

#[test]
fn what_is_written_is_tagged() {
    let folder = Folder::with(STILL_LIFE);
    for (name, tag) in [("a.exr", &b"chromaticities"[..]), ("a.png", b"sRGB"), ("a.jpg", b"ICC_PROFILE")] {
        folder.run(&format!("render scene.toml --samples 1 -o {name}")).succeeds();
        assert!(folder.read(name).windows(tag.len()).any(|bytes| bytes == tag), "{name}");
    }
}
