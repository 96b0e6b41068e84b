//! Options from the caller's own units, and their echo.

use std::fs;

use crate::examples::assert_published;
use crate::script::{assert_in_order, script, scripts};
use crate::support::Streams;

const CLEAN: &str = "Begin  of the options
   Feasibility Phase Iteration Limit = 5  * (Default = 70)
   Crash Tolerance = 0.05
   Print Level = 1
End
";

#[test]
fn options_are_read_between_the_callers_reads_of_unit_5() {
    let input = format!("first\n{CLEAN}second\nBegin\nNolist\nIters 10\nEnd\nthird\n");
    let commands = ["@read 5", "@options 5", "@read 5", "@options 5", "@read 5", "@solve", "@show"];
    let echo: String = CLEAN.lines().map(|line| format!("      {line}\n")).collect();
    let expected = format!(
        "read: first\n \n \n OPTIONS file\n ------------\n \n{echo}\
         INFORM    0\nread: second\nINFORM    0\nread: third\n \n *** e04nf\n"
    );
    for script in scripts() {
        for hooks in [&[][..], &["@hooks"]] {
            for streams in Streams::all() {
                let arguments = [hooks, &commands].concat();
                let output = script.attempt(&arguments, input.as_bytes(), streams).succeeded();
                assert!(
                    output.stdout.starts_with(&expected),
                    "{streams:?} {hooks:?}\n{}",
                    output.stdout
                );
                assert_in_order(
                    &output,
                    &["5.00E-02", "phase itns.         5", "phase itns.        10"],
                );
                assert_published(&output);
            }
        }
    }
}

#[test]
fn a_file_gives_the_same_report_however_it_was_saved_or_opened() {
    let windows = format!("\u{feff}{}", CLEAN.replace('\n', "\r\n"));
    let files: [Vec<u8>; 9] = [
        windows.clone().into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.replace(' ', "\t").into(),
        CLEAN.to_uppercase().into(),
        CLEAN.replace('\n', "\n\n  \n").into(),
        format!("Options, 2nd run\nBeginners: ask first\n\n{CLEAN}").into(),
        CLEAN.replace("options", "options\nNo List").into(),
        CLEAN.trim_end().into(),
    ];
    let openings: [&[&str]; 4] = [
        &["@x04acf0 7 options", "@options 7"],
        &["@open 120 options", "@options 120"],
        &["@newunit 0 options"],
        &["@thread-safe", "@x04acf0 7 options", "@options 7"],
    ];
    for script in scripts() {
        let report = |file: &[u8], opening: &[&str]| {
            fs::write(script.file("options"), file).unwrap();
            script.run(&[&["Nolist"], opening, &["@solve"]].concat())
        };
        let expected = report(CLEAN.as_bytes(), openings[0]);
        assert_in_order(
            &expected,
            &["INFORM    0", "5.00E-02", "level............         1", "itns.         5"],
        );
        for file in &files {
            for opening in openings {
                assert_eq!(
                    report(file, opening).stdout,
                    expected.stdout,
                    "{opening:?} {}",
                    file.escape_ascii()
                );
            }
        }
    }
}

#[test]
fn a_faulty_file_is_quoted_with_the_cause_and_its_good_lines_count() {
    let bad_lines = "Begin\nCrash Tolerance = 0,05\nPrint Levl 1\nCheck Frequency 7\nEnd\n";
    let (long, endless) =
        (format!("Begin\n{}\nEnd\n", "x".repeat(5000)), "* note\n".repeat(20_000));
    let cases: [(&str, &str, f64, &[&str]); 7] = [
        (
            "@options 5",
            bad_lines,
            5.0,
            &[
                "line 2 from Begin, ignored: \"Crash Tolerance = 0,05\"\n ** Cause: a comma in a number",
                "\"Print Levl 1\"\n ** Cause: \"Levl\" is not part of the name Print Level.",
                "frequency........         7",
                "Crash tolerance........  1.00E-02",
            ],
        ),
        (
            "@options 5",
            "Begin\nCheck 7\n",
            2.0,
            &["ended before a line with End", "frequency........         7"],
        ),
        (
            "@options 5",
            "Check 7\nEnd\n",
            3.0,
            &["ended before a line with Begin", "frequency........        50"],
        ),
        ("@options 5", &long, 5.0, &["xxx...\"", "the limit of 4096 characters"]),
        ("@options 5", &endless, 3.0, &["the limit of 10000 lines"]),
        ("@options -1", "", 1.0, &["IOPTNS = -1."]),
        ("@options -20", "", 1.0, &["IOPTNS = -20."]),
    ];
    for script in scripts() {
        for (command, input, inform, texts) in cases {
            let output = script
                .attempt(&["Nolist", command, "@solve"], input.as_bytes(), Streams::Pipes)
                .succeeded();
            assert_eq!(output.numbers("INFORM"), [inform], "{}", output.stdout);
            assert_in_order(&output, texts);
        }
    }
}

#[test]
fn a_line_without_end_is_refused() {
    let output = script().run(&["@x04acf0 7 '/dev/zero'", "@options 7"]);
    assert_eq!(output.numbers("INFORM"), [5.0]);
}

#[test]
fn strings_are_echoed_under_list() {
    let script = script();
    let heading = " \n \n Calls to e04nh\n ---------------\n \n";
    let strings =
        ["Iters 5", "* note", "Nolist", "Iters 6", "Defaults", "Iters 7", "List", "Iters 8"];
    assert_eq!(
        script.run(&strings).stdout,
        format!("{heading}      Iters 5\n      List\n      Iters 8\n")
    );
    let thread_safe = script.run(&[&["@thread-safe"], &strings[..]].concat());
    assert_eq!(thread_safe.stdout, format!("{heading}      List\n      Iters 8\n"));
    assert_eq!(
        script.run(&["@thread-safe", "Colour %s"]).stdout,
        " ** Invalid option, ignored: \"Colour %s\"\n \
         ** Cause: no option of this solver begins with \"Colour\".\nINFORM    5\n"
    );
}
