/// Implements [`Choice`](crate::Choice) from a list of words.
macro_rules! choices {
    ($type:ty: $($word:literal => $value:expr),+ $(,)?) => {
        impl $crate::choice::Choice for $type {
            fn choices() -> Vec<(&'static str, Self)> {
                vec![$(($word, $value)),+]
            }
        }
    };
}

/// A row of a [`Table`](crate::Table), from values of any kind.
macro_rules! row {
    ($($value:expr),* $(,)?) => { vec![$($crate::output::Cell::from($value)),*] };
}
