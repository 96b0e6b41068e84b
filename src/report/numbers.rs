//! Numbers as Fortran's E and G edit descriptors write them.

/// `1PEw.d`.
pub(super) fn scientific(value: f64, width: usize, decimals: usize) -> String {
    let text = match rounded(value, decimals + 1) {
        Some((sign, digits, exponent)) => {
            format!("{sign}{}.{}{}", &digits[..1], &digits[1..], exponent_field(exponent))
        }
        None => value.to_string(),
    };
    format!("{text:>width$}")
}

/// `1PGw.d` if `scaled`, else `Gw.d`.
pub(super) fn general(value: f64, width: usize, significant: usize, scaled: bool) -> String {
    let fixed_width = width - 4;
    match rounded(value, significant) {
        Some((sign, digits, exponent)) if (-1..significant as i32).contains(&exponent) => {
            let (whole, fraction) = digits.split_at((exponent + 1) as usize);
            let whole = if whole.is_empty() { "0" } else { whole };
            format!("{:>fixed_width$}    ", format!("{sign}{whole}.{fraction}"))
        }
        Some((sign, digits, exponent)) if !scaled => {
            format!("{:>width$}", format!("{sign}0.{digits}{}", exponent_field(exponent + 1)))
        }
        _ => scientific(value, width, significant),
    }
}

/// The sign, the leading digits and the first digit's power of ten, of a finite value.
fn rounded(value: f64, significant: usize) -> Option<(&'static str, String, i32)> {
    let text = format!("{:.*e}", significant - 1, value.abs());
    let (mantissa, exponent) = text.split_once('e')?;
    Some((if value < 0.0 { "-" } else { "" }, mantissa.replace('.', ""), exponent.parse().ok()?))
}

/// Always four characters: a third digit takes the place of the letter.
fn exponent_field(exponent: i32) -> String {
    format!("{}{exponent:+03}", if exponent.abs() < 100 { "E" } else { "" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_are_those_of_fortran() {
        assert_eq!(scientific(0.0, 9, 1), "  0.0E+00");
        assert_eq!(scientific(-9.96e99, 9, 1), " -1.0+100");
        assert_eq!(general(-0.1, 14, 6, true), " -0.100000    ");
        assert_eq!(general(0.099_999_99, 14, 6, true), "  0.100000    ");
        assert_eq!(general(-0.01, 14, 6, true), " -1.000000E-02");
        assert_eq!(general(1234.4, 12, 4, true), "   1234.    ");
        assert_eq!(general(9999.6, 12, 4, true), "  9.9996E+03");
        assert_eq!(general(0.037_031_646, 16, 7, false), "   0.3703165E-01");
        assert_eq!(general(0.0, 16, 7, false), "    0.000000    ");
        assert_eq!(general(f64::NAN, 12, 4, true), "         NaN");
    }
}
