//! Reads values out of a glTF file's JSON. An error names its value by a path such as `/meshes/0/primitives`.

use serde_json::Value;

use crate::error::{Error, Result};

/// One value of a file.
#[derive(Clone, Copy)]
pub struct Json<'a> {
    root: &'a Value,
    value: &'a Value,
}

impl<'a> Json<'a> {
    pub fn root(root: &'a Value) -> Self {
        Self { root, value: root }
    }

    /// An error that goes on from this value's path with `cause`.
    pub fn fault(self, cause: impl std::fmt::Display) -> Error {
        match path_to(self.value, self.root).unwrap_or_default().as_str() {
            "" => Error::new(format!("its JSON {cause}")),
            path => Error::new(format!("`{path}` {cause}")),
        }
    }

    pub fn get(self, key: &str) -> Option<Self> {
        self.value.get(key).filter(|value| !value.is_null()).map(|value| Self { value, ..self })
    }

    pub fn need(self, key: &str) -> Result<Self> {
        self.get(key).ok_or_else(|| self.fault(format!("needs `{key}`")))
    }

    pub fn extension(self, name: &str) -> Option<Self> {
        self.get("extensions")?.get(name)
    }

    /// The object under `key`. One that is missing has no keys, and so gives all defaults.
    pub fn object(self, key: &str) -> Result<Self> {
        match self.get(key) {
            Some(found) if !found.value.is_object() => Err(found.fault("must be an object")),
            found => Ok(found.unwrap_or(Self { value: &Value::Null, ..self })),
        }
    }

    /// The keys and values of this object.
    pub fn entries(self) -> impl Iterator<Item = (&'a str, Self)> {
        self.value.as_object().into_iter().flatten().map(move |(key, value)| (key.as_str(), Self { value, ..self }))
    }

    /// The items of the list under `key`, which may be missing.
    pub fn list(self, key: &str) -> Result<Vec<Self>> {
        let Some(list) = self.get(key) else { return Ok(Vec::new()) };
        let items = list.value.as_array().ok_or_else(|| list.fault("must be a list"))?;
        Ok(items.iter().map(|value| Self { value, ..self }).collect())
    }

    pub fn as_text(self) -> Result<&'a str> {
        self.value.as_str().ok_or_else(|| self.fault("must be text"))
    }

    pub fn text_or(self, key: &str, default: &'a str) -> Result<&'a str> {
        self.get(key).map_or(Ok(default), Self::as_text)
    }

    pub fn is_set(self, key: &str) -> bool {
        self.get(key).is_some_and(|flag| flag.value == true)
    }

    /// This value as a count, an offset or an index. It has 32 bits, so that the product of two does not overflow.
    pub fn as_whole(self) -> Result<usize> {
        let whole = self.value.as_f64().filter(|&number| number == f64::from(number as u32));
        whole.map(|number| number as usize).ok_or_else(|| self.fault("must be a whole number from 0 to 4294967295"))
    }

    pub fn whole_or(self, key: &str, default: usize) -> Result<usize> {
        self.get(key).map_or(Ok(default), Self::as_whole)
    }

    pub fn as_number(self) -> Result<f64> {
        self.value.as_f64().ok_or_else(|| self.fault("must be a number"))
    }

    pub fn number_or(self, key: &str, default: f32) -> Result<f32> {
        let number = self.get(key).map_or(Ok(default.into()), Self::as_number)?;
        Ok((number as f32).clamp(f32::MIN, f32::MAX))
    }

    pub fn numbers_or<const N: usize>(self, key: &str, default: [f64; N]) -> Result<[f64; N]> {
        let Some(list) = self.get(key) else { return Ok(default) };
        let numbers = self.list(key)?.into_iter().map(Self::as_number).collect::<Result<Vec<_>>>()?;
        numbers.try_into().map_err(|_| list.fault(format!("must have {N} numbers")))
    }

    /// This value as an index into the file's list of this name, such as `meshes`.
    pub fn as_index(self, list: &str) -> Result<usize> {
        self.target(list)?;
        self.as_whole()
    }

    /// The item of the file's list of this name that this value is the index of.
    pub fn target(self, list: &str) -> Result<Self> {
        let index = self.as_whole()?;
        let value = self.root[list].get(index).filter(|value| value.is_object());
        value
            .map(|value| Self { value, ..self })
            .ok_or_else(|| self.fault(format!("is {index}, and there is no `/{list}/{index}`")))
    }
}

/// The path from `from` to `wanted`, if that is part of it.
fn path_to(wanted: &Value, from: &Value) -> Option<String> {
    match from {
        _ if std::ptr::eq(wanted, from) => Some(String::new()),
        Value::Array(items) => items
            .iter()
            .enumerate()
            .find_map(|(index, item)| path_to(wanted, item).map(|rest| format!("/{index}{rest}"))),
        Value::Object(entries) => {
            entries.iter().find_map(|(key, item)| path_to(wanted, item).map(|rest| format!("/{key}{rest}")))
        }
        _ => None,
    }
}
