//! Problem data from a fuzzer's bytes.

use libfuzzer_sys::arbitrary::{Result, Unstructured};

const EXTREMES: [f64; 8] =
    [1e-8, 1e9, 1e20, 1e-300, 1e300, 1.0 + f64::EPSILON, f64::INFINITY, f64::NAN];

/// Mostly small integers, which make ties.
pub fn reals(input: &mut Unstructured, len: usize) -> Result<Vec<f64>> {
    let real = |_| match input.arbitrary::<u8>()? {
        small @ ..224 => Ok(f64::from((small + 3) % 7) - 3.0),
        odd @ ..240 => Ok(EXTREMES[usize::from(odd % 8)] * if odd < 232 { 1.0 } else { -1.0 }),
        ..252 => Ok(f64::from(input.arbitrary::<i16>()?) / 1000.0),
        _ => input.arbitrary(),
    };
    (0..len).map(real).collect()
}

/// Lower and upper bounds that do not cross.
pub fn bounds(input: &mut Unstructured, len: usize) -> Result<(Vec<f64>, Vec<f64>)> {
    let in_order = |&[a, b]: &[f64; 2]| if a > b { (b, a) } else { (a, b) };
    Ok(reals(input, 2 * len)?.as_chunks().0.iter().map(in_order).unzip())
}
