//! Calls of `denseqp_*` in one workspace, with any fields, option strings and callbacks.

#![no_main]

use std::ffi::{CStr, CString, c_char, c_void};
use std::ptr::{null, null_mut};

use denseqp_fuzz::{bounds, reals};
use libfuzzer_sys::arbitrary::{Result, Unstructured};

type Product = unsafe extern "C" fn(i64, *const f64, i64, *mut f64, *mut c_void) -> i32;

/// The structs of `denseqp.h`, with like fields gathered into arrays.
#[repr(C)]
struct Problem {
    size: usize,
    n: i64,
    m: i64,
    h: *const f64,
    ldh: i64,
    h_rows: i64,
    h_form: i32,
    index_base: i32,
    h_product: Option<Product>,
    h_user: *const f64,
    b_c_a: [*const f64; 3],
    lda: i64,
    bounds: [*const f64; 4],
    x0: *const f64,
    states0: *const i32,
    reuse: i64,
}

#[derive(Default)]
#[repr(C)]
struct Options {
    size: usize,
    switches: [i32; 2],
    reals: [f64; 7],
    counts: [i64; 6],
    progress: Option<extern "C" fn(*const c_void, &mut u8) -> i32>,
    report: Option<extern "C" fn(*const c_char, *mut c_void)>,
    user: *mut u8,
}

#[repr(C)]
struct Outcome {
    size: usize,
    x_ax_multipliers: [*mut f64; 3],
    states: *mut i32,
    certificate_ray: [*mut f64; 2],
    status: i32,
    feasible: i32,
    iterations: i64,
    figures: [f64; 4],
    message: [u8; 256],
}

unsafe extern "C" {
    fn denseqp_solve(p: &Problem, o: &Options, r: &mut Outcome, work: *mut f64, size: usize)
    -> i32;
    fn denseqp_options_init(options: &mut Options, size: usize) -> i32;
    fn denseqp_options_parse(
        o: &mut Options,
        text: *const c_char,
        why: *mut u8,
        size: usize,
    ) -> i32;
    safe fn denseqp_workspace_size(n: i64, m: i64) -> usize;
}

const INTERNAL_ERROR: i32 = -99;
/// Invalid wherever a size is expected.
const WILD: [i64; 4] = [-1, i64::MIN, i64::MAX, 1 << 61];

/// Multiplies by the whole of a square matrix, symmetric or not.
unsafe extern "C" fn product(n: i64, x: *const f64, _: i64, hx: *mut f64, h: *mut c_void) -> i32 {
    let (n, h) = (n as usize, h.cast::<f64>());
    // SAFETY: the vectors have `n` elements, and the matrix `n * n`.
    (0..n)
        .for_each(|i| unsafe { *hx.add(i) = (0..n).map(|j| *h.add(i + j * n) * *x.add(j)).sum() });
    0
}

extern "C" fn count_down(_: *const c_void, left: &mut u8) -> i32 {
    *left = left.saturating_sub(1);
    (*left == 0).into()
}

extern "C" fn discard(_: *const c_char, _: *mut c_void) {}

fn rarely(input: &mut Unstructured) -> Result<bool> {
    Ok(input.arbitrary::<u8>()? >= 248)
}

fn options(input: &mut Unstructured, patience: &mut u8) -> Result<Options> {
    let (mut options, mut reason) = (Options::default(), vec![0; input.int_in_range(0..=40)?]);
    // SAFETY: the sizes are right, and the text ends with a NUL.
    unsafe {
        assert_eq!(denseqp_options_init(&mut options, size_of::<Options>()), 0);
        if rarely(input)? {
            let text: CString = input.arbitrary()?;
            let status = denseqp_options_parse(
                &mut options,
                text.as_ptr(),
                reason.as_mut_ptr(),
                reason.len(),
            );
            assert!(matches!(status, 0 | -4), "status {status} for {text:?}");
        }
    }
    options.switches = [input.int_in_range(0..=1)?, input.int_in_range(0..=1)?];
    if rarely(input)? {
        options.reals[input.choose_index(7)?] = reals(input, 1)?[0];
        options.counts[input.choose_index(6)?] = input.int_in_range(-2..=30)?;
    }
    options.progress = rarely(input)?.then_some(count_down);
    options.report = Some(discard);
    options.user = patience;
    Ok(options)
}

