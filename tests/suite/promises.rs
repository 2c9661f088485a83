//! What the additions to the articles' patterns promise.

use std::collections::BTreeSet;

use ivyray::glam::{Vec2, Vec3};
use ivyray::patterns::*;

use crate::harness::*;

/// `count` × `count` points over a square.
fn grid(low: Vec2, side: f32, count: u32) -> Vec<Vec3> {
    let cell = |k: u32| Vec2::new((k % count) as f32, (k / count) as f32) + 0.5;
    (0..count * count).map(|k| (low + cell(k) * side / count as f32).extend(0.0)).collect()
}

/// The separate runs of `true`.
fn runs(flags: impl IntoIterator<Item = bool>) -> Vec<usize> {
    let flags: Vec<_> = flags.into_iter().collect();
    flags.split(|flag| !flag).map(<[_]>::len).filter(|&length| length > 0).collect()
}

/// Points that follow the default leaf's upper edge, `depth` inside it.
fn inside_the_edge(depth: f32) -> Vec<Vec3> {
    let arm = Vec2::from_angle(70_f32.to_radians());
    let at = |t: f32| (arm * (1.0 - t) + Vec2::new(1.0 - arm.x, arm.y) * t) * 3.0 * t * (1.0 - t) + Vec2::X * t.powi(3);
    let inset = |t: f32| at(t) - (at(t + 1e-3) - at(t - 1e-3)).normalize().perp() * depth;
    (10..1990).map(|step| inset(step as f32 / 2000.0).extend(0.0)).collect()
}

#[test]
fn teeth_have_their_count_depth_and_lean() {
    let mut leaf = Leaf::default();
    for teeth in [1, 7, 20] {
        leaf.teeth = teeth as f32;
        let notches = |depth| runs(leaf.sample(&inside_the_edge(depth)).into_iter().map(|inside| !inside)).len();
        assert_eq!([0.01, 0.027, 0.033].map(notches), [teeth + 1, teeth + 1, 0]);
    }
    leaf.teeth = 1.0;
    let deepest = [-0.8, 0.0, 0.8].map(|lean| {
        leaf.tooth_lean = lean;
        leaf.sample(&inside_the_edge(0.027)).iter().position(|inside| !inside).unwrap()
    });
    assert!(deepest[0] > deepest[1] && deepest[1] > deepest[2], "{deepest:?}");
}

fn circle(radius: f32) -> Vec<Vec3> {
    (0..3600).map(|step| rotate_z(Vec3::NEG_X * radius, step as f32 / 10.0)).collect()
}

#[test]
fn each_lobe_has_a_midrib() {
    for lobes in [2, 3, 5, 6] {
        let mut leaf = Leaf::default();
        let mut veins = Veins::default();
        leaf.lobes = lobes as f32;
        leaf.lobe_scale = 0.95;
        leaf.angle1 = 20.0;
        leaf.angle2 = 10.0;
        veins.lobes = lobes as f32;
        veins.lobe_scale = 0.95;
        veins.veins = 0.0;
        let inside = leaf.sample(&circle(0.7));
        let ribs = veins.sample(&circle(0.7));
        assert_eq!(runs(inside.clone()).len(), lobes);
        assert_eq!(runs(ribs.iter().map(|found| found.vein == 1.0)).len(), lobes);
        assert!(ribs.iter().zip(inside).all(|(found, inside)| inside || found.vein == 0.0));
    }
}

#[test]
fn taper_sets_the_width_along_a_vein() {
    let across: Vec<_> = (-1000..1000).map(|step| Vec3::new(0.5, step as f32 * 1e-4, 0.0)).collect();
    for (taper, half_width) in [(0.0, 500), (1.0, 250), (2.0, 125)] {
        let mut veins = Veins::default();
        veins.veins = 0.0;
        veins.taper = taper;
        let width = veins.sample(&across).iter().filter(|found| found.vein == 1.0).count();
        assert!(width.abs_diff(2 * half_width) <= 2, "{taper}: {width}");
    }
}

