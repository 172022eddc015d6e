//! A term as it was read: the position-free value, and beside it the span of each node.

use std::sync::Arc;

use hornlens_term::{Atom, Site, Term};

use crate::Span;

/// A term with the names of its variables. It does not change when layout or comments do.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SourceTerm {
    pub term: Term,
    /// One name for each variable, by number; each `_` is a variable of its own.
    pub variable_names: Box<[Atom]>,
}

impl SourceTerm {
    pub fn root(&self) -> Node<'_> {
        Node { term: &self.term, site: Site(0) }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadTerm {
    pub source: Arc<SourceTerm>,
    /// From the first token to the full stop.
    pub span: Span,
    pub(crate) layout: Arc<Layout>,
}

/// Spans relative to the start of the term, so that a term that moves keeps them.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub(crate) spans: Box<[Span]>,
    /// The nodes written in parentheses, by site, with the span that includes them.
    pub(crate) parenthesised: Box<[(Site, Span)]>,
}

impl ReadTerm {
    pub fn term(&self) -> &Term {
        &self.source.term
    }

    pub fn root(&self) -> Node<'_> {
        self.source.root()
    }

    /// The span of a node, without any parentheses around it.
    pub fn span_of(&self, site: Site) -> Span {
        self.layout.spans.get(site.0 as usize).map_or(self.span, |span| self.absolute(*span))
    }

    /// The span of a node with the parentheses around it.
    pub fn outer_span_of(&self, site: Site) -> Span {
        let found = self.layout.parenthesised.binary_search_by_key(&site, |(site, _)| *site);
        found.map_or_else(|_| self.span_of(site), |index| self.absolute(self.layout.parenthesised[index].1))
    }

    /// The nodes around a cursor, from the whole term inwards.
    pub fn nodes_at(&self, offset: u32) -> Vec<Node<'_>> {
        let around = |node: &Node<'_>| self.span_of(node.site).touches(offset);
        std::iter::successors(Some(self.root()).filter(around), |node| node.args().filter(around).last()).collect()
    }

    fn absolute(&self, span: Span) -> Span {
        Span { start: span.start + self.span.start, end: span.end + self.span.start }
    }
}

/// A subterm together with its site.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node<'a> {
    pub term: &'a Term,
    pub site: Site,
}

impl<'a> Node<'a> {
    pub fn args(self) -> impl Iterator<Item = Node<'a>> {
        self.term.args().iter().scan(self.site.0 + 1, |next, term| {
            let site = Site(*next);
            *next += term.size();
            Some(Node { term, site })
        })
    }

    /// The arguments, if the term has this name and exactly `N` of them.
    #[inline]
    pub fn split<const N: usize>(self, name: &str) -> Option<[Node<'a>; N]> {
        let (found, args) = self.term.parts()?;
        let mut nodes = self.args();
        (found == name && args.len() == N).then(|| std::array::from_fn(|_| nodes.next().unwrap_or(self)))
    }

    /// This node and all below it, in the order of their sites.
    pub fn descendants(self) -> impl Iterator<Item = Node<'a>> {
        self.term.subterms().zip(self.site.0..).map(|(term, site)| Node { term, site: Site(site) })
    }

    /// The nodes from this one down to the one at `site`.
    pub fn path_to(self, site: Site) -> impl Iterator<Item = Node<'a>> {
        let holds = move |node: &Node<'_>| (node.site.0..node.site.0 + node.term.size()).contains(&site.0);
        std::iter::successors(Some(self).filter(holds), move |node| node.args().find(holds))
    }

    /// The node at `site`.
    pub fn find(self, site: Site) -> Option<Node<'a>> {
        self.path_to(site).last()
    }

    /// The operands of a chain of one infix operator, however it is bracketed: the goals of `a, b, c`.
    pub fn operands(self, operator: &str) -> Vec<Node<'a>> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(node) = pending.pop() {
            match node.split(operator) {
                Some([left, right]) => pending.extend([right, left]),
                None => found.push(node),
            }
        }
        found
    }

    /// The leading list elements and whatever follows them.
    pub fn list_prefix(self) -> (Vec<Node<'a>>, Node<'a>) {
        let (mut items, mut rest) = (Vec::new(), self);
        while let Some([head, tail]) = rest.split(Atom::cons().as_str()) {
            items.push(head);
            rest = tail;
        }
        (items, rest)
    }

    /// The leaves under any mix of lists and commas, as declarations are written.
    pub fn listed(self) -> Vec<Node<'a>> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(node) = pending.pop() {
            match node.split(",").or_else(|| node.split(Atom::cons().as_str())) {
                Some([left, right]) => pending.extend([right, left]),
                None if node.term.is_nil() => {}
                None => found.push(node),
            }
        }
        found
    }

    /// The term under any `Module:` prefixes, and the innermost module.
    pub fn unqualified(self) -> (Option<Node<'a>>, Node<'a>) {
        let (mut module, mut node) = (None, self);
        while let Some([prefix, inner]) = node.split(":") {
            (module, node) = (Some(prefix), inner);
        }
        (module, node)
    }
}
