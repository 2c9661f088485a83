use super::{folder_with, shader};
use crate::harness::{FROM_ABOVE, Folder, in_repository, probe, render};

#[test]
fn the_shaders_of_the_patterns_give_what_the_patterns_do() {
    let cases = [
        ("leaf", "lobes = 3", "leaf"),
        ("veins", "veins = 5", "fac"),
        ("wiggles", "scale = 3, width = 0.1, steps = 4, curl = 0.6", "fac"),
        ("knot", "scale = 2", "fac"),
        ("cobble", "cell_freq = 4", "mask"),
    ];
    for (name, inputs, output) in cases {
        let show = |kind: &str| {
            let out = format!("out = {{ type = 'value', value = 'p.{output}' }}");
            render(probe(&format!("p = {{ {kind}, pos = 'coords.object', {inputs} }}\n{out}")))
        };
        let file = in_repository(&format!("blender/osl/{name}.osl"));
        let script = show(&format!("type = 'script', file = {file:?}"));
        let native = show(&format!("type = '{name}'"));
        assert!(native.mean().x > 0.005, "{name}");
        assert!(script.differences(&native).filter(|&difference| difference > 0.01).count() < 8, "{name}");
    }
}

#[test]
fn inputs_take_numbers_links_and_text_or_their_default_expressions() {
    let folder = folder_with(
        "shader s(float A = 1, float Twice = A * 2, string type = \"\", output color C = 0) {
             C = color(A, Twice, strlen(type));
         }",
    );
    assert_eq!(folder.render("").at(0, 0).to_array(), [1.0, 2.0, 0.0]);

    let nodes = "three = { type = 'value', value = 3 }
                 out = { type = 'script', file = 's.osl', a = 'three', inputs = { type = 'four' } }";
    folder.write("scene.toml", probe(nodes));
    assert_eq!(folder.render("").at(0, 0).to_array(), [3.0, 6.0, 4.0]);
}

#[test]
fn commands_list_print_and_bake_a_shader() {
    let folder = folder_with(
        "shader s(int Rounds = 3 [[ string help = \"How often\" ]], output float X = 0) {
             for (float x = P[0]; x < Rounds; x += 1) X += 0.25;
         }",
    );
    let listed = folder.run("nodes s.osl").succeeds().out;
    assert!(listed.contains("Rounds") && listed.contains("How often"), "{listed}");
    assert!(folder.run("check scene.toml --programs").succeeds().out.contains("loop"));

    folder.run("bake scene.toml --material probe --output out -o baked.exr --size 4").succeeds();
    assert_eq!(folder.exr("baked.exr").mean().x, 0.75);
    folder.write("s.osl", shader("while (u < 5) X += 1;"));
    folder.run("bake scene.toml --material probe --output out -o baked.exr --size 4").refuses(&["does not end"]);
    assert_eq!(folder.exr("baked.exr").mean().x, 0.75);
}

#[test]
fn a_script_cuts_out_bumps_displaces_and_scatters_as_nodes_do() {
    let picture = |height: &str| {
        let folder = Folder::with(format!(
            "{FROM_ABOVE}lights = [{{ type = 'sun', direction = [1, 0, -1] }}]
            [[objects]]
            shape = 'plane'
            subdivide = 3
            material = 'm'
            scatter = [{{ shape = 'cube', count = 20, scale = 0.05, density = 'height' }}]
            [materials.m]
            surface = 'paint'
            displacement = 'lift'
            displacement_method = 'both'
            [materials.m.nodes]
            coords.type = 'texcoord'
            parts = {{ type = 'separate_xyz', vector = 'coords.object' }}
            height = {height}
            lift = {{ type = 'displacement', height = 'height' }}
            bump = {{ type = 'bump', height = 'height', distance = 0.3 }}
            paint = {{ type = 'principled', normal = 'bump', alpha = 'height' }}"
        ));
        folder.write("s.osl", shader("X = P[0] * P[0];"));
        folder.render("")
    };
    let nodes = picture("{ type = 'math', operation = 'multiply', a = 'parts.x', b = 'parts.x' }");
    assert!(nodes.mean().x > 0.01);
    assert!(picture("{ type = 'script', file = 's.osl' }").rms_difference(&nodes) < 0.003);
}

#[test]
fn a_checkpoint_notices_a_changed_include() {
    let folder = folder_with(format!("#include \"value.h\"\n{}", shader("X = VALUE;")));
    folder.write("value.h", "#define VALUE 0.25");
    folder.render("--time-limit 0 --samples 2");
    folder.write("value.h", "#define VALUE 0.5");
    folder.run("render scene.toml -o out.exr --resume --samples 3").refuses(&["checkpoint"]);
}
