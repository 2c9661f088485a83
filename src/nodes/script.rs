//! The `script` node. Its sockets are its shader's parameters, so each file makes a type of its own.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use super::prelude::*;
use crate::osl::{self, Argument, Shader, ShaderParameter, TripleKind, Type};
use crate::schema::Setting;
use crate::shading::At;

pub const NAME: &str = "script";

keys! {
    struct Inputs {
        /// An OSL source file.
        file: std::path::PathBuf,
    }
}

/// The `script` node as the reference lists it, with no shader yet.
pub fn definition() -> NodeType {
    let help = "Runs an Open Shading Language file. Its parameters are the node's inputs and outputs, which \
                `ivyray nodes FILE.osl` lists. `inputs = { … }` can hold inputs too, such as one called `file`.";
    NodeType::new(NAME, help, [], |_, Inputs { file }: Inputs| {
        Err(Error::file("run", &file, "it has not been compiled"))
    })
}

pub fn of_shader(shader: Arc<Shader>) -> NodeType {
    let is_input = |parameter: &&ShaderParameter| !parameter.is_output;
    let inputs = shader.parameters().iter().filter(is_input).filter_map(socket).collect();
    let outputs =
        shader.parameters().iter().filter(|parameter| parameter.is_output_socket()).filter_map(socket).collect();
    let help = lasting(&format!("the shader `{}`", shader.name()));
    NodeType::with_sockets(NAME, help, inputs, outputs, move |node| {
        osl::run(&shader, node, |parameter| argument(node, parameter))
    })
}

/// The socket of a shader's parameter. As in Blender, matrices, structs and arrays have none.
fn socket(parameter: &ShaderParameter) -> Option<Key> {
    let kind = match parameter.r#type {
        Type::Int | Type::Float => KeyKind::Number,
        Type::Triple(TripleKind::Color) => KeyKind::Color,
        Type::Triple(_) => KeyKind::Vector,
        Type::Text => KeyKind::Text,
        Type::Closure => KeyKind::Shader,
        _ => return None,
    };
    Some(Key {
        default: parameter.plain_default(),
        ..Key::new(lasting(&parameter.name), kind, lasting(&parameter.help))
    })
}

fn argument(node: &Node, parameter: &ShaderParameter) -> Option<Argument> {
    let (_, setting) = node.settings.given.iter().find(|(key, _)| node.settings.keys[*key].name == parameter.name)?;
    match setting {
        Setting::Number(number) => Some(Argument::Number(*number)),
        Setting::Text(text) => Some(Argument::Text(text.clone())),
        _ => node.input(&parameter.name, At::Centre).map(Argument::Signal),
    }
}

/// Interns a key's name for as long as the program runs. Each is kept once, however often its shader is compiled.
fn lasting(text: &str) -> &'static str {
    static KEPT: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    let text = kept.get(text).copied().unwrap_or_else(|| String::from(text).leak());
    kept.insert(text);
    text
}
