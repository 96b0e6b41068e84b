//! The operations for which pulp has no portable form, or a slow one.

use pulp::Simd;

use super::lanes::{Block, LANES};

/// Fewer than eight `values`, and then zeros.
#[inline(always)]
pub fn load_short<S: Simd>(simd: S, values: &[f64]) -> Block {
    #[cfg(target_arch = "x86_64")]
    if (&simd as &dyn std::any::Any).is::<pulp::x86::V4>() {
        let mask = (1_u32 << values.len().min(LANES)) - 1;
        #[allow(
            unsafe_code,
            reason = "pulp's masked load is a call, which doubles a small import"
        )]
        // SAFETY: a `V4` proves that the processor has AVX-512, and the mask keeps to the slice.
        return pulp::cast(unsafe {
            std::arch::x86_64::_mm512_maskz_loadu_pd(mask as u8, values.as_ptr())
        });
    }
    let (_, mut block) = (simd, [0.0; LANES]);
    for (k, entry) in block.iter_mut().enumerate() {
        *entry = values.get(k).copied().unwrap_or(0.0);
    }
    block
}

#[inline(always)]
pub fn transpose<S: Simd>(simd: S, tile: [Block; LANES]) -> [Block; LANES] {
    #[cfg(target_arch = "x86_64")]
    if let Some(&simd) = (&simd as &dyn std::any::Any).downcast_ref() {
        return transpose_avx512(simd, tile);
    }
    let (_, mut transposed) = (simd, tile);
    for (k, block) in tile.iter().enumerate() {
        for i in 0..LANES {
            transposed[i][k] = block[i];
        }
    }
    transposed
}

/// Exchanges single elements, then pairs, then pairs again.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn transpose_avx512(simd: pulp::x86::V4, tile: [Block; LANES]) -> [Block; LANES] {
    const EVEN_PAIRS: i32 = 0b10_00_10_00;
    const ODD_PAIRS: i32 = 0b11_01_11_01;
    let (isa, mut a) = (simd.avx512f, pulp::cast::<_, [std::arch::x86_64::__m512d; LANES]>(tile));
    for k in [0, 2, 4, 6] {
        (a[k], a[k + 1]) =
            (isa._mm512_unpacklo_pd(a[k], a[k + 1]), isa._mm512_unpackhi_pd(a[k], a[k + 1]));
    }
    for (k, l) in [(0, 2), (1, 3), (4, 6), (5, 7), (0, 4), (1, 5), (2, 6), (3, 7)] {
        (a[k], a[l]) = (
            isa._mm512_shuffle_f64x2::<EVEN_PAIRS>(a[k], a[l]),
            isa._mm512_shuffle_f64x2::<ODD_PAIRS>(a[k], a[l]),
        );
    }
    pulp::cast(a)
}
