% Puts one fault into each variant of the programs, and keeps the variants whose answers differ. It knows nothing of
% the debugger. Each line of output has the variant's file, the intended one, the goal, the symptom and the predicate.
:- use_module(library(clpfd)).
:- use_module(library(clpb), [op(_, _, _)]).

variants(File, Seed, Each) :-
    set_random(seed(Seed)),
    read_file_to_terms(File, Terms, [module(user)]),
    forall(( append(_, [program(Goals)|Rest], Terms), own_clauses(Rest, Clauses) ), program(Goals, Clauses, Each)).

own_clauses(Terms, Clauses) :-
    ( append(Clauses, [program(_)|_], Terms) -> true ; Clauses = Terms ).

program(Goals, Clauses, Each) :-
    install(Clauses, Intended),
    findall(Predicate-Changed, variant(Clauses, Changed, Predicate), All),
    random_permutation(All, Shuffled),
    forall(limit(Each, ( member(Predicate-Changed, Shuffled), shows(Goals, Intended, Changed, Faulty, Goal, Symptoms) )),
           ( random_member(Symptom, Symptoms),
             format("~w.pl\t~w.pl\t~q\t~w\t~w~n", [Faulty, Intended, Goal, Symptom, Predicate])
           )).

% The file has no module, but is loaded into one of its own here.
install(Clauses, Name) :-
    gensym(variant_, Name),
    file_name_extension(Name, pl, File),
    setup_call_cleanup(open(File, write, Out), forall(member(Clause, Clauses), portray_clause(Out, Clause)), close(Out)),
    forall(member(Clause, Clauses), add(Name, Clause)).

add(Module, Clause) :-
    ( Clause = (:- Directive) -> Module:Directive ; Clause = (_ --> _) -> dcg_translate_rule(Clause, Plain), assertz(Module:Plain)
    ; assertz(Module:Clause)
    ).

shows(Goals, Intended, Clauses, Faulty, Goal, Symptoms) :-
    catch(install(Clauses, Faulty), _, fail),
    member(Goal, Goals),
    answers(Intended, Goal, Right),
    answers(Faulty, Goal, Given),
    findall(Symptom, symptom(Right, Given, Symptom), Symptoms),
    Symptoms \== [],
    !.

answers(Module, Goal, Answers) :-
    catch(call_with_inference_limit(findall(Goal, limit(200, Module:Goal), Answers), 2000000, Outcome), _, fail),
    Outcome \== inference_limit_exceeded,
    \+ nth1(200, Answers, _),
    term_attvars(Answers, []).

symptom(Right, Given, wrong) :- \+ covers(Right, Given).
symptom(Right, Given, missing) :- \+ covers(Given, Right).

covers(General, Answers) :-
    forall(member(Answer, Answers), ( member(Other, General), subsumes_term(Other, Answer) )).

variant(Clauses, Changed, Predicate) :-
    append(Before, [Clause|After], Clauses),
    predicate(Clause, Predicate),
    (   append(Before, After, Changed),
        once(( member(Other, Changed), predicate(Other, Predicate) ))
    ;   faulty(Clause, Faulty),
        Faulty \=@= Clause,
        append(Before, [Faulty|After], Changed)
    ).

predicate(Clause, Name/Arity) :-
    Clause \= (:- _),
    (   Clause = (Head --> _) -> functor(Head, Name, Written), Arity is Written + 2
    ;   Clause = (Head :- _) -> functor(Head, Name, Arity)
    ;   functor(Clause, Name, Arity)
    ).

faulty(Clause, Faulty) :-
    term_variables(Clause, Variables),
    (   ( Clause = (Head :- Body) ; Clause = (Head --> Body) )
    ->  Clause =.. [Neck|_],
        (   changed_goal(Variables, Head, New), Faulty =.. [Neck, New, Body]
        ;   changed_body(Variables, Body, New), Faulty =.. [Neck, Head, New]
        )
    ;   changed_goal(Variables, Clause, Faulty)
    ).

changed_body(Variables, Body, New) :-
    (   Body = (First, Second), ( New = First ; New = Second )
    ;   Body = (\+ New)
    ;   Body =.. [Control|Parts], memberchk(Control, [',', ;, ->, \+])
    ->  select(Part, Parts, Changed, Others), changed_body(Variables, Part, Changed), New =.. [Control|Others]
    ;   changed_term(Variables, Body, New), callable(New)
    ).

changed_goal(Variables, Goal, New) :-
    compound(Goal),
    Goal =.. [Name|Arguments],
    (   select(Argument, Arguments, Changed, Others), changed_term(Variables, Argument, Changed)
    ;   append(Front, [Left, Right|Back], Arguments), append(Front, [Right, Left|Back], Others)
    ),
    New =.. [Name|Others].

changed_term(Variables, Term, New) :-
    (   var(Term) -> ( member(New, Variables) ; true )
    ;   integer(Term) -> ( New is Term + 1 ; New is Term - 1 )
    ;   Term == [] -> New = [0]
    ;   atom(Term) -> New = other
    ;   Term = [_|New]
    ;   Term =.. [Name, Left, Right], member(Group, [[<, =<, >, >=], [+, -, *], [=:=, =\=], [#=, #\=, #<]]),
        memberchk(Name, Group), member(Other, Group), New =.. [Other, Left, Right]
    ;   changed_goal(Variables, Term, New)
    ).
