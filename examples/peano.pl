% Arithmetic on 0, s(0), s(s(0)) and so on. Hover over a name, or run `hornlens analyze`.

add(0, Y, Y).
add(s(X), Y, s(Z)) :-
    add(X, Y, Z).

mul(0, _, 0).
mul(s(X), Y, Z) :-
    mul(X, Y, P),
    add(Y, P, Z).
