use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::file::{self, FILE_LIMIT, Interruption, Line};
use super::grammar::has_option;
use super::problem_type::ProblemType;
use super::refusal::Refusal;
use super::scope::Scope;
use super::settings::Settings;
use super::table::Key;
use super::text::{LINE_LIMIT, decode};
use crate::model::{Method, Options};

fn applied(lines: &[&str]) -> Settings {
    let mut settings = Settings::DEFAULT;
    for line in lines {
        settings.apply_leniently(line, Scope::QP).unwrap_or_else(|e| panic!("{line}: {e}"));
    }
    settings
}

#[test]
fn each_spelling_sets_its_option_and_no_other() {
    let cases: &[(Key, f64, &[&str])] = &[
        (Key::CheckFrequency, 7.0, &["Check Frequency = 7", "ch 7", " CHECK  FREQ=7.9 * note"]),
        (Key::WarmStart, 1.0, &["Warm Start", "w"]),
        (Key::WarmStart, 0.0, &["Cold Start", "Co"]),
        (Key::CrashTolerance, 0.05, &["Cr .05", "Crash\tTolerance,5.0D-2,", "crash\u{a0}5-2"]),
        (Key::ExpandFrequency, 9.0, &["Expand Frequency 9", "Ex +9"]),
        (Key::FeasibilityIterationLimit, 5.0, &["F P 5", "Feasibility Iteration Limit 5"]),
        (Key::FeasibilityIterationLimit, 6.0, &["Feasibility phase itns 6", "F P Iters Limit 6"]),
        (Key::OptimalityIterationLimit, 7.0, &["Optimality  phase itns 7", "Opt Phase Iters 7"]),
        (Key::OptimalityIterationLimit, 0.0, &["O P 0", "It 0", "Iters 0", "Itns=0"]),
        (Key::OptimalityIterationLimit, 8.0, &["Optimality Iteration Limit 8", "Iterations 8"]),
        (Key::FeasibilityTolerance, 1e-12, &["F T 1e-12", "Feasibility 1.0d-12"]),
        (Key::OptimalityTolerance, 1.0, &["O T 1", "Optimality = 1.000000000000000000000"]),
        (Key::HessianRows, 0.0, &["Hessian Rows 0", "H 0"]),
        (Key::InfiniteBound, 1e25, &["Infinite Bound Size = 1.0D+25", "In B 1.0+25"]),
        (Key::InfiniteStep, 1e9, &["In S 1E9"]),
        (Key::List, 0.0, &["Nolist", "No List", "N"]),
        (Key::List, 1.0, &["List", "lis"]),
        (Key::MaximumDegreesOfFreedom, 3.0, &["Maximum Degrees of Freedom 3", "Ma Freedom 3"]),
        (Key::MinimumSum, 1.0, &["Minimum Sum of Infeasibilities = Yes", "Mi y"]),
        (Key::MinimumSum, 0.0, &["Min Sum No"]),
        (Key::MonitoringFile, 9.0, &["Monitoring File 9", "Mo 9"]),
        (Key::PrintLevel, 5.0, &["Print Level = 5", "Pri 5", "Print Level,5"]),
        (Key::ProblemType, 0.0, &["Problem Type = FP", "Pro Feasible", "feasible", "fp"]),
        (Key::ProblemType, 1.0, &["Problem Type Linear Programming", "Pro L", "Lin", "LP"]),
        (Key::ProblemType, 3.0, &["Pro QP", "Problem Type = Quadratic", "QP2"]),
        (Key::ProblemType, 5.0, &["problem type qp4"]),
        (Key::RankTolerance, 1e-12, &["Rank Tolerance 1D-12", "R 1e-12"]),
        (Key::Method, 1.0, &["Method = Primal", "me p"]),
    ];
    for &(key, value, lines) in cases {
        let mut expected = Settings::DEFAULT;
        expected.set(key, value).unwrap();
        for line in lines {
            assert_eq!(applied(&[line]), expected, "{line}");
        }
    }
}

