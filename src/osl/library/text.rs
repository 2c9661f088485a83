//! Strings. They are worked on only before the render.

use super::call::{Call, cells};
use super::cell::Cell;
use super::integer;
use crate::osl::source::Outcome;
use crate::osl::types::Type;

/// The most bytes in one string, and in all that one use of a shader makes.
const MOST_BYTES: usize = 1 << 16;
const MOST_IN_ALL: usize = 1 << 25;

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

/// Formats as C's `printf` does. The numbers of a triple or an array stand side by side.
fn format(call: &Call, pattern: &str) -> Outcome<String> {
    let mut result = String::new();
    let mut rest = pattern;
    let mut positions = 1..call.arguments.len();
    while let Some((before, after)) = rest.split_once('%').filter(|_| result.len() <= MOST_BYTES) {
        result.push_str(before);
        let Some((at, letter)) = after.char_indices().find(|(_, letter)| letter.is_alphabetic() || *letter == '%')
        else {
            break;
        };
        let (flags, precision) = after[..at].split_once('.').unwrap_or((&after[..at], "6"));
        rest = &after[at + letter.len_utf8()..];
        if letter == '%' {
            result.push('%');
            continue;
        }

        let Some(position) = positions.next() else {
            return call.span.fail("the format has more places than there are values");
        };
        let argument = &call.arguments[position];
        let element = if let Type::Array(element, _) = &argument.r#type { element } else { &argument.r#type };
        let precision = leading_number::<u8>(precision).into();
        let width = usize::from(leading_number::<u8>(flags.trim_start_matches(['-', '+', '0'])));
        let word = |cell: &Cell| {
            let word = match (element, letter) {
                (Type::Text, _) => call.context.texts.known(cell)?.to_string(),
                (Type::Int, 'x') => format!("{:x}", integer::known(cell.number())?),
                (Type::Int, _) => integer::known(cell.number())?.to_string(),
                (_, 'f') => format!("{:.precision$}", cell.number().constant()?),
                _ => {
                    format!("{:.*e}", precision.max(1) - 1, cell.number().constant()?).parse::<f64>().ok()?.to_string()
                }
            };
            Some(match flags.chars().next() {
                Some('-') => format!("{word:<width$}"),
                Some('0') => format!("{word:0>width$}"),
                _ => format!("{word:>width$}"),
            })
        };
        let words: Option<Vec<_>> = argument.cells.iter().take(256).map(word).collect();
        result.push_str(&words.map_or_else(|| call.unknown("a value"), Ok)?.join(" "));
    }
    Ok(result + rest)
}
