//! What an installed SWI-Prolog offers beyond the bundled table, which was taken from one version.

use hornlens_term::Indicator;
use rustc_hash::FxHashSet;

use crate::library::Library;
use crate::{Db, File, exports, installed_file};

/// Whether the installation autoloads the predicate, or exports it from its version of one of `loaded`.
pub(super) fn is_installed(db: &dyn Db, loaded: &[&Library], indicator: Indicator) -> bool {
    let mut files = loaded.iter().filter_map(|library| installed_file(db, library.path));
    let offers = |file: File| exports(db, file).iter().any(|export| export.name == indicator);
    autoloaded(db).contains(&indicator) || files.any(|file| may_export(file.text(db), indicator) && offers(file))
}

/// Spares the parsing of a library whose text does not have the name before a slash.
fn may_export(text: &str, indicator: Indicator) -> bool {
    let precedes_slash =
        |(at, name): (usize, &str)| text[at + name.len()..].trim_start_matches(['\'', ')', ' ']).starts_with('/');
    text.contains("reexport(") || text.match_indices(indicator.name.text()).any(precedes_slash)
}

/// From the `index(Name, Arity, Module, File).` lines of each `INDEX.pl`.
#[salsa::tracked]
fn autoloaded(db: &dyn Db) -> FxHashSet<Indicator> {
    let entry = |line: &str| {
        let mut fields = line.strip_prefix("index(")?.split(", ");
        Some(Indicator::new(fields.next()?.trim_matches(['(', ')', '\'']), fields.next()?.parse().ok()?))
    };
    // The constraint solvers have an index too, but the autoloader does not read it.
    let folders = db.workspace().installed(db).iter().filter(|folder| !folder.ends_with("library/clp"));
    let indices = folders.map(|folder| db.file(&folder.join("INDEX.pl")));
    indices.flat_map(|index| index.text(db).lines().filter_map(entry)).collect()
}
