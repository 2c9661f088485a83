//! The checker's state: the scopes, and what the names in them stand for.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::error::did_you_mean;
use crate::osl::source::{Diagnostic, Outcome, Span};
use crate::osl::syntax::{Declaration, ExpressionKind, Extent, Name};
use crate::osl::tree::{Effects, Function, FunctionId, GLOBALS, VariableId};
use crate::osl::types::Type;

/// The most cells in one variable.
pub const MOST_CELLS: usize = 1 << 16;

#[derive(Clone, Default)]
pub struct Scope {
    pub variables: FxHashMap<Name, VariableId>,
    pub functions: FxHashMap<Name, Vec<FunctionId>>,
    pub structs: FxHashMap<Name, Type>,
}

/// The function or shader that is being checked.
#[derive(Clone)]
pub struct Frame {
    pub name: Name,
    pub result: Type,
    pub is_in_loop: bool,
    pub has_return: bool,
}

#[derive(Clone)]
pub struct Checker {
    /// The open scopes, innermost last. There is always one.
    pub scopes: Vec<Rc<Scope>>,
    pub variables: Vec<Type>,
    pub functions: Vec<Arc<Function>>,
    /// The parameters that are no outputs.
    pub inputs: Vec<VariableId>,
    pub warnings: Vec<Diagnostic>,
    pub frame: Option<Frame>,
    /// The effects of the innermost function or loop, so far.
    pub effects: Effects,
    /// How many expressions have been checked. Overloads on lists can make the checker go over one many times.
    pub work: usize,
}

impl Checker {
    pub fn new() -> Self {
        let variables = GLOBALS.iter().zip(0..).map(|((name, _), id)| (Name::from(*name), id)).collect();
        Self {
            scopes: vec![Scope { variables, ..Scope::default() }.into(), Rc::default()],
            variables: GLOBALS.map(|(_, r#type)| r#type).into(),
            functions: Vec::new(),
            inputs: Vec::new(),
            warnings: Vec::new(),
            frame: None,
            effects: Effects::default(),
            work: 0,
        }
    }

    pub fn scope(&mut self) -> &mut Scope {
        let innermost = self.scopes.len() - 1;
        Rc::make_mut(&mut self.scopes[innermost])
    }

    pub fn warn(&mut self, span: Span, message: impl Into<String>) {
        const MOST_WARNINGS: usize = 20;

        if !span.is_in_library() && self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(Diagnostic { span, message: message.into(), help: None });
        }
    }

    /// Notes that `variable` is written at `span`.
    pub fn note_write(&mut self, variable: VariableId, span: Span) {
        self.effects.written.insert(variable);
        if self.inputs.contains(&variable) {
            self.warn(span, "this writes to a parameter that is no `output`");
        }
    }

    pub fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.scopes.push(Rc::default());
        let checked = check(self)?;
        self.scopes.pop();
        Ok(checked)
    }

    pub fn declare(&mut self, Declaration { name, span, .. }: &Declaration, r#type: Type) -> Outcome<VariableId> {
        let id = self.variables.len();
        self.variables.push(r#type);
        match self.scope().variables.insert(name.clone(), id) {
            Some(_) => span.fail_with(format!("`{name}` is already declared in this scope"), "choose another name"),
            None => Ok(id),
        }
    }

    pub fn variable(&self, name: &str, span: Span) -> Outcome<VariableId> {
        match self.scopes.iter().rev().find_map(|scope| scope.variables.get(name)) {
            Some(&id) => Ok(id),
            None => unknown("variable", name, span, self.scopes.iter().flat_map(|scope| scope.variables.keys())),
        }
    }

    /// The functions with this name that are in scope, the latest first.
    pub fn overloads(&self, name: &str) -> Vec<FunctionId> {
        self.scopes.iter().filter_map(|scope| scope.functions.get(name)).flatten().rev().copied().collect()
    }

    pub fn find_type(&self, name: &str) -> Option<Type> {
        Type::named(name).or_else(|| self.scopes.iter().rev().find_map(|scope| scope.structs.get(name).cloned()))
    }

    pub fn named_type(&self, name: &str, span: Span) -> Outcome<Type> {
        match self.find_type(name).filter(|found| *found != Type::Any || span.is_in_library()) {
            Some(found) => Ok(found),
            None => unknown("type", name, span, self.scopes.iter().flat_map(|scope| scope.structs.keys())),
        }
    }

    /// The type of a declaration. An open array takes the length of its list of values, if it has one.
    pub fn declared_type(&self, declaration: &Declaration) -> Outcome<Type> {
        let element = self.named_type(&declaration.type_name, declaration.span)?;
        if element == Type::Void {
            return declaration.span.fail("only a function can be `void`");
        }
        let whole = match (&declaration.extent, declaration.value.as_ref().map(|value| &value.kind)) {
            (Extent::Single, _) => element,
            (Extent::Array(length), _) => Type::Array(element.into(), Some(*length)),
            (Extent::OpenArray, Some(ExpressionKind::List(items))) => {
                Type::Array(element.into(), Some(items.len().max(1)))
            }
            (Extent::OpenArray, _) => Type::Array(element.into(), None),
        };
        if whole.size() > MOST_CELLS {
            return declaration.span.fail_with(
                format!("`{}` holds more than the limit of {MOST_CELLS} numbers", declaration.name),
                "make it smaller",
            );
        }
        Ok(whole)
    }
}

/// Fails for a `name` that is not declared, and offers the one of the `known` names that is most like it.
pub fn unknown<'a, T>(what: &str, name: &str, span: Span, known: impl Iterator<Item = &'a Name>) -> Outcome<T> {
    let name: String = name.chars().take(100).collect();
    let mut known: Vec<&str> = known.map(|other| &**other).filter(|other| !other.starts_with("__")).collect();
    known.sort_unstable();
    let help = did_you_mean(&name, known).unwrap_or("declare it before this line".into());
    span.fail_with(format!("there is no {what} `{name}`"), help)
}
