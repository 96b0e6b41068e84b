//! Any bytes as a problem file. What is accepted is solved, and written and read again in both formats.

#![no_main]

use denseqp::{Callbacks, Solver};
use denseqp_files::{Format, Model, Reading, read_from, write_to};

const READING: Reading = Reading { relax: true, maximize: false, memory_limit: 0.001 };

fn text(model: &Model, format: Format) -> Option<Vec<u8>> {
    let mut text = Vec::new();
    write_to(&mut text, model, format).ok().map(|()| text)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut model = match read_from(bytes, &READING) {
        Ok(model) => model,
        Err(error) => return assert!(!error.to_string().contains(char::is_control), "{error:?}"),
    };
    let roomy = Reading { memory_limit: 1.0, ..READING };
    let dump = text(&model, Format::Dump).expect("a dump holds any model");
    assert_eq!(text(&read_from(&*dump, &roomy).unwrap(), Format::Dump), Some(dump));
    if let Some(mps) = text(&model, Format::Mps) {
        let again = read_from(&*mps, &roomy).unwrap();
        assert_eq!((again.n, again.m(), again.notes.len()), (model.n, model.m(), 0));
    }
    model.options.total_iteration_limit = Some(200);
    if let Ok(solution) = model.solve(&mut Solver::new(), Callbacks::new()) {
        assert!(solution.x.iter().all(|x| x.is_finite()));
    }
});
