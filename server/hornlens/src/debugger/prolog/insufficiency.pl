% One step of the search for an uncovered atom (Tessier, section 4.6).
%
% The atom should hold, but the program does not give it. Its clauses are run with the intended answers in place of
% their calls. If no clause then gives the atom, its predicate is to blame. Otherwise some premise is missing too.
:- module(hornlens_insufficiency, [insufficiency_step/3, read_instances/3, program_gives/2]).
:- set_module(base(system)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(prolog_code)).
:- use_module(library(solution_sequences)).
:- use_module(constraints).
:- use_module(coverage).
:- use_module(program).
:- use_module(reference).
:- use_module(tracer).

:- dynamic consulted/3.

%!  insufficiency_step(+Atom, +Intended, -Step) is det.
%
%   Atom is Module:Constrained. Intended lists instances(Module, Call, Answers), and Step is one of ask(Statement),
%   premise(Atom), search(Symptom, Call) and `uncovered`.
insufficiency_step(Module:Atom, Intended, Step) :-
    retractall(consulted(_, _, _)),
    start_log,
    catch(( findall(Premises, intended_proof(Module:Atom, Intended, Premises), Proofs),
            ( Proofs == [] -> Step = uncovered ; discrepancy(Step) -> true ; Step = uncovered )
          ),
          hornlens_step(Step),
          true).

intended_proof(Module:(Goal-Constraints), Intended, Premises) :-
    b_setval(hornlens_premises, []),
    post(Module, Constraints),
    run_clauses(Module:Goal, hornlens_insufficiency:consult_oracle(Intended)),
    b_getval(hornlens_premises, Newest),
    reverse(Newest, Premises),
    forall(( member(Home:Premise, Premises), projected(Premise, Needed), program_gives(Home:Needed, no) ),
           throw(hornlens_step(premise(Home:Needed)))).

:- public consult_oracle/2.

consult_oracle(Intended, Module:Goal) :-
    projected(Goal, Call),
    (   member(instances(Module, Known, Answers), Intended), Known =@= Call
    ->  assertz(consulted(Module, Call, Answers))
    ;   program_answers(Module, Call, Given),
        throw(hornlens_step(ask(instances(Module, Call, Given))))
    ),
    member(Answer, Answers),
    copy_term(Answer, Goal-Constraints),
    post(Module, Constraints),
    b_getval(hornlens_premises, Premises),
    b_setval(hornlens_premises, [Module:Goal|Premises]).

% A clause gives the atom from premises that the program has, so a cut or a negation must stand in the way.
discrepancy(Step) :-
    consulted(Module, Call, Answers),
    program_answers(Module, Call, Given),
    (   all_covered(Given, Answers, no)
    ->  Step = search(wrong, Module:Call)
    ;   member(Answer, Answers), program_gives(Module:Answer, no)
    ->  Step = premise(Module:Answer)
    ;   all_covered(Answers, Given, no),
        Step = search(missing, Module:Call)
    ).

%!  program_gives(+Atom, ?Verdict) is semidet.
program_gives(Module:Atom, Verdict) :-
    ( natively(gives(Module:Atom, Atom, Found)) -> Verdict = Found ; Verdict = unknown ).

% As many as can be had, since a call may have endless answers or loop after the first.
program_answers(Module, Call, Answers) :-
    Found = found([]),
    ignore(natively(forall(limit(100, program_answer(Module, Call, Answer)),
                           ( arg(1, Found, Earlier), nb_setarg(1, Found, [Answer|Earlier]) )))),
    arg(1, Found, Newest),
    reverse(Newest, Answers).

program_answer(Module, Call, Answer) :-
    copy_term(Call, Goal-Constraints),
    post(Module, Constraints),
    call(Module:Goal),
    projected(Goal, Answer).

natively(Goal) :-
    b_getval(hornlens_frame, Frame),
    b_setval(hornlens_frame, none),
    within(20000000, Goal),
    b_setval(hornlens_frame, Frame).

%!  read_instances(+Text, +Call, -Instances) is det.
%
%   The user writes instances of Call with `;` between them. Constraints may follow each.
read_instances(Text, Module:(Call-_), Instances) :-
    read_goal(Text, _:Written),
    semicolon_list(Written, Alternatives),
    maplist(read_instance(Module, Call), Alternatives, Instances).

read_instance(Module, Call, Written, Instance) :-
    (   subsumes_term(Call, Written)
    ->  Atom = Written, Constraints = []
    ;   comma_list(Written, [Atom|Constraints])
    ),
    (   subsumes_term(Call, Atom)
    ->  true
    ;   \+ \+ ( numbervars(Atom-Call, 0, _, [singletons(true)]), refuse("~p is not an instance of ~p", [Atom, Call]) )
    ),
    (   findall(Found, once(( post(Module, Constraints), projected(Atom, Found) )), [Instance])
    ->  true
    ;   refuse("the constraints of this answer have no solution", [])
    ).
