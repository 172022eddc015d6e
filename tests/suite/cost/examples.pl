% A line `%? Query Growth Determinism` states what must be found. The query names a kind of input for each argument.

%? add(peano,peano,out) n semidet
%? add(out,out,peano) n multi
%? mul(peano,peano,out) n^2 semidet
%? cube(peano,out) n^3 semidet
%? mul_onto(peano,peano,peano,out) n^2 semidet
%? walk_square(peano) n^2 semidet
%? two_to(peano,out) exponential semidet
%? tower(peano,out) unknown semidet
%? ackermann(peano,peano,out) unknown semidet
add(0, Y, Y).
add(s(X), Y, s(Z)) :- add(X, Y, Z).
mul(0, _, 0).
mul(s(X), Y, Z) :- mul(X, Y, P), add(Y, P, Z).
cube(X, Z) :- mul(X, X, Y), mul(Y, X, Z).
mul_onto(0, _, Z, Z).
mul_onto(s(X), Y, Before, Z) :- add(Y, Before, After), mul_onto(X, Y, After, Z).
walk_square(X) :- mul_onto(X, X, 0, Y), add(Y, 0, _).
two_to(0, s(0)).
two_to(s(N), R) :- two_to(N, H), add(H, H, R).
tower(0, s(s(0))).
tower(s(N), R) :- tower(N, H), mul(H, H, R).
ackermann(0, N, s(N)).
ackermann(s(M), 0, R) :- ackermann(M, s(0), R).
ackermann(s(M), s(N), R) :- ackermann(s(M), N, T), ackermann(M, T, R).

%? backwards(list,out) n^2 semidet
%? copy(list,nil,out) n semidet
%? joined(lists,out) n semidet
%? lengths(lists,out) n semidet
%? all_pairs(list,out) n^2 det
%? count_pairs(list,out) n^2 det
%? sorted(list,out) n*log(n) det
%? total(list,out) n semidet
%? pair(list,out) n^2 nondet
%? sublist(list,out) n^2 multi
%? subset_of(list,out) exponential nondet
%? shuffled(list,out) exponential nondet
backwards([], []).
backwards([X|Xs], Ys) :- backwards(Xs, Zs), append(Zs, [X], Ys).
copy([], Done, Ys) :- reverse(Done, Ys).
copy([X|Xs], Done, Ys) :- copy(Xs, [X|Done], Ys).
joined([], []).
joined([Xs|Rest], All) :- joined(Rest, Ys), append(Xs, Ys, All).
lengths(Lists, Ns) :- maplist(length, Lists, Ns).
all_pairs(Xs, Pairs) :- findall(X-Y, ( member(X, Xs), member(Y, Xs) ), Pairs).
count_pairs(Xs, N) :- all_pairs(Xs, Pairs), length(Pairs, N).
sorted(Xs, Ys) :- msort(Xs, Ys).
total(Xs, Sum) :- foldl([X, A, B]>>(B is A + X), Xs, 0, Sum).
pair(Xs, X-Y) :- select(X, Xs, Rest), member(Y, Rest).
sublist(Xs, Part) :- append(_, Back, Xs), append(Part, _, Back).
subset_of([], []).
subset_of([X|Xs], [X|Ys]) :- subset_of(Xs, Ys).
subset_of([_|Xs], Ys) :- subset_of(Xs, Ys).
shuffled(Xs, Ys) :- permutation(Xs, Ys).

%? merge_sort(list,out) n*log(n) semidet
%? sort_by_length(list,out) n*log(n) semidet
%? quicksort(list,out) n^2 semidet
%? selection_sort(list,out) n^2 semidet
merge_sort([], []).
merge_sort([X], [X]).
merge_sort([X, Y|Zs], Sorted) :- deal([X, Y|Zs], As, Bs), merge_sort(As, Cs), merge_sort(Bs, Ds), merged(Cs, Ds, Sorted).
deal([], [], []).
deal([X|Xs], [X|Ys], Zs) :- deal(Xs, Zs, Ys).
merged([], Ys, Ys) :- !.
merged(Xs, [], Xs) :- !.
merged([X|Xs], [Y|Ys], [X|Zs]) :- X @=< Y, merged(Xs, [Y|Ys], Zs).
merged([X|Xs], [Y|Ys], [Y|Zs]) :- Y @< X, merged([X|Xs], Ys, Zs).
sort_by_length(Xs, Sorted) :-
    length(Xs, N),
    (   N < 2
    ->  Sorted = Xs
    ;   Half is N // 2, length(As, Half), append(As, Bs, Xs),
        sort_by_length(As, Cs), sort_by_length(Bs, Ds), merged(Cs, Ds, Sorted)
    ).
quicksort([], []).
quicksort([P|Xs], Sorted) :-
    partition(>(P), Xs, Small, Large), quicksort(Small, Left), quicksort(Large, Right), append(Left, [P|Right], Sorted).
selection_sort([], []).
selection_sort([X|Xs], [Least|Ys]) :- least(Xs, X, Least, Rest), selection_sort(Rest, Ys).
least([], X, X, []).
least([Y|Ys], X, Least, [Z|Rest]) :- ( Y < X -> Z = X, least(Ys, Y, Least, Rest) ; Z = Y, least(Ys, X, Least, Rest) ).

