//! Any bytes as option strings and as an options file, and then a solve under those options.

#![no_main]

use denseqp_fuzz::{Problem, Saved};

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    let lines = text.split(|&byte| byte == b'\n');
    let (mut from_strings, mut from_file) = (Saved::default(), Saved::default());
    for line in lines.clone() {
        let before = from_strings.clone();
        let inform = from_strings.set(line);
        assert!(inform == 0 || (inform == 5 && from_strings == before), "INFORM is {inform}");
    }
    let inform = from_file.read(lines);
    assert!(matches!(inform, 0 | 2 | 3 | 5), "INFORM is {inform}");

    for mut saved in [from_strings, from_file] {
        saved.solve(&mut Problem {
            a: vec![1.0, 1.0],
            lower: vec![0.0, -1e20, 1.0],
            upper: vec![2.0, 3.0, 1e20],
            c: vec![1.0, -1.0],
            h: vec![2.0, f64::NAN, 1.0, 3.0],
            istate: vec![1, 0, 1],
            x: vec![5.0, -5.0],
        });
    }
});
