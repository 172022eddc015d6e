//! What is known of one variable at one point of a clause.

use hornlens_program::{Db, definition};
use hornlens_solvers::modes::{Instantiation, Mode, Question, Unfolding, evaluate};
use hornlens_solvers::{Behaviour, Memo, Procedure, Program, Settings};
use hornlens_term::{Atom, Call, Clause, ClauseKind, Goal, Indicator, PredicateId, Site, Target, Term, Var};

use crate::Source;

const STEPS: u64 = 100_000;

/// The instantiation of `var` just before the goal at one of `sites` runs, or after the head if there is no such goal.
/// `None` if that point is never reached in this mode, or the budget ran out.
pub fn instantiation_at(
    db: &dyn Db,
    id: PredicateId,
    mode: &Mode,
    clause: usize,
    sites: &[Site],
    var: Var,
) -> Option<Instantiation> {
    // The mode analysis records each call, so a call that mentions only the variable reads it off.
    let [copy, probe] =
        [id.indicator, Indicator::new("probe", 1)].map(|indicator| PredicateId::new("<probe>".into(), indicator));
    let ask = Goal::Call(Call {
        term: Term::compound("probe", [Term::Var(var)]),
        target: Target::Predicate(probe),
        site: Site(0),
    });
    let mut probed = definition(db, id).clauses.get(clause)?.clone();
    if !insert_before(&mut probed.body, sites, &ask) {
        sites.contains(&probed.head_site).then_some(())?;
        probed.body = ask;
    }
    let fact = Clause {
        head: Term::compound("probe", [Term::var(0)]),
        body: Goal::True,
        kind: ClauseKind::Plain,
        head_site: Site(0),
        variable_names: ["_".into()].into(),
    };
    let program = Probed { source: Source::around(db, id), original: id, clauses: [(copy, probed), (probe, fact)] };
    let question = Question::new(copy, mode.clone(), Unfolding::None);
    let evaluation = evaluate(&Memo::new(&program, &[]), &question, &mut program.budget(STEPS)).ok()?;
    evaluation
        .calls
        .iter()
        .filter(|call| call.predicate == probe)
        .flat_map(|call| call.mode.iter())
        .reduce(Instantiation::common)
}

fn insert_before(goal: &mut Goal, sites: &[Site], inserted: &Goal) -> bool {
    let into = |inner: &mut Goal| insert_before(inner, sites, inserted);
    let (is_inside, own_site) = match goal {
        Goal::And(goals) | Goal::Or(goals) => (goals.iter_mut().any(into), None),
        Goal::If { condition, then, otherwise, .. } => {
            ([condition, then, otherwise].into_iter().any(|inner| into(inner)), None)
        }
        Goal::Catch { goal, recovery, .. } => (into(goal) || into(recovery), None),
        Goal::Opaque(goal) => (into(goal), None),
        Goal::Not { goal, site } | Goal::Collect { goal, site, .. } => (into(goal), Some(*site)),
        Goal::Call(call) | Goal::Meta { call, .. } => (false, Some(call.site)),
        Goal::Variable { site, .. } => (false, Some(*site)),
        Goal::True | Goal::Fail(_) | Goal::Cut(_) => (false, None),
    };
    let is_here = !is_inside && own_site.is_some_and(|site| sites.contains(&site));
    if is_here {
        *goal = Goal::And(vec![inserted.clone(), goal.clone()]);
    }
    is_inside || is_here
}

/// The program with two more predicates of one clause each.
struct Probed<'db> {
    source: Source<'db>,
    original: PredicateId,
    clauses: [(PredicateId, Clause); 2],
}

impl Probed<'_> {
    fn added(&self, predicate: PredicateId) -> Option<&Clause> {
        self.clauses.iter().find(|(id, _)| *id == predicate).map(|(_, clause)| clause)
    }
}

impl Program for Probed<'_> {
    fn procedure(&self, predicate: PredicateId) -> Procedure<'_> {
        let Some(clause) = self.added(predicate) else { return self.source.procedure(predicate) };
        let qualified =
            if predicate == self.clauses[0].0 { self.source.procedure(self.original).qualified } else { &[] };
        Procedure { clauses: std::slice::from_ref(clause), open: false, tabled: false, qualified }
    }

    fn class(&self, predicate: PredicateId) -> &[PredicateId] {
        if self.added(predicate).is_some() { &[] } else { self.source.class(predicate) }
    }

    fn target(&self, module: Atom, indicator: Indicator) -> Target {
        self.source.target(if module == self.clauses[0].0.module { self.original.module } else { module }, indicator)
    }

    fn behaviour(&self, call: &Call) -> Option<Behaviour> {
        self.source.behaviour(call)
    }

    fn settings(&self) -> Settings {
        self.source.settings()
    }

    fn budget(&self, steps: u64) -> hornlens_solvers::Budget<'_> {
        self.source.budget(steps)
    }
}
