% Correct programs to put faults into. program(Goals) starts one, and its clauses follow.

program([isort([4, 1, 3, 2, 3], _)]).
isort([], []).
isort([X|Xs], Ys) :- isort(Xs, Zs), insert(X, Zs, Ys).
insert(X, [], [X]).
insert(X, [Y|Ys], [X, Y|Ys]) :- X =< Y.
insert(X, [Y|Ys], [Y|Zs]) :- X > Y, insert(X, Ys, Zs).

program([qsort([3, 5, 1, 4, 2], _)]).
qsort([], []).
qsort([P|Xs], Ys) :- split(Xs, P, Low, High), qsort(Low, Ls), qsort(High, Hs), join(Ls, [P|Hs], Ys).
split([], _, [], []).
split([X|Xs], P, [X|Low], High) :- X < P, !, split(Xs, P, Low, High).
split([X|Xs], P, Low, [X|High]) :- split(Xs, P, Low, High).
join([], Ys, Ys).
join([X|Xs], Ys, [X|Zs]) :- join(Xs, Ys, Zs).

program([shuffle([a, b, c], _)]).
shuffle([], []).
shuffle(Xs, [X|Ys]) :- take(X, Xs, Rest), shuffle(Rest, Ys).
take(X, [X|Xs], Xs).
take(X, [Y|Xs], [Y|Ys]) :- take(X, Xs, Ys).

program([power(s(s(zero)), s(s(zero)), _), add(_, _, s(s(zero)))]).
add(zero, Y, Y).
add(s(X), Y, s(Z)) :- add(X, Y, Z).
times(zero, _, zero).
times(s(X), Y, Z) :- times(X, Y, P), add(Y, P, Z).
power(_, zero, s(zero)).
power(B, s(E), Z) :- power(B, E, P), times(B, P, Z).

program([heir(_), cousins(_, _)]).
parent(ann, bob).
parent(ann, cy).
parent(bob, dan).
parent(cy, eve).
parent(eve, flo).
ancestor(X, Y) :- parent(X, Y).
ancestor(X, Z) :- parent(X, Y), ancestor(Y, Z).
childless(X) :- \+ parent(X, _).
heir(X) :- ancestor(ann, X), childless(X).
siblings(X, Y) :- parent(P, X), parent(P, Y), X \== Y.
cousins(X, Y) :- parent(P, X), parent(Q, Y), siblings(P, Q).

program([value([2, plus, 3, times, open, 4, minus, 1, close], _)]).
value(Tokens, V) :- phrase(sum(V), Tokens).
sum(V) --> product(P), more_sum(P, V).
more_sum(A, V) --> [plus], product(P), { B is A + P }, more_sum(B, V).
more_sum(A, V) --> [minus], product(P), { B is A - P }, more_sum(B, V).
more_sum(V, V) --> [].
product(V) --> factor(F), ( [times] -> product(P), { V is F * P } ; { V = F } ).
factor(N) --> [N], { integer(N) }.
factor(V) --> [open], sum(V), [close].

program([report([3, 4, 7, 10], _)]).
report(Numbers, Total-Odd) :- maplist(double, Numbers, Doubles), foldl(plus_even, Doubles, 0, Total), odds(Numbers, Odd).
double(X, Y) :- Y is X * 2.
plus_even(X, Before, After) :- ( even(X) -> After is Before + X ; After = Before ).
even(X) :- X mod 2 =:= 0.
odds(Numbers, Odd) :- findall(X, ( element(X, Numbers), \+ even(X) ), Odd).
element(X, [X|_]).
element(X, [_|Xs]) :- element(X, Xs).

program([first_free([1, 2, 4], _), grade(55, _), grade(90, _)]).
first_free(Used, N) :- candidate(N), absent(N, Used), !.
candidate(1).
candidate(2).
candidate(3).
candidate(5).
absent(_, []).
absent(N, [M|Ms]) :- N =\= M, absent(N, Ms).
grade(Score, Grade) :- passes(Score, 80), !, Grade = high.
grade(Score, Grade) :- passes(Score, 50), !, Grade = fair.
grade(_, low).
passes(Score, Least) :- Score >= Least.

program([keys([5, 2, 8, 1, 5], _)]).
keys(List, Keys) :- build(List, leaf, Tree), flat(Tree, Keys, []).
build([], Tree, Tree).
build([K|Ks], Before, After) :- put(Before, K, Between), build(Ks, Between, After).
put(leaf, K, node(leaf, K, leaf)).
put(node(L, K, R), K, node(L, K, R)).
put(node(L, M, R), K, node(New, M, R)) :- K < M, put(L, K, New).
put(node(L, M, R), K, node(L, M, New)) :- K > M, put(R, K, New).
flat(leaf, Keys, Keys).
flat(node(L, K, R), Keys, Rest) :- flat(L, Keys, [K|More]), flat(R, More, Rest).

program([queens([_, _, _, _])]).
:- use_module(library(clpfd)).
queens(Qs) :- Qs ins 1..4, safe(Qs), label(Qs).
safe([]).
safe([Q|Qs]) :- apart(Qs, Q, 1), safe(Qs).
apart([], _, _).
apart([R|Rs], Q, D) :- Q #\= R, Q #\= R + D, Q #\= R - D, E is D + 1, apart(Rs, Q, E).

program([table_row(_, _, _, _)]).
:- use_module(library(clpb)).
table_row(A, B, Sum, Carry) :- half_adder(A, B, Sum, Carry), labeling([A, B, Sum, Carry]).
half_adder(A, B, Sum, Carry) :- both(A, B, Carry), differ(A, B, Sum).
both(A, B, C) :- sat(C =:= A * B).
differ(A, B, C) :- sat(C =:= A + B + 0), sat(A * B =< ~C + 1).

program([loan(100, 3, _)]).
:- use_module(library(clpq)).
loan(Debt, 0, _) :- { Debt = 0 }.
loan(Debt, Years, Payment) :- Years > 0, year(Debt, Payment, Next), Left is Years - 1, loan(Next, Left, Payment).
year(Debt, Payment, Next) :- interest(Debt, Interest), { Next = Debt + Interest - Payment }.
interest(Debt, Interest) :- { 10 * Interest = Debt }.
