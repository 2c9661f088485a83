//! Passes on the `v`, `vt`, `vn` and `f` lines of an OBJ file, and takes notes on the others.
//!
//! `tobj` never sees groups or materials: it would split the mesh there, and lose which vertices the parts share.

use std::collections::BTreeMap;
use std::io::{self, BufRead, Read};

use glam::{DVec3, Vec4};
use rustc_hash::FxHashMap;

use super::colors::VertexColors;
use super::respell::{self, Fault, Indices, VectorKind};
use crate::files::decode;
use crate::geometry::attributes::MeshAttribute;
use crate::limits;

/// The properties of a face besides its indices.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Style {
    pub slot: u16,
    /// The smoothing group, where 0 is flat.
    pub smoothing: u32,
    pub uvs: bool,
    pub normals: bool,
}

#[derive(Default)]
pub struct Notes {
    pub faces: usize,
    /// Each style with the first face that has it.
    pub runs: Vec<(usize, Style)>,
    pub slots: Vec<String>,
    pub libraries: Vec<String>,
    pub colors: VertexColors,
    pub attributes: Vec<MeshAttribute>,
    pub skipped: BTreeMap<&'static str, usize>,
}

impl Notes {
    pub fn skip(&mut self, what: &'static str) {
        *self.skipped.entry(what).or_default() += 1;
    }

    fn open_attribute(&mut self, name: String) -> Result<(), String> {
        if self.attributes.len() == limits::ATTRIBUTES {
            return Err(format!("a mesh may have at most {} attributes", limits::ATTRIBUTES));
        }
        self.attributes.push(MeshAttribute::new(name));
        Ok(())
    }

