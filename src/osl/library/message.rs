//! `printf`, `warning` and `error`. Their messages become warnings of the render.

use std::sync::{Arc, RwLock};

use rustc_hash::FxHashSet;

use super::call::Call;
use super::cell::Cell;
use crate::osl::format::{self, Item};
use crate::osl::source::Outcome;
use crate::osl::types::Type;
use crate::shading::RenderWarning;
use crate::simd::{Float, Real, Simd};
use crate::vm::{Condition, Kernel, ONE, Value, ZERO, call_with};

/// The most numbers in one message.
const MOST_NUMBERS: usize = 22;

/// A format, with all that it takes to make text of its values' numbers.
pub struct Template {
    format: String,
    /// The type of each value.
    types: Vec<Type>,
    /// The shader's strings, by their numbers.
    texts: Vec<Arc<str>>,
}

impl Template {
    pub fn of(call: &Call, format: &str) -> Self {
        let types: Vec<_> = call.arguments[1..].iter().map(|argument| argument.sized_type()).collect();
        let has_text = types.iter().any(|r#type| *r#type.element() == Type::Text);
        Self { format: format.into(), types, texts: if has_text { call.context.texts.all.clone() } else { Vec::new() } }
    }

    pub fn fill(&self, numbers: &[f32]) -> String {
        let mut numbers = numbers.iter();
        let item = |r#type: &Type, number: f32| match r#type.element() {
            Type::Int => Item::Int(number.to_bits() as i32),
            Type::Text => {
                Item::Text(self.texts.get((number.to_bits() as usize).wrapping_sub(1)).map_or("", |text| text))
            }
            Type::Closure => Item::Text("(closure)"),
            _ => Item::Float(number),
        };
        let items = |r#type: &Type| numbers.by_ref().take(r#type.size()).map(|&number| item(r#type, number)).collect();
        format::format(&self.format, &self.types.iter().map(items).collect::<Vec<_>>())
    }
}

/// Prints a message for the points at which `reached` holds, and gives the next value of the shader's `log`. That is
/// 1 for every point that still runs.
pub fn print(call: &Call, reached: Condition, log: Value) -> Outcome<Value> {
    let template = Template::of(call, &call.text(0)?);
    let numbers: Vec<_> = call.arguments[1..].iter().flat_map(|argument| &argument.cells).map(Cell::number).collect();
    let warning = call.context.node.messages(format!("`{}` at {}", call.name, call.context.sources.line(call.span)));

    // What is known before the render is said at once, even if no output is ever needed.
    if let (ONE, ONE, Some(known)) =
        (reached.0, log, numbers.iter().map(|number| number.constant()).collect::<Option<Vec<_>>>())
    {
        warning.say(template.fill(&known));
        return Ok(log);
    }
    let padded = std::array::from_fn(|index| numbers.get(index).copied().unwrap_or(ZERO));
    let identity = (Arc::as_ptr(&warning), template.format.clone(), template.texts.len());
    let printer = Printer { template, warning, count: numbers.len().min(MOST_NUMBERS), said: RwLock::default() };
    Ok(call_with(identity, || printer, ([log, reached.0], padded)))
}

struct Printer {
    template: Template,
    warning: Arc<RenderWarning>,
    count: usize,
    /// The bits of the numbers that have been printed, up to a limit.
    said: RwLock<FxHashSet<[u32; MOST_NUMBERS]>>,
}

impl Printer {
    #[inline(never)]
    fn print(&self, numbers: [f32; MOST_NUMBERS]) {
        const MOST_REMEMBERED: usize = 4096;

        let bits = numbers.map(f32::to_bits);
        if self.said.read().is_ok_and(|said| said.contains(&bits)) {
            return;
        }
        self.warning.say(self.template.fill(&numbers[..self.count]));
        if let Ok(mut said) = self.said.write()
            && said.len() < MOST_REMEMBERED
        {
            said.insert(bits);
        }
    }
}

impl Kernel for Printer {
    const NAME: &str = "print";
    const IS_SMOOTH: bool = false;
    type Input<F: Real> = ([F; 2], [F; MOST_NUMBERS]);
    type Output<F: Real> = F;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, ([log, reached], numbers): Self::Input<Float<S>>) -> Float<S> {
        if !self.warning.has_said_enough() {
            for lane in (log.above(0.0) & reached.above(0.0)).lanes() {
                self.print(std::array::from_fn(|index| numbers[index].lane(lane)));
            }
        }
        log
    }
}
