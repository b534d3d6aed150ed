// Package cplex reads linear programs in the CPLEX LP format, as CPLEX, Gurobi, HiGHS, GLPK, PuLP
// and Pyomo write it and as people type it:
//
//	Maximize
//	 profit: 4 oats + 7 rye + 10   \ a comment
//	Subject To
//	 land: oats + rye <= 9
//	 2 <= oats + 3 rye <= 15
//	Bounds
//	 oats <= 8
//	End
//
// [Read] returns an [lp.Problem], and warnings for whatever it relaxed. Show those to the user.
// lp_solve's files have the same ending and another grammar, and are refused.
//
// To read a file whose format you do not know, use package lpfile. docs/formats.md says what the
// formats share.
//
// # Grammar
//
// These words, in any letter case, begin the sections:
//
//	objective        Minimize, Minimise, Minimum, Min, and the same with Max
//	constraints      Subject To, Such That, ST, S.T., ST.
//	bounds           Bounds, Bound
//	integers         Generals, General, Gen, Integers, Integer, Int
//	binaries         Binaries, Binary, Bin
//	semi-continuous  Semi-continuous, Semis, Semi
//	the end          End, which must be there
//
// Within them:
//
//   - A relation is <=, =<, <, >=, =>, >, = or ==. None is strict.
//   - A term is "3 x", "3x", "3 * x", "x" or a number. Terms of one variable add up.
//   - A name cannot begin with a digit or a point. It may hold an index, as "flow[New York,2]" and
//     "x(1,2)" do, and symbols, as "(x)" and "x;" do. Commas do not part variables, so "x,y >= 0" is
//     an error.
//   - No word is reserved: gen, end or inf is a name where only a name makes sense. Where both would,
//     there is a warning.
//   - In a file with Gurobi's or SCIP's opening comment, only white space ends a name, so
//     "sales_2024-01" is one. Elsewhere it is a difference, with a warning if the file's other signs
//     have spaces.
//   - "abs(x)", "|x|", "5%x", "½x" and "x/2" make new variables, and "2e1" is 20 even if e1 is a
//     variable. Each gets a warning.
//   - A row without a name is called r1, r2 and so on by its place. One whose name is taken gets a
//     suffix, with a warning.
//   - An expression may run over several lines, but a right-hand side ends with its line. It may hold
//     variables, if each variable of that row is named somewhere else too, so that "x <= 10 kg" is an
//     error.
//   - A bound is "x <= 8", "8 >= x", "-inf <= x <= 8", "x = 3" or "x free". The default is [0, ∞), and
//     a negative upper bound leaves the lower one at 0, with a warning.
//   - GLPK puts the objective's constant in a comment, \* constant term = 10 *\. It is added, with a
//     warning. PuLP leaves the constant out of its files.
package cplex
