//! Reads the array of an object's `instances`: a NumPy file with a row for each.

use std::path::Path;

use glam::{Affine3A, DAffine3};

use super::description::Instance;
use crate::error::{Error, Result};
use crate::{files, limits};

/// The numbers in a row: the images of the three axes, the translation, and the random number.
const ROW: usize = 13;

pub fn read(path: &Path) -> Result<Vec<Instance>> {
    let bytes = files::read(path)?;
    let fault = |cause: &str| Error::file("read", path, cause);

    // The header of the format's first version is a Python dictionary, after its length.
    let rest = bytes.strip_prefix(b"\x93NUMPY\x01\x00").ok_or_else(|| fault("it is not a NumPy array"))?;
    let parts =
        rest.split_first_chunk().and_then(|(&length, rest)| rest.split_at_checked(u16::from_le_bytes(length).into()));
    let (header, numbers) = parts.ok_or_else(|| fault("it is cut short"))?;
    let header = files::decode(header).replace(' ', "");
    let rows = numbers.as_chunks().0.as_chunks::<ROW>().0;
    if !["'<f4'", "'fortran_order':False", &format!(",{ROW})")].iter().all(|entry| header.contains(entry)) {
        return Err(fault(&format!("it must be an array of float32, with rows of {ROW} numbers")));
    }
    if !header.contains(&format!("({},", rows.len())) {
        return Err(fault(&format!("it has {} rows, which is not what its header says", rows.len())));
    }
    if rows.len() > limits::COPIES as usize {
        return Err(fault(&format!("it has {} rows, and the limit is {}", rows.len(), limits::COPIES)));
    }

    let instance = |(index, row): (usize, &[[u8; 4]; ROW])| {
        let row = row.map(f32::from_le_bytes);
        if !row.iter().all(|number| number.is_finite()) {
            return Err(fault(&format!("row {index} has a number that is NaN or infinite")));
        }
        let transform: DAffine3 = Affine3A::from_cols_slice(&row).as_daffine3();
        Ok(Instance { transform, random: row[ROW - 1] })
    };
    rows.iter().enumerate().map(instance).collect()
}
