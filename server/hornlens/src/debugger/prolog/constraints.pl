% Constrained atoms. One is written Atom-Goals: a term without attributes, and the constraints on its variables.
% A variable that only the goals have stands for "some value".
:- module(hornlens_constraints, [projected/2, post/2, holds_variable/2]).
:- set_module(base(system)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(occurs)).
:- use_module(library(terms)).

%!  projected(+Term, -Constrained) is det.
%
%   A copy of Term with the constraint store projected on it, as far as each solver can.
projected(Term, Constrained) :-
    (   term_attvars(Term, [])
    ->  copy_term(Term, Copy),
        Constrained = Copy-[]
    ;   findall(Found, once(projection(Term, Found)), [Constrained])
    ).

projection(Term, Atom-Goals) :-
    copy_term(Term, Copy, Residue),
    foldl(add_constraint, Residue, Found, []),
    list_to_set(Found, Distinct),
    foldl(eliminate, [clpq, clpr, clpb], Copy-Distinct, Atom-Reduced),
    without_definitions(Atom, Reduced, Needed),
    as_domain(Atom, Needed, Goals).

% The constraints are posted anew, since a stored copy may outlive the solver's global state.
eliminate(Solver, Atom-Goals, Projected) :-
    partition(is_of(Solver), Goals, Own, Others),
    term_variables(Own, Variables),
    (   partition(holds_variable(Atom-Others), Variables, Kept, [_|_]),
        post(Solver, Own),
        term_variables(Kept, Targets),
        solver_projection(Solver, Targets, Images, Residue)
    ->  copy_term_nat(Targets-Atom-Others, Images-Copy-Rest),
        foldl(add_constraint, Residue, All, Rest),
        Projected = Copy-All
    ;   Projected = Atom-Goals
    ).

is_of(Solver, Module:_) :-
    Module == Solver.

solver_projection(Solver, Targets, Images, Residue) :-
    (   Solver == clpb
    ->  clpb:project_attributes(Targets, []),
        copy_term(Targets, Images, Residue)
    ;   Solver:dump(Targets, Images, Constraints),
        maplist(in_braces, Constraints, Residue)
    ).

in_braces(Constraint, {Constraint}).

add_constraint(Goal, Goals, Rest) :-
    (   Goal = {First, Second}
    ->  foldl(add_constraint, [{First}, {Second}], Goals, Rest)
    ;   Goal = {_}
    ->  ( current_module(clpq) -> Goals = [clpq:Goal|Rest] ; Goals = [clpr:Goal|Rest] )
    ;   mapsubterms(unwatched, Goal, Plain),
        Goals = [Plain|Rest]
    ).

unwatched(Watched, Plain) :-
    subsumes_term(hornlens_tracer:traced(_), Watched),
    Watched = _:traced(Plain).

% Drops an equation that only defines a variable which nothing else mentions, and the domain of such a variable.
without_definitions(Atom, Goals, Needed) :-
    (   select(clpfd:Goal, Goals, Others),
        defined_variable(Goal, Variable),
        occurrences_of_var(Variable, Atom-Goals, 1)
    ->  without_definitions(Atom, Others, Needed)
    ;   Needed = Goals
    ).

defined_variable(in(Variable, _), Variable).
defined_variable(#=(Left, Right), Variable) :-
    \+ ( sub_term(Part, Left-Right), compound(Part), \+ ( functor(Part, Name, _), memberchk(Name, [+, -, *]) ) ),
    summand(Left+Right, Variable).

summand(Sum, Variable) :-
    (   var(Sum)
    ->  Variable = Sum
    ;   ( Sum = Left+Right ; Sum = Left-Right ),
        ( summand(Left, Variable) ; summand(Right, Variable) )
    ).

% CLP(FD) has no projection. One variable in a small finite store gets its exact domain by search.
as_domain(Atom, Goals, Simplest) :-
    (   term_variables(Goals, [Some, Other|More]),
        Variables = [Some, Other|More],
        include(holds_variable(Atom), Variables, [Own]),
        forall(member(Goal, Goals), Goal = clpfd:_),
        catch(call_with_inference_limit(values(Own, Variables, Goals, Values), 200000, Outcome), error(_, _), fail),
        Outcome \== inference_limit_exceeded,
        Values = [_|_]
    ->  findall(Domain, ( clpfd:list_to_fdset(Values, Set), clpfd:fdset_to_range(Set, Domain) ), [Range]),
        Simplest = [clpfd:in(Own, Range)]
    ;   Simplest = Goals
    ).

values(Own, Variables, Goals, Values) :-
    findall(Own, ( post(clpfd, Goals), clpfd:indomain(Own), once(clpfd:label(Variables)) ), Values).

holds_variable(Term, Variable) :-
    term_variables(Term, Variables),
    member(Own, Variables),
    Own == Variable,
    !.

%!  post(+Module, +Goals) is semidet.
%
%   A reference program may not have loaded the solver that the goals need.
post(Module, Goals) :-
    maplist(post_one(Module), Goals).

post_one(Module, Goal) :-
    (   Goal = Solver:_, memberchk(Solver, [clpfd, clpb, clpq, clpr]), \+ module_property(Solver, file(_))
    ->  use_module(library(Solver), [])
    ;   true
    ),
    call(Module:Goal).
