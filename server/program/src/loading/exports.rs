//! What a module offers: its own exports and those that it reexports.

use hornlens_term::{Indicator, Operator};
use rustc_hash::FxHashSet;

use super::{ImportList, Load, LoadKind, Source, dialect, module_name, outline, resolve_source, unit_files};
use crate::library::Library;
use crate::{Db, File};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Provider {
    Module(File),
    Library(&'static Library),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Export {
    /// As importers see it.
    pub name: Indicator,
    /// As its provider knows it.
    pub(crate) original: Indicator,
    pub(crate) provider: Provider,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Interface {
    pub(crate) predicates: Vec<Export>,
    pub(crate) operators: Vec<Operator>,
    /// Part of it comes from a file that cannot be seen.
    pub(crate) is_partial: bool,
}

impl Interface {
    fn extend(&mut self, other: &Interface, list: &ImportList) {
        for export in &other.predicates {
            self.predicates.extend(list.names_for(export.name).into_iter().map(|name| Export { name, ..*export }));
        }
        self.operators.extend(other.operators.iter().filter(|operator| list.admits(**operator)));
        self.is_partial |= other.is_partial;
    }
}

pub fn exports(db: &dyn Db, file: File) -> &[Export] {
    &interface(db, file).predicates
}

#[salsa::tracked]
fn interface(db: &dyn Db, file: File) -> Interface {
    collect(db, file, &mut FxHashSet::default())
}

/// Follows reexports by hand, since they may form a cycle.
fn collect(db: &dyn Db, module: File, visited: &mut FxHashSet<File>) -> Interface {
    let mut found = Interface::default();
    if !visited.insert(module) || module_name(db, module).is_none() {
        return found;
    }
    for &file in unit_files(db, module) {
        let outline = outline(db, file);
        let own = |&name: &Indicator| Export { name, original: name, provider: Provider::Module(module) };
        found.predicates.extend(outline.exports.iter().map(own));
        found.operators.extend(&outline.exported_operators);
        for load in outline.loads().filter(|load| load.kind == LoadKind::Reexport) {
            let source = resolve_source(db, file, &load.specification, dialect(db, module));
            found.extend(&offered(source, |inner| collect(db, inner, visited)), &load.imports);
        }
    }
    found
}

fn offered(source: Source, of_file: impl FnOnce(File) -> Interface) -> Interface {
    match source {
        Source::File(file) => of_file(file),
        Source::Library(library) => Interface {
            predicates: (library.entries().iter())
                .map(|entry| Export {
                    name: entry.indicator,
                    original: entry.indicator,
                    provider: Provider::Library(library),
                })
                .collect(),
            operators: library.operators().to_vec(),
            is_partial: false,
        },
        Source::Missing | Source::Unknown => Interface { is_partial: true, ..Interface::default() },
    }
}

/// What a load brings in from a module or a library.
pub(crate) fn imported(db: &dyn Db, load: &Load, source: Source) -> Interface {
    let mut found = Interface::default();
    found.extend(&offered(source, |file| interface(db, file).clone()), &load.imports);
    if load.kind == LoadKind::Autoload {
        found.operators.clear();
    }
    found
}
