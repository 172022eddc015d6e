//! From a file as a directive writes it to the file or library that it means.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use hornlens_syntax::{Context, Dialect, read};
use hornlens_term::{Atom, Term};
use rustc_hash::FxHashMap;

use super::tokens;
use crate::library::{Library, table};
use crate::{Db, File, settings};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    File(File),
    Library(&'static Library),
    /// A plain path with no file behind it.
    Missing,
    /// An alias, a variable or a library that cannot be followed from here. It may well exist.
    Unknown,
}

const EXTENSIONS: [&str; 5] = [".pl", "", ".prolog", ".pro", ".P"];
const MOST_ALIAS_STEPS: u32 = 6;

pub fn resolve_source(db: &dyn Db, from: File, specification: &Term, dialect: Dialect) -> Source {
    if let Some(file) = project_file(db, from, specification) {
        return Source::File(file);
    }
    match split(specification) {
        Some((Some(alias), path)) if alias == "library" => {
            let bundled = table(dialect).library(path.trim_end_matches(".pl")).map(Source::Library);
            let installed = || installed_file(db, &path).filter(|_| dialect == Dialect::Swi).map(Source::File);
            bundled.or_else(installed).unwrap_or(Source::Unknown)
        }
        // The packages of a system name an alias after their folder in its library.
        Some((Some(alias), path)) => {
            table(dialect).library(&format!("{}/{path}", alias.text())).map_or(Source::Unknown, Source::Library)
        }
        Some((None, path)) if path != "user" && !path.starts_with(['~', '$']) && !path.contains('*') => Source::Missing,
        _ => Source::Unknown,
    }
}

/// The file of `library(path)` in the installed SWI-Prolog or its packs.
pub fn installed_file(db: &dyn Db, path: &str) -> Option<File> {
    db.workspace().installed(db).iter().find_map(|folder| existing(db, &folder.join(path)))
}

/// Finds a file of the project. This does not depend on the dialect, which is itself guessed from the load graph.
pub(crate) fn project_file(db: &dyn Db, from: File, specification: &Term) -> Option<File> {
    let (alias, path) = split(specification)?;
    let beside = from.path(db).parent().map(Path::to_owned);
    let Some(alias) = alias else {
        // Prolog falls back on its working folder, which is the project's or often the one above.
        let above = beside.as_deref().and_then(Path::parent).filter(|_| path.contains('/')).map(Path::to_owned);
        let mut folders = [beside, settings(db, from).root.clone(), above].into_iter().flatten();
        return folders.find_map(|folder| existing(db, &folder.join(&path)));
    };
    let is_bundled =
        || alias == "library" && Dialect::ALL.iter().any(|&dialect| table(dialect).library(&path).is_some());
    let found = alias_folders(db, from, alias, 0).into_iter().find_map(|folder| existing(db, &folder.join(&path)));
    found.or_else(|| if is_bundled() { None } else { only_file_ending_in(db, &path) }).filter(|file| *file != from)
}

/// The alias, if any, and the path.
pub(crate) fn split(specification: &Term) -> Option<(Option<Atom>, String)> {
    match specification.args() {
        [inner] => Some((Some(specification.indicator()?.name), segments(inner)?)),
        _ => Some((None, segments(specification)?)),
    }
}

fn segments(path: &Term) -> Option<String> {
    match (path, path.parts()) {
        (Term::Atom(name), _) => Some(name.text().to_owned()),
        (Term::String(text), _) => Some(text.to_string()),
        (_, Some((separator @ ("/" | "."), [left, right]))) => {
            Some(format!("{}{separator}{}", segments(left)?, segments(right)?))
        }
        _ => None,
    }
}

fn existing(db: &dyn Db, path: &Path) -> Option<File> {
    let with = |extension: &&str| {
        let mut name = path.as_os_str().to_owned();
        name.push(extension);
        db.file(Path::new(&name))
    };
    EXTENSIONS.iter().map(with).find(|file| file.exists(db))
}

fn alias_folders(db: &dyn Db, from: File, alias: Atom, steps: u32) -> Vec<PathBuf> {
    let configured = settings(db, from).search_paths.iter().filter(|(name, _)| *name == alias);
    let mut folders: Vec<PathBuf> = configured.map(|(_, folder)| folder.clone()).collect();
    if alias == "library" {
        folders.extend(pack_folder(db, from).clone());
    }
    for (_, declared_in, value) in declared_aliases(db).iter().filter(|(name, _, _)| *name == alias) {
        match split(value) {
            Some((None, path)) => {
                let bases = [declared_in.path(db).parent(), settings(db, from).root.as_deref()];
                folders.extend(bases.into_iter().flatten().map(|base| base.join(&path)));
            }
            Some((Some(outer), path)) if steps < MOST_ALIAS_STEPS && outer != alias => {
                folders.extend(alias_folders(db, from, outer, steps + 1).into_iter().map(|base| base.join(&path)));
            }
            _ => {}
        }
    }
    folders
}

/// The `prolog` folder of the pack that holds the file.
#[salsa::tracked]
fn pack_folder(db: &dyn Db, file: File) -> Option<PathBuf> {
    let mut above = file.path(db).ancestors().skip(1).take(5);
    above.find(|folder| db.file(&folder.join("pack.pl")).exists(db)).map(|pack| pack.join("prolog"))
}

#[salsa::tracked]
fn declared_aliases(db: &dyn Db) -> Vec<(Atom, File, Term)> {
    let files = db.workspace().files(db).iter();
    files
        .flat_map(|&file| aliases_in(db, file).iter().map(move |(alias, value)| (*alias, file, value.clone())))
        .collect()
}

/// The ground `file_search_path/2` and `library_directory/1` facts of a file, written out or asserted.
#[salsa::tracked]
fn aliases_in(db: &dyn Db, file: File) -> Vec<(Atom, Term)> {
    let text = file.text(db);
    if !text.contains("file_search_path(") && !text.contains("library_directory(") {
        return Vec::new();
    }
    let terms = read(text, tokens(db, file), Context::new(Dialect::Swi), &mut |_, _| {}, None).terms;
    let fact = |term: &Term| match term.parts()? {
        ("file_search_path", [Term::Atom(alias), value]) if value.is_ground() => Some((*alias, value.clone())),
        ("library_directory", [value]) if value.is_ground() => Some(("library".into(), value.clone())),
        _ => None,
    };
    terms.iter().flat_map(|read| read.term().subterms().filter_map(fact)).collect()
}

/// Aliases are often computed while loading. If one file of the workspace fits the path, it is the one meant.
fn only_file_ending_in(db: &dyn Db, path: &str) -> Option<File> {
    let path = Path::new(path.trim_end_matches(".pl"));
    let candidates = files_by_stem(db).get(path.file_name()?)?.iter().copied();
    let fitting: Vec<File> = candidates.filter(|file| file.path(db).with_extension("").ends_with(path)).collect();
    if let [only] = fitting[..] { Some(only) } else { None }
}

#[salsa::tracked]
fn files_by_stem(db: &dyn Db) -> FxHashMap<OsString, Vec<File>> {
    let mut by_stem: FxHashMap<OsString, Vec<File>> = FxHashMap::default();
    for &file in db.workspace().files(db).iter().filter(|file| !super::graph::is_test_file(db, **file)) {
        by_stem.entry(file.path(db).file_stem().unwrap_or_default().to_owned()).or_default().push(file);
    }
    by_stem
}
