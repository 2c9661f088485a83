//! Rewrites a statement in the one spelling that `tobj` reads right, or says what is wrong with it.

use std::fmt::Write;

use super::filter::Fault;
use crate::limits;

/// The keyword, name and size of the three kinds of vector.
const KINDS: [(&str, &str, usize); 3] = [("v", "position", 3), ("vt", "texture coordinate", 2), ("vn", "normal", 3)];

/// Reads a number as C, Fortran or a European locale prints it.
fn number(word: &str) -> Option<f32> {
    let word = word.to_ascii_lowercase();
    // Microsoft's `1.#QNAN`, `-1.#IND` and `-nan(ind)`.
    if ["#qnan", "#snan", "#ind", "#inf", "nan("].iter().any(|mark| word.contains(mark)) {
        return Some(f32::NAN);
    }
    let word = word.split('#').next()?.trim_end_matches(',').replace(',', ".").replace('d', "e").replace('−', "-");
    word.parse().ok().or_else(|| word.strip_suffix('f')?.parse().ok())
}

/// Whatever follows the coordinates, such as a weight or a colour, is dropped.
pub fn vector(kind: usize, numbers: &str) -> Result<String, String> {
    let (keyword, name, size) = KINDS[kind];
    let mut words = numbers.split_whitespace().take_while(|word| !word.starts_with('#'));
    let mut line = keyword.to_owned();
    for index in 0..size {
        let value = match words.next() {
            Some(word) => number(word).ok_or_else(|| format!("`{word}` in this {name} is not a number"))?,
            None if kind == 1 && index == 1 => 0.0,
            None => return Err(format!("a {name} needs {size} numbers, and this has {index}")),
        };
        if kind == 0 && (value.is_nan() || value.abs() > limits::MAGNITUDE) {
            return Err(format!("this position is NaN, infinite or beyond {:e}", limits::MAGNITUDE));
        }
        let _ = write!(line, " {value:e}");
    }
    Ok(line)
}

/// Whether a face has only indices that `tobj` cannot overflow or take for missing: positive, short, with no leading 0.
pub fn is_plain_face(corners: &[u8]) -> bool {
    let mut digits = 0;
    corners.iter().all(|&byte| {
        digits = if byte.is_ascii_digit() { digits + 1 } else { 0 };
        matches!((byte, digits), (b' ' | b'/', _) | (b'1'..=b'9', 1) | (_, 2..=9))
    })
}

/// Checks faces against the vectors of each kind.
#[derive(Default)]
pub struct Indices {
    pub counts: [i64; 3],
    /// The highest index and its line. It may point ahead, so it is checked at the end.
    highest: [(i64, usize); 3],
}

impl Indices {
    pub fn respell_face(&mut self, corners: &str, line: usize) -> Result<String, String> {
        let mut respelled = String::new();
        for corner in corners.split('#').next().unwrap_or_default().split_whitespace() {
            for (kind, word) in corner.split('/').take(3).enumerate() {
                respelled.push(if kind == 0 { ' ' } else { '/' });
                let name = KINDS[kind].1;
                let count = self.counts[kind];
                let index = match word.parse::<i32>().map(i64::from) {
                    // Some exporters write 0 for "none".
                    _ if kind > 0 && (word.is_empty() || word == "0") => continue,
                    Ok(index @ 1..) => index,
                    Ok(index) if (-count..0).contains(&index) => count + index + 1,
                    Ok(_) if kind > 0 && count == 0 => continue,
                    Ok(index) => return Err(out_of_range(kind, index, count)),
                    Err(_) => return Err(format!("`{word}` in this face is not the index of a {name}")),
                };
                if index > self.highest[kind].0 {
                    self.highest[kind] = (index, line);
                }
                let _ = write!(respelled, "{index}");
            }
        }
        Ok(respelled)
    }

    /// Indices of UVs or normals are ignored in a file that has none at all.
    pub fn overrun(&self) -> Option<Fault> {
        let kind =
            (0..3).find(|&kind| self.highest[kind].0 > self.counts[kind] && (kind == 0 || self.counts[kind] > 0))?;
        let (index, line) = self.highest[kind];
        Some((line, out_of_range(kind, index, self.counts[kind])))
    }
}

fn out_of_range(kind: usize, index: i64, count: i64) -> String {
    format!("{} index {index} is out of range: there are {count}, counted from 1", KINDS[kind].1)
}
