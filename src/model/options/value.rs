//! The types of the options, and the numbers that stand for their values outside Rust.

use std::time::Duration;

/// Which methods a solve may use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Try a faster method first, and fall back on the primal one.
    #[default]
    Auto,
    /// The two-phase, inertia-controlling primal active-set method alone.
    Primal,
}

/// The type of an option.
pub(crate) trait Value: Copy {
    /// `f64` or `i64`.
    type Number;
    /// The value that leaves the choice to the solver, if the type has one.
    const AUTOMATIC: Option<Self> = None;

    /// `None` if the type cannot hold `number`. One that it can may still be out of range.
    fn from_number(number: Self::Number) -> Option<Self>;

    /// `None` for [`Self::AUTOMATIC`].
    fn number(self) -> Option<Self::Number>;
}

macro_rules! values {
    ($($type:ty as $number:ty: |$n:ident| $from:expr, |$value:ident| $to:expr;)*) => {$(
        impl Value for $type {
            type Number = $number;

            #[inline]
            fn from_number($n: $number) -> Option<Self> { $from }

            #[inline]
            fn number(self) -> Option<$number> { let $value = self; Some($to) }
        }
    )*};
}

values! {
    f64 as f64: |n| Some(n), |real| real;
    usize as i64: |n| (n >= 0).then(|| n.try_into().unwrap_or(usize::MAX)),
        |count| count.try_into().unwrap_or(i64::MAX);
    bool as i64: |n| matches!(n, 0 | 1).then_some(n == 1), |is_on| is_on.into();
    Method as i64: |n| bool::from_number(n).map(|on| if on { Method::Primal } else { Method::Auto }),
        |method| method as i64;
    Option<Duration> as f64: |n| (n >= 0.0).then(|| Duration::try_from_secs_f64(n).ok()),
        |limit| limit.map_or(f64::INFINITY, |limit| limit.as_secs_f64());
}

impl<T: Value> Value for Option<T> {
    type Number = T::Number;
    const AUTOMATIC: Option<Self> = Some(None);

    fn from_number(number: T::Number) -> Option<Self> {
        T::from_number(number).map(Some)
    }

    fn number(self) -> Option<T::Number> {
        self?.number()
    }
}
