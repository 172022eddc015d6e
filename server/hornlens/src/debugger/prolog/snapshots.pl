% Copies of goals that survive backtracking.
%
% Copying each call of a loop over a long list would take quadratic time. So a large ground argument is looked for
% among the arguments already copied, and the copy is shared. Copies are never bound, which makes sharing safe.
:- module(hornlens_snapshots, [snapshot/5]).
:- set_module(base(system)).
:- set_prolog_flag(optimise, true).
:- use_module(library(lists)).

%!  snapshot(+Goal, +Known, -Copy, -Large, -IsGround) is det.
%
%   Known and Large pair large ground terms with their copies: those seen before, and those of Goal.
snapshot(Goal, Known, Copy, Large, IsGround) :-
    (   ( is_small(Goal) ; \+ compound(Goal) )
    ->  Skeleton = Goal,
        Large = [],
        duplicate_term(Goal, Copy)
    ;   compound_name_arguments(Goal, Name, Arguments),
        set_aside(Arguments, 1, Known, Kept, Places, Large),
        compound_name_arguments(Skeleton, Name, Kept),
        duplicate_term(Skeleton, Copy),
        link_all(Places, Large, Copy)
    ),
    ( ground(Skeleton) -> IsGround = true ; IsGround = false ).

is_small(Term) :-
    '$term_size'(Term, 64, _).

set_aside([], _, _, [], [], []).
set_aside([Argument|Arguments], Place, Known, [Kept|MoreKept], Places, Large) :-
    (   compound(Argument),
        \+ is_small(Argument),
        ground_copy(Argument, Known, Copy)
    ->  Kept = 0,
        Places = [Place|MorePlaces],
        Large = [Argument-Copy|MoreLarge]
    ;   Kept = Argument,
        Places = MorePlaces,
        Large = MoreLarge
    ),
    Next is Place + 1,
    set_aside(Arguments, Next, Known, MoreKept, MorePlaces, MoreLarge).

link_all([], [], _).
link_all([Place|Places], [_-Copy|Large], Term) :-
    nb_linkarg(Place, Term, Copy),
    link_all(Places, Large, Term).

ground_copy(Term, Known, Copy) :-
    (   (   Known = [Original-Stored|_], part_of(Original, Stored, 1, Term, Found)
        ;   assembled(Term, 1-Known, 1, Found)
        ;   assembled(Term, 3-Known, 4, Found)
        )
    ->  Copy = Found
    ;   ground(Term),
        duplicate_term(Term, Copy)
    ).

% A known term, a part at most Depth levels down in one, or Levels of new cells around such terms.
assembled(Term, Depth-Known, Levels, Copy) :-
    (   member(Original-Stored, Known),
        part_of(Original, Stored, Depth, Term, Found)
    ->  Copy = Found
    ;   Levels > 0,
        Fewer is Levels - 1,
        compound_name_arity(Term, Name, Arity),
        compound_name_arity(Copy, Name, Arity),
        assemble_arguments(Arity, Term, Depth-Known, Fewer, Copy)
    ).

assemble_arguments(Place, Term, Known, Levels, Copy) :-
    (   Place =:= 0
    ->  true
    ;   arg(Place, Term, Argument),
        (   ( atomic(Argument) ; is_small(Argument) )
        ->  ground(Argument),
            nb_setarg(Place, Copy, Argument)
        ;   compound(Argument),
            assembled(Argument, Known, Levels, Part),
            nb_linkarg(Place, Copy, Part)
        ),
        Before is Place - 1,
        assemble_arguments(Before, Term, Known, Levels, Copy)
    ).

part_of(Original, Stored, Levels, Term, Copy) :-
    (   same_term(Original, Term)
    ->  Copy = Stored
    ;   Levels > 0,
        Fewer is Levels - 1,
        arg(Place, Original, Part),
        compound(Part),
        arg(Place, Stored, StoredPart),
        part_of(Part, StoredPart, Fewer, Term, Copy)
    ).
