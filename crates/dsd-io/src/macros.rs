/// The fault of wrong content at a line (or `None`), worded as by `format!`.
macro_rules! invalid {
    ($line:expr, $($format:tt)+) => {
        $crate::error::Fault::invalid($line, format!($($format)+))
    };
}

/// As `invalid!`, for a text that names options: it is joined from parts, as by `message!`.
macro_rules! advice {
    ($line:expr, $($part:expr),+ $(,)?) => {
        $crate::error::Fault::invalid($line, dsd_progress::message!($($part),+))
    };
}

/// An enum that users choose from by keyword: gives it `ALL`, `name`, `Display` and `FromStr`.
macro_rules! keyword_enum {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $keyword:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_doc])* $variant,)+
        }

        impl $name {
            /// Every choice.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The word that `Display` writes and `FromStr` reads.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $keyword,)+
                }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.pad(self.name())
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::ParseOptionError;

            fn from_str(word: &str) -> Result<Self, Self::Err> {
                let found = Self::ALL.iter().find(|choice| choice.name().eq_ignore_ascii_case(word));
                found.copied().ok_or_else(|| {
                    $crate::ParseOptionError::new(word, format!("one of {}", [$($keyword),+].join(", ")))
                })
            }
        }
    };
}

/// Chainable setters for the public fields of an options struct.
macro_rules! setters {
    ($($field:ident: $type:ty),+ $(,)?) => {$(
        #[doc = concat!("Sets [`", stringify!($field), "`](field@Self::", stringify!($field), ").")]
        #[must_use]
        pub fn $field(mut self, $field: impl Into<$type>) -> Self {
            self.$field = $field.into();
            self
        }
    )+};
}
