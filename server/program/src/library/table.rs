//! The names and declarations of each dialect, from the tables in `data`. They are parsed on first use.

use std::fmt;
use std::sync::{LazyLock, OnceLock};

use hornlens_syntax::Dialect;
use hornlens_term::{Associativity, Atom, Indicator, Operator, Term};
use rustc_hash::FxHashMap;

/// How a meta-predicate uses an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MetaArgument {
    Data,
    /// Called with this many more arguments.
    Closure(u8),
    /// A goal that may have `Variable^` prefixes.
    Quantified,
    /// The body of a grammar rule.
    Grammar,
    /// Depends on the module in some other way, so it may hold goals anywhere.
    ModuleSensitive,
}

impl MetaArgument {
    fn from_char(c: char) -> Self {
        match c {
            '0'..='9' => Self::Closure(c as u8 - b'0'),
            '^' => Self::Quantified,
            '/' => Self::Grammar,
            ':' => Self::ModuleSensitive,
            _ => Self::Data,
        }
    }

    /// From an argument of a `meta_predicate` declaration.
    pub(crate) fn from_term(term: &Term) -> Self {
        match term {
            Term::Integer(extra @ 0..=9) => Self::Closure(*extra as u8),
            Term::Atom(name) if matches!(name.as_str(), "^" | "//" | ":") => {
                name.as_str().chars().next().map_or(Self::Data, Self::from_char)
            }
            _ => Self::Data,
        }
    }

    pub fn is_goal(self) -> bool {
        !matches!(self, Self::Data | Self::ModuleSensitive)
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct Entry {
    pub indicator: Indicator,
    /// Callable without an import.
    pub autoloads: bool,
    /// A program may not define it.
    pub protected: bool,
    /// Dynamic or multifile: programs add clauses to it.
    pub is_hook: bool,
    /// Empty unless this is a meta-predicate.
    pub meta: Box<[MetaArgument]>,
}

/// A library, or the built-ins, whose path is empty.
pub struct Library {
    /// What stands inside `library(...)`.
    pub path: &'static str,
    pub module: Atom,
    rows: &'static str,
    contents: OnceLock<Contents>,
}

#[derive(Default)]
struct Contents {
    entries: Vec<Entry>,
    by_indicator: FxHashMap<Indicator, usize>,
    operators: Vec<Operator>,
    functions: Vec<Indicator>,
}

impl Library {
    fn contents(&self) -> &Contents {
        self.contents.get_or_init(|| {
            let mut contents = Contents::default();
            for row in self.rows.lines() {
                contents.add(row);
            }
            contents
        })
    }

    /// The path as people import it: SWI-Prolog has its `clp` folder on the library path.
    pub fn import_path(&self) -> &'static str {
        self.path.strip_prefix("clp/").unwrap_or(self.path)
    }

    pub fn is_of(&self, dialect: Dialect) -> bool {
        table(dialect).libraries.as_ptr_range().contains(&std::ptr::from_ref(self))
    }

    pub fn entries(&self) -> &[Entry] {
        &self.contents().entries
    }

    pub fn entry(&self, indicator: Indicator) -> Option<&Entry> {
        self.contents().by_indicator.get(&indicator).map(|&index| &self.entries()[index])
    }

    pub fn operators(&self) -> &[Operator] {
        &self.contents().operators
    }
}

impl Contents {
    fn add(&mut self, row: &str) -> Option<()> {
        let mut fields = row.split('\t');
        let (kind, name, number) = (fields.next()?, Atom::new(fields.next()?), fields.next()?.parse::<u16>().ok()?);
        let (indicator, detail) = (Indicator::new(name, number.into()), fields.next().unwrap_or(""));
        match kind {
            "function" => self.functions.push(indicator),
            "operator" => {
                self.operators.push(Operator {
                    priority: number,
                    associativity: Associativity::from_name(detail)?,
                    name,
                });
            }
            _ => {
                self.by_indicator.insert(indicator, self.entries.len());
                self.entries.push(Entry {
                    indicator,
                    autoloads: detail.contains('a'),
                    protected: detail.contains('p'),
                    is_hook: detail.contains('h'),
                    meta: fields.next().unwrap_or("").chars().map(MetaArgument::from_char).collect(),
                });
            }
        }
        Some(())
    }
}

impl PartialEq for Library {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Library {}

impl fmt::Debug for Library {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "library({})", self.path)
    }
}

