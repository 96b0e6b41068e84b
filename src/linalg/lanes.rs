//! Eight doubles as one value, on whichever vector instructions the processor has.

use std::ops::{Add, Div, Mul, Sub};

pub use pulp::Simd;

pub use super::block::{Block, LANES, blocks, blocks_mut, cut, cut_mut, padded};
use super::shuffles;

/// An instruction set on which a block takes `K` registers.
#[derive(Clone, Copy)]
pub struct Isa<S, const K: usize>(pub S);

/// A block in registers.
#[derive(Clone, Copy)]
pub struct Lanes<S: Simd, const K: usize>(S, [S::f64s; K]);

/// An eight by eight matrix, by columns.
pub type Tile<S, const K: usize> = [Lanes<S, K>; LANES];

impl<S: Simd, const K: usize> Isa<S, K> {
    /// Whether three tiles fit in the registers.
    #[inline(always)]
    pub fn has_many_registers(self) -> bool {
        K == 1
    }

    /// Whether [`Lanes::mul_add`] rounds once, as it does on all but the portable path.
    #[inline(always)]
    pub fn is_fused(self) -> bool {
        K < LANES
    }

    #[inline(always)]
    pub fn splat(self, value: f64) -> Lanes<S, K> {
        Lanes(self.0, [self.0.splat_f64s(value); K])
    }

    #[inline(always)]
    pub fn zero(self) -> Lanes<S, K> {
        self.splat(0.0)
    }

    #[inline(always)]
    pub fn load(self, block: &Block) -> Lanes<S, K> {
        let (registers, _) = S::as_simd_f64s(block);
        self.zero().each(
            #[inline(always)]
            |_, k| registers[k],
        )
    }

    /// Block `i` of a padded vector.
    #[inline(always)]
    pub fn at(self, values: &[f64], i: usize) -> Lanes<S, K> {
        self.load(&blocks(values)[i])
    }

    /// Up to eight `values`, and then zeros. Nothing beyond the slice is read.
    #[inline(always)]
    pub fn load_some(self, values: &[f64]) -> Lanes<S, K> {
        match values.first_chunk() {
            Some(block) => self.load(block),
            None => self.load(&shuffles::load_short(self.0, values)),
        }
    }

    /// Eight small integers.
    #[inline(always)]
    pub fn load_bytes(self, bytes: &[u8; LANES]) -> Lanes<S, K> {
        let mut block = [0.0; LANES];
        for k in 0..LANES {
            block[k] = f64::from(bytes[k]);
        }
        self.load(&block)
    }

    /// Eight blocks.
    #[inline(always)]
    pub fn load_tile(self, tile: &[Block; LANES]) -> Tile<S, K> {
        let mut loaded = [self.zero(); LANES];
        for k in 0..LANES {
            loaded[k] = self.load(&tile[k]);
        }
        loaded
    }

    #[inline(always)]
    pub fn transpose(self, tile: Tile<S, K>) -> Tile<S, K> {
        let mut blocks = [[0.0; LANES]; LANES];
        for k in 0..LANES {
            blocks[k] = tile[k].block();
        }
        self.load_tile(&shuffles::transpose(self.0, blocks))
    }

    /// Eight sums, with nothing in them yet.
    #[inline(always)]
    pub fn sums(self) -> Sums<S, K> {
        Sums(self, [self.0.splat_f64s(0.0); LANES])
    }

    /// A bit for each lane that is not zero.
    #[inline(always)]
    pub fn nonzeros(self, lanes: Lanes<S, K>) -> u8 {
        shuffles::nonzeros(self.0, lanes.block())
    }

    /// The numbers 0 to 7.
    #[inline(always)]
    pub fn positions(self) -> Lanes<S, K> {
        self.load(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0])
    }
}

/// Eight dot products in the making, in one register each.
#[derive(Clone, Copy)]
pub struct Sums<S: Simd, const K: usize>(Isa<S, K>, [S::f64s; LANES]);

impl<S: Simd, const K: usize> Sums<S, K> {
    /// Adds the product of `x` and `y` to sum `k`.
    #[inline(always)]
    pub fn add(&mut self, k: usize, x: Lanes<S, K>, y: Lanes<S, K>) {
        for r in 0..K {
            self.1[k] = x.0.mul_add_e_f64s(x.1[r], y.1[r], self.1[k]);
        }
    }

    /// Lane `k` is sum `k`.
    #[inline(always)]
    pub fn totals(self) -> Lanes<S, K> {
        self.0.load(&shuffles::totals(self.0.0, self.1))
    }
}

