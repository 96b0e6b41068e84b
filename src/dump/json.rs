//! The few pieces of JSON that a dump is made of. A library for it would weigh on every program that links denseqp.

use std::fmt::{self, Display};

/// The shortest text with the same bits; a string where JSON has no number.
pub struct Number(pub f64);

impl Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            value if value.to_bits() == 0 => f.write_str("0"),
            value if value.is_finite() => write!(f, "{value:?}"),
            value => write!(f, "\"{value}\""),
        }
    }
}

pub struct Nullable<T>(pub Option<T>);

impl<T: Display> Display for Nullable<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(value) => value.fmt(f),
            None => f.write_str("null"),
        }
    }
}

pub struct Member<T>(pub &'static str, pub T);

impl<T: Display> Display for Member<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\": {}", self.0, self.1)
    }
}

/// What goes before, between and after the items.
pub struct Sequence<I>([&'static str; 3], I);

impl<I: Iterator<Item: Display> + Clone> Display for Sequence<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [opening, separator, closing] = self.0;
        f.write_str(opening)?;
        for (k, item) in self.1.clone().enumerate() {
            write!(f, "{}{item}", if k == 0 { "" } else { separator })?;
        }
        f.write_str(closing)
    }
}

pub fn object<I>(members: I) -> Sequence<I> {
    Sequence(["{\n  ", ",\n  ", "}"], members)
}

pub fn list<I>(items: I) -> Sequence<I> {
    Sequence(["[", ",", "]"], items)
}

/// A list with a line for each item.
pub fn lines<I>(items: I) -> Sequence<I> {
    Sequence(["[\n  ", ",\n  ", "]"], items)
}

pub fn vector(values: &[f64]) -> impl Display {
    list(values.iter().map(|&value| Number(value)))
}
