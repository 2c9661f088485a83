//! The state that the page's server and the render share.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use serde::Serialize;

use super::control::Control;
use super::controls::Subject;
use super::edits::Edits;
use super::view::View;
use crate::cli::scene_options::SceneOptions;
use crate::scene::Scene;

/// A material's name, and a link in it.
pub type Socket = (String, String);

/// The choices that have been made in the page, on top of what the files say.
#[derive(Clone, Default, PartialEq, Serialize)]
pub struct Choices {
    pub showing: Option<Socket>,
    /// The edits of the camera and of shading, which need no loading. `edits` has all others.
    #[serde(skip)]
    pub moves: Edits,
    #[serde(skip)]
    pub touches: Edits,
    #[serde(skip)]
    pub edits: Edits,
    /// Counts the times that the edits were saved or dropped.
    pub edition: u64,
}

impl Choices {
    pub fn all_edits(&self) -> Edits {
        Edits(
            [&self.moves, &self.touches, &self.edits]
                .into_iter()
                .flat_map(|edits| &edits.0)
                .map(|(path, value)| (path.clone(), value.clone()))
                .collect(),
        )
    }
}

/// The state that the page is told.
#[derive(Default, Serialize)]
pub struct State {
    /// Counts the pictures so far, the renders that they were of, and the times that the scene was loaded.
    pub picture: u64,
    pub generation: u64,
    pub loads: u64,
    pub size: [u32; 2],
    pub samples: f64,
    pub finished: bool,
    pub error: Option<String>,
    pub warnings: Vec<String>,
    pub sockets: Vec<Socket>,
    pub subjects: Vec<Subject>,
    pub view: Option<View>,
    pub unsaved: bool,
    /// The name of the file that is shown, and whether that is a bare model.
    pub file: String,
    pub is_model: bool,
    #[serde(flatten)]
    pub choices: Choices,
    /// The file that is shown, with its overrides.
    #[serde(skip)]
    pub source: SceneOptions,
    /// The scene file as it was before the edits.
    #[serde(skip)]
    pub unedited: Vec<u8>,
    #[serde(skip)]
    pub png: Vec<u8>,
}

impl State {
    pub fn control(&self, path: &[String]) -> Option<&Control> {
        self.subjects.iter().flat_map(|subject| &subject.controls).find(|control| control.path == path)
    }
}

#[derive(Default)]
pub struct Shared {
    state: Mutex<State>,
    /// The last scene that could be loaded.
    scene: RwLock<Option<Scene>>,
    /// The flag that stops the render, which each new choice raises.
    pub interrupt: Arc<AtomicBool>,
}

impl Shared {
    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn scene(&self) -> RwLockReadGuard<'_, Option<Scene>> {
        self.scene.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn scene_mut(&self) -> RwLockWriteGuard<'_, Option<Scene>> {
        self.scene.write().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn change_choices(&self, change: impl FnOnce(&mut Choices)) {
        let mut state = self.state();
        let before = state.choices.clone();
        change(&mut state.choices);
        state.unsaved = !state.choices.all_edits().0.is_empty();
        self.interrupt.fetch_or(state.choices != before, Ordering::Relaxed);
    }

    /// The page's choices as they are now. Only a later change interrupts the render.
    pub fn take_choices(&self) -> Choices {
        let state = self.state();
        self.interrupt.store(false, Ordering::Relaxed);
        state.choices.clone()
    }
}
