//! Translates the public constants, structs, callbacks and functions of the C API to Fortran.

use syn::{Attribute, Expr, FnArg, GenericArgument, Item, Lit, Meta, Pat, PathArguments};
use syn::{ItemStruct, ReturnType, Type, Visibility};

use super::{FOLDER, NAMES, VERSION_COMMENT, version};
use crate::support::source;

/// The items of `file` and of its modules.
fn items(file: &str) -> Vec<Item> {
    let text = std::fs::read_to_string(source(FOLDER).join(file)).unwrap();
    let expand = |item| match item {
        Item::Mod(module) => items(&format!("{}.rs", module.ident)),
        item => vec![item],
    };
    syn::parse_file(&text).unwrap().items.into_iter().flat_map(expand).collect()
}

pub fn declarations() -> String {
    let is_public = |visibility: &Visibility| matches!(visibility, Visibility::Public(_));
    let [mut constants, mut types, mut callbacks, mut functions] = [const { String::new() }; 4];
    let parameter =
        |name, value| format!("  integer(c_int32_t), parameter, public :: {name} = {value}\n");
    constants += &format!("  ! {VERSION_COMMENT}\n");
    constants += &parameter("DENSEQP_HEADER_VERSION".into(), version().to_string());
    for item in items("mod.rs") {
        match item {
            Item::Const(it) if is_public(&it.vis) => {
                constants += &comment(&it.attrs, "  ");
                constants += &parameter(it.ident.to_string(), expression(&it.expr));
            }
            Item::Struct(it) if is_public(&it.vis) => types += &derived_type(&it),
            Item::Type(it) if is_public(&it.vis) => {
                let Type::BareFn(function) = inside_option(&it.ty) else { panic!("no callback") };
                let arguments = function.inputs.iter();
                let arguments = arguments.map(|a| (a.name.as_ref().unwrap().0.to_string(), &a.ty));
                let name = renamed(&it.ident.to_string()).unwrap();
                callbacks += &comment(&it.attrs, "  ");
                callbacks += &interface(name, arguments.collect(), &function.output, true);
            }
            Item::Fn(it) if is_public(&it.vis) => {
                let arguments = it.sig.inputs.iter().map(|argument| match argument {
                    FnArg::Typed(typed) => match &*typed.pat {
                        Pat::Ident(name) => (name.ident.to_string(), &*typed.ty),
                        _ => panic!("an argument has no name"),
                    },
                    FnArg::Receiver(_) => panic!("C has no methods"),
                });
                let name = it.sig.ident.to_string();
                functions += &comment(&it.attrs, "  ");
                functions += &interface(&name, arguments.collect(), &it.sig.output, false);
            }
            _ => {}
        }
    }
    format!("{constants}\n{types}{callbacks}{}\n", functions.trim_end())
}

fn comment(attributes: &[Attribute], indent: &str) -> String {
    let line = |attribute: &Attribute| match &attribute.meta {
        Meta::NameValue(doc) => Some(format!("{indent}!{}\n", expression(&doc.value))),
        _ => None,
    };
    attributes.iter().filter_map(line).collect()
}

fn expression(value: &Expr) -> String {
    match value {
        Expr::Lit(literal) => match &literal.lit {
            Lit::Int(number) => number.base10_digits().into(),
            Lit::Str(text) => text.value(),
            _ => panic!("a literal has no translation"),
        },
        Expr::Unary(negated) => format!("-{}", expression(&negated.expr)),
        Expr::Path(constant) => constant.path.get_ident().unwrap().to_string(),
        _ => panic!("an expression has no translation"),
    }
}

fn renamed(rust: &str) -> Option<&'static str> {
    NAMES.iter().find(|(name, _)| *name == rust).map(|&(_, name)| name)
}

fn name_of(kind: &Type) -> String {
    let Type::Path(path) = kind else { panic!("a type has no name") };
    path.path.get_ident().unwrap().to_string()
}

fn inside_option(kind: &Type) -> &Type {
    if let Type::Path(option) = kind
        && let PathArguments::AngleBracketed(inside) = &option.path.segments[0].arguments
        && let GenericArgument::Type(inside) = &inside.args[0]
    {
        return inside;
    }
    panic!("a callback must be an Option")
}

/// The type of a value, and its zero.
fn scalar(kind: &Type) -> (&'static str, &'static str) {
    if let Type::Ptr(_) = kind {
        return ("type(c_ptr)", "c_null_ptr");
    }
    match &name_of(kind)[..] {
        "i32" => ("integer(c_int32_t)", "0"),
        "i64" => ("integer(c_int64_t)", "0"),
        "usize" => ("integer(c_size_t)", "0"),
        "f64" => ("real(c_double)", "0"),
        "c_char" => ("character(kind=c_char)", "c_null_char"),
        name if name.ends_with("Callback") => ("type(c_funptr)", "c_null_funptr"),
        name => panic!("{name} has no translation"),
    }
}

fn derived_type(item: &ItemStruct) -> String {
    let name = renamed(&item.ident.to_string()).unwrap();
    let mut text = format!("{}  type, bind(c), public :: {name}\n", comment(&item.attrs, "  "));
    for field in &item.fields {
        let ((kind, zero), shape) = match &field.ty {
            Type::Array(array) => (scalar(&array.elem), format!("({})", expression(&array.len))),
            other => (scalar(other), String::new()),
        };
        text += &comment(&field.attrs, "    ");
        text += &format!("    {kind} :: {}{shape} = {zero}\n", field.ident.as_ref().unwrap());
    }
    text + "  end type\n\n"
}

fn dummy(name: &str, kind: &Type, is_callback: bool) -> String {
    if let Type::Ptr(pointer) = kind {
        let target = name_of(&pointer.elem);
        let intent = if pointer.mutability.is_some() { "inout" } else { "in" };
        if let Some(derived) = renamed(&target) {
            return format!("type({derived}), intent({intent}) :: {name}");
        }
        match (&target[..], is_callback) {
            // A callback takes a string's address, for denseqp_string.
            ("c_void", _) | ("c_char", true) => {}
            (_, true) => {
                let intent = intent.replace("inout", "out");
                return format!("{}, intent({intent}) :: {name}(n)", scalar(&pointer.elem).0);
            }
            _ => return format!("{}, intent({intent}) :: {name}(*)", scalar(&pointer.elem).0),
        }
    }
    format!("{}, value :: {name}", scalar(kind).0)
}

fn interface(
    name: &str,
    arguments: Vec<(String, &Type)>,
    output: &ReturnType,
    is_callback: bool,
) -> String {
    let mut dummies: Vec<_> =
        arguments.iter().map(|(a, kind)| dummy(a, kind, is_callback)).collect();
    let procedure = match output {
        ReturnType::Default => "subroutine",
        ReturnType::Type(_, kind) => {
            dummies.push(format!("{} :: {name}", scalar(kind).0));
            "function"
        }
    };
    let list = arguments.into_iter().map(|(name, _)| name).collect::<Vec<_>>().join(", ");
    let dummies: String = dummies.iter().map(|line| format!("      {line}\n")).collect();
    let opening = if is_callback { "abstract interface" } else { "interface" };
    format!(
        "  public :: {name}\n  {opening}\n    {procedure} {name}({list}) bind(c)\n      import\n\
         {dummies}    end {procedure}\n  end interface\n\n"
    )
}
