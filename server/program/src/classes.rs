//! Recursive classes: the predicates that call each other, directly or not.
//!
//! A class can only span units that call each other in a circle, so classes are found one such group of units
//! at a time, and an edit elsewhere leaves them alone.

use hornlens_term::PredicateId;
use indexmap::IndexSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::names::locate;
use crate::{Db, File, Predicate, definition, namespace};

#[salsa::interned(debug)]
pub struct Class<'db> {
    /// Sorted. A predicate that is not recursive is alone in its class.
    #[returns(deref)]
    pub members: Vec<PredicateId>,
    #[returns(copy)]
    pub is_recursive: bool,
}

/// The predicates that a predicate may call, each once, in order of first call. Goals given to meta-predicates count.
pub fn callees(db: &dyn Db, id: PredicateId) -> &[PredicateId] {
    called(db, Predicate::new(db, id))
}

#[salsa::tracked(returns(deref))]
fn called<'db>(db: &'db dyn Db, predicate: Predicate<'db>) -> Vec<PredicateId> {
    let calls = definition(db, predicate.id(db)).clauses.iter().flat_map(|clause| clause.body.calls());
    calls.filter_map(|call| call.predicate()).collect::<IndexSet<_, FxBuildHasher>>().into_iter().collect()
}

pub fn class_of(db: &dyn Db, id: PredicateId) -> Class<'_> {
    class(db, Predicate::new(db, id))
}

#[salsa::tracked(returns(copy))]
fn class<'db>(db: &'db dyn Db, predicate: Predicate<'db>) -> Class<'db> {
    let id = predicate.id(db);
    let cycles = locate(db, id).map(|(root, _)| cycles(db, circle(db, root)[0]));
    match cycles.and_then(|cycles| Some(&cycles.classes[*cycles.index.get(&id)?])) {
        Some(members) => Class::new(db, members.clone(), true),
        None => Class::new(db, vec![id], false),
    }
}

/// The calls of one unit, helpers included.
#[derive(PartialEq, Eq)]
struct UnitCalls {
    edges: Vec<(PredicateId, PredicateId)>,
}

#[salsa::tracked]
fn unit_calls(db: &dyn Db, root: File) -> UnitCalls {
    let names = namespace(db, root);
    let mut callers: IndexSet<PredicateId, FxBuildHasher> =
        names.own_predicates().map(|(scope, indicator)| names.predicate(scope, indicator)).collect();
    let (mut edges, mut next) = (Vec::new(), 0);
    while let Some(&caller) = callers.get_index(next) {
        next += 1;
        for &callee in callees(db, caller) {
            edges.push((caller, callee));
            if callee.helper.is_some() {
                callers.insert(callee);
            }
        }
    }
    UnitCalls { edges }
}

#[salsa::tracked(returns(deref))]
fn called_units(db: &dyn Db, root: File) -> Vec<File> {
    let by_module: FxHashMap<_, _> =
        unit_calls(db, root).edges.iter().map(|(_, callee)| (callee.module, *callee)).collect();
    let mut units: Vec<File> =
        by_module.into_values().filter_map(|callee| locate(db, callee)).map(|(unit, _)| unit).collect();
    units.sort_by_key(|unit| unit.path(db));
    units.dedup();
    units
}

/// The units that this one calls and that call it back, itself included, in order of path.
#[salsa::tracked(returns(deref))]
fn circle(db: &dyn Db, root: File) -> Vec<File> {
    let mut units: IndexSet<File, FxBuildHasher> = IndexSet::from_iter([root]);
    let (mut edges, mut next) = (Vec::new(), 0);
    while let Some(&unit) = units.get_index(next) {
        edges.extend(called_units(db, unit).iter().map(|called| (next as u32, units.insert_full(*called).0 as u32)));
        next += 1;
    }
    let around_root = components(&edges).into_iter().find(|component| component.contains(&NodeIndex::new(0)));
    let mut circle: Vec<File> =
        around_root.map_or(vec![root], |nodes| nodes.iter().map(|node| units[node.index()]).collect());
    circle.sort_by_key(|unit| unit.path(db));
    circle
}

fn components(edges: &[(u32, u32)]) -> Vec<Vec<NodeIndex>> {
    kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges))
}

#[derive(Default, PartialEq, Eq)]
struct Cycles {
    classes: Vec<Vec<PredicateId>>,
    index: FxHashMap<PredicateId, usize>,
}

/// The recursive classes of the circle whose first unit is `first`.
#[salsa::tracked]
fn cycles(db: &dyn Db, first: File) -> Cycles {
    let mut nodes: IndexSet<PredicateId, FxBuildHasher> = IndexSet::default();
    let mut number = |id: PredicateId| nodes.insert_full(id).0 as u32;
    let calls = circle(db, first).iter().flat_map(|&unit| &unit_calls(db, unit).edges);
    let edges: Vec<(u32, u32)> = calls.map(|(caller, callee)| (number(*caller), number(*callee))).collect();
    let mut calls_itself = vec![false; nodes.len()];
    edges.iter().filter(|(from, to)| from == to).for_each(|(from, _)| calls_itself[*from as usize] = true);
    let mut cycles = Cycles::default();
    for component in components(&edges).iter().filter(|nodes| nodes.len() > 1 || calls_itself[nodes[0].index()]) {
        let mut members: Vec<PredicateId> = component.iter().map(|node| nodes[node.index()]).collect();
        members.sort();
        cycles.index.extend(members.iter().map(|member| (*member, cycles.classes.len())));
        cycles.classes.push(members);
    }
    cycles
}