#[test]
fn grown_veins_are_connected_inside_the_outline_and_fill_it() {
    let mut lobed = Leaf::default();
    lobed.lobes = 5.0;
    lobed.angle1 = 50.0;
    lobed.angle2 = 25.0;
    lobed.l2 = 0.5;
    lobed.teeth = 9.0;
    for (leaf, seed) in [(Leaf::default(), 0.0), (Leaf::default(), 7.0), (lobed, 1.0)] {
        let mut venation = Venation::default();
        venation.seed = seed;
        venation.net_width = 0.06;
        let network = venation.grow(&leaf);
        let mut reached = BTreeSet::from([[0, 0]]);
        for [start, end] in network.segments().map(|ends| ends.map(|end| end.to_array().map(f32::to_bits))) {
            assert!(reached.contains(&start));
            reached.insert(end);
        }
        let ends: Vec<_> = network.segments().map(|[_, end]| end.extend(0.0)).collect();
        assert!(ends.len() > 300 && !leaf.sample(&ends).contains(&false));
        assert!(network.sample(&ends).iter().all(|found| found.vein == 1.0));

        let points = grid(Vec2::splat(-1.0), 2.0, 100);
        let blade: Vec<_> =
            network.sample(&points).into_iter().zip(leaf.sample(&points)).filter(|pair| pair.1).collect();
        assert!(blade.iter().filter(|pair| pair.0.net == 0.0).count() * 100 < blade.len());
    }
}

#[test]
fn grown_veins_thin_towards_their_tips_and_follow_their_seed() {
    let grow = |seed| {
        let mut venation = Venation::default();
        venation.seed = seed;
        venation.grow(&Leaf::default())
    };
    let crests = grow(0.0).sample(&[0.01, 0.3, 0.6, 0.9].map(|x| Vec3::X * x));
    assert!(crests[0].fac > 0.99 && crests.windows(2).all(|pair| pair[0].fac > pair[1].fac), "{crests:?}");
    assert!(grow(3.0).segments().eq(grow(3.0).segments()) && !grow(3.0).segments().eq(grow(4.0).segments()));
}

/// The share of places on cell borders where the fibres on the two sides do not meet.
fn cut_share(wiggles: &Wiggles) -> f32 {
    let side = |nudge: f32| (0..20_000).map(move |k| Vec3::new((k % 20) as f32 + nudge, k as f32 * 0.001, 0.0));
    let [left, right] = [-2e-5, 2e-5].map(|nudge| wiggles.sample(&side(nudge).collect::<Vec<_>>()));
    left.iter().zip(right).filter(|(a, b)| (a.fac - b.fac).abs() > 0.05).count() as f32 / 20_000.0
}

#[test]
fn whole_fibres_are_neither_cut_nor_shaved() {
    let mut long = Wiggles::default();
    long.length = 0.1;
    long.length_var = 1.5;
    long.steps = 4.0;
    long.width = 0.05;
    assert!(cut_share(&long) > 0.01);
    long.whole = 1.0;
    assert!(cut_share(&long) < 0.0005, "{}", cut_share(&long));

    let mut curly = Wiggles::default();
    let points = grid(Vec2::ZERO, 24.0, 900);
    curly.curl = 0.8;
    curly.steps = 4.0;
    curly.width = 0.05;
    let shaved = curly.sample(&points);
    curly.whole = 1.0;
    let pairs = || shaved.iter().zip(curly.sample(&points)).map(|(a, b)| (a.fac > 0.0, b.fac > 0.0));
    let [lost, gained] = [(true, false), (false, true)].map(|change| pairs().filter(|pair| *pair == change).count());
    assert!(lost == 0 && gained > 900, "{lost} {gained}");
}

#[test]
fn a_fibre_has_one_random_value_and_runs_from_0_to_1() {
    let mut wiggles = Wiggles::default();
    wiggles.whole = 1.0;
    wiggles.steps = 3.0;
    wiggles.width = 0.03;
    let found = wiggles.sample(&grid(Vec2::ZERO, 6.0, 500));
    let fibres: BTreeSet<_> = found.iter().filter(|at| at.fac > 0.0).map(|at| at.random.to_bits()).collect();
    assert!((36..80).contains(&fibres.len()), "{}", fibres.len());
    let spans = |&&fibre: &&u32| {
        let along = || found.iter().filter(|at| at.fac > 0.0 && at.random.to_bits() == fibre).map(|at| at.along);
        along().any(|t| t < 0.05) && along().any(|t| t > 0.95) && along().all(|t| (0.0..=1.0).contains(&t))
    };
    assert!(fibres.iter().filter(spans).count() > 15);
}

#[test]
fn stubs_are_capsules_whose_rim_is_at_radial_1() {
    let mut knot = Knot::default();
    knot.scale = 1.0;
    knot.r = 0.3;
    knot.strength = 0.3;
    knot.knots = 0.3;
    let points: Vec<_> = grid(Vec2::ZERO, 60.0, 600).iter().map(|p| p.with_z((p.x * 37.0).sin() * 9.0)).collect();
    let volumes = [0.0, 0.8].map(|length| {
        knot.length = length;
        let found = knot.sample(&points);
        assert!(found.iter().all(|at| (at.fac == 1.0) == (at.radial <= 1.0) && (0.0..=2.0).contains(&at.radial)));
        found.iter().map(|at| at.fac).sum::<f32>()
    });
    // The rim is at 0.15, so a capsule has 1 + 3 · 0.8 / (4 · 0.15) times a ball's volume.
    assert!((volumes[1] / volumes[0] - 5.0).abs() < 0.5, "{volumes:?}");
}

