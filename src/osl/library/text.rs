//! Strings. They are worked on only before the render.

use super::call::{Call, cells};
use super::cell::Cell;
use super::integer;
use super::message::Template;
use crate::osl::source::Outcome;

/// The most bytes in one string, and in all that one use of a shader makes.
const MOST_BYTES: usize = 1 << 16;
const MOST_IN_ALL: usize = 1 << 25;

const MOST_FORMATTED: usize = 256;

pub fn call(call: &mut Call) -> Outcome<Vec<Cell>> {
    let text = call.text(0)?;
    let int = |value: usize| Ok(cells([integer::constant(value as i32)]));
    let made = match call.name {
        "strlen" => return int(text.len()),
        "startswith" => return int(text.starts_with(&*call.text(1)?).into()),
        "endswith" => return int(text.ends_with(&*call.text(1)?).into()),
        "getchar" => return int(text.as_bytes().get(call.integer(1)? as usize).map_or(0, |&byte| byte.into())),
        "stoi" => return Ok(cells([integer::constant(leading_number(&text))])),
        "stof" => return Ok(cells([leading_number::<f32>(&text).into()])),
        "split" => return split(call, &text).and_then(int),
        "concat" => {
            (0..call.arguments.len()).map(|position| Ok(call.text(position)?.to_string())).collect::<Outcome<_>>()?
        }
        "substr" => substring(&text, call.integer(1)?, call.integer(2)?),
        "format" => format(call, &text)?,
        other => return call.lacks(&format!("`{other}`")),
    };
    if made.len() > MOST_BYTES || call.context.texts.bytes > MOST_IN_ALL {
        return call
            .span
            .fail(format!("the strings grow past the limit of {MOST_BYTES} bytes each, or {MOST_IN_ALL} in all"));
    }
    Ok(vec![call.context.texts.cell(&made)])
}

/// The longest number that `text` starts with, or zero.
fn leading_number<T: std::str::FromStr + Default>(text: &str) -> T {
    let text = text.trim_start();
    (1..=text.len().min(64)).rev().find_map(|end| text.get(..end)?.parse().ok()).unwrap_or_default()
}

/// OSL's `substr`. A negative start counts from the end.
fn substring(text: &str, start: i32, length: i32) -> String {
    let start = if start < 0 { start + text.len() as i32 } else { start };
    let bytes: Vec<_> = text.bytes().skip(start.max(0) as usize).take(length.max(0) as usize).collect();
    String::from_utf8_lossy(&bytes).into()
}

/// OSL's `split`: fills the array, and gives the number of pieces. The last has all the rest.
fn split(call: &mut Call, text: &str) -> Outcome<usize> {
    let separator = call.text(2)?;
    let most = call.arguments[1].cells.len().min(call.integer(3)?.max(0) as usize);
    let pieces: Vec<_> = match &*separator {
        "" => text.split_whitespace().take(most).collect(),
        separator => text.splitn(most, separator).collect(),
    };
    let cells: Vec<_> = pieces.iter().map(|piece| call.context.texts.cell(piece)).collect();
    call.write(1, cells);
    Ok(pieces.len())
}

/// OSL's `format`, whose values have to be known before the render.
fn format(call: &Call, pattern: &str) -> Outcome<String> {
    let known = |cell: &Cell| cell.number().constant();
    let numbers: Option<Vec<_>> = call.arguments[1..].iter().flat_map(|argument| &argument.cells).map(known).collect();
    let numbers = numbers.map_or_else(|| call.unknown("a value"), Ok)?;
    if numbers.len() > MOST_FORMATTED {
        return call.span.fail(format!("a format takes at most {MOST_FORMATTED} numbers"));
    }
    Ok(Template::of(call, pattern).fill(&numbers))
}
