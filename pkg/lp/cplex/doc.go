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
// To read a file whose format you do not know, use package lpfile. docs/formats.md gives the grammar.
package cplex
