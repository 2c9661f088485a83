//! Rewrites a statement in the one spelling that `tobj` reads right, or says what is wrong with it.

use std::fmt::Write;

use glam::DVec3;

use crate::limits;

/// What is wrong with a line.
pub struct Fault {
    pub line: usize,
    pub cause: String,
}

/// The kinds of vector that a face's corner can point to, in the order of its indices.
#[derive(Clone, Copy, PartialEq)]
pub enum VectorKind {
    Position,
    Uv,
    Normal,
}

impl VectorKind {
    const ALL: [Self; 3] = [Self::Position, Self::Uv, Self::Normal];

    fn keyword(self) -> &'static str {
        ["v", "vt", "vn"][self as usize]
    }

    fn name(self) -> &'static str {
        ["position", "texture coordinate", "normal"][self as usize]
    }

    fn size(self) -> usize {
        if self == Self::Uv { 2 } else { 3 }
    }

    /// Whether a face can do without this kind of vector.
    fn is_optional(self) -> bool {
        self != Self::Position
    }
}

/// Reads a number as C, Fortran or a European locale prints it.
pub fn number(word: &str) -> Option<f64> {
    let word = word.to_ascii_lowercase();
    // Microsoft's C library prints `1.#QNAN`, `-1.#IND` and `-nan(ind)`.
    if ["#qnan", "#snan", "#ind", "#inf", "nan("].iter().any(|mark| word.contains(mark)) {
        return Some(f64::NAN);
    }
    let word = word.split('#').next()?.trim_end_matches(',').replace(',', ".").replace('d', "e").replace('−', "-");
    word.parse().ok().or_else(|| word.strip_suffix('f')?.parse().ok())
}

/// Respells a vector's line, with a position measured from `origin`. A weight or a colour after it is dropped.
pub fn vector(kind: VectorKind, numbers: &str, origin: DVec3) -> Result<String, String> {
    let name = kind.name();
    let size = kind.size();
    let mut words = numbers.split_whitespace().take_while(|word| !word.starts_with('#'));
    let mut line = kind.keyword().to_owned();
    for index in 0..size {
        let value = match words.next() {
            Some(word) => number(word).ok_or_else(|| format!("`{word}` in this {name} is not a number"))?,
            None if kind == VectorKind::Uv && index == 1 => 0.0,
            None => return Err(format!("a {name} needs {size} numbers, and this has {index}")),
        };
        if kind == VectorKind::Position && (value.is_nan() || value.abs() as f32 > limits::MAGNITUDE) {
            return Err(format!("this position is NaN, infinite or beyond {:e}", limits::MAGNITUDE));
        }
        let start = if kind == VectorKind::Position { origin[index] } else { 0.0 };
        let _ = write!(line, " {:e}", (value - start) as f32);
    }
    Ok(line)
}

/// How many bytes a vector's own `numbers` take, if `tobj` reads them right as they are: there are enough, and each is
/// a short plain decimal. A weight or a colour may follow them.
pub fn plain_length(kind: VectorKind, numbers: &[u8]) -> Option<usize> {
    /// So many digits before the point stay below the limit on any coordinate.
    const MOST_WHOLE_DIGITS: usize = 11;
    let is_plain = |word: &[u8]| {
        let unsigned = word.strip_prefix(b"-").unwrap_or(word);
        let whole = unsigned.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let is_decimal = match &unsigned[whole..] {
            [] => true,
            [b'.', fraction @ ..] => fraction.iter().all(u8::is_ascii_digit),
            _ => false,
        };
        is_decimal && (1..=MOST_WHOLE_DIGITS).contains(&whole)
    };
    let mut rest = numbers;
    for _ in 0..kind.size() {
        let start = rest.iter().position(|&byte| byte != b' ')?;
        let word = rest[start..].split(|&byte| byte == b' ').next().filter(|word| is_plain(word))?;
        rest = &rest[start + word.len()..];
    }
    Some(numbers.len() - rest.len())
}

/// The corners of one face. Each has an index for every [`VectorKind`], counted from 1, or 0 if it has none.
pub type Corners = Vec<[u32; 3]>;

/// Reads a face whose `text` `tobj` reads right as it is: every index is positive and short, with no leading 0.
/// Tells whether the face is such.
pub fn read_plain_face(text: &[u8], corners: &mut Corners) -> bool {
    const LARGEST_INDEX: u32 = 999_999_999;
    corners.clear();
    for word in text.split(|byte| *byte == b' ').filter(|word| !word.is_empty()) {
        let mut corner = [0; 3];
        let mut kind = 0;
        for &byte in word {
            match byte {
                b'/' if kind < 2 && corner[0] > 0 => kind += 1,
                b'0' if corner[kind] == 0 => return false,
                b'0'..=b'9' if corner[kind] <= LARGEST_INDEX / 10 => {
                    corner[kind] = corner[kind] * 10 + u32::from(byte - b'0')
                }
                _ => return false,
            }
        }
        corners.push(corner);
    }
    true
}

/// Checks faces against the vectors of each kind.
#[derive(Default)]
pub struct Indices {
    pub counts: [i64; 3],
    /// The highest index of each kind, and its line. An index may point ahead, so it is checked at the end.
    highest: [(i64, usize); 3],
}

impl Indices {
    /// Reads a face in any spelling into `corners`, and gives it in the plain one.
    pub fn respell_face(&self, text: &str, corners: &mut Corners) -> Result<String, String> {
        corners.clear();
        let mut respelled = String::new();
        for words in text.split('#').next().unwrap_or_default().split_whitespace() {
            let mut corner = [0; 3];
            for (kind, word) in VectorKind::ALL.into_iter().zip(words.split('/')) {
                respelled.push(if kind == VectorKind::Position { ' ' } else { '/' });
                let name = kind.name();
                let count = self.counts[kind as usize];
                let index = match word.parse::<i32>().map(i64::from) {
                    // Some exporters write 0 for "none".
                    _ if kind.is_optional() && (word.is_empty() || word == "0") => continue,
                    Ok(index @ 1..) => index,
                    Ok(index) if (-count..0).contains(&index) => count + index + 1,
                    Ok(_) if kind.is_optional() && count == 0 => continue,
                    Ok(index) => return Err(out_of_range(kind, index, count)),
                    Err(_) => return Err(format!("`{word}` in this face is not the index of a {name}")),
                };
                corner[kind as usize] = index as u32;
                let _ = write!(respelled, "{index}");
            }
            corners.push(corner);
        }
        Ok(respelled)
    }

    /// Notes the indices of a face on this `line`, to be checked at the end.
    pub fn note_face(&mut self, corners: &Corners, line: usize) {
        for corner in corners {
            for (highest, &index) in self.highest.iter_mut().zip(corner) {
                if i64::from(index) > highest.0 {
                    *highest = (index.into(), line);
                }
            }
        }
    }

    /// Finds an index past the file's last vector. Indices of UVs or normals are ignored in a file that has none at
    /// all.
    pub fn overrun(&self) -> Option<Fault> {
        VectorKind::ALL.into_iter().find_map(|kind| {
            let (index, line) = self.highest[kind as usize];
            let count = self.counts[kind as usize];
            let is_wrong = index > count && (count > 0 || !kind.is_optional());
            is_wrong.then(|| Fault { line, cause: out_of_range(kind, index, count) })
        })
    }
}

fn out_of_range(kind: VectorKind, index: i64, count: i64) -> String {
    format!("{} index {index} is out of range: there are {count}, counted from 1", kind.name())
}
