% Sorting and searching. The marks are explained in examples.pl.

%? isort(list,out) n^2 semidet
isort(L, S) :- isort(L, [], S).
isort([], A, A).
isort([H|T], A, S) :- ins(H, A, B), isort(T, B, S).
ins(X, [], [X]).
ins(X, [Y|T], [X,Y|T]) :- X =< Y.
ins(X, [Y|T], [Y|U]) :- X > Y, ins(X, T, U).
bubble(L, S) :- swap(L, M), !, bubble(M, S).
bubble(S, S).
swap([X,Y|R], [Y,X|R]) :- X > Y.
swap([Z|R], [Z|S]) :- swap(R, S).
%? bubble2(list,out) n^2 semidet
bubble2(L, S) :- b_sort(L, [], S).
b_sort([], A, A).
b_sort([H|T], A, S) :- bub(H, T, N, M), b_sort(N, [M|A], S).
bub(X, [], [], X).
bub(X, [Y|T], [Y|N], M) :- X > Y, bub(X, T, N, M).
bub(X, [Y|T], [X|N], M) :- X =< Y, bub(Y, T, N, M).
%? ssort(list,out) n^2 semidet
ssort([], []).
ssort(L, [M|S]) :- min_list(L, M), selectchk(M, L, R), ssort(R, S).
%? ssort2(list,out) n^2 semidet
ssort2([], []).
ssort2([H|T], [M|S]) :- min_list([H|T], M), select(M, [H|T], R), !, ssort2(R, S).
%? qs(list,out) n^2 semidet
qs(L, S) :- qs(L, S, []).
qs([], R, R).
qs([X|L], R, R0) :- part(L, X, A, B), qs(B, R1, R0), qs(A, R, [X|R1]).
part([], _, [], []).
part([X|L], Y, [X|A], B) :- X =< Y, !, part(L, Y, A, B).
part([X|L], Y, A, [X|B]) :- part(L, Y, A, B).
qs2([], []).
qs2([P|T], S) :- include(>(P), T, A), exclude(>(P), T, B), qs2(A, C), qs2(B, D), append(C, [P|D], S).
qs3([], []).
qs3([P|T], S) :- findall(X, (member(X, T), X < P), A), findall(X, (member(X, T), X >= P), B), qs3(A, C), qs3(B, D), append(C, [P|D], S).
%? ms(list,out) n*log(n) semidet
ms([], []) :- !.
ms([X], [X]) :- !.
ms(L, S) :- halves(L, A, B), ms(A, C), ms(B, D), mrg(C, D, S).
halves([], [], []).
halves([X], [X], []).
halves([X,Y|T], [X|A], [Y|B]) :- halves(T, A, B).
mrg([], L, L).
mrg(L, [], L) :- L \= [].
mrg([X|A], [Y|B], [X|C]) :- X =< Y, mrg(A, [Y|B], C).
mrg([X|A], [Y|B], [Y|C]) :- X > Y, mrg([X|A], B, C).
%? ms2(list,out) n*log(n) semidet
ms2([], []).
ms2([X], [X]).
ms2(L, S) :- L = [_,_|_], length(L, N), H is N // 2, take(H, L, A, B), ms2(A, C), ms2(B, D), mrg(C, D, S).
take(0, L, [], L) :- !.
take(N, [X|T], [X|A], B) :- M is N - 1, take(M, T, A, B).
%? ms3(list,out) n*log(n) semidet
ms3(L, S) :- singles(L, Ls), all(Ls, S).
singles([], []).
singles([X|T], [[X]|U]) :- singles(T, U).
all([], []).
all([S], S).
all([A,B|T], S) :- two([A,B|T], U), all(U, S).
two([], []).
two([A], [A]).
two([A,B|T], [C|U]) :- mrg(A, B, C), two(T, U).
%? queens(int,out) exponential nondet
queens(N, Qs) :- numlist(1, N, Ns), permutation(Ns, Qs), safe(Qs).
safe([]).
safe([Q|Qs]) :- no_attack(Q, Qs, 1), safe(Qs).
no_attack(_, [], _).
no_attack(Q, [R|Qs], D) :- Q =\= R + D, Q =\= R - D, E is D + 1, no_attack(Q, Qs, E).
%? safe(list) n^2 semidet
%? bsearch(list,int,zero,int) n*log(n) semidet
bsearch(L, X, Lo, Hi) :- Lo =< Hi, M is (Lo + Hi) // 2, nth0(M, L, Y),
  ( X =:= Y -> true ; X < Y -> H is M - 1, bsearch(L, X, Lo, H) ; G is M + 1, bsearch(L, X, G, Hi) ).
%? cmp_merge(list,list,out) n semidet
cmp_merge([], L, L) :- !.
cmp_merge(L, [], L) :- !.
cmp_merge([X|A], [Y|B], C) :- compare(O, X, Y), cmp_merge(O, X, A, Y, B, C).
cmp_merge(<, X, A, Y, B, [X|C]) :- cmp_merge(A, [Y|B], C).
cmp_merge(=, X, A, _, B, [X|C]) :- cmp_merge(A, B, C).
cmp_merge(>, X, A, Y, B, [Y|C]) :- cmp_merge([X|A], B, C).
