//! Renames a variable in its clause, or a predicate in the whole workspace.

use hornlens_program::{Resolution, Scope, definition, home, resolve};
use hornlens_syntax::{Span, TokenKind, Tokens, read_one};
use hornlens_term::{Atom, Indicator, Term};
use indexmap::IndexMap;

use crate::navigation::occurrences_of;
use crate::symbols::{Role, Symbol};
use crate::{Edit, File, FileView};

/// The span that a rename would change here. The error says why there can be none.
pub fn prepare(view: &FileView<'_>, offset: u32) -> Result<Span, String> {
    if let Some((_, places)) = view.variable_at(offset) {
        return places.into_iter().find(|span| span.touches(offset)).ok_or_else(String::new);
    }
    let at = view.occurrence_at(offset).ok_or("there is no variable or predicate here")?;
    let name = at.symbol.indicator();
    match at.symbol {
        Symbol::Predicate(_)
            if at.span.text(view.text).trim_matches('\'') != name.name.to_string().trim_matches('\'') =>
        {
            Err(format!("this is another name for {name}; rename it where it is defined"))
        }
        Symbol::Predicate(id)
            if !hornlens_program::root_of(view.db, id).is_some_and(|root| is_editable(view, root)) =>
        {
            Err(format!("{name} is defined outside the workspace"))
        }
        Symbol::Predicate(_) => Ok(at.span),
        Symbol::BuiltIn(_) => Err(format!("{name} is built in")),
        Symbol::Library(library, _) => Err(format!("{name} belongs to library({})", library.import_path())),
        Symbol::Unknown(_) | Symbol::Undefined(_) => Err(format!("the definition of {name} cannot be seen")),
    }
}

fn is_editable(view: &FileView<'_>, file: File) -> bool {
    let installed = view.db.workspace().installed(view.db);
    view.db.workspace().files(view.db).contains(&file)
        || !installed.iter().any(|folder| file.path(view.db).starts_with(folder))
}

pub fn rename(view: &FileView<'_>, offset: u32, new_name: &str) -> Result<Vec<(File, Vec<Edit>)>, String> {
    let old_text = prepare(view, offset)?.text(view.text);
    if old_text == new_name {
        return Ok(Vec::new());
    }
    match (view.variable_at(offset), view.occurrence_at(offset)) {
        (Some((_, places)), _) => {
            check_variable_name(view, offset, new_name, places.len())?;
            Ok(vec![(view.file, places.into_iter().map(|span| Edit::replace(span, new_name)).collect())])
        }
        (_, Some(at)) => rename_predicate(view, at.symbol, new_name),
        _ => Ok(Vec::new()),
    }
}

fn check_variable_name(view: &FileView<'_>, offset: u32, name: &str, uses: usize) -> Result<(), String> {
    let is_variable =
        matches!(Tokens::of(name).code[..], [only] if only.kind == TokenKind::Variable && only.span.text(name) == name);
    let is_taken =
        view.term_at(offset).is_some_and(|read| read.source.variable_names.iter().any(|other| *other == name));
    match name {
        _ if !is_variable => Err(format!("`{name}` is not a variable name: it must start with a capital or `_`")),
        "_" if uses > 1 => Err("each `_` is a different variable, and this one is used more than once".into()),
        "_" => Ok(()),
        _ if is_taken => Err(format!("the clause already has a variable `{name}`")),
        _ => Ok(()),
    }
}

