//! Structs whose fields are keys.

use super::key::Key;

pub trait Table {
    fn keys() -> Vec<Key>;
}

/// A table that can be read from a `Source`, as [`ReadField`](super::field::ReadField) has it.
pub trait ReadTable<Source>: Table {
    fn read(source: &Source) -> Self;
}

impl Table for () {
    fn keys() -> Vec<Key> {
        Vec::new()
    }
}

impl<Source> ReadTable<Source> for () {
    fn read(_: &Source) {}
}

/// The keys of one table, and then those of another.
impl<A: Table, B: Table> Table for (A, B) {
    fn keys() -> Vec<Key> {
        [A::keys(), B::keys()].concat()
    }
}

impl<Source, A: ReadTable<Source>, B: ReadTable<Source>> ReadTable<Source> for (A, B) {
    fn read(source: &Source) -> Self {
        (A::read(source), B::read(source))
    }
}

/// Declares a struct that is a [`Table`]. A field's name is its key, its comment the key's help, and its type the
/// key's kind. A default may follow, and then any methods of [`Key`]:
///
/// ```text
/// /// In pixels.
/// width: u32 = 960 => within(1, 32_768),
/// ```
macro_rules! keys {
    (@name $field:ident) => { stringify!($field).trim_start_matches("r#") };
    (
        $(#[$meta:meta])*
        $vis:vis struct $name:ident {$(
            $(#[doc = $help:literal])*
            $field:ident: $type:ty $(= $default:expr)? $(=> $method:ident($($argument:expr),*))*,
        )*}
    ) => {
        $(#[$meta])*
        $vis struct $name { $(pub $field: $type,)* }

        impl $crate::schema::Table for $name {
            fn keys() -> Vec<$crate::schema::Key> {
                vec![$(
                    <$type as $crate::schema::Field>::key($crate::schema::keys!(@name $field), concat!($($help),*).trim())
                        $(.default($default))?
                        $(.$method($($argument),*))*
                ),*]
            }
        }

        impl<Source> $crate::schema::ReadTable<Source> for $name
        where
            $($type: $crate::schema::ReadField<Source>,)*
        {
            fn read(source: &Source) -> Self {
                Self { $($field: $crate::schema::ReadField::read(source, $crate::schema::keys!(@name $field)),)* }
            }
        }
    };
}
pub(crate) use keys;
