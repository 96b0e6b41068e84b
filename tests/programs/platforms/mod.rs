//! What is particular to a platform or a compiler. The make target that each test names provides its
//! tools, and runs it.

mod gfortran_7;
mod macos;
mod other_runtimes;
mod windows;

use std::fs;

use crate::examples::assert_published;
use crate::support::{Executable, Output, Streams};

/// Requires the notice, once, that units are out of reach, with what became of one and the cure.
#[track_caller]
fn assert_notice(output: &Output, fate: &str) {
    let Output { code, stderr, .. } = output;
    assert_eq!(*code, Some(0), "{output:?}");
    let notice = format!("cannot reach the program's Fortran units, so {fate}");
    assert_eq!(stderr.matches(&notice).count(), 1, "{output:?}");
    assert!(stderr.contains("denseqp_use_fortran_units()"), "{stderr}");
}

/// For `script.f90` with a runtime that the library cannot use: it solves and says so, and the cure
/// that it names works.
fn check_unreachable_units(script: &Executable) {
    let run = |commands: &[&str]| script.attempt(commands, b"", Streams::Files);
    let printed = run(&["@solve", "@show"]);
    assert_notice(&printed, "unit 6 goes through C's stdio");
    printed.assert_contains("Optimal QP solution");
    assert_published(&printed);

    assert_published(&run(&["Nolist", "Print Level 0", "@solve", "@show"]).succeeded());
    assert_notice(&run(&["@x04acf1 8 note"]), "unit 8 is opened for denseqp alone");

    let to_a_file = ["@open 9 report", "@write 9 title", "@x04abf 9", "@solve", "@write 9 end"];
    assert_notice(&run(&to_a_file), "unit 9 is the file fort.9");
    fs::remove_file(script.file("fort.9")).unwrap();

    fs::write(script.file("options"), "Begin\nCheck Frequency 7\nEnd\n").unwrap();
    let from_a_file = ["@open 7 options", "@options 7"];
    let unread = run(&from_a_file);
    assert_notice(&unread, "unit 7 is the file fort.7");
    assert_eq!(unread.numbers("INFORM"), [3.0]);

    let cured = run(&[&["@hooks", "Nolist"], &from_a_file[..], &to_a_file].concat()).succeeded();
    assert_eq!(cured.numbers("INFORM"), [0.0]);
    let report = script.contents("report");
    assert!(report.starts_with("title\n") && report.ends_with("\nend\n"), "{report}");
    assert!(report.contains("frequency........         7") && !script.file("fort.9").exists());
}
