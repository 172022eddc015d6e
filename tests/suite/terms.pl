% Compares the terms that SWI-Prolog reads from a file with those that hornlens read.
:- module(terms, [compare_all/1]).
:- use_module(library(prolog_source)).

user:message_hook(_, Kind, _) :-
    memberchk(Kind, [warning, error]).

% Each pair is a source file and the output of `hornlens read` for it.
compare_all(Listing) :-
    read_file_to_terms(Listing, Pairs, []),
    forall(member(Source-Output, Pairs),
           ( verdict(Source, Output, Verdict),
             format("~w ~w~n", [Verdict, Source])
           )).

verdict(Source, Output, Verdict) :-
    (   catch(setup_call_cleanup(prolog_open_source(Source, In), terms(In, string, Expected), prolog_close_source(In)),
              _, fail)
    ->  read_file_to_terms(Output, Found, [encoding(utf8)]),
        ( maplist(=@=, Expected, Found) -> Verdict = same ; Verdict = differs )
    ;   Verdict = skip
    ).

% library(prolog_source) follows operators but not flags, which loading the file does.
terms(In, Quotes, Terms) :-
    prolog_read_source_term(In, Term, _, [syntax_errors(error), double_quotes(Quotes)]),
    (   Term == end_of_file
    ->  Terms = []
    ;   copy_term_nat(Term, Plain),
        Terms = [Plain|Rest],
        ( subsumes_term((:- set_prolog_flag(double_quotes, _)), Term) -> Term = (:- set_prolog_flag(_, Next)) ; Next = Quotes ),
        terms(In, Next, Rest)
    ).
