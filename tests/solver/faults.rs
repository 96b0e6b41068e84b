//! `e04nff_` between guard pages and short of memory.

use std::ffi::c_void;
use std::{fs, ptr, slice};

use crate::support::planted::{KINDS, Kind, Planted};
use crate::support::process::isolated;
use crate::support::property::{Case, LARGE, for_all, for_stored};
use crate::support::qp::{Qp, Quadratic};
use crate::support::random::Random;
use crate::support::{Verdict, dense, ensure};

type Pointer = *mut c_void;

#[rustfmt::skip]
unsafe extern "C" {
    fn e04nff_(
        n: &i32, nclin: &i32, a: Pointer, lda: &i32, bl: Pointer, bu: Pointer, cvec: Pointer,
        h: Pointer, ldh: &i32, qphess: unsafe extern "C" fn(), istate: Pointer, x: Pointer,
        iter: &mut i32, obj: &mut f64, ax: Pointer, clamda: Pointer, iwork: Pointer, liwork: &i32,
        work: Pointer, lwork: &i32, ifail: &mut i32,
    );
    fn e04nfu_();
    fn e04nhf_(option: *const u8, len: usize);
}

fn page_bytes() -> usize {
    // SAFETY: this only reads a constant.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

/// An array in a mapping of its own, where only the pages with documented elements can be touched.
struct Fenced {
    mapping: Pointer,
    bytes: usize,
    start: Pointer,
}

impl Fenced {
    /// Puts `columns` at intervals of `stride` elements. The first one ends at a guard page if
    /// `at_end`, and otherwise begins at one.
    fn new<T: Copy>(columns: &[Vec<T>], stride: usize, at_end: bool, access: i32) -> Self {
        let (page, first) = (page_bytes(), columns.first().map_or(0, |c| size_of_val(&c[..])));
        let lead = page + if at_end { first.next_multiple_of(page) - first } else { 0 };
        let bytes = lead + first + columns.len() * stride * size_of::<T>() + 2 * page;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // SAFETY: the mapping is new, and every column lies within it.
        unsafe {
            let mapping = libc::mmap(ptr::null_mut(), bytes, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(mapping, libc::MAP_FAILED);
            for (j, column) in columns.iter().enumerate().filter(|(_, c)| !c.is_empty()) {
                let offset = lead + j * stride * size_of::<T>();
                let (pages, len) =
                    (mapping.add(offset / page * page), offset % page + size_of_val(&column[..]));
                assert_eq!(libc::mprotect(pages, len, WRITE), 0);
                mapping.add(offset).cast::<T>().copy_from(column.as_ptr(), column.len());
                assert_eq!(libc::mprotect(pages, len, access), 0);
            }
            Self { mapping, bytes, start: mapping.add(lead) }
        }
    }
}

impl Drop for Fenced {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `new` made.
        unsafe { libc::munmap(self.mapping, self.bytes) };
    }
}

const READ: i32 = libc::PROT_READ;
const WRITE: i32 = libc::PROT_READ | libc::PROT_WRITE;

/// The arguments of a call, each array fenced.
struct Call {
    /// N, NCLIN, LDA, LDH, LIWORK and LWORK.
    sizes: [i32; 6],
    /// A, BL, BU, CVEC, H, ISTATE, X, AX, CLAMDA, IWORK and WORK.
    arrays: [Fenced; 11],
    n: usize,
}

impl Call {
    /// Also sets the options. With `gaps`, there is a guard page next to every column.
    fn new(qp: &Qp, kind: Kind, at_end: bool, gaps: bool, more: &[String]) -> Self {
        let (n, m) = (qp.n(), qp.a.len());
        let (h, width) = match &qp.quadratic {
            Quadratic::Symmetric(h) | Quadratic::Operator(h) => (&h[..], h.len()),
            Quadratic::Factor(r) => (&r[..], n),
            _ => (&[][..], 0),
        };
        let own = [
            "Nolist".into(),
            "Defaults".into(),
            "Print Level 0".into(),
            format!("{kind:?}"),
            format!("Hessian Rows {}", h.len()),
        ];
        for option in own.iter().chain(more) {
            let text = Fenced::new(&[option.as_bytes().to_vec()], 0, at_end, READ);
            // SAFETY: the text has this length.
            unsafe { e04nhf_(text.start.cast(), option.len()) };
        }

        // Each column of a triangle is one longer, so one less between them keeps their ends flush.
        let wide = 2 * page_bytes() / size_of::<f64>() * m.max(1).div_ceil(512);
        let (lda, ldh) =
            if gaps { (wide, wide - usize::from(at_end)) } else { (m.max(1), h.len().max(1)) };
        let triangle: Vec<Vec<_>> =
            (0..width).map(|j| h.iter().take(j + 1).map(|row| row[j]).collect()).collect();
        let (liwork, lwork) = (2 * n + 3, 2 * n * n + 8 * n + 5 * m);
        let reals = |values: Vec<f64>, access| Fenced::new(&[values], 0, at_end, access);
        let integers = |len| Fenced::new(&[vec![1; len]], 0, at_end, WRITE);
        let arrays = [
            Fenced::new(&dense::from_fn(n, m, |j, i| qp.a[i][j]), lda, at_end, READ),
            reals(qp.bounds.iter().map(|bounds| bounds[0]).collect(), READ),
            reals(qp.bounds.iter().map(|bounds| bounds[1]).collect(), READ),
            reals(qp.c.clone().unwrap_or_default(), READ),
            Fenced::new(&triangle, ldh, at_end, READ),
            integers(n + m),
            reals(qp.x0.clone(), WRITE),
            reals(vec![f64::NAN; m], WRITE),
            reals(vec![f64::NAN; n + m], WRITE),
            integers(liwork),
            reals(vec![f64::NAN; lwork], WRITE),
        ];
        Self { sizes: [n, m, lda, ldh, liwork, lwork].map(|size| size as i32), arrays, n }
    }

    /// Returns IFAIL and OBJ.
    #[rustfmt::skip]
    fn run(&self) -> (i32, f64) {
        let [n, m, lda, ldh, liwork, lwork] = &self.sizes;
        let [a, bl, bu, c, h, istate, x, ax, clamda, iwork, work] = self.arrays.each_ref().map(|array| array.start);
        let (mut ifail, mut objective) = (1, f64::NAN);
        // SAFETY: every documented element exists; touching any other is what the tests detect.
        unsafe {
            e04nff_(
                n, m, a, lda, bl, bu, c, h, ldh, e04nfu_, istate, x, &mut 0, &mut objective, ax,
                clamda, iwork, liwork, work, lwork, &mut ifail,
            );
        }
        (ifail, objective)
    }

    /// Whether X still holds `x0`, and ISTATE the ones that it began with.
    fn is_untouched(&self, x0: &[f64]) -> bool {
        // SAFETY: both arrays have at least `n` elements.
        let (istate, x): (&[i32], &[f64]) = unsafe {
            (
                slice::from_raw_parts(self.arrays[5].start.cast(), self.n),
                slice::from_raw_parts(self.arrays[6].start.cast(), self.n),
            )
        };
        x == x0 && istate.iter().all(|&state| state == 1)
    }
}

/// The three choices are a cold start, arrays that end at a guard page, and gaps between columns.
fn solves_between_guards(
    case: &Case<'_>,
    planted: &Planted,
    kind: Kind,
    choices: [bool; 3],
) -> Verdict {
    let [is_cold, at_end, gaps] = choices;
    let start = if is_cold { "Cold Start" } else { "Warm Start" };
    let options = [format!("Method {:?}", case.options.method), start.into()];
    let (ifail, objective) = Call::new(&planted.qp, kind, at_end, gaps, &options).run();
    let least = planted.qp.evaluate(&planted.x).value;
    let right = (objective - least).abs() <= 1e-5 * (1.0 + least.abs());
    ensure!(matches!(ifail, 0 | 1) && right, "IFAIL {ifail}, OBJ {objective:?} for {least:?}");
    Ok(())
}

#[test]
fn nothing_outside_the_documented_elements_is_touched() {
    isolated(|| {
        for_stored(include_str!("data/fenced.txt"), |case, stored| {
            (0..8).try_for_each(|bits| {
                let choices = [1, 2, 4].map(|bit| bits & bit != 0);
                solves_between_guards(case, &stored.planted(), Kind::Qp1, choices)
            })
        });
        for_all(400, LARGE, |case| {
            let kind = case.random.pick(&KINDS[..6]);
            let planted = Planted::new(&mut case.random, case.n, kind);
            let choices = [(); 3].map(|()| case.random.chance(0.5));
            solves_between_guards(case, &planted, kind, choices)
        });
    });
}

#[test]
fn sizes_whose_products_overflow_fail_before_any_array_is_read() {
    isolated(|| {
        let qp = Qp::free(1).row(&[1.0], [0.0, 1.0]);
        let mut call = Call::new(&qp, Kind::Fp, true, false, &[]);
        for (n, m) in [(i32::MAX, 0), (i32::MAX, i32::MAX), (1, i32::MAX), (1 << 28, 1 << 26)] {
            call.sizes = [n, m, i32::MAX, i32::MAX, i32::MAX, i32::MAX];
            let (ifail, _) = call.run();
            assert!(matches!(ifail, 6 | -999), "IFAIL is {ifail} for N = {n}, NCLIN = {m}");
            assert!(call.is_untouched(&qp.x0));
        }
    });
}

/// Runs `work` when the process may take only `spare` more bytes.
fn with_spare_memory<T>(spare: u64, work: impl FnOnce() -> T) -> T {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let kilobytes = status.split("VmData:").nth(1).and_then(|rest| rest.split_whitespace().next());
    let used = 1024 * kilobytes.unwrap().parse::<u64>().unwrap();
    let mut old = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: both calls take a pointer to a live `rlimit`.
    unsafe {
        assert_eq!(libc::getrlimit(libc::RLIMIT_DATA, &mut old), 0);
        assert_eq!(
            libc::setrlimit(libc::RLIMIT_DATA, &libc::rlimit { rlim_cur: used + spare, ..old }),
            0
        );
        let result = work();
        assert_eq!(libc::setrlimit(libc::RLIMIT_DATA, &old), 0);
        result
    }
}

/// Raises the cap in small steps, so that each allocation of a first solve gets its turn to fail.
fn fails_cleanly_until_there_is_room(method: &str) {
    const STEP: u64 = 1 << 18;
    // Or memory that the generator has freed would hide the cap.
    // SAFETY: this only changes a setting of the C allocator.
    #[cfg(target_env = "gnu")]
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 1 << 16)
    };
    let qp = Planted::regular(&mut Random::new(1), 400).qp;
    let call = Call::new(&qp, Kind::Qp2, true, false, &[format!("Method {method}")]);
    let enough = (1..1000).find(|steps| {
        let (ifail, _) = with_spare_memory(steps * STEP, || call.run());
        assert!(ifail == 0 || (ifail == -999 && call.is_untouched(&qp.x0)), "IFAIL is {ifail}");
        ifail == 0
    });
    assert!(enough.is_some_and(|steps| steps > 1), "solved after {enough:?} steps");
}

#[test]
fn capped_memory_is_an_error_and_never_an_abort() {
    isolated(|| fails_cleanly_until_there_is_room("Auto"));
}

#[test]
fn capped_memory_is_an_error_and_never_an_abort_in_the_primal_method() {
    isolated(|| fails_cleanly_until_there_is_room("Primal"));
}

#[test]
fn nan_in_any_array_is_refused_and_leaves_the_outputs_alone() {
    isolated(|| {
        for_all(200, 20, |case| {
            let mut qp = Planted::regular(&mut case.random, case.n).qp;
            let x0 = qp.x0.clone();
            let spoiled = crate::bad_input::spoil(&mut qp, &mut case.random, f64::NAN);
            let call = Call::new(
                &qp,
                Kind::Qp2,
                true,
                false,
                &[format!("Method {:?}", case.options.method)],
            );
            let (ifail, _) = call.run();
            ensure!(ifail == 6, "IFAIL is {ifail}, though {spoiled}");
            ensure!(qp.x0 != x0 || call.is_untouched(&x0), "X or ISTATE changed, though {spoiled}");
            Ok(())
        });
    });
}
