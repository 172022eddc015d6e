% Programs that look cheaper or more deterministic than they are, and their sound neighbours. The marks are explained in examples.pl.

%? retry(list) n^3 semidet
retry([]).
retry([_|T]) :- member(X, T), ( T = [_], X > 0 -> !, retry(T) ; last(T, X) -> !, retry(T) ; length(T, _), fail ).
%? retry2(list) n^3 semidet
retry2([]).
retry2([_|T]) :- append(_, [_|R], T), ( R == [] -> !, retry2(T) ; length(T, _), fail ).
%? msl(list,out) n*log(n) semidet
msl([], []) :- !.
msl([X], [X]) :- !.
msl(L, S) :- length(L, N), H is N // 2, length(A, H), append(A, B, L), msl(A, C), msl(B, D), mrg(C, D, S).
%? msd(list,out) n*log(n) semidet
msd([], []) :- !.
msd([X], [X]) :- !.
msd(L, S) :- deal(L, A, B), msd(A, C), msd(B, D), mrg(C, D, S).
deal([], [], []).
deal([X|Xs], [X|Ys], Zs) :- deal(Xs, Zs, Ys).
mrg([], L, L) :- !.
mrg(L, [], L) :- !.
mrg([X|A], [Y|B], [X|C]) :- X =< Y, !, mrg(A, [Y|B], C).
mrg(A, [Y|B], [Y|C]) :- mrg(A, B, C).
%? mse(list,out) n*log(n) semidet
mse(L, S) :- ( L = [_,_|_] -> deal(L, A, B), mse(A, C), mse(B, D), mrg(C, D, S) ; S = L ).
%? by_len(list,out) n semidet
by_len(L, short) :- length(L, N), N < 3.
by_len(L, long) :- length(L, N), N >= 3.
%? route(atom,out) 1 nondet
route(A, B) :- route(A, B, []).
route(A, B, _) :- e(A, B).
route(A, B, V) :- e(A, C), \+ mem(C, V), route(C, B, [A|V]).
mem(X, [X|_]).
mem(X, [_|T]) :- mem(X, T).
e(a, b). e(b, a). e(b, c).
%? route2(atom,out) 1 multi
route2(A, B) :- route2(A, B, [A]).
route2(A, A, _).
route2(A, B, V) :- ( e(A, C) ; e(C, A) ), not(memberchk(C, V)), route2(C, B, [C|V]).
%? forget(atom,list) unknown fail
forget(A, V) :- e(A, C), \+ mem(C, V), forget(C, [C]).
%? fresh(int,list) unknown fail
fresh(A, V) :- C is A + 1, \+ mem(C, V), fresh(C, [C|V]).
both(a, 1).
both(b, 2).
neg(X, 1) :- \+ X = a.
neg(X, 2) :- X = a.
%? fl(int,out) 1 nondet
fl(X, a) :- Y is X / 2, Y > 0.
fl(X, b) :- Y is X / 2, Y < 1.
%? fl2(int,out) 1 nondet
fl2(X, a) :- X * 0.5 > 0.
fl2(X, b) :- X * 0.5 < 1.
%? fl3(out) 1 nondet
fl3(K) :- k(0.5, K).
k(X, a) :- X > 0.
k(X, b) :- X < 1.
%? fl4(out) 1 nondet
fl4(K) :- z(0.0, K).
z(X, a) :- X =:= 0.
z(X, b) :- X \== 0.
big(N) :- N > 100000000000000000000000, M is N - 1, big(M).
twice(L, a) :- mem(X, L), X > 0, !.
twice(L, b) :- once(mem(_, L)).
alias(X, Y) :- X = Y, two(X, Y).
two(a, b).
two(c, c).
%? sq_acc(list,out) n^2 semidet
sq_acc(L, R) :- foldl([_,A,B]>>append(L,A,B), L, [], S), reverse(S, R).
%? dbl(list,list,out) exponential semidet
dbl([], A, A).
dbl([_|T], A, R) :- append(A, A, B), dbl(T, B, R).
%? dbl_n(int,int) exponential semidet
dbl_n(0, K) :- down(K).
dbl_n(N, K) :- N > 0, M is N - 1, J is K * 2, dbl_n(M, J).
down(N) :- ( N > 0 -> M is N - 1, down(M) ; true ).
%? tri_n(int,int) n^2 semidet
tri_n(0, K) :- down(K).
tri_n(N, K) :- N > 0, M is N - 1, J is K + N, tri_n(M, J).
%? reparse(list,out) exponential det
reparse --> [_], reparse, [x], !.
reparse --> [_], reparse, !.
reparse --> [].
%? look(list,out) n^2 det
look --> [_], \+ \+ skip, !, look.
look --> [].
skip --> [_], !, skip.
skip --> [].
%? scan(list) n^2 semidet
scan([]).
scan([_|T]) :- ( find(T, R) -> scan(R) ; scan(T) ).
find([X|T], R) :- ( X == x -> R = T ; find(T, R) ).
%? sharing(int,out) exponential multi
sharing(N, X) :- dag(N, T), leaf(T, X).
dag(N, T) :- ( N > 0 -> M is N - 1, dag(M, S), T = [S,S] ; T = a ).
leaf(X, X).
leaf(T, X) :- member(S, T), leaf(S, X).
%? agg(list,out) n*log(n) semidet
agg(L, S-C-M) :- aggregate_all(set(X), member(X, L), S), aggregate_all(sum(X), member(X, L), C), aggregate_all(min(X), member(X, L), M).
%? neg_down(int) n fail
neg_down(N) :- N < 0, M is N + 1, neg_down(M).
%? sub_gcd(int,int) n fail
sub_gcd(X, Y) :- Y > 0, Z is (Y - 1) mod Y, sub_gcd(X, Z).
%? again(out) 1 nondet
again(X) :- catch(( mem(X, [1,2]), ( X > 1 -> throw(e) ; true ) ), e, X = 3).
%? redo(list,out) exponential nondet
redo([], 0).
redo([_|T], a) :- redo(T, M), M == a.
redo([_|T], b) :- redo(T, M), M \== a.
redo([_], a).
%? remove_all(int,list,out) n semidet
remove_all(_, [], []).
remove_all(X, [X|T], R) :- !, remove_all(X, T, R).
remove_all(X, [H|T], [H|R]) :- remove_all(X, T, R).
%? halfmax(list,out) n semidet
halfmax([X], X) :- !.
halfmax(L, M) :- L = [_,_|_], deal(L, A, _), halfmax(A, M).
%? half_acc(int,int,out) log(n) semidet
half_acc(0, A, A).
half_acc(N, A, R) :- N > 0, B is A * 10 + N mod 10, M is N // 10, half_acc(M, B, R).
%? words(int,out) exponential nondet
:- table words/2, ending/2.
words(0, []).
words(N, [a|W]) :- N > 0, M is N - 1, words(M, W).
words(N, [b|W]) :- N > 0, M is N - 1, words(M, W).
%? ending(list,out) unknown nondet
ending(L, L).
ending(L, T) :- ending(L, S), S = [_|T].
