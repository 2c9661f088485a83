//! The arguments and the context that a native function is given.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::cell::Cell;
use super::integer;
use crate::error::Result;
use crate::files;
use crate::image::Texture;
use crate::osl::source::{Outcome, Sources, Span};
use crate::osl::types::Type;
use crate::shading::{Node, Vector};
use crate::vm::{Value, ZERO};

/// The state that all of one use of a shader shares.
pub struct Context<'a> {
    pub node: &'a Node<'a>,
    pub textures: &'a Textures,
    pub texts: Texts,
    pub sources: &'a Sources,
    /// Whether the shader has called `setmessage`.
    pub has_set_message: bool,
}

/// The strings of a shader, numbered from 0 for the empty one, so that they can be compared and chosen point by point.
#[derive(Default)]
pub struct Texts {
    pub all: Vec<Arc<str>>,
    numbers: FxHashMap<Arc<str>, i32>,
    pub bytes: usize,
}

impl Texts {
    pub fn cell(&mut self, text: &str) -> Cell {
        if !text.is_empty() && !self.numbers.contains_key(text) {
            self.all.push(text.into());
            self.numbers.insert(text.into(), self.all.len() as i32);
            self.bytes += text.len();
        }
        integer::constant(*self.numbers.get(text).unwrap_or(&0)).into()
    }

    /// The string that a cell holds, unless it differs from point to point.
    pub fn known(&self, cell: &Cell) -> Option<Arc<str>> {
        let number = integer::known(cell.number())? as usize;
        Some(self.all.get(number.wrapping_sub(1)).cloned().unwrap_or_default())
    }
}

/// The images that a shader has asked for. Each is read once.
pub struct Textures {
    folder: PathBuf,
    read: Mutex<BTreeMap<PathBuf, Result<Arc<Texture>>>>,
}

impl Textures {
    pub fn beside(shader: &Path) -> Self {
        Self { folder: files::folder_of(shader).into(), read: Mutex::default() }
    }

    pub fn get(&self, name: &str) -> Result<Arc<Texture>> {
        // Blender starts a relative path with two slashes.
        let path = files::locate(&self.folder, name.strip_prefix("//").unwrap_or(name));
        let lock = || self.read.lock().unwrap_or_else(PoisonError::into_inner);

        // Read without the lock: a decoder may wait for other threads, which may be waiting here.
        let known = lock().get(&path).cloned();
        let texture = known.unwrap_or_else(|| Texture::read(&path).map(Arc::new));
        lock().entry(path).or_insert(texture).clone()
    }

    pub fn files(&self) -> Vec<PathBuf> {
        self.read.lock().unwrap_or_else(PoisonError::into_inner).keys().cloned().collect()
    }
}

pub struct Passed {
    pub r#type: Type,
    pub cells: Vec<Cell>,
    pub is_written: bool,
}

impl Passed {
    /// The argument's type, with the length that an open array really has.
    pub fn sized_type(&self) -> Type {
        match &self.r#type {
            Type::Array(element, None) => Type::Array(element.clone(), Some(self.cells.len() / element.size())),
            sized => sized.clone(),
        }
    }
}

pub struct Call<'a, 'b> {
    pub name: &'a str,
    pub result: &'a Type,
    pub arguments: Vec<Passed>,
    pub span: Span,
    pub context: &'a mut Context<'b>,
}

impl Call<'_, '_> {
    /// The numbers of an argument, with integers as floats.
    pub fn floats(&self, position: usize) -> Vec<Value> {
        let Passed { r#type, cells, .. } = &self.arguments[position];
        cells
            .iter()
            .map(|cell| if *r#type == Type::Int { integer::to_float(cell.number()) } else { cell.number() })
            .collect()
    }

    pub fn float(&self, position: usize) -> Value {
        *self.floats(position).first().unwrap_or(&ZERO)
    }

    /// An argument as a triple. A single number stands for three.
    pub fn triple(&self, position: usize) -> Vector {
        if let [x, y, z] = self.floats(position)[..] {
            Vector::new(x, y, z)
        } else {
            Vector::splat(self.float(position))
        }
    }

    pub fn text(&self, position: usize) -> Outcome<Arc<str>> {
        let argument = &self.arguments[position];
        let cell = argument.cells.first().filter(|_| argument.r#type == Type::Text);
        cell.and_then(|cell| self.context.texts.known(cell)).map_or_else(|| self.unknown("a string"), Ok)
    }

    pub fn integer(&self, position: usize) -> Outcome<i32> {
        integer::known(self.arguments[position].cells[0].number()).map_or_else(|| self.unknown("an integer"), Ok)
    }

    pub fn unknown<T>(&self, what: &str) -> Outcome<T> {
        let message = format!("`{}` needs {what} that is known before the render", self.name.trim_start_matches("__"));
        self.span.fail_with(message, "make it the same for all points, or make one call in each branch")
    }

    pub fn lacks<T>(&self, what: &str) -> Outcome<T> {
        self.span.fail_with(
            format!("ivyray does not have {what}"),
            "take it out of the shader, or out of the part that runs",
        )
    }

    pub fn write(&mut self, position: usize, cells: impl IntoIterator<Item = impl Into<Cell>>) {
        let argument = &mut self.arguments[position];
        argument.cells.iter_mut().zip(cells).for_each(|(cell, new)| *cell = new.into());
        argument.is_written = true;
    }
}

pub fn cells(values: impl IntoIterator<Item = Value>) -> Vec<Cell> {
    values.into_iter().map(Cell::from).collect()
}
