//! The operations for which pulp has no portable form, or a slow one.

#[cfg(target_arch = "x86_64")]
use std::{
    any::Any,
    arch::x86_64::{__m256d, __m512d, _mm256_maskload_pd, _mm512_maskz_loadu_pd},
};

use pulp::Simd;
#[cfg(target_arch = "x86_64")]
use pulp::x86::{V3, V4};

use super::block::{Block, LANES};

/// Fewer than eight `values`, and then zeros.
#[inline(always)]
pub fn load_short<S: Simd>(simd: S, values: &[f64]) -> Block {
    // An empty slice points nowhere. A processor takes hundreds of cycles to ignore that, and qemu does not.
    #[cfg(target_arch = "x86_64")]
    let first = if values.is_empty() { &[0.0; LANES] } else { values }.as_ptr();
    #[cfg(target_arch = "x86_64")]
    if (&simd as &dyn Any).is::<V4>() {
        let mask = (1_u32 << values.len().min(LANES)) - 1;
        #[allow(
            unsafe_code,
            reason = "pulp's masked load is a call, which doubles a small import"
        )]
        // SAFETY: a `V4` proves that the processor has AVX-512, and the mask keeps to the slice.
        return pulp::cast(unsafe { _mm512_maskz_loadu_pd(mask as u8, first) });
    }
    #[cfg(target_arch = "x86_64")]
    if (&simd as &dyn Any).is::<V3>() {
        const MASKS: [i64; 2 * LANES] = [-1, -1, -1, -1, -1, -1, -1, -1, 0, 0, 0, 0, 0, 0, 0, 0];
        let masks = MASKS[LANES - values.len().min(LANES)..].first_chunk::<LANES>();
        let [low, high] = pulp::cast(*masks.unwrap_or(&[0; LANES]));
        let second = first.wrapping_add(LANES / 2);
        #[allow(unsafe_code, reason = "pulp's masked load is a call on AVX2 too")]
        // SAFETY: a `V3` proves that the processor has AVX, and the masks keep to the slice.
        return pulp::cast(unsafe {
            [_mm256_maskload_pd(first, low), _mm256_maskload_pd(second, high)]
        });
    }
    let (_, mut block) = (simd, [0.0; LANES]);
    for (k, entry) in block.iter_mut().enumerate() {
        *entry = values.get(k).copied().unwrap_or(0.0);
    }
    block
}

/// A bit for each element that is not zero.
#[inline(always)]
pub fn nonzeros<S: Simd>(simd: S, block: Block) -> u8 {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::_CMP_NEQ_UQ as UNEQUAL;
        if let Some(&V4 { avx512f: isa, .. }) = (&simd as &dyn Any).downcast_ref() {
            return isa._mm512_cmp_pd_mask::<UNEQUAL>(pulp::cast(block), pulp::cast([0.0; LANES]));
        }
        if let Some(&V3 { avx: isa, .. }) = (&simd as &dyn Any).downcast_ref() {
            let ([low, high], zero): ([__m256d; 2], _) = (pulp::cast(block), pulp::cast([0.0; 4]));
            let low = isa._mm256_movemask_pd(isa._mm256_cmp_pd::<UNEQUAL>(low, zero));
            let high = isa._mm256_movemask_pd(isa._mm256_cmp_pd::<UNEQUAL>(high, zero));
            return (low | high << 4) as u8;
        }
    }
    let (_, mut bits) = (simd, 0);
    for (k, &entry) in block.iter().enumerate() {
        bits |= u8::from(entry != 0.0) << k;
    }
    bits
}

#[inline(always)]
pub fn transpose<S: Simd>(simd: S, tile: [Block; LANES]) -> [Block; LANES] {
    #[cfg(target_arch = "x86_64")]
    if let Some(&simd) = (&simd as &dyn Any).downcast_ref() {
        return transpose_avx512(simd, tile);
    }
    #[cfg(target_arch = "x86_64")]
    if let Some(&simd) = (&simd as &dyn Any).downcast_ref() {
        return transpose_avx2(simd, tile);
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
fn transpose_avx512(simd: V4, tile: [Block; LANES]) -> [Block; LANES] {
    const EVEN_PAIRS: i32 = 0b10_00_10_00;
    const ODD_PAIRS: i32 = 0b11_01_11_01;
    let (isa, mut a) = (simd.avx512f, pulp::cast::<_, [__m512d; LANES]>(tile));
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

/// Turns each quarter over, and exchanges two of them.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn transpose_avx2(simd: V3, tile: [Block; LANES]) -> [Block; LANES] {
    let (isa, from) = (simd.avx, pulp::cast::<_, [[__m256d; 2]; LANES]>(tile));
    let mut to = from;
    for i in 0..2 {
        for j in 0..2 {
            let [a, b, c, d] =
                [from[4 * j][i], from[4 * j + 1][i], from[4 * j + 2][i], from[4 * j + 3][i]];
            let even = [isa._mm256_unpacklo_pd(a, b), isa._mm256_unpacklo_pd(c, d)];
            let odd = [isa._mm256_unpackhi_pd(a, b), isa._mm256_unpackhi_pd(c, d)];
            to[4 * i][j] = isa._mm256_permute2f128_pd::<LOW_HALVES>(even[0], even[1]);
            to[4 * i + 1][j] = isa._mm256_permute2f128_pd::<LOW_HALVES>(odd[0], odd[1]);
            to[4 * i + 2][j] = isa._mm256_permute2f128_pd::<HIGH_HALVES>(even[0], even[1]);
            to[4 * i + 3][j] = isa._mm256_permute2f128_pd::<HIGH_HALVES>(odd[0], odd[1]);
        }
    }
    pulp::cast(to)
}

#[cfg(target_arch = "x86_64")]
const LOW_HALVES: i32 = 0x20;
#[cfg(target_arch = "x86_64")]
const HIGH_HALVES: i32 = 0x31;

/// The sum of the lanes of each register.
#[inline(always)]
pub fn totals<S: Simd>(simd: S, registers: [S::f64s; LANES]) -> Block {
    #[cfg(target_arch = "x86_64")]
    if let Some(&simd @ V4 { .. }) = (&simd as &dyn Any).downcast_ref() {
        let transposed = transpose_avx512(simd, bytemuck::cast(registers));
        let mut sums: [<V4 as Simd>::f64s; LANES] = pulp::cast(transposed);
        for (k, l) in [(0, 1), (2, 3), (4, 5), (6, 7), (0, 2), (4, 6), (0, 4)] {
            sums[k] = simd.add_f64s(sums[k], sums[l]);
        }
        return pulp::cast(sums[0]);
    }
    #[cfg(target_arch = "x86_64")]
    if let Some(&V3 { avx: isa, .. }) = (&simd as &dyn Any).downcast_ref() {
        let mut r: [__m256d; LANES] = bytemuck::cast(registers);
        for k in [0, 2, 4, 6] {
            let (a, b) = (r[k], r[k + 1]);
            r[k] = isa._mm256_add_pd(isa._mm256_unpacklo_pd(a, b), isa._mm256_unpackhi_pd(a, b));
        }
        for k in [0, 4] {
            r[k] = isa._mm256_add_pd(
                isa._mm256_permute2f128_pd::<LOW_HALVES>(r[k], r[k + 2]),
                isa._mm256_permute2f128_pd::<HIGH_HALVES>(r[k], r[k + 2]),
            );
        }
        return pulp::cast([r[0], r[4]]);
    }
    let mut totals = [0.0; LANES];
    for k in 0..LANES {
        totals[k] = simd.reduce_sum_f64s(registers[k]);
    }
    totals
}
