% What the program's plunit tests say of a statement, and a statement written as a test. No test is run.
:- module(hornlens_unit_tests, [learn_tests/0, is_tested/1, tests_verdict/2, test_clause/4]).
:- set_module(base(system)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(prolog_code)).
:- use_module(program).

% expected(Atom, Module, What), where What is `holds`, `fails`, not(Result) or answers(Results).
:- dynamic expected/3.

learn_tests :-
    forall(( written_test(Unit, Written, Body),
             ( is_list(Written) -> Options = Written ; Options = [Written] ),
             catch(once(expectation(Options, Body, Goal, What)), error(_, _), fail),
             strip_module(Unit:Goal, Module, Atom),
             callable(Atom),
             predicate_kind(Atom, Module, own(Home, _, _, _))
           ),
           learn(Atom, Home, What)).

learn(Atom, Home, What) :-
    (   What = first(Result)
    ->  learn(Result, Home, holds)
    ;   What == holds, \+ ground(Atom)
    ->  true
    ;   assertz(expected(Atom, Home, What))
    ).

expectation(Options, Body, Goal, What) :-
    ( selectchk(nondet, Options, Others) -> IsOnly = false ; Others = Options, IsOnly = true ),
    (   Others == [], Body = (\+ Goal)
    ->  What = fails
    ;   memberchk(Others, [[], [true]])
    ->  checked(Body, Goal, Checks),
        success(Goal, Checks, IsOnly, What)
    ;   memberchk(Others, [[fail], [false]])
    ->  checked(Body, Goal, Checks),
        ( Checks == [] -> What = fails ; result(Goal, Checks, Result), What = not(Result) )
    ;   Others = [Option],
        checked(Body, Goal, []),
        (   ( Option = all(Check) ; Option = set(Check) )
        ->  equation(Check, Template, Values),
            maplist(instance_for(Goal, Template), Values, Results),
            What = answers(Results)
        ;   ( Option = true(Check) -> true ; Check = Option ),
            checked((Goal, Check), _, Checks),
            success(Goal, Checks, IsOnly, What)
        )
    ).

% A test that is not `nondet` allows no second answer.
success(Goal, Checks, IsOnly, What) :-
    result(Goal, Checks, Result),
    ( IsOnly == true, Checks \== [] -> What = answers([Result]) ; What = first(Result) ).

% One call, then equations on its results.
checked(Body, Goal, Checks) :-
    comma_list(Body, [Goal|Rest]),
    maplist(check_pair, Rest, Checks).

check_pair(Check, Template-Value) :-
    equation(Check, Template, Value).

equation(Check, Template, Value) :-
    nonvar(Check),
    (   Check = assertion(Inner)
    ->  equation(Inner, Template, Value)
    ;   Check =.. [Name, Template, Value],
        memberchk(Name, [==, =, =@=])
    ).

instance_for(Goal, Template, Value, Result) :-
    result(Goal, [Template-Value], Result).

% A test that leaves a variable open does not say what the result is.
result(Goal, Checks, Result) :-
    strip_module(Goal, _, Atom),
    copy_term(Atom-Checks, Result-Pairs),
    maplist(unify_pair, Pairs),
    ground(Result).

unify_pair(Same-Same).

is_tested(Atom) :-
    \+ \+ ( functor(Atom, Name, Arity),
            functor(Tested, Name, Arity),
            expected(Tested, _, _),
            copy_term_nat(Atom, Tested)
          ).

%!  tests_verdict(+Statement, -Verdict) is det.
tests_verdict(Statement, Verdict) :-
    Statement =.. [Kind, Module, Call-Goals, Given|_],
    (   functor(Call, Name, Arity),
        functor(Tested, Name, Arity),
        expected(Tested, Module, What),
        says(Kind, Tested, What, Call-Goals, Given, Found)
    ->  Verdict = Found
    ;   Verdict = unknown
    ).

says(result, Tested, fails, _, Result-[], no) :-
    subsumes_term(Tested, Result).
says(result, Tested, holds, _, Result-[], yes) :-
    Tested == Result.
says(result, Tested, not(Wrong), Call-_, Result-[], no) :-
    subsumes_term(Tested, Call),
    Wrong == Result.
says(result, Tested, answers(Results), Call-_, Result-[], Verdict) :-
    (   member(Right, Results), Right == Result
    ->  Verdict = yes
    ;   Tested =@= Call,
        Verdict = no
    ).
says(complete, Tested, fails, Call-_, _, yes) :-
    subsumes_term(Tested, Call).
says(complete, Tested, holds, Call-[], Answers, no) :-
    Tested == Call,
    Answers == [].
says(complete, Tested, answers(Results), Call-[], Answers, Verdict) :-
    Tested =@= Call,
    (   member(Result, Results), \+ memberchk(Result-_, Answers)
    ->  Verdict = no
    ;   forall(member(_-Goals, Answers), Goals == []),
        Verdict = yes
    ).

%!  test_clause(+Statement, +Verdict, +Name, -Clause) is semidet.
%
%   A test that the intended program passes. Fails for answers with constraints, which no equation expresses.
test_clause(Statement, Verdict, Name, (test(Name, Options) :- Body)) :-
    Statement =.. [Kind, Module, Call-Constraints, Given|State],
    ( Kind == result -> Answers = [Given] ; Answers = Given ),
    term_variables(Call, Variables),
    ( Variables = [Template] -> true ; Template = Variables ),
    maplist(value_of(Call, Template), Answers, Values),
    % load_test_files/1 loads a file of tests into a module that does not see the program.
    ( Module == '$goal' -> main_module(Home) ; Home = Module ),
    Goal = Home:Call,
    ( ground(Values) -> Same = (==) ; Same = (=@=) ),
    test_parts([Kind|State], Verdict, Goal, Same, Template, Values, Options, Goals),
    append(Constraints, Goals, All),
    comma_list(Body, All).

value_of(Call, Template, Atom-[], Value) :-
    copy_term(Call-Template, Atom-Value).

test_parts([result], Verdict, Goal, Same, Template, [Value], [Option], Goals) :-
    ( Verdict == yes -> Option = nondet ; Option = fail ),
    Check =.. [Same, Template, Value],
    ( Template == [] -> Goals = [Goal] ; Goals = [Goal, Check] ).
test_parts([complete], yes, Goal, _, _, [], [fail], [Goal]).
test_parts([complete], no, Goal, _, _, [], [nondet], [Goal]).
test_parts([complete], Verdict, Goal, ==, Template, Values, [Option], [Goal, \+ memberchk(Template, Values)]) :-
    ( Verdict == yes -> Option = fail ; Option = nondet ).
test_parts([order, State], Verdict, Goal, Same, Template, Values, [Option], [findall(Template, Source, Found), Check]) :-
    Values = [_|_],
    length(Values, Count),
    ( State == open -> Source = limit(Count, Goal) ; Source = Goal ),
    Check =.. [Same, Found, Values],
    ( Verdict == yes -> Option = nondet ; Option = fail ).
test_parts([instances], yes, Goal, ==, Template, Values, [set(Template == Values)], [Goal]).
