//! The source is a ladder: no files import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::harness::*;

/// A module's path in the crate.
type Module = Vec<String>;

/// The text of each module, without its tests.
fn read_modules(folder: &Path, parent: &Module, modules: &mut BTreeMap<Module, String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let module = if name == "mod" { parent.clone() } else { [parent.clone(), vec![name.into()]].concat() };
        if path.is_dir() {
            read_modules(&path, &module, modules);
        } else if path.extension().is_some_and(|extension| extension == "rs") && name != "tests" {
            let text = std::fs::read_to_string(&path).unwrap();
            modules.insert(module, text.split("#[cfg(test)]\nmod tests {").next().unwrap().into());
        }
    }
}

/// The modules that a file's `use` lines lead to, and those that it declares.
fn imports(module: &Module, modules: &BTreeMap<Module, String>) -> BTreeSet<Module> {
    let children = modules.keys().filter(|other| other.len() == module.len() + 1 && other.starts_with(module));
    let mut found: BTreeSet<Module> = children.cloned().collect();
    for statement in modules[module].split("use ").skip(1).filter_map(|rest| rest.split(';').next()) {
        let (stem, items) = statement.split_once('{').unwrap_or((statement, ""));
        for item in items.split(',').filter(|item| items.is_empty() || !item.trim().is_empty()) {
            let mut path = module.clone();
            for word in format!("{stem}{}", item.trim_matches([' ', '\n', '}'])).split("::") {
                match word {
                    "crate" => path.clear(),
                    "super" => drop(path.pop()),
                    _ => path.push(word.into()),
                }
            }
            let target = (1..=path.len()).rev().map(|length| &path[..length]).find(|path| modules.contains_key(*path));
            found.extend(target.map(<[_]>::to_vec).filter(|target| target != module));
        }
    }
    found
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut modules = BTreeMap::new();
    read_modules(&in_repository("src"), &Vec::new(), &mut modules);
    let mut left: BTreeMap<_, _> = modules.keys().map(|module| (module.clone(), imports(module, &modules))).collect();
    assert!(left[&vec!["render".into(), "wave".into()]].contains(&vec!["render".into(), "queue".into()]));

    // Take away the files that need none of the rest, until only circles and what needs them are left.
    while let Some(free) = left.keys().find(|module| left[*module].iter().all(|other| !left.contains_key(other))) {
        left.remove(&free.clone());
    }
    assert!(left.is_empty(), "{:?}", left.keys().map(|module| module.join("::")).collect::<Vec<_>>());
}