#[test]
fn a_bad_string_names_its_cause_and_changes_nothing() {
    let word = String::from;
    let long = format!("Print Level = {}1", "0".repeat(LINE_LIMIT));
    for (line, cause) in [
        ("Crash Tolerance = 0,05", Refusal::Comma),
        ("Crash Tolerance = ,05", Refusal::Comma),
        ("Iters 1,000", Refusal::Comma),
        ("Iters 1 000", Refusal::LeftOver(word("000"))),
        ("Warm Start = No", Refusal::LeftOver(word("No"))),
        ("Li", Refusal::UnknownKeyword(word("Li"))),
        ("Q", Refusal::UnknownKeyword(word("Q"))),
        ("LS1", Refusal::UnknownKeyword(word("LS1"))),
        ("C 5", Refusal::UnknownKeyword(word("C"))),
        ("Infinite Size 5", Refusal::UnknownKeyword(word("Infinite"))),
        ("Time Limit 5", Refusal::UnknownKeyword(word("Time"))),
        ("Print Lvl 5", Refusal::UnknownQualifier(Key::PrintLevel, word("Lvl"))),
        ("Problem Kind LP", Refusal::UnknownQualifier(Key::ProblemType, word("Kind"))),
        ("Problem Type", Refusal::MissingValue(Key::ProblemType)),
        ("Rank NaN", Refusal::NotANumber(word("NaN"))),
        ("Rank 1e999", Refusal::NotANumber(word("1e999"))),
        ("Rank 1.0E", Refusal::NotANumber(word("1.0E"))),
        ("Mi Maybe", Refusal::UnknownWord(Key::MinimumSum, word("Maybe"))),
        (&long, Refusal::TooLong),
    ] {
        let mut settings = Settings::DEFAULT;
        assert_eq!(settings.apply_leniently(line, Scope::QP), Err(cause));
        assert_eq!(settings, Settings::DEFAULT, "{line}");
    }
}

#[test]
fn out_of_range_is_an_error_when_strict_and_the_default_when_lenient() {
    for (good, bad) in [
        ("Ch 3", "Ch 0"),
        ("Cr 1", "Cr 1.5"),
        ("F T 1e-3", "F T 1e-17"),
        ("It 3", "It -1"),
        ("In B 5", "In B 0"),
    ] {
        assert_eq!(applied(&[good, bad]), Settings::DEFAULT, "{bad}");
        let mut strict = applied(&[good]);
        assert!(matches!(strict.apply(bad, Scope::NATIVE), Err(Refusal::OutOfRange(..))));
        assert_eq!(strict, applied(&[good]));
    }
}

#[test]
fn defaults_resets_all_but_the_echo() {
    assert_eq!(applied(&["Nolist", "LP", "Pri 3", "Defaults"]), applied(&["Nolist"]));
    assert_eq!(Settings::DEFAULT.options(), Options::DEFAULT);
    assert_eq!(applied(&["Method Primal"]).options().method, Method::Primal);
}

#[test]
fn an_unknown_problem_type_is_kept_until_replaced() {
    let kind = |lines| applied(lines).problem_type(ProblemType::Qp2);
    assert_eq!(kind(&["Problem Type = QP7"]), Err("QP7".into()));
    assert_eq!(kind(&["Problem Type = QP7", "QP3"]), Ok(ProblemType::Qp3));
}

fn scanned<'a>(
    mut records: impl Iterator<Item = &'a [u8]>,
) -> Result<Vec<String>, Interruption<()>> {
    let mut body = Vec::new();
    let read = |buffer: &mut [u8]| {
        Ok(records.next().map(|record| {
            let len = record.len().min(buffer.len());
            buffer[..len].copy_from_slice(&record[..len]);
            len
        }))
    };
    file::scan(read, |line| match line {
        Line::Body(text, _) if has_option(text) => body.push(text.trim().to_owned()),
        _ => {}
    })?;
    Ok(body)
}

