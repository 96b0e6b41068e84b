//! E04WBF, which prepares the arrays of the thread-safe routines.

use std::ffi::c_char;

use super::ifail::{self, Failure};
use super::store::{LENGTHS, Solver, Store};
use super::{Integer, lp, lsq, next_library, qp, read, text};
use crate::keywords::{Settings, decode, printable};

const SOLVERS: &[&Solver] = &[&lp::SOLVER, &lsq::SOLVER, &qp::SOLVER];
const REFUSED: Integer = 1;

/// E04WBF: installs the default options of the solver rname, such as "E04NFA", in arrays of at least
/// 1, 120, 610 and 475 elements. Any other name goes to the E04WBF of the next library, if any.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn e04wbf_(
    rname: *const c_char, cwsav: *mut c_char, lcwsav: *const Integer,
    lwsav: *mut Integer, llwsav: *const Integer, iwsav: *mut Integer, liwsav: *const Integer,
    rwsav: *mut f64, lrwsav: *const Integer, ifail: *mut Integer,
    rname_len: usize, cwsav_len: usize,
) {
    // SAFETY: the arguments are as documented, and nothing is written before the lengths are checked.
    unsafe {
        let name = text(rname, rname_len);
        let solver = solver_named(name);
        if solver.is_none() && let Some(next) = next_library::e04wbf() {
            return next(rname, cwsav, lcwsav, lwsav, llwsav, iwsav, liwsav, rwsav, lrwsav, ifail, rname_len, cwsav_len);
        }
        ifail::run("E04WBF", ifail, |_| {
            let solver = solver.ok_or_else(|| unknown(name))?;
            let [logicals, integers, reals] = LENGTHS;
            check_array("CWSAV", false, read(lcwsav), 1)?;
            check_array("LWSAV", lwsav.is_null(), read(llwsav), logicals)?;
            check_array("IWSAV", iwsav.is_null(), read(liwsav), integers)?;
            check_array("RWSAV", rwsav.is_null(), read(lrwsav), reals)?;
            // Bindings copy and convert whole arrays, so every element gets a value.
            lwsav.write_bytes(0, logicals);
            iwsav.write_bytes(0, integers);
            rwsav.write_bytes(0, reals);
            Store::arrays(solver, iwsav, rwsav).save(&Settings::DEFAULT);
            Ok(())
        });
    }
}

fn solver_named(name: &[u8]) -> Option<&'static Solver> {
    let is = |text: &[u8], word: &str| text.eq_ignore_ascii_case(word.as_bytes());
    let name = name.trim_ascii();
    let long = ["nagf_", "nag_", "opt_"].iter().fold(name, |name, prefix| {
        name.split_at_checked(prefix.len())
            .filter(|(start, _)| is(start, prefix))
            .map_or(name, |(_, rest)| rest)
    });
    let short = match name {
        [stem @ .., b'a' | b'A' | b'f' | b'F'] if stem.len() == 5 => stem,
        _ => name,
    };
    SOLVERS.iter().copied().find(|solver| is(short, solver.name) || is(long, solver.long_name))
}

fn unknown(name: &[u8]) -> Failure {
    let name = printable(&decode(name));
    let ours: Vec<_> = SOLVERS.iter().map(|solver| solver.name.to_uppercase() + "A").collect();
    let ours = ours.join(", ");
    let fault =
        format_args!("RNAME = \"{name}\". denseqp has {ours}, and no library after it has E04WBF");
    Failure::on_entry(REFUSED, fault)
}

fn check_array(name: &str, is_null: bool, len: Option<i64>, least: usize) -> Result<(), Failure> {
    let refuse = |fault: std::fmt::Arguments| Err(Failure::on_entry(REFUSED, fault));
    match len.unwrap_or(0) {
        len if len < least as i64 => {
            refuse(format_args!("L{name} = {len}. Constraint: L{name} >= {least}"))
        }
        _ if is_null => refuse(format_args!("{name} is a null pointer")),
        _ => Ok(()),
    }
}
