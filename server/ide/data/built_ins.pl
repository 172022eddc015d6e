% What hovers say of the common built-ins. Libraries are described by the user's own installation.

%! ?A = ?B is semidet
% Unifies A and B. Nothing is computed: `X = 1+1` binds X to the term `1+1`.

%! @A \= @B is semidet
% Succeeds if A and B do not unify now. Use `dif/2` if they may be bound later.

%! @A == @B is semidet
% Succeeds if A and B are already the same term. Binds nothing.

%! @A \== @B is semidet
% Succeeds if A and B are not the same term now. Binds nothing.

%! @A @< @B is semidet
%! @A @> @B is semidet
%! @A @=< @B is semidet
%! @A @>= @B is semidet
%! compare(?Order, @A, @B) is det
% Compares in the standard order of terms: variables, numbers, atoms, strings, then compounds.

%! -Number is +Expression is det
% Evaluates Expression, whose variables must all be bound, and unifies the result with Number.

%! +A =:= +B is semidet
%! +A =\= +B is semidet
%! +A < +B is semidet
%! +A > +B is semidet
%! +A =< +B is semidet
%! +A >= +B is semidet
% Evaluates both sides and compares the numbers.

%! succ(?Smaller, ?Larger) is semidet
% Larger is Smaller plus one, and neither is negative. One of them must be bound.

%! plus(?A, ?B, ?Sum) is semidet
% A plus B is Sum. Two of the three must be bound.

%! between(+Low, +High, ?Value) is nondet
% Value is an integer from Low to High, both included. High may be `inf`.

%! var(@Term) is semidet
%! nonvar(@Term) is semidet
%! atom(@Term) is semidet
%! number(@Term) is semidet
%! integer(@Term) is semidet
%! float(@Term) is semidet
%! atomic(@Term) is semidet
%! compound(@Term) is semidet
%! callable(@Term) is semidet
%! string(@Term) is semidet
%! is_list(@Term) is semidet
%! ground(@Term) is semidet
% Tests what Term is at this moment. Binds nothing, so the outcome depends on the order of goals.

%! functor(?Term, ?Name, ?Arity) is semidet
% Term has this name and number of arguments. Builds the term if it is unbound.

%! arg(?Position, +Term, ?Argument) is nondet
% Argument stands at Position in Term, counted from 1.

%! ?Term =.. ?List is semidet
% List holds the name of Term and then its arguments.

%! copy_term(@Term, -Copy) is det
% Copy is Term with fresh variables.

%! term_variables(@Term, -Variables) is det
% Lists the variables of Term, each once, from left to right.

%! unify_with_occurs_check(?A, ?B) is semidet
% Unifies A and B, and fails where that would build a cyclic term.

%! call(:Goal)
%! call(:Closure, ?A)
%! call(:Closure, ?A, ?B)
%! call(:Closure, ?A, ?B, ?C)
% Adds any further arguments to the goal and runs it. A cut inside it is local.

%! '\+'(:Goal) is semidet
%! not(:Goal) is semidet
% Succeeds if Goal has no answer. Binds nothing.

%! once(:Goal) is semidet
% Keeps the first answer of Goal.

%! ignore(:Goal) is det
% Keeps the first answer of Goal, and succeeds even if there is none.

%! repeat is multi
% Succeeds again on every backtrack, for ever.

%! forall(:Condition, :Action) is semidet
% Succeeds if Action holds for every answer of Condition. Binds nothing.

%! findall(+Template, :Goal, -List) is det
% List holds a copy of Template for each answer of Goal, in order. It is empty if there is none.

%! bagof(+Template, :Goal, -List) is nondet
%! setof(+Template, :Goal, -Set) is nondet
% Collects Template for the answers of Goal, separately for each binding of the other variables unless they stand
% before `^`. Fails if there is no answer. `setof/3` sorts and removes duplicates.

%! catch(:Goal, ?Catcher, :Recovery)
% Runs Goal. If it throws a term that unifies with Catcher, runs Recovery instead.

%! throw(+Exception)
% Leaves every goal up to the nearest `catch/3` that matches.

%! setup_call_cleanup(:Setup, :Goal, :Cleanup)
% Runs Setup once, then Goal, and Cleanup when Goal is finished in any way.