#[test]
fn files_read_the_same_however_they_were_saved() {
    let clean = "Begin options\n Iters 5\n\n* note\nEnd\nIters 6";
    let utf16 = |encode: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{}", clean.replace('\n', "\r\n")).encode_utf16().flat_map(encode).collect()
    };
    let files: [Vec<u8>; 7] = [
        clean.into(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        format!("\u{feff}{clean}").into(),
        format!("Beginning of the data\n\t{clean}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    for bytes in files {
        assert_eq!(scanned(bytes.split(|&byte| byte == b'\n')), Ok(vec!["Iters 5".into()]));
    }
}

#[test]
fn nuls_and_marks_are_skipped_and_a_stray_byte_refuses_the_line_outside_a_comment() {
    let read = |line: &[u8]| {
        let mut settings = Settings::DEFAULT;
        settings.apply(&decode(line), Scope::QP).ok().map(|()| settings)
    };
    for line in [
        &b"It\0ers 1\x005\0"[..],
        b"\xff\xfeIters 15",
        b"Iters\xef\xbb\xbf 15",
        b"Iters\xc2\xa015",
        b"\xa0Iters\xa0\xa015",
        b"Iters \x96 15",
        b"Iters 15 * r\xe9sum\xe9 \xff",
    ] {
        assert_eq!(read(line), Some(applied(&["Iters 15"])), "{}", line.escape_ascii());
    }
    for line in [
        &b"Iters 1\xb75"[..],
        b"Iters 15\xb5",
        b"Iters 15 \xc2\xb5",
        b"Iters \xe2\x80\x93 15",
        b"\xe9\xe9Iters 15",
        b"\xffIters 15",
        b"Iters \xff\xfe 15",
        b"\xef\xbf\xbdIters 15",
    ] {
        assert_eq!(read(line), None, "{}", line.escape_ascii());
    }
}

/// Callers store settings: in a pickle of Python's `comm`, for one.
#[test]
fn each_option_keeps_the_slot_that_it_had_in_the_first_release() {
    let lines = "Ch 1;W;Cr 1;Ex 1;F P 1;O P 1;F T 1;O T 1;H R 1;In B 1;In S 1;List;Ma 1;Mi Y;Mo 1;\
                 Pri 1;LP;R 1;Me P;T 1;H Y";
    for (slot, line) in lines.split(';').enumerate() {
        let mut settings = Settings::DEFAULT;
        let scopes = [Scope::QP, Scope::LS, Scope::NATIVE];
        assert!(scopes.into_iter().any(|scope| settings.apply(line, scope).is_ok()), "{line}");
        assert_eq!(settings.0.iter().position(|&value| value == 1.0), Some(slot), "{line}");
    }
}

#[test]
fn endless_input_is_refused() {
    let mut served = 0;
    let endless = std::iter::repeat(&b"Begin"[..]).inspect(|_| served += 1);
    assert_eq!(scanned(endless), Err(Interruption::TooManyLines));
    assert_eq!(served, FILE_LIMIT);
    let long = [b'x'; 2 * LINE_LIMIT];
    assert!(matches!(scanned([&long[..]].into_iter()), Err(Interruption::LineTooLong(_))));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..Default::default() })]

    #[test]
    fn whatever_is_accepted_is_valid_for_the_solver(
        line in "(Ch|Cr|Ex|F T|F P|O T|In B|In S|Ma|R|Pro|\\PC{0,3})[ =,]{0,2}[-+.0-9eEdD,*é]{0,7}"
    ) {
        let mut settings = Settings::DEFAULT;
        if settings.apply_leniently(&line, Scope::QP).is_err() {
            prop_assert_eq!(settings, Settings::DEFAULT);
        }
        prop_assert_eq!(settings.options().validate(), Ok(()));
    }
}
