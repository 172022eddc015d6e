% Trees, expressions and small interpreters. The marks are explained in examples.pl.

%? mirror(tree,out) n semidet
mirror(nil, nil).
mirror(t(L,X,R), t(B,X,A)) :- mirror(L, A), mirror(R, B).
%? leaves(tree,out) n semidet
leaves(nil, 0).
leaves(t(nil,_,nil), 1).
leaves(t(L,_,nil), N) :- L = t(_,_,_), leaves(L, N).
leaves(t(nil,_,R), N) :- R = t(_,_,_), leaves(R, N).
leaves(t(L,_,R), N) :- L = t(_,_,_), R = t(_,_,_), leaves(L, A), leaves(R, B), N is A + B.
%? at_level(tree,int,out) n^2 semidet
at_level(nil, _, []).
at_level(t(_,X,_), 1, [X]).
at_level(t(L,_,R), D, S) :- D > 1, E is D-1, at_level(L, E, A), at_level(R, E, B), append(A, B, S).
%? balanced(tree) n^2 semidet
balanced(nil).
balanced(t(L,_,R)) :- height(L, A), height(R, B), abs(A-B) =< 1, balanced(L), balanced(R).
height(nil, 0).
height(t(L,_,R), H) :- height(L, A), height(R, B), H is max(A,B) + 1.
%? find(int,tree) n semidet
find(X, t(_,X,_)).
find(X, t(L,Y,_)) :- X < Y, find(X, L).
find(X, t(_,Y,R)) :- X > Y, find(X, R).
%? add(int,tree,out) n semidet
add(X, nil, t(nil,X,nil)).
add(X, t(L,X,R), t(L,X,R)).
add(X, t(L,Y,R), t(M,Y,R)) :- X @< Y, add(X, L, M).
add(X, t(L,Y,R), t(L,Y,M)) :- X @> Y, add(X, R, M).
%? build(list,out) n^2 semidet
build([], nil).
build([X|Xs], T) :- build(Xs, U), add(X, U, T).
%? del(int,tree,out) n semidet
del(X, t(nil,X,R), R) :- !.
del(X, t(L,X,nil), L) :- !.
del(X, t(L,X,R), t(L,Y,S)) :- !, delmin(R, Y, S).
del(X, t(L,Y,R), t(M,Y,R)) :- X < Y, !, del(X, L, M).
del(X, t(L,Y,R), t(L,Y,M)) :- del(X, R, M).
delmin(t(nil,Y,R), Y, R).
delmin(t(L,X,R), Y, t(M,X,R)) :- delmin(L, Y, M).
%? bfs(tree,out) n^2 semidet
bfs(T, L) :- queue([T], L).
queue([], []).
queue([nil|Q], L) :- queue(Q, L).
queue([t(A,X,B)|Q], [X|L]) :- append(Q, [A,B], R), queue(R, L).
%? dfs(tree,out) n semidet
dfs(T, L) :- stack([T], L).
stack([], []).
stack([nil|Q], L) :- stack(Q, L).
stack([t(A,X,B)|Q], [X|L]) :- stack([A,B|Q], L).
%? full(int,out) n semidet
full(0, nil).
full(N, t(T,x,T)) :- N > 0, M is N - 1, full(M, T).
%? full_height(int,out) exponential semidet
full_height(N, H) :- full(N, T), height(T, H).
%? tree_path(tree,out) n nondet
tree_path(t(nil,X,nil), [X]).
tree_path(t(L,X,_), [X|P]) :- tree_path(L, P).
tree_path(t(_,X,R), [X|P]) :- tree_path(R, P).
%? rose(rose,out) n semidet
rose(node(_, Kids), N) :- maplist(rose, Kids, Ns), sum_list(Ns, M), N is M + 1.
%? rose2(rose,out) n semidet
rose2(node(_, Kids), N) :- forest(Kids, M), N is M + 1.
forest([], 0).
forest([T|Ts], N) :- rose2(T, A), forest(Ts, B), N is A + B.
%? in_rose(out,rose) n nondet
in_rose(X, node(X, _)).
in_rose(X, node(_, Kids)) :- member(K, Kids), in_rose(X, K).
%? eval(sum,out) n semidet
eval(N, N) :- number(N).
eval(A+B, V) :- eval(A, X), eval(B, Y), V is X + Y.
eval(A*B, V) :- eval(A, X), eval(B, Y), V is X * Y.
eval(-A, V) :- eval(A, X), V is -X.
%? d(sum,zero,out) n semidet
d(X, X, 1) :- !.
d(C, _, 0) :- atomic(C).
d(U+V, X, A+B) :- d(U, X, A), d(V, X, B).
d(U*V, X, A*V+U*B) :- d(U, X, A), d(V, X, B).
%? nnf(sum,out) n semidet
nnf(A, A) :- atom(A).
nnf(not(A), not(A)) :- atom(A).
nnf(not(not(A)), B) :- nnf(A, B).
nnf(and(A,B), and(C,D)) :- nnf(A, C), nnf(B, D).
nnf(or(A,B), or(C,D)) :- nnf(A, C), nnf(B, D).
nnf(not(and(A,B)), or(C,D)) :- nnf(not(A), C), nnf(not(B), D).
nnf(not(or(A,B)), and(C,D)) :- nnf(not(A), C), nnf(not(B), D).
subst(O, N, O, N) :- !.
subst(_, _, T, T) :- atomic(T), !.
subst(O, N, T, U) :- T =.. [F|As], substs(O, N, As, Bs), U =.. [F|Bs].
substs(_, _, [], []).
substs(O, N, [A|As], [B|Bs]) :- subst(O, N, A, B), substs(O, N, As, Bs).
%? subterm(out,sum) n multi
subterm(T, T).
subterm(S, T) :- compound(T), arg(_, T, A), subterm(S, A).
tsize(T, 1) :- atomic(T).
tsize(T, N) :- compound(T), T =.. [_|As], maplist(tsize, As, Ns), sum_list(Ns, M), N is M + 1.
is_ground(T) :- functor(T, _, N), args_ground(N, T).
args_ground(0, _).
args_ground(N, T) :- N > 0, arg(N, T, A), is_ground(A), M is N - 1, args_ground(M, T).
rev_atom(A, R) :- atom_chars(A, Cs), reverse(Cs, Ds), atom_chars(R, Ds).
vowels(A, N) :- atom_chars(A, Cs), include(vowel, Cs, Vs), length(Vs, N).
vowel(C) :- memberchk(C, [a,e,i,o,u]).
%? caesar(list,out) n semidet
caesar([], []).
caesar([C|Cs], [D|Ds]) :- D is (C + 3) mod 26, caesar(Cs, Ds).
%? run(list,nil,out) n semidet
run([], S, S).
run([I|Is], S, T) :- step(I, S, U), run(Is, U, T).
step(push(X), S, [X|S]).
step(add, [A,B|S], [C|S]) :- C is A + B.
step(dup, [A|S], [A,A|S]).
%? accepts(list) n semidet
accepts(W) :- accepts(q0, W).
accepts(Q, []) :- final(Q).
accepts(Q, [C|W]) :- delta(Q, C, R), accepts(R, W).
final(q1).
delta(q0, a, q1). delta(q0, b, q0). delta(q1, a, q1). delta(q1, b, q0).
%? safe_div(int,int,out) 1 det
safe_div(A, B, C) :- catch(C is A / B, _, C = undefined).
%? checked(list,out) n semidet
checked(L, S) :- must_be(list, L), ( L == [] -> throw(empty) ; sum_list(L, S) ).
%? ssu(list,out) n det
ssu([], N) => N = 0.
ssu([_|T], N) => ssu(T, M), N is M + 1.