%? size(tree,out) n semidet
%? height(tree,out) n semidet
%? in_tree(out,tree) n nondet
%? in_order(tree,out) n^2 semidet
%? inserted(int,tree,out) n semidet
%? tree_sort(list,out) n^2 semidet
size(nil, 0).
size(t(L, _, R), N) :- size(L, A), size(R, B), N is A + B + 1.
height(nil, 0).
height(t(L, _, R), N) :- height(L, A), height(R, B), N is max(A, B) + 1.
in_tree(X, t(_, X, _)).
in_tree(X, t(L, _, _)) :- in_tree(X, L).
in_tree(X, t(_, _, R)) :- in_tree(X, R).
in_order(nil, []).
in_order(t(L, X, R), Xs) :- in_order(L, Ls), in_order(R, Rs), append(Ls, [X|Rs], Xs).
inserted(X, nil, t(nil, X, nil)).
inserted(X, t(L, Y, R), t(M, Y, R)) :- X < Y, inserted(X, L, M).
inserted(X, t(L, Y, R), t(L, Y, M)) :- X >= Y, inserted(X, R, M).
tree_sort(Xs, Ys) :- foldl(inserted, Xs, nil, Tree), in_order(Tree, Ys).

%? bits(int,out) log(n) det
%? power(zero,int,out) log(n) semidet
%? doubling(int,out) log(n) det
%? bisect(zero,int,out) log(n) det
%? twice_half(int) n det
%? triangle(zero,int) n^2 det
%? grid(int,int,int) n^2 semidet
%? up_to_square(int,out) n^2 nondet
%? fib(int,out) exponential semidet
%? tabled_fib(int,out) n semidet
%? ten 1 det
:- table tabled_fib/2.
bits(N, B) :- ( N =< 0 -> B = 0 ; H is N >> 1, bits(H, C), B is C + 1 ).
power(_, 0, 1).
power(X, N, P) :- N > 0, N mod 2 =:= 0, H is N // 2, Y is X * X, power(Y, H, P).
power(X, N, P) :- N > 0, N mod 2 =:= 1, H is N // 2, Y is X * X, power(Y, H, Q), P is X * Q.
doubling(N, P) :- doubling(1, N, P).
doubling(I, N, P) :- ( I > 0, I < N -> J is 2 * I, doubling(J, N, P) ; P = I ).
bisect(Low, High, X) :-
    (   Low >= High -> X = Low
    ;   Middle is (Low + High) div 2,
        ( Middle * Middle < 50 -> Above is Middle + 1, bisect(Above, High, X) ; bisect(Low, Middle, X) )
    ).
twice_half(N) :- ( N > 0 -> H is N // 2, twice_half(H), twice_half(H) ; true ).
triangle(I, N) :- ( I < N -> forall(between(1, I, _), true), J is I + 1, triangle(J, N) ; true ).
grid(Row, Column, Width) :- Row > 0, Column > 0, Next is Column - 1, grid(Row, Next, Width).
grid(Row, 0, Width) :- Row > 0, Next is Row - 1, grid(Next, Width, Width).
grid(0, _, _).
up_to_square(N, X) :- Square is N * N, between(1, Square, X).
fib(N, 1) :- N < 2.
fib(N, F) :- N > 1, A is N - 1, B is N - 2, fib(A, X), fib(B, Y), F is X + Y.
tabled_fib(N, 1) :- N < 2.
tabled_fib(N, F) :- N > 1, A is N - 1, B is N - 2, tabled_fib(A, X), tabled_fib(B, Y), F is X + Y.
ten :- forall(between(1, 10, _), true).

%? kind(int,out) 1 semidet
%? listed(int,list,out) n semidet
%? ordered(int,int,out) 1 semidet
%? matched(list,out) 1 det
%? tossed(out) 1 nondet
%? noisy(out) unknown nondet
%? grouped(list,out) n*log(n) nondet
%? caught(out) 1 multi
%? soft(list,out) n multi
%? never(int) 1 fail
:- dynamic note/1.
kind(X, number) :- number(X).
kind(X, atom) :- atom(X).
kind(f(_), compound).
listed(X, Xs, yes) :- memberchk(X, Xs).
listed(X, Xs, no) :- \+ memberchk(X, Xs).
ordered(X, Y, less) :- compare(<, X, Y).
ordered(X, Y, more) :- X @> Y.
matched([], Kind) => Kind = empty.
matched(_, Kind) => Kind = other.
coin :- random(2) =:= 0.
tossed(heads) :- coin.
tossed(tails) :- \+ coin.
noisy(X) :- note(X).
grouped(Xs, Group) :- bagof(X, ( member(X, Xs), _Parity is X mod 2 ), Group).
caught(X) :- catch(( X = 1 ; throw(again) ), again, X = 2).
soft(Xs, X) :- ( member(X, Xs) *-> true ; X = none ).
never(X) :- X > 0, fail.