#[test]
fn stone_and_ground_take_their_mean_colours() {
    let cobble = |radius: f32| {
        let nodes = format!(
            "p = {{ type = 'mapping', vector = 'coords.uv', scale = 500, rotation = [20, 30, 0] }}\n\
             out = {{ type = 'cobble', vector = 'p', radius = {radius}, stone_color = [0.6, 0.2, 0.1], back_color = [0.1, 0.3, 0.5] }}"
        );
        Folder::with(probe(&nodes)).render("--width 256 --height 256").mean()
    };
    assert!(cobble(9.0).abs_diff_eq(Vec3::new(0.6, 0.2, 0.1), 0.005), "{}", cobble(9.0));
    assert!(cobble(-9.0).abs_diff_eq(Vec3::new(0.1, 0.3, 0.5), 0.005), "{}", cobble(-9.0));
}

#[test]
fn each_stone_has_one_random_value() {
    let mut cobble = Cobble::default();
    cobble.cell_freq = 1.0;
    cobble.radius = 0.4;
    cobble.jitter = 0.0;
    let found = cobble.sample(&grid(Vec2::splat(0.5), 5.0, 100));
    assert_eq!(
        found.iter().filter(|at| at.mask == 1.0).map(|at| at.random.to_bits()).collect::<BTreeSet<_>>().len(),
        25
    );
}

/// Each scattered copy's position, X axis and random value, on a displaced and pebbled ground.
fn scattered(scatter: &str) -> Vec<(Vec3, Vec3, f64)> {
    let folder = Folder::with(format!(
        "[[objects]]\nshape = 'plane'\nmaterial = 'ground'\nsubdivide = 5\n\
         scatter = [{{ shape = 'cube', count = 4000, {scatter} }}]\n\
         [materials.ground]\nsurface = 'matte'\ndisplacement = 'lift'\ndisplacement_method = 'displacement'\n\
         [materials.ground.nodes]\nmatte.type = 'diffuse'\ncoords.type = 'texcoord'\n\
         lift = {{ type = 'displacement', height = 1, midlevel = 0, scale = 0.25 }}\n\
         stones = {{ type = 'cobble', vector = 'coords.uv', radius = 0.3 }}"
    ));
    let scene = folder.run("export scene.toml").json();
    assert_eq!(scene["meshes"].as_array().unwrap().len(), 2);
    let copy = |object: &serde_json::Value| {
        let columns: [[f32; 3]; 4] = serde_json::from_value(object["matrix"].clone()).unwrap();
        (columns[3].into(), columns[0].into(), object["random"].as_f64().unwrap())
    };
    scene["objects"].as_array().unwrap()[1..].iter().map(copy).collect()
}

#[test]
fn copies_stand_on_the_displaced_surface_only_where_the_mask_is() {
    let copies = scattered("density = 'stones.mask'");
    let mut cobble = Cobble::default();
    cobble.radius = 0.3001;
    let uvs: Vec<_> = copies.iter().map(|copy| (copy.0 * 0.5 + 0.5).with_z(0.0)).collect();
    assert!((800..1300).contains(&copies.len()), "{}", copies.len());
    assert!(cobble.sample(&uvs).iter().all(|found| found.mask == 1.0));
    assert!(copies.iter().all(|copy| (copy.0.z - 0.25).abs() < 1e-5));
}

#[test]
fn copies_have_seeded_turns_sizes_and_random_values() {
    let copies = scattered("scale = [0.1, 0.2], turn = 90, seed = 1");
    assert_eq!(copies.len(), 4000);
    let range = |values: Vec<f32>| values.iter().fold([f32::MAX, f32::MIN], |[a, b], &x| [a.min(x), b.max(x)]);
    let [least, most] = range(copies.iter().map(|copy| copy.1.length()).collect());
    assert!((least - 0.1).abs() < 0.001 && (most - 0.2).abs() < 0.001);
    let [least, most] = range(copies.iter().map(|copy| copy.1.truncate().to_angle().to_degrees()).collect());
    assert!((least + 45.0).abs() < 0.2 && (most - 45.0).abs() < 0.2);
    assert!(copies.iter().map(|copy| copy.2.to_bits()).collect::<BTreeSet<_>>().len() > 3990);
    assert!(copies == scattered("scale = [0.1, 0.2], turn = 90, seed = 1"));
    assert!(copies != scattered("scale = [0.1, 0.2], turn = 90, seed = 2"));
}
