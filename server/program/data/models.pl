% Models of library predicates, which the analyses read in place of the library.
% Each gives the answers of SWI-Prolog's predicate in the same order, and stops in the same modes.
:- module(models,
          [ append/3, member/2, select/3, last/2, nextto/3, prefix/2, same_length/2,
            sum_list/2, pairs_keys/2, pairs_values/2
          ]).

append([], Back, Back).
append([X|Front], Back, [X|Whole]) :- append(Front, Back, Whole).

member(X, [X|_]).
member(X, [_|Rest]) :- member(X, Rest).

select(X, [X|Rest], Rest).
select(X, [Other|Rest], [Other|Kept]) :- select(X, Rest, Kept).

last([X|Rest], Last) :- last_after(Rest, X, Last).

last_after([], Last, Last).
last_after([X|Rest], _, Last) :- last_after(Rest, X, Last).

nextto(Left, Right, [Left, Right|_]).
nextto(Left, Right, [_|Rest]) :- nextto(Left, Right, Rest).

prefix(Front, Whole) :- append(Front, _, Whole).

same_length([], []).
same_length([_|Left], [_|Right]) :- same_length(Left, Right).

sum_list(Numbers, Sum) :- sum_from(Numbers, 0, Sum).

sum_from([], Sum, Sum).
sum_from([X|Rest], Before, Sum) :- After is Before + X, sum_from(Rest, After, Sum).

pairs_keys([], []).
pairs_keys([Key-_|Pairs], [Key|Keys]) :- pairs_keys(Pairs, Keys).

pairs_values([], []).
pairs_values([_-Value|Pairs], [Value|Values]) :- pairs_values(Pairs, Values).
