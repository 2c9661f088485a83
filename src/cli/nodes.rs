use std::fmt::Write;

use super::terminal::say;
use crate::error::Result;
use crate::files;
use crate::nodes::{self, Group, script};
use crate::scene::Loader;
use crate::scene::export;
use crate::scene::settings::{self, CameraSettings, IvySettings, LightType, RenderSettings};
use crate::schema::{Choice, Key, KeyKind, Table};
use crate::shading::NodeType;

/// List the node types, or one type's sockets, defaults and meanings
#[derive(clap::Args)]
pub struct Options {
    /// A node type, or an OSL file
    #[arg(value_name = "TYPE")]
    kind: Option<String>,
    /// Print the reference page of all tables and nodes
    #[arg(long, conflicts_with = "kind")]
    markdown: bool,
}

impl Options {
    pub fn run(&self) -> Result<()> {
        let text = match &self.kind {
            Some(name) if files::extension(name.as_ref()) == "osl" => {
                describe(&script::of_shader(Loader::default().shader(name.as_ref())?))
            }
            Some(name) => describe(nodes::find(name)?),
            None if self.markdown => reference(),
            None => overview(),
        };
        say(text.trim_end())
    }
}

fn overview() -> String {
    let mut text = String::new();
    for Group { name: group, types } in nodes::groups() {
        let _ = writeln!(text, "{group}");
        for kind in types {
            let _ = writeln!(
                text,
                "  {:<16}{}",
                kind.name,
                kind.help.split_inclusive(". ").next().unwrap_or_default().trim_end()
            );
        }
    }
    text + "\n`ivyray nodes TYPE` lists a type's sockets."
}

fn describe(kind: &NodeType) -> String {
    let mut text = format!("{}: {}\n", kind.name, kind.help);
    for (title, keys) in
        [("Inputs", &*kind.inputs), ("Outputs", &kind.outputs)].into_iter().filter(|list| !list.1.is_empty())
    {
        let _ = writeln!(text, "\n{title}");
        for [name, kind, default, help] in keys.iter().map(cells) {
            let _ = writeln!(text, "  {name:<19} {kind:<8} {default:<18} {help}");
        }
    }
    text
}

/// The cells of a key's row: its name, kind, default and meaning.
fn cells(key: &Key) -> [String; 4] {
    let default = match (key.default.as_ref().map(export::setting), &key.kind) {
        (Some(value), KeyKind::Pair) => format!("[{},{}]", value[0], value[1]),
        (Some(value), _) => value.to_string(),
        (None, _) => if key.required { "required" } else { "" }.into(),
    };
    let mut help = key.help.to_owned();
    if let KeyKind::Choice(words) = &key.kind {
        let _ = write!(help, " One of `{}`.", words.join("`, `"));
    } else if key.most < f64::from(u32::MAX) && key.most > 1.0 {
        let _ = write!(help, " At most {}.", key.most as f32);
    }
    [key.name.into(), key.kind.name().into(), default, help]
}

fn reference() -> String {
    let table = |keys: &[Key]| {
        let code = |text: String| if text.is_empty() || text == "required" { text } else { format!("`{text}`") };
        let row =
            |[name, kind, default, help]: [String; 4]| format!("| `{name}` | {kind} | {} | {help} |\n", code(default));
        let rows: String = keys.iter().filter(|key| key.kind != KeyKind::Nested).map(cells).map(row).collect();
        if rows.is_empty() { rows } else { format!("| Key | Kind | Default | Meaning |\n|---|---|---|---|\n{rows}\n") }
    };
    let mut text = String::from(
        "# Reference\n\nMade by `ivyray nodes --markdown`. [The scene format](scene-format.md) has the rules.\n\n## Tables\n\n",
    );
    let mut section = |title: &str, keys: Vec<Key>| write!(text, "### {title}\n\n{}", table(&keys)).unwrap_or_default();
    section("`[render]`", RenderSettings::keys());
    section("`[camera]`", CameraSettings::keys());
    section("`[world]`", settings::world_keys());
    for (name, kind) in LightType::OPTIONS {
        section(&format!("`[[lights]]`, {name}"), kind.keys());
    }
    section("`[[objects]]`", settings::object_keys());
    section("`[[objects.scatter]]`", settings::scatter_keys());
    section("`[[objects.ivy]]`", IvySettings::keys());
    section("`[materials.NAME]`", settings::material_keys());

    for Group { name: group, types } in nodes::groups() {
        let _ = write!(text, "## {group} nodes\n\n");
        for kind in types {
            let outputs: String =
                kind.outputs.iter().map(|key| format!("- → `{}`: {}\n", key.name, key.help)).collect();
            let _ = writeln!(text, "### `{}`\n\n{}\n\n{}{outputs}", kind.name, kind.help, table(&kind.inputs));
        }
    }
    text
}
