//! The clauses that earlier readings of a file parsed, so that an edit parses only those that it changes.

use rustc_hash::FxHashMap;

use crate::{Context, ReadTerm, Span, SyntaxError};

/// It never changes a result: a clause is reused only for the same text under the same operators and flags.
#[derive(Debug, Default)]
pub struct ClauseMemory {
    /// One for each run of clauses that share a context.
    stretches: Vec<Stretch>,
    current: usize,
    reading: u64,
}

#[derive(Debug)]
struct Stretch {
    context: Context,
    /// By text, each with the last reading that used it.
    clauses: FxHashMap<Box<str>, (ReadTerm, u64)>,
}

impl ClauseMemory {
    pub(crate) fn start(&mut self, context: &Context) {
        self.reading += 1;
        self.enter(0, context);
    }

    /// To be called after whatever may have changed the context.
    pub(crate) fn follow(&mut self, context: &Context) {
        if self.stretches[self.current].context != *context {
            self.enter(self.current + 1, context);
        }
    }

    fn enter(&mut self, index: usize, context: &Context) {
        self.current = index;
        if self.stretches.get(index).is_none_or(|stretch| stretch.context != *context) {
            self.stretches.truncate(index);
            self.stretches.push(Stretch { context: context.clone(), clauses: FxHashMap::default() });
        }
    }

    pub(crate) fn clause(
        &mut self,
        source: &str,
        span: Span,
        parse: impl FnOnce() -> Result<ReadTerm, SyntaxError>,
    ) -> Result<ReadTerm, SyntaxError> {
        let clauses = &mut self.stretches[self.current].clauses;
        if let Some((known, used)) = clauses.get_mut(span.text(source)) {
            *used = self.reading;
            return Ok(ReadTerm { span, ..known.clone() });
        }
        parse().inspect(|read| drop(clauses.insert(span.text(source).into(), (read.clone(), self.reading))))
    }

    /// Forgets what this reading did not use.
    pub(crate) fn finish(&mut self) {
        self.stretches.truncate(self.current + 1);
        self.stretches.iter_mut().for_each(|stretch| stretch.clauses.retain(|_, (_, used)| *used == self.reading));
    }
}
