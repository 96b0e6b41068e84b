//! What no program can reach, or reach as cheaply. `tests/programs` has the routines' behaviour.

use super::codes::Nag_ErrorCode::NE_BOUND;
use super::fault::Fault;
use super::routine::{E04MF, E04NF};
use super::store::Store;
use crate::keywords::Key;

#[test]
fn arrays_that_are_cut_short_are_refused() {
    let mut store = Store::new(&E04NF);
    store.settings.set(Key::HessianRows, 2.0).unwrap();
    let (iwsav, rwsav) = store.to_arrays::<i64>();
    assert_eq!(Store::from_arrays(&E04MF, &iwsav, &rwsav).unwrap().settings, store.settings);
    assert_eq!(Store::shape_in(&iwsav).unwrap().rows, 2);
    let code = |iwsav, rwsav| Store::from_arrays(&E04NF, iwsav, rwsav).err().map(|it| it.ifail);
    assert!((0..iwsav.len()).all(|len| code(&iwsav[..len], &rwsav) == Some(6)));
    assert!((0..rwsav.len()).all(|len| code(&iwsav, &rwsav[..len]) == Some(6)));
}

#[test]
fn a_message_for_c_is_cut_between_characters() {
    let fault = Fault::new(NE_BOUND, "a\né");
    assert_eq!(fault.into_c_text(&mut [0; 17]), b"NE_BOUND:\n  a\n  ");
}
