% Graphs, families, puzzles and grammars. The marks are explained in examples.pl.

edge(a,b). edge(b,c). edge(c,a). edge(c,d).
%? path(atom,out,out) 1 multi
path(A, B, P) :- walk(A, B, [A], P).
walk(A, A, V, V).
walk(A, B, V, P) :- edge(A, C), \+ member(C, V), walk(C, B, [C|V], P).
%? gpath(pairs,int,out,out) exponential multi
gpath(G, A, B, P) :- gwalk(G, A, B, [A], P).
gwalk(_, A, A, V, V).
gwalk(G, A, B, V, P) :- member(A-C, G), \+ member(C, V), gwalk(G, C, B, [C|V], P).
%? spath(pairs,int,out) exponential multi
spath(_, A, A).
spath(G, A, B) :- select(A-C, G, H), spath(H, C, B).
%? within(int,atom,out) exponential multi
within(_, A, A).
within(N, A, B) :- N > 0, M is N - 1, edge(A, C), within(M, C, B).
parent(tom, bob). parent(tom, liz). parent(bob, ann). parent(bob, pat). parent(pat, jim).
male(tom). male(bob). male(jim).
%? anc(atom,out) 1 nondet
%? anc(out,atom) 1 nondet
anc(X, Y) :- parent(X, Y).
anc(X, Y) :- parent(X, Z), anc(Z, Y).
%? father(out,atom) 1 semidet
father(F, C) :- parent(F, C), male(F).
%? sibling(atom,out) 1 nondet
sibling(X, Y) :- parent(P, X), parent(P, Y), X \= Y.
%? depth(atom,out) 1 semidet
depth(X, 0) :- \+ parent(_, X).
depth(X, N) :- parent(P, X), depth(P, M), N is M + 1.
%? kids(atom,out) 1 det
kids(P, N) :- findall(C, parent(P, C), L), length(L, N).
%? descendants(atom,out) 1 semidet
descendants(P, L) :- setof(D, anc(P, D), L).
%? reach(atom,out) 1 nondet
:- table reach/2.
reach(X, Y) :- edge(X, Y).
reach(X, Y) :- reach(X, Z), edge(Z, Y).
%? colour(out) 1 nondet
colour([A,B,C]) :- col(A), col(B), col(C), A \= B, B \= C, A \= C.
col(r). col(g). col(b).
%? colouring(list,out) exponential nondet
colouring([], []).
colouring([V|Vs], [V-C|Cs]) :- colouring(Vs, Cs), col(C).
%? puzzle(out) 1 nondet
puzzle(Hs) :- length(Hs, 3), member(h(red,_), Hs), member(h(_,dog), Hs), nextto(h(red,_), h(blue,_), Hs).
%? money(out) 1 nondet
money([A,B]) :- permutation([1,2,3], [A,B,_]), A < B.
%? degree(pairs,int,out) n det
degree(G, V, D) :- findall(W, member(V-W, G), L), length(L, D).
%? s(list,nil) 1 semidet
s --> np, vp.
np --> det, noun.
vp --> verb, np.
vp --> verb.
det --> [the]. det --> [a].
noun --> [cat]. noun --> [dog].
verb --> [sees].
anbn --> [].
anbn --> [a], anbn, [b].
parens --> [].
parens --> ['('], parens, [')'], parens.
%? digits(out,list,out) n det
digits([D|T]) --> digit(D), !, digits(T).
digits([]) --> [].
digit(D) --> [D], { code_type(D, digit) }.
%? digits2(out,list,out) n nondet
%? digits2(out,list,nil) n semidet
digits2([D|T]) --> digit(D), digits2(T).
digits2([D]) --> digit(D).
%? tokens(out,list,out) n det
tokens(Ts) --> [32], !, tokens(Ts).
tokens([n([D|Ds])|Ts]) --> digit(D), !, digits(Ds), tokens(Ts).
tokens([]) --> [].
%? expr(out,list,out) n semidet
expr(V) --> term(T), rest(T, V).
rest(A, V) --> [+], !, term(T), { B is A + T }, rest(B, V).
rest(V, V) --> [].
term(V) --> [V], { number(V) }, !.
term(V) --> ['('], expr(V), [')'].
%? e2(out,list,out) exponential nondet
e2(A+B) --> t2(A), [+], e2(B).
e2(A) --> t2(A).
t2(N) --> [N], { number(N) }.
t2(A) --> ['('], e2(A), [')'].
%? parse(list,out) n semidet
parse(L, V) :- phrase(expr(V), L).
%? emit(tree,out,nil) n semidet
emit(nil) --> [].
emit(t(L,X,R)) --> emit(L), [X], emit(R).
%? to_list(tree,out) n semidet
to_list(T, L) :- phrase(emit(T), L).
%? seq(out,list,out) n multi
seq([]) --> [].
seq([X|Xs]) --> [X], seq(Xs).
pal --> [].
pal --> [_].
pal --> [X], pal, [X].
:- dynamic counter/1.
bump(N) :- retract(counter(M)), !, N is M + 1, assertz(counter(N)).
%? store(list) n semidet
store([]).
store([H|T]) :- assertz(counter(H)), store(T).
