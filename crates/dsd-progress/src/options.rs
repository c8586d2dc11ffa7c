/// A struct of options that may grow: public fields, their defaults, and a chainable setter for each.
#[doc(hidden)]
#[macro_export]
macro_rules! options {
    ($(#[$doc:meta])* $name:ident {
        $($(#[$field_doc:meta])* $field:ident: $type:ty $(= $default:expr)?,)+
    }) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[$field_doc])* pub $field: $type,)+
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $crate::options!(@default $($default)?),)+ }
            }
        }

        impl $name {
            $($crate::options!(@setter $field: $type $(= $default)?);)+
        }
    };
    (@default) => { Default::default() };
    (@default $default:expr) => { $default };
    // A field with a default of its own takes its plain type, so that a literal number is inferred.
    (@setter $field:ident: $type:ty = $default:expr) => { $crate::options!(@set $field: $type); };
    (@setter $field:ident: $type:ty) => { $crate::options!(@set $field: impl Into<$type>); };
    (@set $field:ident: $type:ty) => {
        #[doc = concat!("Sets [`", stringify!($field), "`](field@Self::", stringify!($field), ").")]
        #[must_use]
        pub fn $field(mut self, $field: $type) -> Self {
            self.$field = $field.into();
            self
        }
    };
}