%! assertz(:Clause) is det
%! asserta(:Clause) is det
%! assert(:Clause) is det
% Adds a clause to a dynamic predicate: `asserta/1` at the front, the others at the end.

%! retract(:Clause) is nondet
% Removes the first clause that unifies, and the next on backtracking.

%! retractall(:Head) is det
% Removes every clause whose head unifies.

%! clause(:Head, ?Body) is nondet
% The program has a clause with this head and body. A fact has the body `true`.

%! length(?List, ?Length) is nondet
% List has Length elements. With both unbound, it makes ever longer lists.

%! memberchk(?Element, +List) is semidet
% Unifies Element with the first element of List that fits.

%! sort(+List, -Sorted) is det
% Sorts in the standard order and removes duplicates.

%! msort(+List, -Sorted) is det
% Sorts in the standard order and keeps duplicates.

%! sort(+Key, +Order, +List, -Sorted) is det
% Sorts on argument Key, or on the whole element for 0. `@<` and `@>` remove duplicates; `@=<` and `@>=` keep them.

%! keysort(+Pairs, -Sorted) is det
% Sorts `Key-Value` pairs by key. Equal keys keep their order.

%! atom_length(+Atom, -Length) is det
%! string_length(+String, -Length) is det
% Counts the characters.

%! atom_chars(?Atom, ?Chars) is semidet
%! atom_codes(?Atom, ?Codes) is semidet
%! atom_string(?Atom, ?String) is semidet
%! atom_number(?Atom, ?Number) is semidet
%! char_code(?Char, ?Code) is semidet
%! number_chars(?Number, ?Chars) is semidet
%! number_codes(?Number, ?Codes) is semidet
%! number_string(?Number, ?String) is semidet
%! string_chars(?String, ?Chars) is semidet
%! string_codes(?String, ?Codes) is semidet
%! term_to_atom(?Term, ?Atom) is semidet
% Converts in either direction. One side must be bound.

%! atom_concat(?Front, ?Back, ?Whole) is nondet
%! string_concat(?Front, ?Back, ?Whole) is nondet
% Whole is Front followed by Back. Given only Whole, it finds every split.

%! atomic_list_concat(+Parts, -Atom) is det
%! atomic_list_concat(?Parts, +Separator, ?Atom) is det
% Joins the parts into one atom. Given the atom and a separator, it splits.

%! sub_atom(+Atom, ?Before, ?Length, ?After, ?Part) is nondet
%! sub_string(+String, ?Before, ?Length, ?After, ?Part) is nondet
% Part has Length characters, with Before characters in front of it and After behind.

%! split_string(+String, +Separators, +Padding, -Parts) is det
% Splits at each character of Separators, and trims the characters of Padding from each part.

%! write(@Term) is det
%! writeln(@Term) is det
%! print(@Term) is det
%! writeq(@Term) is det
% Writes Term. `writeq/1` and `print/1` quote atoms where needed; `writeln/1` ends the line.

%! nl is det
% Ends the line of output.

%! format(+Format) is det
%! format(+Format, :Arguments) is det
%! format(+Output, +Format, :Arguments) is det
% Writes Format with its directives filled in: `~w` any term, `~q` quoted, `~a` an atom, `~d` an integer,
% `~2f` a float, `~s` codes, `~n` a new line.

%! read(-Term) is det
%! read(+Stream, -Term) is det
% Reads the next term up to its full stop, or `end_of_file`.

%! open(+File, +Mode, --Stream) is det
%! open(+File, +Mode, --Stream, +Options) is det
% Opens a file to `read`, `write` or `append`.

%! close(+Stream) is det
% Closes a stream.

%! phrase(:Body, ?List) is nondet
%! phrase(:Body, ?List, ?Rest) is nondet
% The grammar body describes List, or the part of List before Rest.

%! op(+Priority, +Type, :Names) is det
% Declares operators for the text that follows. A higher priority binds less tightly.

%! use_module(+File) is det
%! use_module(+File, +Imports) is det
% Loads a module unless it is loaded, and imports all its exports or those listed.

%! dynamic(:Predicates) is det
% The predicates may gain and lose clauses at run time, and simply fail while they have none.

%! table(:Predicates) is det
% Remembers calls and answers, so that left recursion ends and repeated calls are shared.

%! halt is det
%! halt(+Status) is det
% Ends the Prolog process.
