//! Structures whose arrays lie in an [`Arena`]. Each is declared once, with the shape of every field,
//! and gets from that both `space`, the doubles that it takes, and `carve`, which finds them.
//!
//! A *shape* is any type with those two functions: one of those here, or another such structure.

use std::marker::PhantomData;

use bytemuck::Pod;

use super::{Arena, Columns, LANES, Panels, padded};

/// `struct Name<'w>(sizes; other arguments of carve) { field: Type = Shape(sizes; others), .. }`,
/// and then perhaps `with { field: Type = value, .. }` for the fields that take no space.
macro_rules! layout {
    (
        $(#[$doc:meta])*
        $vis:vis struct $name:ident<$w:lifetime $(, $life:lifetime)* $(, const $constant:ident: usize)?>
        ($($size:ident),* $(; $($context:ident: $context_type:ty),*)?) {
            $($(#[$field_doc:meta])* $field_vis:vis $field:ident: $type:ty =
                $shape:ident $(<$parameter:tt>)? ($($extent:expr),* $(; $($given:expr),*)?),)*
        } $(with {
            $($(#[$value_doc:meta])* $value_vis:vis $other:ident: $other_type:ty = $value:expr,)*
        })?
    ) => {
        $(#[$doc])*
        $vis struct $name<$w $(, $life)* $(, const $constant: usize)?> {
            $($(#[$field_doc])* $field_vis $field: $type,)*
            $($($(#[$value_doc])* $value_vis $other: $other_type,)*)?
        }

        impl<$w $(, $life)* $(, const $constant: usize)?> $name<$w $(, $life)* $(, $constant)?> {
            #[inline(always)]
            #[allow(unused_variables, reason = "a size may be wanted for a value alone")]
            pub fn space($($size: usize),*) -> usize {
                0 $(+ $shape$(::<$parameter>)?::space($($extent),*))*
            }

            /// Finds the arrays in `arena`, which may still hold those of an earlier solve.
            #[inline(always)]
            pub fn carve(
                arena: &mut $crate::linalg::Arena<$w>, $($size: usize,)* $($($context: $context_type),*)?
            ) -> Self {
                Self {
                    $($field: $shape$(::<$parameter>)?::carve(arena, $($extent,)* $($($given),*)?),)*
                    $($($other: $value,)*)?
                }
            }
        }
    };
}
pub(crate) use layout;

/// Declares shapes as `Name(sizes): space, |arena| -> Output { carve }`.
macro_rules! shapes {
    ($($(#[$doc:meta])* $name:ident $(<$pod:ident>)? ($($size:ident),*):
        $space:expr, |$arena:ident| -> $output:ty $carve:block)*) => {$(
        $(#[$doc])*
        pub struct $name$(<$pod>(PhantomData<$pod>))?;

        impl<'w $(, $pod: Pod)?> $name$(<$pod>)? {
            #[inline(always)]
            pub const fn space($($size: usize),*) -> usize { $space }
            #[inline(always)]
            pub fn carve($arena: &mut Arena<'w>, $($size: usize),*) -> $output $carve
        }
    )*};
}

shapes! {
    /// So many values.
    Array<T>(len): Arena::space::<T>(len), |arena| -> &'w mut [T] { arena.take(len) }
    /// One value.
    Record<T>(): Arena::space::<T>(1), |arena| -> &'w mut T { &mut arena.take(1)[0] }
    /// A padded vector.
    Vector(len): padded(len), |arena| -> &'w mut [f64] { arena.take(padded(len)) }
    /// The same, set to zero.
    Zeros(len): padded(len), |arena| -> &'w mut [f64] { arena.cleared(padded(len)).take(padded(len)) }
    /// Two padded vectors.
    Pair(len): 2 * padded(len), |arena| -> [&'w mut [f64]; 2] { arena.vectors(len) }
    /// Four of them.
    Four(len): 4 * padded(len), |arena| -> [&'w mut [f64]; 4] { arena.vectors(len) }
    /// So many doubles, for any use.
    Section(len): padded(len), |arena| -> Arena<'w> { arena.section(len) }
    /// A matrix by columns.
    Dense(rows, width): padded(rows) * width, |arena| -> Columns<'w> { arena.matrix(rows, width) }
    /// A matrix by panels.
    Rectangle(rows, width): padded(rows) * width, |arena| -> Panels<'w> {
        Panels::over(arena.take(padded(rows) * width), width)
    }
    /// A lower triangle by panels.
    Lower(order): padded(order) * (padded(order) + LANES) / 2, |arena| -> Panels<'w> {
        Panels::triangle(arena.take(Self::space(order)))
    }
}
