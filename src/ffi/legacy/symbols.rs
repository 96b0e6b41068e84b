//! The symbols of the Fortran routines: one for each way in which a caller names them.

/// The number of symbols of each routine.
pub(super) const COUNT: usize = 7;

/// The place of the symbol that states the library's own width. It calls the first symbol, so that a
/// program's own routine of that name takes the place of ours for a caller in C too.
pub(super) const OWN_WIDTH: usize = if cfg!(feature = "ilp64") { 5 } else { 4 };

/// Exports each routine, written `fn lower_case | UPPER_CASE(arguments) { body }`, under all of its
/// symbols, and defines `UPPER_CASE` as their addresses. In the arguments and the body, `Integer` is
/// the caller's integer, and `SYMBOL` the place of the symbol among those addresses.
///
/// Fortran compilers differ in case and underscore, and their integer is the library's own. The C
/// headers choose a symbol that states the width, so that no header is wrong for any library.
macro_rules! entry_points {
    ($($(#[$doc:meta])* fn $name:ident | $upper:ident $arguments:tt $(-> $result:ty)? $body:block)*) => {$(
        $(#[$doc])*
        pub(super) const $upper: [*const (); super::symbols::COUNT] = entry_points!(
            @each ($upper $arguments $(-> $result)? $body)
            [0, concat!(stringify!($name), "_"), super::scalars::DefaultInteger]
            [1, stringify!($name), super::scalars::DefaultInteger]
            [2, stringify!($upper), super::scalars::DefaultInteger]
            [3, concat!(stringify!($upper), "_"), super::scalars::DefaultInteger]
            [4, concat!("denseqp_int32_", stringify!($name)), i32]
            [5, concat!("denseqp_int64_", stringify!($name)), i64]
            [6, concat!("denseqp_long_", stringify!($name)), std::ffi::c_long]
        );
    )*};
    (@each $function:tt $($symbol:tt)*) => { [$(entry_points!(@export $symbol $function)),*] };
    (
        @export [$place:literal, $symbol:expr, $integer:ty]
        ($all:ident ($($argument:ident: $type:ty),* $(,)?) $(-> $result:ty)? $body:block)
    ) => {{
        #[allow(dead_code, reason = "X02AJF has no arguments")]
        type Integer = $integer;
        const SYMBOL: usize = $place;
        #[unsafe(export_name = $symbol)]
        unsafe extern "C" fn entry($($argument: $type),*) $(-> $result)? {
            if SYMBOL == super::symbols::OWN_WIDTH {
                type Routine = unsafe extern "C" fn($($type),*) $(-> $result)?;
                // The compiler must not assume whose routine this is.
                let first = std::hint::black_box($all[0]);
                // SAFETY: that symbol has the same arguments, with integers of the same width.
                return unsafe { std::mem::transmute::<*const (), Routine>(first)($($argument),*) };
            }
            $body
        }
        entry as *const ()
    }};
}
pub(super) use entry_points;
