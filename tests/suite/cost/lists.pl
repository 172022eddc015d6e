% List problems. The marks are explained in examples.pl.

%? my_last(out,list) n semidet
my_last(X, [X]).
my_last(X, [_|L]) :- my_last(X, L).
%? last_but_one(out,list) n semidet
last_but_one(X, [X,_]).
last_but_one(X, [_,Y|Ys]) :- last_but_one(X, [Y|Ys]).
%? element_at(out,list,int) n semidet
element_at(X, [X|_], 1).
element_at(X, [_|L], K) :- K > 1, K1 is K - 1, element_at(X, L, K1).
%? len(list,out) n semidet
len([], 0).
len([_|L], N) :- len(L, M), N is M + 1.
%? palindrome(list) n semidet
palindrome(L) :- reverse(L, L).
%? palindrome2(list) n^2 semidet
palindrome2([]).
palindrome2([_]).
palindrome2([X|T]) :- append(M, [X], T), palindrome2(M).
my_flatten(X, [X]) :- \+ is_list(X).
my_flatten([], []).
my_flatten([X|Xs], Zs) :- my_flatten(X, Y), my_flatten(Xs, Ys), append(Y, Ys, Zs).
%? flat(lists,out) n^2 semidet
flat([], []) :- !.
flat([H|T], F) :- !, flat(H, A), flat(T, B), append(A, B, F).
flat(X, [X]).
%? compress(list,out) n semidet
compress([], []).
compress([X], [X]).
compress([X,X|Xs], Zs) :- compress([X|Xs], Zs).
compress([X,Y|Ys], [X|Zs]) :- X \= Y, compress([Y|Ys], Zs).
%? pack(list,out) n semidet
pack([], []).
pack([X|Xs], [Z|Zs]) :- transfer(X, Xs, Ys, Z), pack(Ys, Zs).
transfer(X, [], [], [X]).
transfer(X, [Y|Ys], [Y|Ys], [X]) :- X \= Y.
transfer(X, [X|Xs], Ys, [X|Zs]) :- transfer(X, Xs, Ys, Zs).
%? encode(list,out) n semidet
encode(L1, L2) :- pack(L1, L), transform(L, L2).
transform([], []).
transform([[X|Xs]|Ys], [[N,X]|Zs]) :- length([X|Xs], N), transform(Ys, Zs).
decode([], []).
decode([[1,X]|Ys], [X|Zs]) :- decode(Ys, Zs).
decode([[N,X]|Ys], [X|Zs]) :- N > 1, N1 is N - 1, decode([[N1,X]|Ys], Zs).
%? dupli(list,int,out) n^2 semidet
dupli(L1, N, L2) :- dupli(L1, N, L2, N).
dupli([], _, [], _).
dupli([_|Xs], N, Ys, 0) :- dupli(Xs, N, Ys, N).
dupli([X|Xs], N, [X|Ys], K) :- K > 0, K1 is K - 1, dupli([X|Xs], N, Ys, K1).
%? drop(list,int,out) n semidet
drop(L1, N, L2) :- drop(L1, N, L2, N).
drop([], _, [], _).
drop([_|Xs], N, Ys, 1) :- drop(Xs, N, Ys, N).
drop([X|Xs], N, [X|Ys], K) :- K > 1, K1 is K - 1, drop(Xs, N, Ys, K1).
%? split(list,int,out,out) n semidet
split(L, 0, [], L).
split([X|Xs], N, [X|Ys], Zs) :- N > 0, N1 is N - 1, split(Xs, N1, Ys, Zs).
%? slice(list,int,int,out) n semidet
slice([X|_], 1, 1, [X]).
slice([X|Xs], 1, K, [X|Ys]) :- K > 1, K1 is K - 1, slice(Xs, 1, K1, Ys).
slice([_|Xs], I, K, Ys) :- I > 1, I1 is I - 1, K1 is K - 1, slice(Xs, I1, K1, Ys).
%? rotate(list,int,out) n semidet
rotate([], _, []) :- !.
rotate(L1, N, L2) :- length(L1, NL1), N1 is N mod NL1, split(L1, N1, S1, S2), append(S2, S1, L2).
%? range(zero,int,out) n semidet
range(I, I, [I]).
range(I, K, [I|L]) :- I < K, I1 is I + 1, range(I1, K, L).
%? combination(int,list,out) exponential nondet
combination(0, _, []).
combination(K, L, [X|Xs]) :- K > 0, el(X, L, R), K1 is K-1, combination(K1, R, Xs).
el(X, [X|L], L).
el(X, [_|L], R) :- el(X, L, R).
%? powerset(list,out) exponential semidet
powerset([], [[]]).
powerset([X|Xs], P) :- powerset(Xs, Q), add_all(X, Q, R), append(Q, R, P).
add_all(_, [], []).
add_all(X, [S|Ss], [[X|S]|Ts]) :- add_all(X, Ss, Ts).
%? count(int,list,out) n semidet
count(_, [], 0).
count(X, [X|T], N) :- count(X, T, M), N is M + 1.
count(X, [Y|T], N) :- X \== Y, count(X, T, N).
%? remove(int,list,out) n semidet
remove(_, [], []).
remove(X, [X|T], R) :- remove(X, T, R).
remove(X, [Y|T], [Y|R]) :- dif(X, Y), remove(X, T, R).
%? max_of(list,out) n semidet
max_of([X], X).
max_of([X|Xs], M) :- max_of(Xs, N), M is max(X, N).
%? max_slow(list,out) exponential semidet
max_slow([X], X).
max_slow([X|Xs], X) :- max_slow(Xs, M), X >= M.
max_slow([X|Xs], M) :- max_slow(Xs, M), X < M.
%? evens(list,out) n semidet
evens([], []).
evens([X|Xs], [X|Ys]) :- 0 is X mod 2, evens(Xs, Ys).
evens([X|Xs], Ys) :- 1 is X mod 2, evens(Xs, Ys).
%? evens2(list,out) n semidet
evens2([], []).
evens2([X|Xs], [X|Ys]) :- even(X), evens2(Xs, Ys).
evens2([X|Xs], Ys) :- odd(X), evens2(Xs, Ys).
even(X) :- X mod 2 =:= 0.
odd(X) :- X mod 2 =\= 0.
%? zip(list,list,out) n semidet
zip([], [], []).
zip([X|Xs], [Y|Ys], [X-Y|Zs]) :- zip(Xs, Ys, Zs).
%? my_union(list,list,out) n^2 semidet
my_union([], L, L).
my_union([H|T], L, R) :- member(H, L), !, my_union(T, L, R).
my_union([H|T], L, [H|R]) :- my_union(T, L, R).
%? inter(list,list,out) n^2 semidet
inter([], _, []).
inter([H|T], L, [H|R]) :- memberchk(H, L), inter(T, L, R).
inter([H|T], L, R) :- \+ memberchk(H, L), inter(T, L, R).
%? to_set(list,out) n^2 semidet
to_set(L, S) :- to_set(L, [], S).
to_set([], A, A).
to_set([H|T], A, S) :- ( member(H, A) -> to_set(T, A, S) ; to_set(T, [H|A], S) ).
%? nub(list,out) n^2 semidet
nub([], []).
nub([H|T], [H|R]) :- exclude(==(H), T, U), nub(U, R).
transpose([[]|_], []) :- !.
transpose(M, [R|Rs]) :- firsts(M, R, N), transpose(N, Rs).
firsts([], [], []).
firsts([[H|T]|Rows], [H|Hs], [T|Ts]) :- firsts(Rows, Hs, Ts).
%? product(list,list,out) n^2 semidet
product([], _, []).
product([X|Xs], Ys, P) :- with(X, Ys, A), product(Xs, Ys, B), append(A, B, P).
with(_, [], []).
with(X, [Y|Ys], [X-Y|Ps]) :- with(X, Ys, Ps).
%? average(list,out) n semidet
average(L, A) :- sum_list(L, S), length(L, N), N > 0, A is S / N.
%? average2(list,out) n det
average2(L, A) :- sumlist(L, S), length(L, N), A is S / N.
%? suffixes(list,out) n semidet
suffixes([], [[]]).
suffixes([X|Xs], [[X|Xs]|R]) :- suffixes(Xs, R).
%? prefixes(list,out) n det
prefixes(L, Ps) :- findall(P, append(P, _, L), Ps).
%? chunks(list,out) n semidet
chunks([], []).
chunks(L, [[A,B]|Cs]) :- append([A,B], R, L), chunks(R, Cs).
%? insert_any(int,list,out) n multi
insert_any(X, L, [X|L]).
insert_any(X, [H|T], [H|R]) :- insert_any(X, T, R).
%? perm(list,out) exponential nondet
perm([], []).
perm([H|T], P) :- perm(T, Q), insert_any(H, Q, P).
%? lcs(list,list,out) exponential semidet
lcs([], _, 0) :- !.
lcs(_, [], 0) :- !.
lcs([X|Xs], [X|Ys], N) :- !, lcs(Xs, Ys, M), N is M + 1.
lcs([X|Xs], [Y|Ys], N) :- lcs(Xs, [Y|Ys], A), lcs([X|Xs], Ys, B), N is max(A, B).
%? subset_sum(list,int,out) exponential nondet
subset_sum([], 0, []).
subset_sum([X|Xs], S, [X|Ys]) :- T is S - X, subset_sum(Xs, T, Ys).
subset_sum([_|Xs], S, Ys) :- subset_sum(Xs, S, Ys).
%? lookup(int,pairs,out) n semidet
lookup(K, [K-V|_], V) :- !.
lookup(K, [_|T], V) :- lookup(K, T, V).
%? init(list,out) n semidet
init(L, I) :- append(I, [_], L).
%? last2(list,out) n semidet
last2(L, X) :- append(_, [X], L).
%? no_dups(list) n^2 semidet
no_dups([]).
no_dups([H|T]) :- \+ member(H, T), no_dups(T).
%? rev_acc(list,nil,out) n^2 semidet
rev_acc([], A, A).
rev_acc([H|T], A, R) :- append(A, [H], B), rev_acc(T, B, R).
lib1(L, S) :- list_to_set(L, S).
%? lib2(list,out) n semidet
lib2(L, S) :- max_member(S, L).
%? lib3(list,out) n det
lib3(L, S) :- aggregate_all(count, member(_, L), S).
%? lib4(list,out) n semidet
lib4(L, S) :- aggregate_all(max(X), member(X, L), S).
%? lib5(list,out) n*log(n) semidet
lib5(L, S) :- setof(X, member(X, L), S).
%? lib6(list,out) n*log(n) semidet
lib6(L, S) :- pairs_keys_values(P, L, L), keysort(P, Q), pairs_values(Q, S).
lib7(L, S) :- predsort(by, L, S).
by(O, A, B) :- compare(O, A, B).
%? lib8(list,out) n*log(n) semidet
lib8(L, S) :- sort(0, @>=, L, T), len(T, S).
%? lib9(list,out) n semidet
lib9(L, S) :- nth1(2, L, _, S).
%? lib10(list,out) n semidet
lib10(L, S) :- include([X]>>(X > 0), L, T), maplist([X,Y]>>(Y is X*X), T, U), sum_list(U, S).
%? lib11(list,out) n semidet
lib11(L, S) :- last(L, S).
lib12(A, B, C) :- ord_union(A, B, C).
%? lib13(list,out) n nondet
lib13(L, I) :- nth0(I, L, 3).
lib14(L) :- forall(member(X, L), (print(X), nl)).
%? lib15(list) n det
lib15(L) :- member(X, L), format("~w~n", [X]), fail.
lib15(_).
%? lib16(list,out) n semidet
lib16(L, M) :- min_list(L, A), max_list(L, B), M is B - A.
lib17(L, M) :- msort(L, S), clumped(S, M).
%? lib18(lists,out) n semidet
lib18(L, M) :- append(L, M).
%? lib19(lists,out) n semidet
lib19(L, M) :- flatten(L, M).
%? lib20(list,out) n semidet
lib20(L, M) :- select(1, L, x, M), !.
%? lib21(list) n*log(n) semidet
lib21(L) :- is_set(L).
%? lib22(list,out) n semidet
lib22(L, M) :- foldl(plus, L, 0, M).
