% Two classic mistakes. `hornlens check` finds both, and offers fixes.

parent(abe, tom).
parent(tom, sue).

ancestor(X, Y) :- parent(X, Y).
ancestor(X, Z) :- ancestor(X, Y), parent(Y, Z).

strong(sue).

tall(tom).
tall(X) :- tall(X), strong(X).