    fn add_to_attribute(&mut self, numbers: &[u8]) {
        let mut value = Vec4::W;
        for (index, word) in decode(numbers).split_whitespace().take(4).enumerate() {
            value[index] = word.parse().ok().filter(|number: &f32| number.is_finite()).unwrap_or_default();
        }
        if let Some(attribute) = self.attributes.last_mut() {
            attribute.values.push(value);
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Spelling {
    /// Lines that look plain are passed on untouched, which is fast.
    #[default]
    AsWritten,
    /// Every line is checked and written anew, with positions measured from `origin`.
    Respelled { origin: DVec3 },
    /// The same, with each vector replaced by the two halves of its index.
    Numbered,
}

#[derive(Default)]
pub struct Filter<'a> {
    rest: &'a [u8],
    line: usize,
    spelling: Spelling,
    /// Lines for `tobj`, and how many of their bytes it has taken.
    ready: Vec<u8>,
    taken: usize,
    indices: Indices,
    style: Style,
    /// The material of the next face, while it has no slot.
    material: Option<String>,
    slots: FxHashMap<String, u16>,
    notes: Notes,
    fault: Option<Fault>,
}

impl<'a> Filter<'a> {
    pub fn new(text: &'a [u8], spelling: Spelling) -> Self {
        Self { rest: text, spelling, material: Some(String::new()), ..Self::default() }
    }

    pub fn finish(self) -> Result<Notes, Fault> {
        self.fault.or_else(|| self.indices.overrun()).map_or(Ok(self.notes), Err)
    }

    fn next_line(&mut self) -> &'a [u8] {
        let (line, rest) = self.rest.split_at(memchr::memchr2(b'\n', b'\r', self.rest).unwrap_or(self.rest.len()));
        self.rest = rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or_default();
        self.line += 1;
        line.trim_ascii()
    }

    fn next_statement(&mut self) -> Result<(), String> {
        let line = self.next_line();
        // A comment may end in a Windows path.
        if !line.ends_with(b"\\") || line.starts_with(b"#") {
            return self.statement(line);
        }
        let mut joined = line.to_vec();
        while joined.pop_if(|last| *last == b'\\').is_some() {
            joined.push(b' ');
            joined.extend(self.next_line());
        }
        self.statement(&joined)
    }

    fn statement(&mut self, line: &[u8]) -> Result<(), String> {
        let (keyword, rest) = line.split_at(line.iter().position(u8::is_ascii_whitespace).unwrap_or(line.len()));
        // 3ds Max writes names like "Material #25", so a comment after a name needs a space.
        let name = || decode(rest).split(" # ").next().unwrap_or_default().trim().to_owned();
        match keyword {
            b"v" => return self.vector(VectorKind::Position, line, rest),
            b"vt" => return self.vector(VectorKind::Uv, line, rest),
            b"vn" => return self.vector(VectorKind::Normal, line, rest),
            b"f" | b"fo" => return self.face(rest),
            b"usemtl" => self.material = Some(name()),
            b"mtllib" => self.notes.libraries.push(name()),
            b"s" => self.style.smoothing = name().parse().unwrap_or(u32::from(name() == "on")),
            b"#MRGB" => self.notes.colors.read_polypaint(rest),
            b"#ivyray_attribute" => return self.notes.open_attribute(name()),
            b"#va" => self.notes.add_to_attribute(rest),
            b"l" => self.notes.skip("lines"),
            b"p" => self.notes.skip("points"),
            b"curv" | b"curv2" | b"surf" => self.notes.skip("free-form curves and surfaces"),
            // Pass over comments and groups, and also the end-of-file mark of DOS, and padding.
            b"" | b"o" | b"g" | b"mg" | b"vp" | [b'#' | 0x1a | 0, ..] => {}
            // Files that were joined keep their byte-order marks.
            [0xef, 0xbb, 0xbf, ..] if !line[3..].starts_with(&[0xef]) => return self.statement(line[3..].trim_ascii()),
            // Skipping a vertex would shift all later indices.
            [b'v' | b'f', 0x80..=0xff, ..] | [b'v', b't' | b'n', 0x80..=0xff, ..] => {
                return Err("the keyword is followed by an odd character, perhaps a no-break space".into());
            }
            _ => self.notes.skip("unknown statements"),
        }
        Ok(())
    }

    fn vector(&mut self, kind: VectorKind, line: &[u8], numbers: &[u8]) -> Result<(), String> {
        if kind == VectorKind::Position {
            self.notes.colors.read_line(self.indices.counts[kind as usize] as usize, numbers);
        }
        let index = self.indices.counts[kind as usize];
        self.indices.counts[kind as usize] += 1;
        let origin = match self.spelling {
            Spelling::Numbered => {
                self.ready.extend(&line[..line.len() - numbers.len()]);
                self.ready.extend(format!(" {} {} 0\n", index >> 16, index & 0xffff).bytes());
                return Ok(());
            }
            Spelling::Respelled { origin } => Some(origin),
            // `tobj` takes "nan" and "inf" for numbers.
            Spelling::AsWritten => memchr::memchr2(b'n', b'N', numbers).map(|_| DVec3::ZERO),
        };
        match origin {
            Some(origin) => self.ready.extend(respell::vector(kind, &decode(numbers), origin)?.bytes()),
            None => self.ready.extend(line),
        }
        self.ready.push(b'\n');
        Ok(())
    }

    fn face(&mut self, corners: &[u8]) -> Result<(), String> {
        let respelled;
        let corners = if self.spelling != Spelling::AsWritten || !respell::is_plain_face(corners) {
            respelled = self.indices.respell_face(&decode(corners), self.line)?;
            respelled.as_bytes()
        } else {
            corners
        };

        // Note the face's style: its first corner tells what it has, and its material gets a slot on first use.
        let first = corners.trim_ascii_start().split(|byte| *byte == b' ').next().unwrap_or_default();
        let mut given = first.split(|byte| *byte == b'/').skip(1).map(|index| !index.is_empty());
        self.style.uvs = given.next() == Some(true);
        self.style.normals = given.next() == Some(true);
        if let Some(name) = self.material.take() {
            let next = u16::try_from(self.slots.len()).map_err(|_| "a mesh may use at most 65,536 materials")?;
            self.style.slot = *self.slots.entry(name.clone()).or_insert(next);
            self.notes.slots.extend((self.style.slot == next).then_some(name));
        }
        if self.notes.runs.last().is_none_or(|run| run.1 != self.style) {
            self.notes.runs.push((self.notes.faces, self.style));
        }
        self.notes.faces += 1;

        self.ready.push(b'f');
        self.ready.extend(corners);
        self.ready.push(b'\n');
        Ok(())
    }
}

impl BufRead for Filter<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.taken == self.ready.len() {
            self.ready.clear();
            self.taken = 0;
            while self.ready.len() < 1 << 14 && !self.rest.is_empty() && self.fault.is_none() {
                self.fault = self.next_statement().err().map(|cause| Fault { line: self.line, cause });
            }
        }
        Ok(&self.ready[self.taken..])
    }

    fn consume(&mut self, amount: usize) {
        self.taken += amount;
    }
}

impl Read for Filter<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let amount = self.fill_buf()?.read(buffer)?;
        self.consume(amount);
        Ok(amount)
    }
}
