//! Passes on the `v`, `vt`, `vn` and `f` lines of an OBJ file, and takes notes on the others.
//!
//! `tobj` never sees groups or materials: it would split the mesh there, and lose which vertices the parts share.

use std::io::{self, BufRead, Read};

use glam::{DVec3, Vec4};
use rustc_hash::FxHashMap;

use super::colors::VertexColors;
use super::order::FirstUses;
use super::respell::{self, Corners, Fault, Indices, VectorKind};
use crate::files::decode;
use crate::geometry::attributes::MeshAttribute;
use crate::geometry::faces::{Run, Style};
use crate::geometry::left_out::LeftOut;
use crate::limits;

#[derive(Default)]
pub struct Notes {
    pub faces: usize,
    pub runs: Vec<Run>,
    pub slots: Vec<String>,
    pub libraries: Vec<String>,
    pub colors: VertexColors,
    pub attributes: Vec<MeshAttribute>,
    pub position_uses: FirstUses,
    pub uv_uses: FirstUses,
    pub left_out: LeftOut,
}

impl Notes {
    fn skip(&mut self, what: &'static str) {
        self.left_out.add(what, 1);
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

#[derive(Default)]
pub struct Filter<'a> {
    rest: &'a [u8],
    line: usize,
    /// The point that positions are to be measured from.
    origin: DVec3,
    /// The length of the whole file, which no true index exceeds.
    length: usize,
    /// The corners of the last face, and how many all faces so far have had.
    corners: Corners,
    corner_count: u32,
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
    pub fn new(text: &'a [u8], origin: DVec3) -> Self {
        Self { rest: text, origin, length: text.len(), material: Some(String::new()), ..Self::default() }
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
        self.indices.counts[kind as usize] += 1;
        if self.origin == DVec3::ZERO
            && let Some(length) = respell::plain_length(kind, numbers)
        {
            self.ready.extend(&line[..line.len() - numbers.len() + length]);
        } else {
            self.ready.extend(respell::vector(kind, &decode(numbers), self.origin)?.bytes());
        }
        self.ready.push(b'\n');
        Ok(())
    }

    fn face(&mut self, text: &[u8]) -> Result<(), String> {
        // Read the face's indices, and hand them on.
        self.ready.push(b'f');
        if respell::read_plain_face(text, &mut self.corners) {
            self.ready.extend(text);
        } else {
            self.ready.extend(self.indices.respell_face(&decode(text), &mut self.corners)?.bytes());
        }
        self.ready.push(b'\n');

        // Note which vectors they use.
        self.indices.note_face(&self.corners, self.line);
        for &[position, uv, _] in &self.corners {
            for (uses, index) in [(&mut self.notes.position_uses, position), (&mut self.notes.uv_uses, uv)] {
                if (1..self.length).contains(&(index as usize)) {
                    uses.note(index as usize - 1, self.corner_count);
                }
            }
            self.corner_count = self.corner_count.wrapping_add(1);
        }

        // Note the face's style: its first corner tells what it has, and its material gets a slot on first use.
        let [_, uv, normal] = self.corners.first().copied().unwrap_or_default();
        self.style.uvs = uv > 0;
        self.style.normals = normal > 0;
        if let Some(name) = self.material.take() {
            let next = u16::try_from(self.slots.len()).map_err(|_| "a mesh may use at most 65,536 materials")?;
            self.style.slot = *self.slots.entry(name.clone()).or_insert(next);
            self.notes.slots.extend((self.style.slot == next).then_some(name));
        }
        if self.notes.runs.last().is_none_or(|run| run.style != self.style) {
            self.notes.runs.push(Run { first_face: self.notes.faces, style: self.style });
        }
        self.notes.faces += 1;
        Ok(())
    }
}

impl BufRead for Filter<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.taken == self.ready.len() {
            self.ready.clear();
            self.taken = 0;
            while self.ready.len() < 1 << 14 && !self.rest.is_empty() && self.fault.is_none() {
                let whole_lines = self.ready.len();
                if let Err(cause) = self.next_statement() {
                    self.ready.truncate(whole_lines);
                    self.fault = Some(Fault { line: self.line, cause });
                }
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