fn rename_predicate(view: &FileView<'_>, symbol: Symbol, new_text: &str) -> Result<Vec<(File, Vec<Edit>)>, String> {
    let (db, old) = (view.db, symbol.indicator());
    let new_name: Atom = match read_one(new_text, &view.reading.context).as_ref().map(|read| read.term()) {
        Ok(Term::Atom(name)) => *name,
        _ => return Err(format!("`{new_text}` is not a predicate name: start it with a small letter, or quote it")),
    };
    let new = Indicator { name: new_name, ..old };
    if symbol.source(db).is_some_and(|id| definition(db, id).open == Some(hornlens_program::Openness::Broken)) {
        return Err(format!("a clause of {old} has a syntax error; mend it first"));
    }
    let mut edits: IndexMap<File, Vec<Edit>> = IndexMap::new();
    for (file, occurrence) in occurrences_of(view, symbol) {
        let (there, shown) = (FileView::new(db, file), file.path(db).file_name().unwrap_or_default().display());
        if occurrence.role == Role::Generated {
            return Err(format!("{old} is made by a directive in {shown}"));
        }
        // Where it is imported under another name, that name stays.
        if occurrence.span.text(there.text).trim_matches('\'') != old.name.to_string().trim_matches('\'') {
            continue;
        }
        let scope = occurrence.item.map_or(Scope::Unit, |item| there.items[item].scope);
        match resolve(db, home(db, file), scope, new) {
            Resolution::Undefined | Resolution::Unseen => {}
            Resolution::BuiltIn(_) => return Err(format!("{new} is built in")),
            Resolution::Library(library, _) => {
                return Err(format!("{new} would hide the one in library({})", library.import_path()));
            }
            Resolution::Predicate(_) | Resolution::Unknown => return Err(format!("{shown} already has {new}")),
        }
        let operators = &there.reading.context.operators;
        if operators.is_operator(old.name) || operators.is_operator(new_name) {
            let name = if operators.is_operator(old.name) { old.name } else { new_name };
            return Err(format!("`{name}` is an operator in {shown}, so clauses there would be read differently"));
        }
        if there.reading.broken.iter().any(|broken| broken.mentions.contains(&old.name)) {
            return Err(format!("{shown} names {old} in a clause with a syntax error; mend it first"));
        }
        edits.entry(file).or_default().push(Edit::replace(occurrence.span, new_name.to_string()));
    }
    Ok(edits.into_iter().collect())
}

#[cfg(test)]
mod tests {
    use super::rename;
    use crate::apply_edits;
    use crate::fixture::Fixture;

    fn renamed(text: &str, name: &str) -> Result<String, String> {
        let fixture = Fixture::new(text);
        let (view, cursor) = fixture.cursor();
        Ok(rename(&view, cursor, name)?.iter().map(|(file, edits)| apply_edits(file.text(view.db), edits)).collect())
    }

    #[test]
    fn a_predicate_is_renamed_wherever_it_is_named() {
        let files = [
            ":- use_module(b, [old/1]).\n:- use_module(b, [old/1 as kept]).\ngo :- maplist(old, [1]), kept(2), b:old(3), write(old).\n",
            ":- module(b, [old/1]).\n:- dynamic old/1.\n:- meta_predicate old(?).\n%! old(?X) is det.\nold(1).\n\
             p :- retract(old(_)), findall(X, old(X), _).\n/*@ false :- old(2). */\n",
        ];
        let text = format!("%- a.pl\n{}%- b.pl\n{}", files[0], files[1].replace("\nold(1)", "\no$0ld(1)"));
        assert_eq!(
            renamed(&text, "new_one").unwrap(),
            files.concat().replace("old", "new_one").replace("write(new_one)", "write(old)")
        );
    }

    #[test]
    fn a_variable_is_renamed_in_its_clause() {
        assert_eq!(renamed("p(X$0) :- q(X).\nq(X) :- p(X).", "Y").unwrap(), "p(Y) :- q(Y).\nq(X) :- p(X).");
    }

    #[test]
    fn a_clash_is_refused_with_its_reason() {
        let refusal = |text, name| renamed(text, name).unwrap_err();
        assert!(refusal("p(X$0, Y) :- q(X, Y).", "Y").contains("already has"));
        assert!(refusal("p(X$0, X).", "y").contains("not a variable"));
        assert!(refusal("p$0(1).\nq(1).", "q").contains("already has q/1"));
        assert!(refusal("p$0(1).", "write").contains("built in"));
        assert!(refusal("p :- wr$0ite(1).", "q").contains("built in"));
        assert!(refusal("p$0(1).\nq :- p(.", "r").contains("syntax error"));
    }
}
