//! No two files may depend on each other, directly or through others.
//!
//! A file depends on the file that defines what it names, wherever that is re-exported. A module and
//! its own descendants may use each other, and unit tests may use anything.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Item, UseTree};

/// The segments of a path. Those of a module start below `crate`.
type Segments = Vec<String>;

#[derive(Debug, Default)]
struct Module {
    /// The module whose file holds this one: itself, unless it is inline.
    file: Segments,
    defined: BTreeSet<String>,
    imports: BTreeMap<String, Segments>,
    globs: Vec<Segments>,
    mentions: BTreeSet<Segments>,
}

impl Module {
    fn import(&mut self, mut path: Segments, tree: &UseTree) {
        let (name, alias) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.import(path, &step.tree);
            }
            UseTree::Group(group) => {
                return (group.items.iter()).for_each(|tree| self.import(path.clone(), tree));
            }
            UseTree::Glob(_) => {
                self.mentions.insert(path.clone());
                return self.globs.push(path);
            }
            UseTree::Name(leaf) => (&leaf.ident, None),
            UseTree::Rename(leaf) => (&leaf.ident, Some(leaf.rename.to_string())),
        };
        path.extend((name != "self").then(|| name.to_string()));
        let name = alias.unwrap_or_else(|| path.last().unwrap().clone());
        self.mentions.insert(path.clone());
        self.imports.insert(name, path);
    }

    /// The arguments of a macro have no syntax tree, so their paths are read from the tokens.
    fn scan(&mut self, tokens: TokenStream) {
        let (mut path, mut colons) = (Segments::new(), 0);
        for token in tokens {
            match &token {
                TokenTree::Punct(mark) if mark.as_char() == ':' => {
                    colons += 1;
                    continue;
                }
                TokenTree::Ident(name) if colons == 2 => path.push(name.to_string()),
                TokenTree::Ident(name) => path = vec![name.to_string()],
                TokenTree::Group(group) => self.scan(group.stream()),
                _ => path.clear(),
            }
            colons = 0;
            self.mentions.insert(path.clone());
        }
    }
}

impl Visit<'_> for Module {
    fn visit_item_mod(&mut self, _: &syn::ItemMod) {}

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.import(Segments::new(), &item.tree);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.scan(call.tokens.clone());
        visit::visit_macro(self, call);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let names = path.segments.iter().map(|step| step.ident.to_string());
        self.mentions.insert(names.collect());
        visit::visit_path(self, path);
    }
}

fn defined_name(item: &Item) -> Option<&syn::Ident> {
    match item {
        Item::Const(item) => Some(&item.ident),
        Item::Enum(item) => Some(&item.ident),
        Item::Fn(item) => Some(&item.sig.ident),
        Item::Macro(item) => item.ident.as_ref(),
        Item::Static(item) => Some(&item.ident),
        Item::Struct(item) => Some(&item.ident),
        Item::Trait(item) => Some(&item.ident),
        Item::Type(item) => Some(&item.ident),
        _ => None,
    }
}

fn is_for_tests(module: &syn::ItemMod) -> bool {
    let mut lists = module.attrs.iter().flat_map(|it| it.meta.require_list());
    lists.any(|list| list.path.is_ident("cfg") && list.tokens.to_string() == "test")
}

fn parse(file: &Path) -> Vec<Item> {
    let text = fs::read_to_string(file).unwrap_or_else(|error| panic!("{file:?}: {error}"));
    let parsed = syn::parse_file(&text).unwrap_or_else(|error| panic!("{file:?}: {error}"));
    parsed.items
}

#[derive(Debug, Default)]
struct Crate(BTreeMap<Segments, Module>);

impl Crate {
    /// Adds the module `at` and its descendants, whose files are in `folder`.
    fn add(&mut self, at: &[String], file: &[String], items: &[Item], folder: &Path) {
        let mut module = Module {
            file: file.to_vec(),
            ..Module::default()
        };
        for item in items {
            module.visit_item(item);
            (module.defined).extend(defined_name(item).map(ToString::to_string));
            if let Item::Mod(child) = item
                && !is_for_tests(child)
            {
                let name = child.ident.to_string();
                let (folder, at) = (folder.join(&name), [at, &[name]].concat());
                let flat = folder.with_extension("rs");
                match &child.content {
                    Some((_, items)) => self.add(&at, file, items, &folder),
                    None if flat.exists() => self.add(&at, &at, &parse(&flat), &folder),
                    None => self.add(&at, &at, &parse(&folder.join("mod.rs")), &folder),
                }
            }
        }
        self.0.insert(at.to_vec(), module);
    }

