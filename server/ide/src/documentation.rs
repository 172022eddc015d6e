//! The documentation and the argument names of any predicate.

use std::sync::LazyLock;

use hornlens_program::{clause_origin, definition, doc_comments, root_of};
use hornlens_syntax::{DocComment, Tokens};
use hornlens_term::{ClauseKind, Indicator, PredicateId};

use crate::symbols::Symbol;
use crate::{Db, Markup};

const BUILT_INS: &str = include_str!("../data/built_ins.pl");

#[derive(Default)]
pub(crate) struct Documentation {
    /// Its PlDoc mode lines, as written.
    pub(crate) modes: Vec<String>,
    /// Of the first mode line.
    arguments: Option<Vec<String>>,
    pub(crate) description: String,
}

impl Documentation {
    pub(crate) fn of(db: &dyn Db, symbol: Symbol) -> Self {
        static COMMENTS: LazyLock<Vec<DocComment>> =
            LazyLock::new(|| hornlens_syntax::doc_comments(BUILT_INS, &Tokens::of(BUILT_INS).comments));
        let file =
            symbol.source(db).and_then(|id| clause_origin(db, id, 0).map(|(file, _)| file).or_else(|| root_of(db, id)));
        match (symbol, file) {
            (Symbol::BuiltIn(entry), _) => Self::find(BUILT_INS, &COMMENTS, entry.indicator),
            (_, Some(file)) => Self::find(file.text(db), doc_comments(db, file), symbol.indicator()),
            _ => Self::default(),
        }
    }

    fn find(text: &str, comments: &[DocComment], indicator: Indicator) -> Self {
        let modes_in = |comment: &'_ DocComment| {
            comment.modes.iter().filter(|(mode, _)| mode.indicator == indicator).cloned().collect::<Vec<_>>()
        };
        let Some(comment) =
            comments.iter().find(|comment| comment.modes.iter().any(|(mode, _)| mode.indicator == indicator))
        else {
            return Self::default();
        };
        let one_line = |written: &str| {
            written.split_whitespace().filter(|word| !matches!(*word, "%!" | "%%")).collect::<Vec<_>>().join(" ")
        };
        let modes = modes_in(comment);
        Self {
            modes: modes.iter().map(|(_, span)| one_line(span.text(text))).collect(),
            arguments: Some(modes[0].0.arguments.iter().map(|argument| argument.name.to_string()).collect()),
            description: comment.description(text),
        }
    }

    pub(crate) fn add_to(&self, markup: &mut Markup) {
        const MOST_LINES: usize = 60;
        if !self.modes.is_empty() {
            markup.code(&self.modes.join("\n"));
        }
        markup.description(&self.description.lines().take(MOST_LINES).collect::<Vec<_>>().join("\n"));
    }

    /// A name for each of the first `count` arguments: from PlDoc, else from the clauses, else by position.
    pub(crate) fn argument_names(&self, db: &dyn Db, symbol: Symbol, count: usize) -> Vec<String> {
        let documented = |position: usize| self.arguments.as_ref()?.get(position).cloned();
        let is_name =
            |name: &String| name.starts_with(char::is_uppercase) && name.chars().all(hornlens_term::continues_name);
        let mut names: Vec<String> = Vec::new();
        for position in 0..count {
            let written = || if let Symbol::Predicate(id) = symbol { name_in_heads(db, id, position) } else { None };
            let name = documented(position).filter(is_name).or_else(written).filter(|name| !names.contains(name));
            names.push(name.unwrap_or_else(|| format!("Arg{}", position + 1)));
        }
        names
    }
}

fn name_in_heads(db: &dyn Db, id: PredicateId, position: usize) -> Option<String> {
    let names = definition(db, id).clauses.iter().take(20).filter_map(|clause| {
        Some(
            clause.variable_names[clause.head.args().get(position)?.as_var()?.index()].as_str().trim_start_matches('_'),
        )
    });
    names.filter(|name| name.starts_with(char::is_uppercase)).max_by_key(|name| name.len()).map(str::to_owned)
}

pub(crate) fn is_grammar_rule(db: &dyn Db, symbol: Symbol) -> bool {
    matches!(symbol, Symbol::Predicate(id) if definition(db, id).clauses.first().is_some_and(|clause| clause.kind == ClauseKind::Grammar))
}
