package cplex

import (
	"regexp"
	"strings"
	"unicode"
)

// writer is what a file's opening comments say of the program that wrote it.
type writer int

const (
	// unsigned files may be typed, so an odd name in them may be a slip.
	unsigned writer = iota
	signed
	// spacing programs write any name as it is, and part it from its neighbours by white space alone.
	spacing
)

var (
	// These are the comments of Gurobi and SCIP, whatever an editor has made of their spaces and dashes.
	spacingComment = regexp.MustCompile(`^\PL*(LP\PL+format\PL+for\PL+model\PL+browsing|SCIP\PL+STATISTICS)`)
	// These are those of CPLEX, Clp and Xpress, of HiGHS, MOSEK, DOcplex and OR-Tools, and of GLPK, PuLP and Pyomo.
	signedComment = regexp.MustCompile(`(?i)^\s*(ENCODING=|Problem name:|(File |This file has been )?(written|saved|generated) by ` +
		`(HiGHS|MOSEK|DOcplex|MPModel|COPT))|^\* (\S+|Problem: .*|Source Pyomo .*) \*\\\s*$`)
	// typedSide is the end of "x<=5", in a line that someone has added to a program's file.
	typedSide = regexp.MustCompile(`[<>]=[-+]?[\d.]+([eE][-+]?\d+)?\s*$`)
)

func writerOf(comment string) writer {
	switch {
	case spacingComment.MatchString(comment):
		return spacing
	case signedComment.MatchString(comment):
		return signed
	}
	return unsigned
}

// cutWord takes all up to the next white space for a name or a label. Its size is 0 where that is a
// number, or begins with a sign, a relation or a quadratic term.
func cutWord(s string) (token, int) {
	size := nameSize(s, "")
	word := s[:size]
	switch {
	case size > 1 && word[size-1] == ':':
		return token{kind: label, text: word[:size-1]}, size
	case size == 0, numberSize(word) == size, strings.ContainsAny(word[:1], "+-<>=*^[:"):
		return token{}, 0
	case strings.TrimFunc(s[size:], unicode.IsSpace) == "" && typedSide.MatchString(word):
		return token{}, 0
	}
	return cutName(s, size)
}