    /// The module that is, or that defines, what `path` means in the module `at`. `trail` holds the
    /// lookups so far, since globs may import each other.
    fn resolve(
        &self,
        at: &[String],
        path: &[String],
        trail: &mut BTreeSet<(Segments, Segments)>,
    ) -> Option<Segments> {
        let Some((name, rest)) = path.split_first() else {
            return Some(at.to_vec());
        };
        if !trail.insert((at.to_vec(), path.to_vec())) {
            return None;
        }
        let (module, child) = (&self.0[at], [at, &path[..1]].concat());
        // A function may share its name with a module, but only the module has members.
        let is_function = rest.is_empty() && module.imports.contains_key(name);
        match name.as_str() {
            "crate" => self.resolve(&[], rest, trail),
            "self" => self.resolve(at, rest, trail),
            "super" => self.resolve(at.split_last()?.1, rest, trail),
            _ if self.0.contains_key(&child) && !is_function => {
                // What a macro defines is not known by name, so it belongs to the last module named.
                self.resolve(&child, rest, trail).or(Some(child))
            }
            _ if module.defined.contains(name) => Some(at.to_vec()),
            _ => match module.imports.get(name) {
                Some(source) if source[0] == *name && !self.0.contains_key(&child) => None,
                Some(source) => self.resolve(at, &[source, rest].concat(), trail),
                None => module.globs.iter().find_map(|glob| {
                    let source = self.resolve(at, glob, &mut trail.clone())?;
                    self.resolve(&source, path, trail)
                }),
            },
        }
    }

    /// For each pair of files of which the first uses the second, one of the paths by which it does.
    fn edges(&self) -> BTreeMap<(&Segments, &Segments), &Segments> {
        let mut edges = BTreeMap::new();
        for (at, module) in &self.0 {
            for path in &module.mentions {
                if let Some(target) = self.resolve(at, path, &mut BTreeSet::new()) {
                    let (from, to) = (&module.file, &self.0[&target].file);
                    if !from.starts_with(to) && !to.starts_with(from) {
                        edges.entry((from, to)).or_insert(path);
                    }
                }
            }
        }
        edges
    }
}

/// Each dependency that lies on a cycle, in the crate whose root is the file `root`.
fn cycles(root: &Path) -> Vec<String> {
    let mut modules = Crate::default();
    modules.add(&[], &[], &parse(root), root.parent().unwrap());
    let edges = modules.edges();
    let reaches = |start: &Segments, goal: &Segments| {
        let (mut seen, mut stack) = (BTreeSet::new(), vec![start]);
        while let Some(file) = stack.pop() {
            let next = edges.keys().filter(|edge| edge.0 == file);
            stack.extend(next.map(|edge| edge.1).filter(|&to| seen.insert(to)));
        }
        seen.contains(goal)
    };
    let circular = edges.iter().filter(|((from, to), _)| reaches(to, from));
    circular
        .map(|(&(from, to), path)| {
            let [from, to, path] = [from, to, path].map(|segments| segments.join("::"));
            format!("{from} -> {to} ({path})")
        })
        .collect()
}

fn cycles_in_workspace(workspace: &Path) -> String {
    let crates = fs::read_dir(workspace.join("crates")).unwrap();
    let folders = crates.map(|entry| entry.unwrap().path());
    let mut report = String::new();
    for folder in folders.chain([workspace.join("xtask")]) {
        let roots = ["src/lib.rs", "src/main.rs"].map(|root| folder.join(root));
        for root in roots.iter().filter(|root| root.exists()) {
            for edge in cycles(root) {
                report += &format!("{}: {edge}\n", folder.file_name().unwrap().display());
            }
        }
    }
    report
}

#[test]
fn no_files_import_each_other() {
    let report = cycles_in_workspace(&Path::new(env!("CARGO_MANIFEST_DIR")).join(".."));
    assert!(report.is_empty(), "these imports form cycles:\n{report}");
}

/// The cycles of a crate in which `a` uses `b`, and `b` has the text `source`.
fn cycles_with(source: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("a")).unwrap();
    for (name, text) in [
        (
            "lib.rs",
            "mod a; mod b; mod c; pub use a::A as Renamed; pub use a::*; struct Root;",
        ),
        (
            "a/mod.rs",
            "mod leaf; pub use leaf::Leaf; pub struct A(crate::b::B, Leaf);",
        ),
        ("a/leaf.rs", "use super::A; pub struct Leaf;"),
        ("b.rs", source),
        ("c.rs", "pub struct C(crate::a::A);"),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    cycles(&folder.path().join("lib.rs"))
}

#[test]
fn a_cycle_is_found_however_it_is_spelled() {
    for (source, length) in [
        ("use crate::a::A;", 2),
        ("use super::{Root, a::{self as other}};", 2),
        ("use crate::Renamed;", 2),
        ("use crate::A;", 2),
        ("use super::*; struct B(Renamed);", 2),
        ("fn f() { crate::Renamed::new(); }", 2),
        ("fn f() { assert!(g(crate::a::A::new())); }", 2),
        ("mod inline { use super::super::a::A; }", 2),
        ("use crate::c::C;", 3),
    ] {
        assert_eq!(cycles_with(source).len(), length, "{source}");
    }
}

#[test]
fn ancestors_tests_and_mere_re_exports_make_no_cycle() {
    for source in [
        "use crate::Root;",
        "use crate::a::Leaf;",
        "use other::a::A;",
        "#[cfg(test)] mod tests { use crate::a::A; }",
    ] {
        assert_eq!(cycles_with(source), [""; 0], "{source}");
    }
}
