//! The committed headers are what the source generates.

use std::fs;

use crate::support::{assert_current, header, scratch, source};

const LEGACY_PREAMBLE: &str = "\
/* The Fortran-callable routines of denseqp, compatible with NAG's e04nf, for callers in C and C++.
 *
 * Everything is passed by address, and matrices are column-major. Each string's length follows
 * the other arguments. Define DENSEQP_ILP64 for 64-bit integers. The reference for the arguments is
 * docs/e04nf.md.
 *
 * Generated from src/ffi/legacy by `make headers`.
 */";

const WIDTHS: &str = "
/* Each name stands for a symbol that states the width of the integers, and that both libraries have. */
#undef DENSEQP_ROUTINE
#if defined(DENSEQP_ILP64)
#define DENSEQP_ROUTINE(name) denseqp_int64_##name
typedef int64_t denseqp_integer;
#else
#define DENSEQP_ROUTINE(name) denseqp_int32_##name
typedef int32_t denseqp_integer;
#endif
";

const OWN_STOCK: &str = "
/* Elsewhere, such a symbol could not lead to a program's own routine of the same name. */
#ifndef __ELF__
#undef e04nfu_
#undef e54nfu_
#endif";

const PROTOTYPES_PREAMBLE: &str = "\
/* The routines of denseqp_fortran.h, for integers of the type I.
 *
 * Generated from src/ffi/legacy by `make headers`.
 */
";

const SOL_PREAMBLE: &str = "\
/* The routines of denseqp that are compatible with LSSOL and QPOPT, for callers in C and C++.
 * Compile and link with `pkg-config --cflags --libs denseqp-sol`.
 *
 * Everything is passed by address, and matrices are column-major. Each string's length follows
 * the other arguments. The reference is docs/lssol-qpopt.md.
 *
 * Generated from src/ffi/legacy/sol.rs by `make headers`.
 */";

const SOL_NAMES_END: &str = "
#ifdef ONLY_qphess
__attribute__((constructor)) static void enrol(void) { STOCK = SYMBOL; }
#endif
";

const SOL_NAMES_PREAMBLE: &str = r#"/* The names of LSSOL and QPOPT, as each Fortran compiler spells them. This is libdenseqp_sol.a, which
 * is kept out of libdenseqp because other programs have a QPHESS of their own.
 *
 * Generated from src/ffi/legacy/sol.rs by `make headers`.
 */

#include "denseqp_sol.h"

/* A program's own routine takes the place of ours. With ELF, the names are weak. Mach-O has no aliases,
 * and a Windows archive does not list weak names. So there each SYMBOL is compiled alone, with ONLY_ and
 * its routine's name defined, and the linker takes just those that the program lacks. */
#ifndef SYMBOL

