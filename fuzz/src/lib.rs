//! The Fortran entry points behind safe wrappers, with every unit kept in memory.

mod numbers;

use std::cell::RefCell;
use std::collections::VecDeque;
use std::ptr::null_mut;

use denseqp as _;
pub use numbers::{bounds, reals};

type Handler = unsafe extern "C" fn(i32, i32, *mut u8, &mut i32) -> i32;

#[rustfmt::skip]
unsafe extern "C" {
    fn denseqp_set_unit_handler(handler: Handler);
    fn e04wbf_(
        rname: *const u8, cwsav: *mut u8, lcwsav: &i32, lwsav: *mut i32, llwsav: &i32,
        iwsav: *mut i32, liwsav: &i32, rwsav: *mut f64, lrwsav: &i32, ifail: &mut i32,
        rname_len: usize, cwsav_len: usize,
    );
    fn e04nha_(text: *const u8, lwsav: *mut i32, iwsav: *mut i32, rwsav: *mut f64, inform: &mut i32, len: usize);
    fn e04nga_(unit: &i32, lwsav: *mut i32, iwsav: *mut i32, rwsav: *mut f64, inform: &mut i32);
    fn e04nfa_(
        n: &i32, nclin: &i32, a: *const f64, lda: &i32, bl: *const f64, bu: *const f64,
        cvec: *const f64, h: *const f64, ldh: &i32, qphess: unsafe extern "C" fn(),
        istate: *mut i32, x: *mut f64, iter: &mut i32, obj: &mut f64, ax: *mut f64,
        clamda: *mut f64, iwork: *mut i32, liwork: &i32, work: *mut f64, lwork: &i32,
        iuser: *mut i32, ruser: *mut f64, lwsav: *mut i32, iwsav: *mut i32, rwsav: *mut f64,
        ifail: &mut i32,
    );
    fn e54nfu_();
}

thread_local!(static RECORDS: RefCell<VecDeque<Vec<u8>>> = const { RefCell::new(VecDeque::new()) });

/// Reads come from `RECORDS`, and writes go nowhere.
unsafe extern "C" fn in_memory(request: i32, _unit: i32, text: *mut u8, len: &mut i32) -> i32 {
    const READ: i32 = 4;
    if request == READ {
        let Some(record) = RECORDS.with_borrow_mut(VecDeque::pop_front) else { return -1 };
        *len = (*len).min(record.len() as i32);
        // SAFETY: the library has room for `len` characters.
        unsafe { text.copy_from(record.as_ptr(), *len as usize) };
    }
    0
}

/// A problem, with `A` and a square `H` by columns, and the arrays that a solve overwrites.
#[derive(Clone, Debug)]
pub struct Problem {
    pub a: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub c: Vec<f64>,
    pub h: Vec<f64>,
    pub istate: Vec<i32>,
    pub x: Vec<f64>,
}

/// LWSAV, IWSAV and RWSAV.
#[derive(Clone, PartialEq)]
pub struct Saved([i32; 120], [i32; 610], [f64; 475]);

impl Default for Saved {
    #[rustfmt::skip]
    fn default() -> Self {
        let (mut l, mut i, mut r, mut ifail) = ([0; 120], [0; 610], [0.0; 475], 1);
        // SAFETY: the arrays have the lengths given.
        unsafe {
            denseqp_set_unit_handler(in_memory);
            e04wbf_(
                b"E04NFA".as_ptr(), [0; 80].as_mut_ptr(), &1, l.as_mut_ptr(), &120, i.as_mut_ptr(),
                &610, r.as_mut_ptr(), &475, &mut ifail, 6, 80,
            );
        }
        assert_eq!(ifail, 0);
        Self(l, i, r)
    }
}

impl Saved {
    fn arrays(&mut self) -> (*mut i32, *mut i32, *mut f64) {
        (self.0.as_mut_ptr(), self.1.as_mut_ptr(), self.2.as_mut_ptr())
    }

    /// Sets one option, and returns INFORM.
    pub fn set(&mut self, option: &[u8]) -> i32 {
        let ((l, i, r), mut inform) = (self.arrays(), -1);
        // SAFETY: the text has this length, and the arrays are initialized.
        unsafe { e04nha_(option.as_ptr(), l, i, r, &mut inform, option.len()) };
        inform
    }

    /// Reads an options file, and returns INFORM.
    pub fn read<'a>(&mut self, records: impl Iterator<Item = &'a [u8]>) -> i32 {
        RECORDS.set(records.map(Vec::from).collect());
        let ((l, i, r), mut inform) = (self.arrays(), -1);
        // SAFETY: the arrays are initialized.
        unsafe { e04nga_(&7, l, i, r, &mut inform) };
        inform
    }

    /// Solves, requires what every call promises, and returns IFAIL.
    #[rustfmt::skip]
    pub fn solve(&mut self, problem: &mut Problem) -> i32 {
        let (before, (l, i, r)) = (problem.clone(), self.arrays());
        let Problem { a, lower, upper, c, h, istate, x } = problem;
        let (n, m) = (x.len(), istate.len() - x.len());
        assert_eq!([a, lower, upper, c, h].map(|array| array.len()), [m * n, n + m, n + m, n, n * n]);
        let (mut ax, mut clamda, mut objective, mut ifail) = (vec![0.0; m], vec![0.0; n + m], 0.0, -1);
        let (mut iwork, mut work) = (vec![0; 2 * n + 3], vec![0.0; 2 * n * n + 8 * n + 5 * m]);
        // SAFETY: the lengths were checked above.
        unsafe {
            e04nfa_(
                &(n as i32), &(m as i32), problem.a.as_ptr(), &(m.max(1) as i32), problem.lower.as_ptr(),
                problem.upper.as_ptr(), problem.c.as_ptr(), problem.h.as_ptr(), &(n as i32), e54nfu_,
                istate.as_mut_ptr(), x.as_mut_ptr(), &mut 0, &mut objective, ax.as_mut_ptr(),
                clamda.as_mut_ptr(), iwork.as_mut_ptr(), &(iwork.len() as i32), work.as_mut_ptr(),
                &(work.len() as i32), null_mut(), null_mut(), l, i, r, &mut ifail,
            );
        }
        let same_x = x.iter().zip(&before.x).all(|(new, old)| new.to_bits() == old.to_bits());
        let finite = x.iter().chain(&clamda).chain([&objective]).all(|value| value.is_finite());
        let as_promised = match ifail {
            0 | 1 => finite && istate.iter().all(|state| (0..=4).contains(state)),
            2..=5 => x.iter().all(|x| x.is_finite()) && istate.iter().all(|state| (-2..=4).contains(state)),
            6 | 7 => same_x && *istate == before.istate,
            _ => false,
        };
        assert!(as_promised, "IFAIL {ifail}, OBJ {objective:?}, X {x:?}, CLAMDA {clamda:?}, ISTATE {istate:?}, from {before:?}");
        ifail
    }
}