fn run(input: &mut Unstructured) -> Result<()> {
    let (n, m, h_rows) =
        (input.int_in_range(1..=8)?, input.int_in_range(0..=8)?, input.int_in_range(1..=10)?);
    let size = denseqp_workspace_size(n as i64, m as i64);
    let mut workspace = vec![f64::from_bits(input.arbitrary()?); size / 8];
    let (h_form, is_callback) = (input.int_in_range(0..=3)?, input.ratio(1, 4)?);
    let h_rows = if h_form < 2 || is_callback { n } else { h_rows };
    let (h, a) = (reals(input, h_rows * n)?, reals(input, m * n)?);
    for call in 0..input.int_in_range(1..=4)? {
        let (lower, upper) = bounds(input, n + m)?;
        let (b, c, x0) = (reals(input, h_rows)?, reals(input, n)?, reals(input, n)?);
        let states =
            (0..n + m).map(|_| input.int_in_range(-2..=4)).collect::<Result<Vec<i32>>>()?;
        let absent: u8 = input.arbitrary()?;
        let given =
            |bit: u8, values: &[f64]| if absent >> bit & 1 == 0 { values.as_ptr() } else { null() };
        let reuse = if call > 0 || rarely(input)? { input.int_in_range(0..=2)? } else { 0 };
        let mut problem = Problem {
            size: size_of::<Problem>(),
            n: n as i64,
            m: m as i64,
            h: if is_callback { null() } else { h.as_ptr() },
            ldh: 0,
            h_rows: h_rows as i64,
            h_form: if is_callback { 0 } else { h_form },
            index_base: input.int_in_range(0..=1)?,
            h_product: is_callback.then_some(product),
            h_user: h.as_ptr(),
            b_c_a: [
                if h_form == 3 && !is_callback { given(0, &b) } else { null() },
                given(1, &c),
                a.as_ptr(),
            ],
            lda: 0,
            bounds: [
                given(2, &lower),
                given(3, &upper),
                given(4, &lower[n..]),
                given(5, &upper[n..]),
            ],
            x0: given(6, &x0),
            states0: if absent >> 7 == 1 && reuse == 0 { states.as_ptr() } else { null() },
            reuse,
        };
        if rarely(input)? {
            let Problem { n, m, ldh, h_rows, lda, reuse, .. } = &mut problem;
            *[n, m, ldh, h_rows, lda, reuse][input.choose_index(6)?] = *input.choose(&WILD)?;
        }
        let mut patience = input.int_in_range(1..=6)?;
        let options = options(input, &mut patience)?;
        let [mut x, mut ax, mut y, mut proof, mut ray] =
            [n, m, n + m, n + m, n].map(|len| vec![7.0; len]);
        let mut result = Outcome {
            size: size_of::<Outcome>(),
            x_ax_multipliers: [x.as_mut_ptr(), ax.as_mut_ptr(), y.as_mut_ptr()],
            states: null_mut(),
            certificate_ray: [proof.as_mut_ptr(), ray.as_mut_ptr()],
            status: 77,
            feasible: 7,
            iterations: 7,
            figures: [7.0; 4],
            message: [b'?'; 256],
        };
        if std::env::var_os("RUST_BACKTRACE").is_some() {
            eprintln!(
                "n {n}, m {m}, form {h_form}, callback {is_callback}, reuse {reuse}, absent {absent:08b}"
            );
            eprintln!(
                "h {h:?}\na {a:?}\nb {b:?}\nc {c:?}\nx0 {x0:?}\nstates {states:?}\n{lower:?}\n{upper:?}"
            );
            eprintln!("{:?} {:?} {:?}", options.switches, options.reals, options.counts);
        }
        // SAFETY: every array has its documented length, unless a size is invalid.
        let status =
            unsafe { denseqp_solve(&problem, &options, &mut result, workspace.as_mut_ptr(), size) };

        let message = CStr::from_bytes_until_nul(&result.message).unwrap().to_str().unwrap();
        assert!(
            status == result.status && status != INTERNAL_ERROR && !message.is_empty(),
            "{message}"
        );
        let mut outputs = [&x[..], &ax, &y, &proof, &ray, &result.figures].into_iter().flatten();
        match status {
            ..0 => assert!(outputs.all(|&value| value == 7.0), "{message}, yet an output changed"),
            0..=2 => assert!(
                result.feasible == 1 && x.iter().chain(&y).all(|v| v.is_finite()),
                "{message}"
            ),
            _ => assert!(status <= 9 && x.iter().all(|x| x.is_finite()), "{message} at {x:?}"),
        }
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| run(&mut Unstructured::new(bytes)).unwrap());
