//! A module of `src` uses only lower layers, siblings do not use each other, and no files form a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// From the bottom up. The modules on one line are siblings.
const LAYERS: &[&[&str]] = &[
    &["linalg", "model"],
    &["states", "tolerance"],
    &["factor", "presolve", "search", "verify"],
    &["state"],
    &["kkt"],
    &["method::interface"],
    &["method::pivoting"],
    &[
        "method::dual",
        "method::descent",
        "method::block",
        "method::lean",
        "method::simplex",
        "method::primal",
    ],
    &["method", "keywords", "report"],
    &["solver"],
    &["dump"],
    &["api", "compat"],
    &["ffi"],
];

/// The text of each module, by its path.
type Sources = BTreeMap<String, String>;

fn join(module: &str, name: &str) -> String {
    if module.is_empty() { name.to_owned() } else { format!("{module}::{name}") }
}

fn read(folder: &Path, module: &str, sources: &mut Sources) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        match (path.file_stem().unwrap().to_str().unwrap(), path.extension()) {
            ("tests" | "testing", _) => {}
            (name, None) => read(&path, &join(module, name), sources),
            (name, Some(extension)) if extension == "rs" => {
                let text = fs::read_to_string(&path).unwrap();
                let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
                let lines = text.lines().map(|line| line.split("//").next().unwrap());
                let name = if matches!(name, "mod" | "lib") {
                    module.to_owned()
                } else {
                    join(module, name)
                };
                sources.insert(name, lines.collect::<Vec<_>>().join("\n"));
            }
            _ => {}
        }
    }
}

/// Every path in `text`, with `use` trees spread out, and whether it is a re-export.
fn paths(text: &str) -> Vec<(Vec<String>, bool)> {
    let spaced = ["::", "{", "}", ",", ";"]
        .iter()
        .fold(text.to_owned(), |text, it| text.replace(it, &format!(" {it} ")));
    let tokens = spaced.split(|c: char| !(c.is_alphanumeric() || "_:{},;".contains(c)));
    let (mut found, mut prefixes, mut path) = (Vec::new(), Vec::<Vec<String>>::new(), Vec::new());
    let (mut last, mut is_public, mut is_reexport) = ("", false, false);
    for token in tokens.filter(|token| !token.is_empty()) {
        match token {
            "::" => {}
            "{" if matches!(last, "::" | "use") => prefixes.push(path.clone()),
            _ if last == "::" => path.push(token.to_owned()),
            _ => {
                if path.len() > prefixes.last().map_or(1, Vec::len).max(1) {
                    found.push((path.clone(), is_reexport));
                }
                _ = (token == "}").then(|| prefixes.pop());
                is_reexport = (is_reexport || (is_public && token == "use")) && token != ";";
                is_public = token == "pub" || (is_public && matches!(token, "crate" | "super"));
                path = prefixes.last().cloned().unwrap_or_default();
                if !"{},;".contains(token) {
                    path.push(token.to_owned());
                }
            }
        }
        last = token;
    }
    found
}

/// The module that defines what `path` names in `module`, if it is one of ours.
fn definer(sources: &Sources, module: &str, path: &[String]) -> Option<String> {
    let mut place = module.to_owned();
    for (depth, name) in path.iter().enumerate() {
        match name.as_str() {
            "crate" => place.clear(),
            "super" => place.truncate(place.rfind("::").unwrap_or(0)),
            "self" => {}
            _ if sources.contains_key(&join(&place, name)) => place = join(&place, name),
            _ if depth == 0 => return None,
            _ => {
                let mut imports = paths(&sources[&place]).into_iter();
                let import =
                    imports.find(|(import, _)| import.last() == Some(name) && import != path);
                return import
                    .and_then(|(import, _)| definer(sources, &place, &import))
                    .or(Some(place));
            }
        }
    }
    Some(place)
}

/// What is wrong with these sources.
fn faults(sources: &Sources) -> Vec<String> {
    let layer = |module: &str| {
        let members = LAYERS
            .iter()
            .enumerate()
            .flat_map(|(height, it)| it.iter().map(move |name| (height, *name)));
        let mut members =
            members.filter(|(_, name)| format!("{module}::").starts_with(&format!("{name}::")));
        members.next().unwrap_or_else(|| panic!("{module} is in no layer"))
    };
    let (mut faults, mut uses) = (Vec::new(), BTreeMap::new());
    for (module, text) in sources.iter().filter(|(module, _)| !module.is_empty()) {
        let used = paths(text).into_iter().filter(|(_, is_reexport)| !is_reexport);
        let used = used.filter_map(|(path, _)| definer(sources, module, &path));
        let used: BTreeSet<_> = used.filter(|other| other != module && !other.is_empty()).collect();
        let is_wrong =
            |other: &&String| layer(other) != layer(module) && layer(other).0 >= layer(module).0;
        faults.extend(used.iter().filter(is_wrong).map(|other| format!("{module} uses {other}")));
        uses.insert(module.clone(), used);
    }
    // What is left, when no more modules can be taken from either end, lies on a circle.
    loop {
        let before = uses.clone();
        uses.retain(|module, used| {
            used.retain(|other| before.contains_key(other));
            !used.is_empty() && before.values().any(|used| used.contains(module))
        });
        if uses == before {
            faults.extend(
                uses.iter().map(|(module, used)| format!("a circle: {module} uses {used:?}")),
            );
            return faults;
        }
    }
}

#[test]
fn the_source_keeps_to_its_layers() {
    let mut sources = Sources::new();
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), "", &mut sources);
    assert!(sources.contains_key("method::primal::face"));
    assert_eq!(faults(&sources), [""; 0]);
}

#[test]
fn a_sibling_and_a_circle_are_found_through_a_reexport() {
    let sources = [
        ("method", "pub use primal::Launch;"),
        ("method::dual", "use crate::{linalg, method::{Launch}};"),
        ("method::primal", "pub enum Launch {}"),
        ("linalg", "pub use band::{Band, Strip};"),
        ("linalg::band", "fn f() { super::wide::add(x) }"),
        ("linalg::wide", "use super::Strip;"),
    ];
    let faults = faults(&sources.map(|(name, text)| (name.to_owned(), text.to_owned())).into());
    assert_eq!(
        faults,
        [
            "method::dual uses method::primal",
            "a circle: linalg::band uses {\"linalg::wide\"}",
            "a circle: linalg::wide uses {\"linalg::band\"}",
        ]
    );
}
