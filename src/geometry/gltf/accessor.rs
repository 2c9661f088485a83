//! Reads accessors: typed arrays in a glTF file's buffers.

use super::asset::Asset;
use super::json::Json;
use crate::error::Result;

/// The type of the numbers in an array.
#[derive(Clone, Copy)]
pub enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl Component {
    pub fn of(owner: Json) -> Result<Self> {
        let code = owner.need("componentType")?;
        Ok(match code.as_whole()? {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5125 => Self::U32,
            5126 => Self::F32,
            _ => return Err(code.fault("is none of glTF's types")),
        })
    }

    fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    /// The number at the start of `bytes`.
    #[inline(always)]
    fn read(self, bytes: &[u8]) -> f64 {
        match self {
            Self::I8 => (bytes[0] as i8).into(),
            Self::U8 => bytes[0].into(),
            Self::I16 => i16::from_le_bytes([bytes[0], bytes[1]]).into(),
            Self::U16 => u16::from_le_bytes([bytes[0], bytes[1]]).into(),
            Self::U32 => u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
            Self::F32 => f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
        }
    }
}

/// The numbers of an accessor, row by row.
pub struct Array {
    pub numbers: Vec<f32>,
    /// How many numbers each row has.
    pub width: usize,
}

impl Array {
    pub fn len(&self) -> usize {
        self.numbers.len() / self.width
    }

    /// The rows, each cut to the length of `padding` or filled up from it.
    pub fn rows<const N: usize>(&self, padding: [f32; N]) -> impl Iterator<Item = [f32; N]> {
        let pad = move |row: &[f32]| std::array::from_fn(|index| *row.get(index).unwrap_or(&padding[index]));
        self.numbers.chunks_exact(self.width).map(pad)
    }

    /// Makes an array of an `accessor`'s numbers, mapping them to -1..1 or 0..1 if it is `normalized`.
    pub fn new(accessor: Json, mut numbers: Vec<f32>) -> Result<Self> {
        let full = match Component::of(accessor)? {
            Component::I8 => Some(127.0),
            Component::U8 => Some(255.0),
            Component::I16 => Some(32767.0),
            Component::U16 => Some(65535.0),
            Component::U32 | Component::F32 => None,
        };
        if let Some(full) = full.filter(|_| accessor.is_set("normalized")) {
            numbers.iter_mut().for_each(|number| *number = (*number / full).max(-1.0));
        }
        Ok(Self { numbers, width: width(accessor)? })
    }
}

/// How many numbers each row of an accessor has.
pub fn width(accessor: Json) -> Result<usize> {
    let kind = accessor.need("type")?;
    Ok(match kind.as_text()? {
        "SCALAR" => 1,
        "VEC2" => 2,
        "VEC3" => 3,
        "VEC4" => 4,
        "MAT4" => 16,
        _ => return Err(kind.fault("is not a type that a mesh can use")),
    })
}

/// The way in which rows lie in a buffer view.
#[derive(Clone, Copy)]
struct Layout {
    component: Component,
    width: usize,
    count: usize,
}

impl Asset {
    /// The array of the accessor with this `index`.
    pub fn array(&self, index: Json) -> Result<Array> {
        let accessor = index.target("accessors")?;
        Array::new(accessor, self.numbers(accessor, |number| number as f32)?)
    }

    /// Like [`Asset::array`], for indices. They are too large for single precision.
    pub fn indices(&self, index: Json) -> Result<Vec<u32>> {
        self.numbers(index.target("accessors")?, |number| number as u32)
    }

    fn numbers<T: Copy>(&self, accessor: Json, convert: impl Fn(f64) -> T + Copy) -> Result<Vec<T>> {
        let width = width(accessor)?;
        let count = accessor.need("count")?.as_whole()?;
        let layout = Layout { component: Component::of(accessor)?, width, count };

        // An accessor without a view is zero all over.
        let mut numbers = if accessor.get("bufferView").is_some() {
            self.stored(accessor, layout, convert)?
        } else {
            self.charge(accessor, count, width * size_of::<T>())?;
            vec![convert(0.0); count * width]
        };

        // A sparse accessor then replaces some rows.
        let Some(sparse) = accessor.get("sparse") else { return Ok(numbers) };
        let replaced = sparse.need("count")?.as_whole()?;
        let indices = sparse.need("indices")?;
        let index_layout = Layout { component: Component::of(indices)?, width: 1, count: replaced };
        let rows = self.stored(indices, index_layout, |number| number as u32)?;
        let values = self.stored(sparse.need("values")?, Layout { count: replaced, ..layout }, convert)?;
        for (row, values) in rows.into_iter().zip(values.chunks_exact(width)) {
            if row as usize >= count {
                return Err(indices.fault(format!("has the row {row}, and there are {count}")));
            }
            numbers[row as usize * width..][..width].copy_from_slice(values);
        }
        Ok(numbers)
    }

    /// The numbers in the `bufferView` of `owner`.
    fn stored<T>(&self, owner: Json, layout: Layout, convert: impl Fn(f64) -> T + Copy) -> Result<Vec<T>> {
        let Layout { component, width, count } = layout;
        let view = owner.need("bufferView")?;
        let bytes = self.view(view)?;
        let row_size = width * component.size();
        let stride = view.target("bufferViews")?.whole_or("byteStride", 0)?.max(row_size);

        // The last row needs no padding after it.
        let start = owner.whole_or("byteOffset", 0)?;
        let end =
            count.checked_sub(1).map_or(start as u64, |last| (start + row_size) as u64 + last as u64 * stride as u64);
        if end > bytes.len() as u64 {
            return Err(owner.fault(format!("ends at byte {end} of a view of {}", bytes.len())));
        }
        self.charge(owner, count, width * size_of::<T>())?;

        // Words that lie side by side are the bulk of most files, and get loops of their own.
        let rows = &bytes[start..end as usize];
        let words = rows.as_chunks().0.iter();
        match component {
            Component::F32 if stride == row_size => {
                return Ok(words.map(|&word| convert(f32::from_le_bytes(word).into())).collect());
            }
            Component::U32 if stride == row_size => {
                return Ok(words.map(|&word| convert(u32::from_le_bytes(word).into())).collect());
            }
            _ => {}
        }
        let mut numbers = Vec::with_capacity(count * width);
        for row in rows.chunks(stride) {
            numbers.extend((0..width).map(|index| convert(component.read(&row[index * component.size()..]))));
        }
        Ok(numbers)
    }
}
