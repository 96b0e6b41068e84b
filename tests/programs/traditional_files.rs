//! e04xyc's options files.

use std::fs;
use std::sync::LazyLock;

use crate::script::assert_in_order;
use crate::support::platform::is_windows;
use crate::support::{Compiler, Executable, Output, Program, Streams};

static READER: LazyLock<Executable> =
    LazyLock::new(|| Program::new(Compiler::C, &["tests/programs/c/read_options.c"]).build());

const CLEAN: &str = "begin e04nfc
  max_iter = 30
  crash_tol = 0.05
  inf_bound = 1.0e21
  list = Nag_FALSE
  prob = Nag_QP4
  print_level = Nag_Soln
end
";
const READ: &str = "NE_NOERROR:\n  No error.\nREAD 30 0.05 1e+21 0 1 1 stdout\n";

fn read(file: &[u8]) -> Output {
    READER.attempt(&["nag_opt_qp", "stdin"], file, Streams::Pipes).succeeded()
}

#[test]
fn a_file_reads_the_same_however_it_was_saved_or_typed() {
    let windows = format!("\u{feff}{}", CLEAN.replace('\n', "\r\n"));
    let files: [Vec<u8>; 15] = [
        CLEAN.into(),
        windows.clone().into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.replace(" = ", "\t").into(),
        CLEAN.to_uppercase().into(),
        CLEAN.replace("Nag_", "").replace("e21", "D+21").into(),
        CLEAN.replace("\n  ", ";\n\n  options.").into(),
        CLEAN.replace('\n', ", ").into(),
        CLEAN.replace('\n', " /* end,\n 0,5 */ // note\n").into(),
        CLEAN.replace("e04nfc", "nag_opt_qp_dense_solve").replace("\nend\n", "").into(),
        CLEAN.replace("end", "print_deriv = Nag_D_NoPrint\nbegin e04ucc").into(),
        format!("It's the data, 1,2\nbegin e04mfc\nmax_iter = 7\nfoo\nend\n{CLEAN}").into(),
        format!("/*\nbegin e04nfc\nmax_iter = 7\n*/\n{CLEAN}").into(),
        format!("begin e04ucc\nmax_iter = 7\n{CLEAN}").into(),
    ];
    for file in files {
        let output = read(&file);
        assert!(output.stdout.starts_with(READ), "{}\n{}", file.escape_ascii(), output.stdout);
    }
    read(format!("{CLEAN}1 2 3\n").as_bytes()).assert_contains("then 1 2 3\n");
}

#[test]
fn a_faulty_line_is_quoted_with_its_cause_and_the_others_count() {
    let long = "x".repeat(5000);
    for (line, code, cause) in [
        ("crash_tol = 0,5", "NE_INVALID_VALUE", "a comma in a number is ambiguous"),
        ("max_iter = 1 000", "NE_INVALID_OPTION", "\"000\" is not an option"),
        ("max_iter = 2.5", "NE_INVALID_VALUE", "must be a whole number"),
        ("max_iter = -2", "NE_INVALID_INT_RANGE_1", "at least 0"),
        ("max_iter =", "NE_NO_VALUE", "max_iter needs a value"),
        ("max_itr %s%n", "NE_INVALID_OPTION", "\"max_itr\" is not an option"),
        ("crash_tol 2", "NE_INVALID_REAL_RANGE_FF", "from 0 to 1"),
        ("inf_bound nan", "NE_INVALID_VALUE", "a finite number"),
        ("prob = Nag_QP7", "NE_INVALID_VALUE", "one of Nag_FP, Nag_LP"),
        (&format!("outfile {}", &long[..512]), "NE_INVALID_VALUE", "shorter than 512 bytes"),
        (&long, "NE_INVALID_OPTION", "limit of 4096 characters"),
    ] {
        let output = read(CLEAN.replace("end", line).as_bytes());
        let start = &line[..line.len().min(100)];
        assert_in_order(
            &output,
            &[code, "line 8 is ignored: \"", start, cause, "READ 30 0.05 1e+21 0 1 1 stdout"],
        );
    }
}

#[test]
fn a_file_that_cannot_serve_is_refused() {
    let endless = "\n".repeat(20_000);
    for (file, texts) in [
        ("max_iter = 7\n", ["NE_INVALID_BEGIN", "\"begin e04nfc\""]),
        ("begin e04nfc\n/* note\nmax_iter 7\nend\n", ["NE_UNBALANCED_COMMENT", "line 2"]),
        (&endless, ["NE_NOT_READ_FILE", "limit of 10000 lines"]),
    ] {
        assert_in_order(&read(file.as_bytes()), &[texts[0], texts[1], "READ -1 "]);
    }
    for (arguments, text) in [
        (&["e04ucc", "/dev/null"][..], "NE_NOT_FUN_NAME:\n  name = \"e04ucc\""),
        (&["e04ncc", "absent"], "NE_NOT_READ_FILE:\n  Cannot read \"absent\": No such file"),
        (&["e04ncc", "."], if is_windows() { "Permission denied" } else { "Is a directory" }),
        (&["e04mfc", "/dev/zero"], "limit of 4096 characters"),
        (&["e04mfc", "/dev/null", "no/such"], "NE_NOT_APPEND_FILE"),
    ] {
        READER.run(arguments).assert_contains(text);
    }
}

#[test]
fn what_was_read_is_echoed_to_outfile() {
    fs::write(READER.file("options"), "begin e04ncc\nhessian TRUE\noutfile = \"my report\"\n")
        .unwrap();
    let echo =
        "\n Options for e04ncc from options\n\n      hessian = TRUE\n      outfile = my report\n";
    assert_in_order(
        &READER.run(&["e04ncc", "options", "stdout"]),
        &[echo, "NE_NOERROR", " my report\n"],
    );
    READER.run_checked(&["nag_opt_lin_lsq", "options", "echo"]);
    assert_eq!(READER.contents("echo"), echo);
}