#define SPELLING(spelling, name) \
    extern __typeof__(forward_##name) spelling __attribute__((weak, alias("forward_" #name)));
#define ROUTINE(name, NAME, parameters, arguments)                      \
    void denseqp_sol_##name parameters;                                 \
    static void forward_##name parameters { denseqp_sol_##name arguments; } \
    SPELLING(name##_, name) SPELLING(name, name) SPELLING(NAME##_, name) SPELLING(NAME, name)
#define STOCK forward_qphess

#else

#define ROUTINE(name, NAME, parameters, arguments) \
    void denseqp_sol_##name parameters;            \
    void SYMBOL parameters { denseqp_sol_##name arguments; }
#define STOCK denseqp_sol_stock
__attribute__((common)) denseqp_qpopt_qphess STOCK;

#endif

/* Without a routine, the solver reads H in place. */
#define UNLESS_STOCK(routine) (routine == STOCK ? NULL : routine)
"#;

fn rust(module: &str) -> String {
    fs::read_to_string(source(format!("src/ffi/legacy/{module}.rs"))).unwrap()
}

/// The header of Rust `text`, with `Integer` and the types of callbacks under their C names.
fn header_of(text: &str, [guard, preamble, opening]: [&str; 3], integer: &str) -> String {
    let path = scratch().join("routines.rs");
    fs::write(
        &path,
        (rust("qp_hessian") + text).replace("::<Integer>", "").replace("<Integer>", ""),
    )
    .unwrap();
    header(path.to_str().unwrap(), guard, preamble, |config| {
        config.after_includes = Some(opening.into()).filter(|it: &String| !it.is_empty());
        config.export.item_types =
            vec![cbindgen::ItemType::Functions, cbindgen::ItemType::Typedefs];
        let names = [
            ("Integer", integer),
            ("QpHess", "denseqp_e04nff_qphess"),
            ("QpHessA", "denseqp_e04nfa_qphess"),
            ("QpHessSol", "denseqp_qpopt_qphess"),
            ("UnitHandler", "denseqp_unit_handler"),
        ];
        config.export.rename.extend(names.map(|(rust, c)| (rust.into(), c.into())));
    })
}

/// A Fortran routine in a C header: its name without the underscore, and its parameters.
struct Routine(String, Vec<String>);

impl Routine {
    fn all_in(header: &str) -> Vec<Self> {
        let declarations = header.split("*/\n").filter_map(|text| text.split_once(");"));
        let routine = |(text, _): (&str, _)| {
            let (name, parameters) = text.strip_prefix("void ")?.split_once("_(")?;
            Some(Self(name.into(), parameters.split(',').map(|it| it.trim().into()).collect()))
        };
        declarations.filter_map(routine).collect()
    }

    fn arguments(&self) -> Vec<&str> {
        self.1.iter().filter_map(|it| it.rsplit([' ', '*']).next()).collect()
    }

    fn renaming(&self) -> String {
        format!("#define {0}_ DENSEQP_ROUTINE({0})\n", self.0)
    }
}

/// A list in parentheses, with `newline` after every few items.
fn wrapped(items: &[impl AsRef<str>], per_line: usize, newline: &str) -> String {
    let line = |items: &[_]| items.iter().map(AsRef::as_ref).collect::<Vec<&str>>().join(", ");
    format!(
        "({})",
        items.chunks(per_line).map(line).collect::<Vec<_>>().join(&format!(",{newline}"))
    )
}

fn legacy_header() -> String {
    // cbindgen expands no macro, so it is shown the routines of `entry_points!` as plain functions.
    let plain = |line: &str| match line.strip_prefix("    fn ").and_then(|it| it.split_once(" | "))
    {
        Some((name, rest)) => {
            format!("#[no_mangle] pub extern \"C\" fn {name}_{}\n", &rest[name.len()..])
        }
        None => format!("{line}\n"),
    };
    let unwrapped = |module| {
        let text = rust(module);
        let (routines, rest) =
            text.split_once("entry_points! {").unwrap().1.split_once("\n}\n").unwrap();
        routines.lines().map(plain).collect::<String>() + rest
    };
    let text = ["routines", "stock", "support"].map(unwrapped).concat();
    let with = |opening: &str| {
        header_of(&text, ["DENSEQP_LEGACY_H", LEGACY_PREAMBLE, opening], "denseqp_integer")
    };
    let routines = Routine::all_in(&with(""));
    with(&format!(
        "{WIDTHS}\n{}{OWN_STOCK}",
        routines.iter().map(Routine::renaming).collect::<String>()
    ))
}

fn prototypes(routines: &[Routine]) -> String {
    let [mut lists, mut declarations, mut renamings, mut choices] = [(); 4].map(|()| String::new());
    for routine @ Routine(name, parameters) in routines {
        renamings += &routine.renaming();
        let Some(first) = parameters.iter().position(|it| it.contains("denseqp_integer")) else {
            declarations += &format!("DENSEQP_DECLARE_STRING({name})\n");
            continue;
        };
        let generic = parameters.iter().map(|it| {
            it.replace("denseqp_integer", "I")
                .replace("denseqp_e04nff_qphess qphess", "void (*qphess) DENSEQP_E04NFU(I)")
                .replace("denseqp_e04nfa_qphess qphess", "void (*qphess) DENSEQP_E54NFU(I)")
        });
        let (list, upper) =
            (wrapped(&generic.collect::<Vec<_>>(), 4, " \\\n     "), name.to_uppercase());
        lists += &format!("#define DENSEQP_{upper}(I) \\\n    {list}\n");
        declarations += &format!("DENSEQP_DECLARE({name}, DENSEQP_{upper})\n");
        let (named, integer) =
            (routine.arguments()[..=first].join(", "), routine.arguments()[first]);
        choices += &format!(
            "#define denseqp_long_{name}({named}, ...) \\\n    DENSEQP_BY_WIDTH({name}, {integer})({named}, __VA_ARGS__)\n"
        );
    }
    format!(
        "{PROTOTYPES_PREAMBLE}\n{lists}\n{declarations}DENSEQP_LINKAGE double x02ajf_(void);\n\n\
         #ifdef DENSEQP_ROUTINE\n{renamings}#endif\n\n#ifdef DENSEQP_BY_WIDTH\n{choices}#endif\n"
    )
}

#[test]
fn legacy_header_is_current() {
    let header = legacy_header();
    assert_current("include/denseqp_legacy.h", &header);
    assert_current(
        "include/denseqp-nag/denseqp_prototypes.h",
        &prototypes(&Routine::all_in(&header)),
    );
}

#[test]
fn sol_header_is_current() {
    let public = |line: &str| match line.split_once("denseqp_sol_") {
        Some((head, name)) => format!("{head}{}\n", name.replacen('(', "_(", 1)),
        None => format!("{line}\n"),
    };
    let text: String =
        rust("sol").lines().skip_while(|line| !line.starts_with("/// ")).map(public).collect();
    let header = header_of(&text, ["DENSEQP_SOL_H", SOL_PREAMBLE, ""], "int");
    assert_current("include/denseqp_sol.h", &header);

    let forward = |routine @ Routine(name, parameters): &Routine| {
        let newline = "\n         ";
        let arguments =
            wrapped(&routine.arguments(), 11, newline).replace("hessian", "UNLESS_STOCK(hessian)");
        let (upper, parameters) = (name.to_uppercase(), wrapped(parameters, 4, newline));
        format!(
            "\n#if !defined SYMBOL || defined ONLY_{name}\n\
             ROUTINE({name}, {upper},\n        {parameters},\n        {arguments})\n#endif\n"
        )
    };
    let mut routines = Routine::all_in(&header);
    routines.sort_by_key(|routine| routine.0 != "qphess");
    let names: String = routines.iter().map(forward).collect();
    assert_current("include/denseqp_sol.c", &[SOL_NAMES_PREAMBLE, &names, SOL_NAMES_END].concat());
}
