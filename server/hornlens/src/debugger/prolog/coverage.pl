% Whether every instance of a constrained atom is an instance of one of several others.
%
% The search looks for an instance that escapes them all, by negating their constraints or else by trying values.
% Wherever that is not exact it notes a doubt, and the verdict is then `unknown` in place of `yes`.
:- module(hornlens_coverage, [covered/3, all_covered/3, plainly_covers/2, within/2]).
:- set_module(base(system)).
:- use_module(library(apply)).
:- use_module(library(assoc)).
:- use_module(library(lists)).
:- use_module(constraints).

:- meta_predicate within(+, 0).

%!  within(+Inferences, :Goal) is semidet.
%
%   Fails if Goal raises an exception or needs more.
within(Inferences, Goal) :-
    catch(call_with_inference_limit(Goal, Inferences, Outcome), _, fail),
    !,
    Outcome \== inference_limit_exceeded.

plainly_covers(General-Goals, Atom-Own) :-
    (   General-Goals =@= Atom-Own
    ->  true
    ;   Goals == [],
        subsumes_term(General, Atom)
    ).

%!  all_covered(+Atoms, +Others, -Verdict) is det.
all_covered(Atoms, Others, Verdict) :-
    findall(Hash-true, ( member(Other, Others), acyclic_term(Other), variant_sha1(Other, Hash) ), Pairs),
    sort(Pairs, Sorted),
    list_to_assoc(Sorted, Index),
    exclude(has_variant(Index), Atoms, Remaining),
    foldl(also_covered(Others), Remaining, yes, Verdict).

has_variant(Index, Atom) :-
    acyclic_term(Atom),
    variant_sha1(Atom, Hash),
    get_assoc(Hash, Index, _).

also_covered(Others, Atom, Before, After) :-
    (   Before == no
    ->  After = no
    ;   covered(Atom, Others, Verdict),
        ( Verdict == yes -> After = Before ; After = Verdict )
    ).

%!  covered(+Atom, +Others, -Verdict) is det.
covered(Atom-Goals, Others, Verdict) :-
    include(may_meet(Atom), Others, Near),
    Doubt = doubt(yes),
    (   member(Other, Near), plainly_covers(Other, Atom-Goals)
    ->  Verdict = yes
    ;   Goals == [], forall(member(_-Theirs, Near), Theirs == [])
    ->  Verdict = no
    ;   within(3000000, ( \+ escapes(Atom-Goals, Near, Doubt) -> arg(1, Doubt, Found) ; Found = no ))
    ->  Verdict = Found
    ;   Verdict = unknown
    ).

may_meet(Atom, Other-_) :-
    \+ Atom \= Other.

doubt(Doubt) :-
    nb_setarg(1, Doubt, unknown).

escapes(Atom-Goals, Others, Doubt) :-
    post(user, Goals),
    maplist(outside(Atom, Doubt), Others),
    has_solution(Atom-Goals, Doubt).

outside(Atom, Doubt, Original) :-
    copy_term(Original, Other-Goals),
    (   \+ meets(Atom, Other, Goals)
    ->  true
    ;   copy_term(Original, Pattern),
        conditions(Atom, Pattern, Conditions),
        maplist(negation(Atom), Conditions, Negations)
    ->  member(Negation, Negations),
        call(Negation)
    ;   try_values(Atom, Doubt),
        Inner = doubt(yes),
        (   \+ \+ ( meets(Atom, Other, Goals), has_solution(Goals, Inner) )
        ->  % One common instance covers the atom only if it has no variable left.
            \+ ground(Atom),
            doubt(Doubt),
            fail
        ;   ( arg(1, Inner, yes) -> true ; doubt(Doubt), fail )
        )
    ).

meets(Atom, Other, Goals) :-
    catch(( Atom = Other, post(user, Goals) ), error(type_error(_, _), _), fail).

% What must hold of the atom's variables for it to be an instance of the other.
conditions(Atom, Other-Goals, Conditions) :-
    term_variables(Atom, Variables),
    copy_term_nat(Atom-Variables, Other-Images),
    foldl(equation(Variables), Variables, Images, Conditions, Goals).

equation(Variables, Variable, Image, Conditions, Rest) :-
    (   var(Image), \+ holds_variable(Variables, Image)
    ->  Image = Variable,
        Conditions = Rest
    ;   Conditions = [Variable = Image|Rest]
    ).

% Fails where a variable that stands for "some value" would have to stand for all.
negation(_, Variable = Image, Variable = '$other'(Name)) :-
    \+ attvar(Variable),
    compound(Image),
    !,
    gensym(value, Name).
negation(Atom, Condition, Negation) :-
    term_variables(Condition, Variables),
    maplist(holds_variable(Atom), Variables),
    opposite(Condition, Negation).

opposite(Variable = Image, Negation) :-
    (   get_attr(Variable, clpfd, _) -> Negation = clpfd: #\=(Variable, Image)
    ;   get_attr(Variable, clpb, _) -> Negation = clpb:sat(Variable =\= Image)
    ;   is_rational(Variable) -> Negation = clpq:{Variable =\= Image}
    ;   Negation = dif(Variable, Image)
    ).
opposite(dif(Left, Right), Left = Right).
opposite(clpb:sat(Formula), clpb:sat(~(Formula))).
opposite(clpfd:Goal, clpfd: #\(Goal)) :-
    functor(Goal, Name, 2),
    memberchk(Name, [in, #=, #\=, #<, #>, #=<, #>=, #<==>, #==>, #\/, #/\]).
opposite(clpq:{Goal}, clpq:{Opposite}) :-
    Goal =.. [Name, Left, Right],
    memberchk(Name-Other, [(=)-(=\=), (=\=)-(=), (<)-(>=), (>=)-(<), (>)-(=<), (=<)-(>)]),
    Opposite =.. [Other, Left, Right].

is_rational(Variable) :-
    attvar(Variable),
    copy_term(Variable, _, Goals),
    memberchk({_}, Goals).

% Propagation over integers and Booleans may miss a contradiction, and a delayed goal may do anything.
has_solution(Term, Doubt) :-
    term_attvars(Term, Variables),
    \+ \+ ( try_values(Variables, Doubt),
            copy_term(Term, _, Left),
            ( maplist(is_decided, Left) -> true ; doubt(Doubt), fail )
          ).

is_decided(dif(_, _)).
is_decided({Goal}) :-
    \+ ( sub_term(Part, Goal), compound(Part), is_nonlinear(Part) ).

is_nonlinear(Part) :-
    (   Part = Left*Right
    ->  \+ ground(Left), \+ ground(Right)
    ;   Part = _/Divisor
    ->  \+ ground(Divisor)
    ;   functor(Part, Name, _),
        \+ memberchk(Name, [',', +, -, =, =\=, <, >, =<, >=])
    ).

try_values(Term, Doubt) :-
    term_variables(Term, Variables),
    maplist(try_value(Doubt), Variables).

try_value(Doubt, Variable) :-
    (   get_attr(Variable, clpfd, _)
    ->  clpfd:fd_inf(Variable, Least),
        clpfd:fd_sup(Variable, Greatest),
        (   integer(Least), integer(Greatest)
        ->  clpfd:indomain(Variable)
        ;   doubt(Doubt),
            ( integer(Least) -> Low = Least ; integer(Greatest) -> Low is Greatest - 16 ; Low = -8 ),
            High is Low + 16,
            between(Low, High, Value),
            Variable = Value
        )
    ;   get_attr(Variable, clpb, _)
    ->  member(Variable, [0, 1])
    ;   true
    ).