pub struct Table {
    pub built_ins: Library,
    pub libraries: Vec<Library>,
    /// Whether the table was taken from the real system, so that a name it lacks is known not to exist.
    pub is_complete: bool,
    /// Indices of libraries, by name and arity as the table writes them.
    autoloading: OnceLock<FxHashMap<(&'static str, &'static str), usize>>,
}

impl Table {
    fn parse(text: &'static str, is_complete: bool) -> Self {
        let library =
            |path, module: &str, rows| Library { path, module: module.into(), rows, contents: OnceLock::new() };
        let mut sections = text.split("\nlibrary\t");
        let built_ins = library("", "system", sections.next().unwrap_or(""));
        let libraries = sections.filter_map(|section| {
            let (header, rows) = section.split_once('\n').unwrap_or((section, ""));
            header.split_once('\t').map(|(path, module)| library(path, module, rows))
        });
        Self { built_ins, libraries: libraries.collect(), is_complete, autoloading: OnceLock::new() }
    }

    pub fn library(&self, path: &str) -> Option<&Library> {
        let find = |name: fn(&Library) -> &'static str| self.libraries.iter().find(|library| name(library) == path);
        find(|library| library.path).or_else(|| find(Library::import_path))
    }

    pub fn library_of_module(&self, module: Atom) -> Option<&Library> {
        self.libraries.iter().filter(|library| library.module == module).min_by_key(|library| library.path.len())
    }

    /// The libraries worth suggesting, likeliest first. The one with the most to offer is the one that people mean:
    /// clpfd rather than its forerunners.
    pub fn suggested_libraries(&self) -> Vec<&Library> {
        let mut general: Vec<_> =
            self.libraries.iter().filter(|library| !library.path.starts_with("dialect/")).collect();
        general.sort_by_key(|library| (library.import_path().contains('/'), std::cmp::Reverse(library.rows.len())));
        general
    }

    /// The library that provides this predicate without an import.
    pub fn autoloaded(&self, indicator: Indicator) -> Option<(&Library, &Entry)> {
        let index = self.autoloading.get_or_init(|| {
            let mut index = FxHashMap::default();
            for (number, library) in self.libraries.iter().enumerate() {
                for mut fields in library.rows.lines().map(|row| row.split('\t')) {
                    if let [Some("predicate"), Some(name), Some(arity), Some(flags)] =
                        std::array::from_fn(|_| fields.next())
                        && flags.contains('a')
                    {
                        index.entry((name, arity)).or_insert(number);
                    }
                }
            }
            index
        });
        let arity = indicator.arity.to_string();
        let library = &self.libraries[*index.get(&(indicator.name.as_str(), arity.as_str()))?];
        Some((library, library.entry(indicator)?))
    }

    /// The functions that `is/2` evaluates.
    pub fn functions(&self) -> &[Indicator] {
        &self.built_ins.contents().functions
    }
}

pub fn table(dialect: Dialect) -> &'static Table {
    macro_rules! bundled {
        ($($name:literal)+, $is_complete:literal) => {{
            static TABLE: LazyLock<Table> =
                LazyLock::new(|| Table::parse(concat!($(include_str!(concat!("../../data/", $name, ".tsv"))),+), $is_complete));
            &TABLE
        }};
    }
    match dialect {
        Dialect::Swi => bundled!("swi" "swi_optional", true),
        Dialect::Iso => bundled!("iso", true),
        Dialect::Gnu => bundled!("gnu", true),
        Dialect::Scryer => bundled!("scryer", true),
        Dialect::Trealla => bundled!("iso" "trealla", false),
        Dialect::Sicstus => bundled!("iso" "sicstus", false),
    }
}