macro_rules! lanewise {
    ($($(#[$doc:meta])* $vis:vis fn $name:ident($($other:ident),*) = $operation:ident;)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        $vis fn $name(self $(, $other: Self)*) -> Self {
            self.each(#[inline(always)] |simd, k| simd.$operation(self.1[k] $(, $other.1[k])*))
        }
    )*};
}

macro_rules! operators {
    ($($operator:ident $name:ident $operation:ident),*) => {$(
        impl<S: Simd, const K: usize> $operator for Lanes<S, K> {
            type Output = Self;
            lanewise!(fn $name(other) = $operation;);
        }
    )*};
}

operators!(Add add add_f64s, Sub sub sub_f64s, Mul mul mul_f64s, Div div div_f64s);

impl<S: Simd, const K: usize> Lanes<S, K> {
    lanewise! {
        /// `self * b + c`, fused where that is fast.
        pub fn mul_add(b, c) = mul_add_e_f64s;
        /// `c - self * b`, fused where that is fast.
        pub fn neg_mul_add(b, c) = negate_mul_add_e_f64s;
        pub fn abs() = abs_f64s;
        pub fn sqrt() = sqrt_f64s;
        /// Unspecified for NaN, as is `min`.
        pub fn max(other) = max_f64s;
        pub fn min(other) = min_f64s;
        pub fn and_bits(other) = and_f64s;
        pub fn or_bits(other) = or_f64s;
    }

    #[inline(always)]
    fn each(mut self, register: impl Fn(S, usize) -> S::f64s) -> Self {
        for k in 0..K {
            self.1[k] = register(self.0, k);
        }
        self
    }

    #[inline(always)]
    fn fold(self, pair: impl Fn(S, S::f64s, S::f64s) -> S::f64s) -> S::f64s {
        let mut folded = self.1[0];
        for k in 1..K {
            folded = pair(self.0, folded, self.1[k]);
        }
        folded
    }

    /// Zero in the finite lanes, and NaN in the others.
    #[inline(always)]
    pub fn poison(self) -> Self {
        self * Self(self.0, [self.0.splat_f64s(0.0); K])
    }

    /// `then` in the lanes where `self < limit`, else `otherwise`.
    #[inline(always)]
    pub fn if_less(self, limit: Self, then: Self, otherwise: Self) -> Self {
        self.each(
            #[inline(always)]
            |simd, k| {
                simd.select_f64s(
                    simd.less_than_f64s(self.1[k], limit.1[k]),
                    then.1[k],
                    otherwise.1[k],
                )
            },
        )
    }

    /// `then` in the lanes where `self == other`, else `otherwise`.
    #[inline(always)]
    pub fn if_equal(self, other: Self, then: Self, otherwise: Self) -> Self {
        self.each(
            #[inline(always)]
            |simd, k| {
                simd.select_f64s(simd.equal_f64s(self.1[k], other.1[k]), then.1[k], otherwise.1[k])
            },
        )
    }

    #[inline(always)]
    pub fn block(self) -> Block {
        let mut block = [0.0; LANES];
        S::as_mut_simd_f64s(&mut block).0.copy_from_slice(&self.1);
        block
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        self.0.reduce_sum_f64s(self.fold(S::add_f64s))
    }

    #[inline(always)]
    pub fn largest(self) -> f64 {
        self.0.reduce_max_f64s(self.fold(S::max_f64s))
    }

    #[inline(always)]
    pub fn smallest(self) -> f64 {
        self.0.reduce_min_f64s(self.fold(S::min_f64s))
    }
}

/// Lets a closure that is bound to a name carry `#[inline(always)]`, as only an argument may.
#[inline(always)]
pub fn inlined<F>(closure: F) -> F {
    closure
}

/// Makes a closure one that is called by value. Any other is called through a shim, which the
/// compiler may decline to inline, and then the kernel is compiled without its instructions.
#[inline(always)]
pub fn once<T, F: FnOnce() -> T>(closure: F) -> F {
    closure
}

/// Keeps the portable path out of its caller, which is then small enough to inline.
#[cold]
#[inline(never)]
pub fn rarely<T>(kernel: impl FnOnce() -> T) -> T {
    kernel()
}

#[cfg(any(test, debug_assertions))]
thread_local! {
    /// The instruction set that a test has chosen for this thread.
    pub static FORCED_ARCH: std::cell::Cell<Option<pulp::Arch>> = const { std::cell::Cell::new(None) };
}

/// The best instruction set that this processor has.
#[inline(always)]
pub fn arch() -> pulp::Arch {
    #[cfg(any(test, debug_assertions))]
    if let Some(arch) = FORCED_ARCH.get() {
        return arch;
    }
    pulp::Arch::new()
}

/// Every instruction set that this processor has, the portable one first.
#[cfg(any(test, debug_assertions))]
pub fn every_arch() -> Vec<pulp::Arch> {
    let mut all = vec![pulp::Arch::Scalar, pulp::Arch::new()];
    #[cfg(target_arch = "x86_64")]
    all.extend(pulp::x86::V3::try_new().map(pulp::Arch::V3));
    all.dedup_by_key(|arch| std::mem::discriminant(arch));
    all
}

/// Compiles a kernel once for each instruction set, and runs the best. Whatever the kernel calls
/// with its [`Isa`] must be `#[inline(always)]`, or it is compiled without those instructions.
macro_rules! vectorized {
    (|$isa:ident| $body:expr) => {
        match $crate::linalg::lanes::arch() {
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V4(simd) => vectorized!(@on simd, 1, $isa, $body),
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V3(simd) => vectorized!(@on simd, 2, $isa, $body),
            #[cfg(target_arch = "aarch64")]
            pulp::Arch::Neon(simd) => vectorized!(@on simd, 4, $isa, $body),
            _ => $crate::linalg::lanes::rarely(|| vectorized!(@on pulp::Scalar, 8, $isa, $body)),
        }
    };
    (@on $simd:expr, $registers:literal, $isa:ident, $body:expr) => {{
        let $isa = $crate::linalg::lanes::Isa::<_, $registers>($simd);
        pulp::Simd::vectorize($isa.0, $crate::linalg::lanes::once(#[inline(always)] || $body))
    }};
}
pub(crate) use vectorized;
