//! Gathers the rows of a PLY element into columns, whichever properties and types its header gives it.

use std::fmt;

use serde::de::{Deserialize, DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};

/// All values of one property.
#[derive(Default)]
pub struct Column {
    pub values: Vec<f64>,
    /// If the property is a list: for each row, the index after its last value.
    pub ends: Vec<u32>,
}

/// An element's columns, in the order of its properties.
#[derive(Default)]
pub struct Columns(pub Vec<Column>);

/// The reader of one row, which adds a value to each column.
struct Row<'a>(&'a mut Vec<Column>);

impl<'de> Deserialize<'de> for Columns {
    fn deserialize<D: Deserializer<'de>>(element: D) -> Result<Self, D::Error> {
        element.deserialize_seq(Self::default())
    }
}

impl<'de> Visitor<'de> for Columns {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("rows")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut rows: A) -> Result<Self, A::Error> {
        for row in 0_u64.. {
            let read = rows.next_element_seed(Row(&mut self.0));
            let read =
                read.map_err(|cause| A::Error::custom(format!("row {row} is cut short or damaged ({cause})")))?;
            if read.is_none() {
                break;
            }
        }
        Ok(self)
    }
}

impl<'de> DeserializeSeed<'de> for Row<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, row: D) -> Result<(), D::Error> {
        row.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for Row<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a row")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut properties: A) -> Result<(), A::Error> {
        let mut index = 0;
        while properties.next_key::<IgnoredAny>()?.is_some() {
            if index == self.0.len() {
                self.0.push(Column::default());
            }
            properties.next_value_seed(&mut self.0[index])?;
            index += 1;
        }
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for &mut Column {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, value: D) -> Result<(), D::Error> {
        value.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for &mut Column {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a number or a list of numbers")
    }

    fn visit_f64<E: Error>(self, value: f64) -> Result<(), E> {
        self.values.push(value);
        Ok(())
    }

    fn visit_i64<E: Error>(self, value: i64) -> Result<(), E> {
        self.visit_f64(value as f64)
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<(), E> {
        self.visit_f64(value as f64)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        while let Some(value) = list.next_element()? {
            self.values.push(value);
        }
        self.ends.push(self.values.len() as u32);
        Ok(())
    }
}
