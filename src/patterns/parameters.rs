//! One declaration of a pattern's parameters serves the library, the vector code and the scene file.

pub struct Parameter {
    pub name: &'static str,
    pub default: f32,
    /// The largest value allowed, for those that cost time.
    pub limit: f32,
    pub help: &'static str,
}

pub trait Parameters {
    const ALL: &[Parameter];
}

macro_rules! parameters {
    (@limit) => { f32::INFINITY };
    (@limit $limit:literal) => { $limit };
    ($(#[$meta:meta])* $name:ident { $(#[doc = $help:literal] $field:ident = $default:literal $(up to $limit:literal)?,)* }) => {
        $crate::simd::record! {
            $(#[$meta])*
            #[derive(Debug, PartialEq)]
            #[non_exhaustive]
            pub struct $name { $(#[doc = $help] $field: F,)* }
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default),* }
            }
        }

        impl $crate::patterns::parameters::Parameters for $name {
            const ALL: &[$crate::patterns::parameters::Parameter] = &[$($crate::patterns::parameters::Parameter {
                name: stringify!($field),
                default: $default,
                limit: parameters!(@limit $($limit)?),
                help: $help.trim_ascii(),
            }),*];
        }

        impl $name {
            /// These parameters in every lane, within their limits.
            #[inline(always)]
            pub(crate) fn splat<S: $crate::simd::Simd>(&self, _: S) -> $name<$crate::simd::Float<S>> {
                $name { $($field: self.$field$(.min($limit))?.into()),* }
            }
        }
    };
}
pub(super) use parameters;
