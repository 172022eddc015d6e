% Arithmetic on integers and on Peano numbers. The marks are explained in examples.pl.

%? fact(int,out) n semidet
fact(0, 1) :- !.
fact(N, F) :- N > 0, M is N - 1, fact(M, G), F is N * G.
%? fact_acc(int,out) n semidet
fact_acc(N, F) :- fact_acc(N, 1, F).
fact_acc(0, A, A).
fact_acc(N, A, F) :- N > 0, B is A * N, M is N - 1, fact_acc(M, B, F).
%? gcd(int,int,out) log(n) semidet
gcd(X, 0, X) :- X > 0.
gcd(X, Y, G) :- Y > 0, Z is X mod Y, gcd(Y, Z, G).
%? gcd2(int,int,out) log(n) det
gcd2(X, 0, X) :- !.
gcd2(X, Y, G) :- Z is X mod Y, gcd2(Y, Z, G).
%? is_prime(int) n semidet
is_prime(2).
is_prime(3).
is_prime(P) :- integer(P), P > 3, P mod 2 =\= 0, \+ has_factor(P, 3).
has_factor(N, L) :- N mod L =:= 0.
has_factor(N, L) :- L * L < N, L2 is L + 2, has_factor(N, L2).
%? prime(int) n semidet
prime(N) :- N > 1, M is N - 1, \+ ( between(2, M, D), N mod D =:= 0 ).
%? prime3(int) n semidet
prime3(N) :- N > 1, M is floor(sqrt(N)), \+ ( between(2, M, D), N mod D =:= 0 ).
%? primes(int,out) n^2 det
primes(N, Ps) :- findall(P, ( between(2, N, P), prime(P) ), Ps).
factors(N, L) :- N > 0, factors(N, L, 2).
factors(1, [], _) :- !.
factors(N, [F|L], F) :- R is N // F, N =:= R * F, !, factors(R, L, F).
factors(N, L, F) :- F < N, G is F + 1, factors(N, L, G).
%? sieve(int,out) n^2 semidet
sieve(N, Ps) :- numlist(2, N, L), sift(L, Ps).
sift([], []).
sift([P|T], [P|Ps]) :- strike(P, T, U), sift(U, Ps).
strike(_, [], []).
strike(P, [X|T], U) :- X mod P =:= 0, !, strike(P, T, U).
strike(P, [X|T], [X|U]) :- strike(P, T, U).
%? digits(int,out) log(n) semidet
digits(N, [N]) :- N < 10.
digits(N, [D|Ds]) :- N >= 10, D is N mod 10, M is N // 10, digits(M, Ds).
%? digits2(int,out) log(n)^2 semidet
digits2(N, [N]) :- N < 10.
digits2(N, L) :- N >= 10, D is N mod 10, M is N // 10, digits2(M, Ds), append(Ds, [D], L).
%? digit_sum(int,out) log(n) semidet
digit_sum(N, S) :- digits(N, Ds), sum_list(Ds, S).
%? pow(int,int,out) n semidet
pow(_, 0, 1).
pow(X, N, P) :- N > 0, M is N - 1, pow(X, M, Q), P is X * Q.
%? fastpow(int,int,out) log(n) semidet
fastpow(_, 0, 1) :- !.
fastpow(X, N, P) :- N > 0, N mod 2 =:= 0, !, H is N // 2, fastpow(X, H, Q), P is Q * Q.
fastpow(X, N, P) :- N > 0, M is N - 1, fastpow(X, M, Q), P is X * Q.
%? binom(int,int,out) exponential semidet
binom(_, 0, 1) :- !.
binom(N, N, 1) :- !.
binom(N, K, B) :- N > 0, K > 0, M is N - 1, J is K - 1, binom(M, J, X), binom(M, K, Y), B is X + Y.
%? hanoi(int,zero,zero,zero,out) exponential semidet
hanoi(0, _, _, _, []).
hanoi(N, A, B, C, Ms) :- N > 0, M is N - 1, hanoi(M, A, C, B, X), hanoi(M, C, B, A, Y), append(X, [A-B|Y], Ms).
%? triples(int,out) n^3 nondet
triples(N, A-B-C) :- between(1, N, A), between(A, N, B), between(B, N, C), C*C =:= A*A + B*B.
%? pascal(int,out) n^2 semidet
pascal(0, [1]).
pascal(N, [1|R]) :- N > 0, M is N - 1, pascal(M, P), sums(P, R).
sums([X], [X]).
sums([X,Y|T], [S|R]) :- S is X + Y, sums([Y|T], R).
%? gray(int,out) exponential semidet
gray(1, [[0],[1]]).
gray(N, C) :- N > 1, M is N-1, gray(M, A), reverse(A, B), pre(0, A, P), pre(1, B, Q), append(P, Q, C).
pre(_, [], []).
pre(X, [C|Cs], [[X|C]|Ds]) :- pre(X, Cs, Ds).
%? bitstring(int,out) exponential nondet
bitstring(0, []).
bitstring(N, [B|Bs]) :- N > 0, member(B, [0,1]), M is N - 1, bitstring(M, Bs).
%? change(int,list,out) exponential nondet
change(0, _, []).
change(N, [C|Cs], [C|R]) :- C > 0, N >= C, M is N - C, change(M, [C|Cs], R).
change(N, [_|Cs], R) :- N > 0, change(N, Cs, R).
%? isqrt(int,out) n det
isqrt(N, R) :- isqrt(N, 0, R).
isqrt(N, I, R) :- J is I + 1, ( J * J > N -> R = I ; isqrt(N, J, R) ).
%? countdown(int) n semidet
countdown(0) :- writeln(go).
countdown(N) :- N > 0, writeln(N), M is N - 1, countdown(M).
%? sign(int,out) 1 semidet
sign(X, neg) :- X < 0.
sign(0, zero).
sign(X, pos) :- X > 0.
%? grade(int,out) 1 semidet
grade(S, a) :- S >= 90.
grade(S, b) :- S >= 80, S < 90.
grade(S, c) :- S < 80.
%? fizz(int,out) 1 semidet
fizz(N, fizz) :- N mod 3 =:= 0.
fizz(N, N) :- N mod 3 =\= 0.
%? iseven(int) n semidet
iseven(0).
iseven(N) :- N > 0, M is N - 1, isodd(M).
isodd(N) :- N > 0, M is N - 1, iseven(M).
%? divide(int,int,out) n semidet
divide(A, B, 0) :- A < B.
divide(A, B, Q) :- B > 0, A >= B, C is A - B, divide(C, B, P), Q is P + 1.
%? mc91(int,out) n semidet
mc91(N, R) :- N > 100, R is N - 10.
mc91(N, R) :- N =< 100, M is N + 11, mc91(M, T), mc91(T, R).
%? harmonic(int,out) n semidet
harmonic(0, 0.0).
harmonic(N, H) :- N > 0, M is N - 1, harmonic(M, G), H is G + 1/N.
halver(N, 0) :- N =< 1.
halver(N, L) :- N > 1, M is N / 2, halver(M, K), L is K + 1.
%? by_succ(int,out) n semidet
by_succ(0, []).
by_succ(N, [N|T]) :- succ(M, N), by_succ(M, T).
%? replicate(int,out) n semidet
replicate(N, L) :- length(L, N), maplist(=(x), L).
%? table(int) n^2 semidet
table(N) :- forall(between(1, N, I), ( forall(between(1, N, J), ( P is I*J, write(P) )), nl )).
%? to_peano(int,out) n semidet
to_peano(0, z).
to_peano(N, s(P)) :- N > 0, M is N - 1, to_peano(M, P).
%? pfact(peano,out) exponential semidet
pfact(0, s(0)).
pfact(s(N), F) :- pfact(N, G), times(s(N), G, F).
add(0, Y, Y).
add(s(X), Y, s(Z)) :- add(X, Y, Z).
times(0, _, 0).
times(s(X), Y, Z) :- times(X, Y, P), add(Y, P, Z).
%? times2(peano,peano,out) n^3 semidet
times2(0, _, 0).
times2(s(X), Y, Z) :- times2(X, Y, P), add(P, Y, Z).
%? pfib(peano,out) exponential semidet
pfib(0, 0).
pfib(s(0), s(0)).
pfib(s(s(N)), F) :- pfib(s(N), A), pfib(N, B), add(A, B, F).
%? pmod(peano,peano,out) n semidet
pmod(X, Y, X) :- lt(X, Y).
pmod(X, s(Y), Z) :- add(s(Y), X1, X), pmod(X1, s(Y), Z).
lt(0, s(_)).
lt(s(X), s(Y)) :- lt(X, Y).
%? pmin(peano,peano,out) n semidet
pmin(X, Y, X) :- le(X, Y).
pmin(X, Y, Y) :- lt(Y, X).
le(0, _).
le(s(X), s(Y)) :- le(X, Y).
pow2walk(N) :- M is 2 ** N, countdown(M).
%? sqwalk(int) n^2 semidet
sqwalk(N) :- M is N ^ 2, countdown(M).
%? up(zero,int,out) n semidet
up(N, N, []) :- !.
up(I, N, [I|T]) :- I < N, J is I + 1, up(J, N, T).
%? mfib(int,out) n semidet
:- table mfib/2.
mfib(0, 1).
mfib(1, 1).
mfib(N, F) :- N > 1, A is N-1, B is N-2, mfib(A, X), mfib(B, Y), F is X+Y.
%? totient(int,out) n*log(n) det
totient(N, T) :- findall(K, ( between(1, N, K), gcd(N, K, 1) ), L), length(L, T).
%? dice(out) 1 semidet
dice(X) :- random_between(1, 6, X).
