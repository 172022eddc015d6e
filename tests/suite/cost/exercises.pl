% Further exercises. The marks are explained in examples.pl.

add(0, Y, Y).
add(s(X), Y, s(Z)) :- add(X, Y, Z).
mul(0, _, 0).
mul(s(X), Y, Z) :- mul(X, Y, P), add(Y, P, Z).
app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).
%? add(peano,out,peano) n semidet
%? add(out,peano,peano) n semidet
%? app(out,list,list) n semidet
%? app(list,out,list) n semidet
%? app(out,out,list) n multi
%? half(peano,out) n semidet
half(0, 0).
half(s(0), 0).
half(s(s(X)), s(Y)) :- half(X, Y).
%? log2(peano,out) n semidet
log2(s(0), 0).
log2(s(s(X)), s(Y)) :- half(X, H), log2(s(H), Y).
%? dbl(peano,out) n semidet
%? dbl(out,peano) n semidet
dbl(0, 0).
dbl(s(X), s(s(Y))) :- dbl(X, Y).
half2(X, H) :- add(H, H, X).
%? quot(peano,peano,out) n semidet
quot(0, s(_), 0).
quot(s(X), s(Y), s(Z)) :- minus(X, Y, D), quot(D, s(Y), Z).
minus(X, 0, X).
minus(s(X), s(Y), Z) :- minus(X, Y, Z).
%? sumto(peano,out) n^2 semidet
sumto(0, 0).
sumto(s(N), S) :- sumto(N, T), add(s(N), T, S).
%? sumto2(peano,out) n^3 semidet
sumto2(0, 0).
sumto2(s(N), S) :- sumto2(N, T), add(T, s(N), S).
%? pgcd(peano,peano,out) n semidet
pgcd(X, 0, X).
pgcd(0, s(Y), s(Y)).
pgcd(s(X), s(Y), G) :- minus(X, Y, D), pgcd(D, s(Y), G).
pgcd(s(X), s(Y), G) :- minus(Y, s(X), D), pgcd(s(X), s(D), G).
%? sub(list,list) n^2 nondet
sub(S, L) :- app(_, B, L), app(S, _, B).
%? subseq(list,list) exponential nondet
subseq([], _).
subseq([X|A], [X|B]) :- subseq(A, B).
subseq([X|A], [_|B]) :- subseq([X|A], B).
%? shuffle(list,list,out) exponential nondet
shuffle([], [], []).
shuffle([X|A], B, [X|C]) :- shuffle(A, B, C).
shuffle(A, [X|B], [X|C]) :- shuffle(A, B, C).
%? inter(list,list,out) n semidet
inter([], L, L).
inter([X|A], B, [X|C]) :- inter(B, A, C).
%? rev(list,out) n^2 semidet
rev([], []).
rev([H|T], R) :- rev(T, S), app(S, [H], R).
%? revs(list,out) n^2 semidet
revs([], []).
revs([H|T], [H|R]) :- reverse(T, S), revs(S, R).
%? revs3(list,out) n^3 semidet
revs3([], []).
revs3([H|T], [H|R]) :- rev(T, S), revs3(S, R).
%? concat(lists,out) n semidet
concat([], []).
concat([L|Ls], R) :- concat(Ls, S), app(L, S, R).
%? concat2(lists,nil,out) n^2 semidet
concat2([], A, A).
concat2([L|Ls], A, R) :- app(A, L, B), concat2(Ls, B, R).
mapped(L, M) :- map(inc, L, M).
map(_, [], []).
map(F, [X|Xs], [Y|Ys]) :- call(F, X, Y), map(F, Xs, Ys).
inc(X, Y) :- Y is X + 1.
%? matmul(lists,lists,out) n^2 semidet
matmul([], _, []).
matmul([R|Rs], Cs, [P|Ps]) :- row(Cs, R, P), matmul(Rs, Cs, Ps).
row([], _, []).
row([C|Cs], R, [D|Ds]) :- dot(R, C, 0, D), row(Cs, R, Ds).
dot([], [], S, S).
dot([A|As], [B|Bs], S, D) :- T is S + A*B, dot(As, Bs, T, D).
%? triples(list,out) n^3 nondet
triples(L, A-B-C) :- member(A, L), member(B, L), member(C, L).
%? count_each(list,out) n^2 semidet
count_each(L, Cs) :- maplist(occ(L), L, Cs).
occ(L, X, X-N) :- include(==(X), L, M), length(M, N).
%? sorted(list) n semidet
sorted([]).
sorted([_]).
sorted([X,Y|T]) :- X =< Y, sorted([Y|T]).
%? flat(lists,out) n semidet
flat(L, F) :- flat(L, F, []).
flat([], R, R) :- !.
flat([H|T], F, R) :- !, flat(H, F, M), flat(T, M, R).
flat(X, [X|R], R).
%? flat2(lists,out) n^2 semidet
flat2([], []).
flat2([H|T], F) :- is_list(H), flat2(H, A), flat2(T, B), app(A, B, F).
flat2([H|T], [H|F]) :- \+ is_list(H), flat2(T, F).
%? flat3(lists,out) n^2 semidet
flat3([], []).
flat3([H|T], F) :- ( is_list(H) -> flat3(H, A) ; A = [H] ), flat3(T, B), append(A, B, F).
%? heap(list,out) n^2 semidet
heap([], nil).
heap([X|Xs], H) :- heap(Xs, G), meld(t(nil,X,nil), G, H).
meld(nil, H, H) :- !.
meld(H, nil, H) :- !.
meld(t(L,X,R), t(A,Y,B), t(M,X,L)) :- X =< Y, !, meld(R, t(A,Y,B), M).
meld(H, t(A,Y,B), t(M,Y,A)) :- meld(H, B, M).
%? complete(int,out) exponential semidet
complete(0, nil).
complete(N, t(L,x,R)) :- N > 0, M is N - 1, complete(M, L), complete(M, R).
%? cbal(int,out) n semidet
cbal(0, nil).
cbal(N, t(L,x,R)) :- N > 0, A is (N-1) // 2, B is N - 1 - A, cbal(A, L), cbal(B, R).
sumrange(A, A, A).
sumrange(A, B, S) :- A < B, M is (A + B) // 2, N is M + 1, sumrange(A, M, X), sumrange(N, B, Y), S is X + Y.
%? sumrange2(zero,int,out) n semidet
sumrange2(A, A, A).
sumrange2(A, B, S) :- A < B, M is (A + B) div 2, N is M + 1, sumrange2(A, M, X), sumrange2(N, B, Y), S is X + Y.
%? nlogn(int) n*log(n) semidet
nlogn(0).
nlogn(N) :- N > 0, bits(N, _), M is N - 1, nlogn(M).
bits(0, []).
bits(N, [B|Bs]) :- N > 0, B is N /\ 1, M is N >> 1, bits(M, Bs).
%? tribo(int,out) exponential det
tribo(N, 1) :- N < 3, !.
tribo(N, T) :- A is N-1, B is N-2, C is N-3, tribo(A,X), tribo(B,Y), tribo(C,Z), T is X+Y+Z.
%? fibpair(int,out,out) n semidet
fibpair(0, 0, 1).
fibpair(N, B, C) :- N > 0, M is N - 1, fibpair(M, A, B), C is A + B.
%? steps(zero,int,out) n semidet
steps(I, N, []) :- I > N.
steps(I, N, [I|T]) :- I =< N, J is I + 2, steps(J, N, T).
%? iack(int,int,out) unknown semidet
iack(0, N, R) :- R is N + 1.
iack(M, 0, R) :- M > 0, K is M - 1, iack(K, 1, R).
iack(M, N, R) :- M > 0, N > 0, K is M - 1, J is N - 1, iack(M, J, T), iack(K, T, R).
%? russian(int,int,out) log(n) semidet
russian(0, _, 0).
russian(A, B, P) :- A > 0, A mod 2 =:= 0, H is A // 2, D is B * 2, russian(H, D, P).
russian(A, B, P) :- A > 0, A mod 2 =:= 1, H is A - 1, russian(H, B, Q), P is Q + B.
%? nq(int,out) exponential nondet
nq(N, Qs) :- numlist(1, N, Ns), place(Ns, [], Qs).
place([], Qs, Qs).
place(Ns, Acc, Qs) :- select(Q, Ns, R), \+ attack(Q, 1, Acc), place(R, [Q|Acc], Qs).
attack(Q, D, [P|_]) :- abs(Q - P) =:= D.
attack(Q, D, [_|Ps]) :- E is D + 1, attack(Q, E, Ps).
%? sat(sum) exponential nondet
sat(true).
sat(and(A,B)) :- sat(A), sat(B).
sat(or(A,_)) :- sat(A).
sat(or(_,B)) :- sat(B).
%? holds(sum) n semidet
holds(true).
holds(and(A,B)) :- holds(A), holds(B).
holds(or(A,B)) :- ( holds(A) -> true ; holds(B) ).
holds(not(A)) :- \+ holds(A).
%? ev(sum,pairs,out) n^2 semidet
ev(n(N), _, N).
ev(v(X), E, V) :- memberchk(X-V, E).
ev(A+B, E, V) :- ev(A, E, X), ev(B, E, Y), V is X + Y.
ev(let(X,A,B), E, V) :- ev(A, E, W), ev(B, [X-W|E], V).
%? simp(sum,out) n det
simp(0+A, B) :- !, simp(A, B).
simp(A+B, C+D) :- !, simp(A, C), simp(B, D).
simp(A, A).
%? inc_bin(list,out) n semidet
inc_bin([], [1]).
inc_bin([0|T], [1|T]).
inc_bin([1|T], [0|U]) :- inc_bin(T, U).
%? rle(list,out) n semidet
rle([], []).
rle([X|T], [X-N|R]) :- run(X, T, 1, N, U), rle(U, R).
run(X, [X|T], K, N, U) :- !, J is K + 1, run(X, T, J, N, U).
run(_, U, N, N, U).
%? words(list,out) n semidet
words([], []) :- !.
words(L, [W|Ws]) :- word(L, W, R), words(R, Ws).
word([], [], []).
word([32|T], [], T) :- !.
word([C|T], [C|W], R) :- word(T, W, R).
%? sum_nested(lists,out) n semidet
sum_nested(Ls, S) :- maplist(sum_list, Ls, Ss), sum_list(Ss, S).
iso(nil, nil).
iso(t(A,X,B), t(C,X,D)) :- iso(A, C), iso(B, D).
iso(t(A,X,B), t(C,X,D)) :- iso(A, D), iso(B, C).
%? bst(tree) n^2 semidet
bst(nil).
bst(t(L,X,R)) :- all_lt(L, X), bst(L), bst(R).
all_lt(nil, _).
all_lt(t(L,Y,R), X) :- Y < X, all_lt(L, X), all_lt(R, X).
married(a, b).
married(X, Y) :- married(Y, X).
nat(0).
nat(N) :- nat(M), N is M + 1.
len([], 0).
len([_|T], N) :- len(T, M), N is M + 1.
%? first_nat(out) 1 semidet
first_nat(N) :- nat(N), N > 3, !.
cnt(0) :- !.
cnt(N) :- M is N - 1, cnt(M).
%? min_of(list,out) n semidet
min_of([H|T], M) :- foldl([X,A,B]>>(B is min(X,A)), T, H, M).
%? sel_max(list,out) n^2 nondet
sel_max(L, M) :- member(M, L), \+ ( member(X, L), X > M ).
seen([], V, V).
seen([X|Xs], V, R) :- member(X, V), !, seen(Xs, V, R).
seen([X|Xs], V, R) :- findall(Y, arc(X, Y), Ys), append(Ys, Xs, Zs), seen(Zs, [X|V], R).
arc(a, b). arc(b, a).
%? take(int,list,out) n semidet
take(N, L, F) :- length(F, N), append(F, _, L).
%? rot(list,out) n^2 nondet
rot(L, R) :- append(A, B, L), append(B, A, R).
%? del1(int,list,out) n^2 nondet
del1(X, L, R) :- append(A, [X|B], L), append(A, B, R).
%? adj(out,out,list) n nondet
adj(X, Y, L) :- append(_, [X,Y|_], L).
%? ins_sort(list,out) n^2 semidet
ins_sort(L, S) :- foldl(ins, L, [], S).
ins(X, [], [X]).
ins(X, [Y|T], R) :- ( X =< Y -> R = [X,Y|T] ; R = [Y|U], ins(X, T, U) ).
%? mxs(list,out) n semidet
mxs([X], X).
mxs([X,Y|T], M) :- X >= Y, mxs([X|T], M).
mxs([X,Y|T], M) :- X < Y, mxs([Y|T], M).
%? csv(out,list,out) n nondet
csv([X|Xs]) --> [X], ( [','], csv(Xs) ; { Xs = [] } ).
%? sx(out,list,out) n semidet
sx(a) --> [a].
sx(l(Xs)) --> ['('], sxs(Xs).
sxs([]) --> [')'].
sxs([X|Xs]) --> sx(X), sxs(Xs).
%? prefix_expr(out,list,out) n semidet
prefix_expr(n) --> [n].
prefix_expr(A+B) --> [+], prefix_expr(A), prefix_expr(B).
abc --> as(N), bs(N).
as(0) --> [].
as(s(N)) --> [a], as(N).
bs(0) --> [].
bs(s(N)) --> [b], bs(N).
%? tbin(int,int,out) n^2 semidet
:- table tbin/3.
tbin(_, 0, 1).
tbin(N, N, 1) :- N > 0.
tbin(N, K, B) :- K > 0, K < N, M is N-1, J is K-1, tbin(M,J,X), tbin(M,K,Y), B is X+Y.
%? loop(int) n det
loop(N) :- between(1, N, I), write(I), fail.
loop(_).
%? perfect(int) n semidet
perfect(N) :- M is N // 2, findall(D, (between(1, M, D), N mod D =:= 0), Ds), sum_list(Ds, N).
%? abs_val(int,out) 1 semidet
abs_val(X, X) :- X >= 0.
abs_val(X, Y) :- X < 0, Y is -X.
%? mx(int,int,out) 1 nondet
mx(X, Y, X) :- X >= Y.
mx(X, Y, Y) :- X =< Y.
%? dedup_sorted(list,out) n*log(n) det
dedup_sorted(L, N) :- sort(L, S), length(S, N).
%? pick2(list,out,out) n^2 nondet
pick2([X|T], X, Y) :- member(Y, T).
pick2([_|T], X, Y) :- pick2(T, X, Y).
%? all_subs(list,out) exponential det
all_subs(L, N) :- findall(S, subseq(S, L), Ss), length(Ss, N).
%? tails_rev(list,out) n^2 det
tails_rev(L, Rs) :- findall(R, (append(_, S, L), reverse(S, R)), Rs).
%? lens(list,out) n^2 semidet
lens(L, N) :- findall(X-Y, (member(X,L), member(Y,L)), Ps), rev2(Ps, N).
rev2(P, N) :- reverse(P, N).
%? tlcs(list,list,out) n^2 semidet
:- table tlcs/3.
tlcs([], _, 0).
tlcs([_|_], [], 0).
tlcs([X|Xs], [Y|Ys], N) :- ( X == Y -> tlcs(Xs, Ys, M), N is M + 1 ; tlcs(Xs, [Y|Ys], A), tlcs([X|Xs], Ys, B), N is max(A, B) ).
%? letters(list,out) n semidet
letters([], 0).
letters([C|T], N) :- vowel(C), letters(T, M), N is M + 1.
letters([C|T], N) :- consonant(C), letters(T, N).
vowel(a). vowel(e).
consonant(b). consonant(c).
%? semi(atom,out) 1 nondet
semi(C, v) :- vowel(C).
semi(C, s) :- glide(C).
glide(y). glide(e).
