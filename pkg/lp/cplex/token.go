package cplex

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	onlyLinear = " not supported: only plain linear programs are"
	quadratic  = "quadratic terms are" + onlyLinear
	indicator  = "indicator constraints are" + onlyLinear
	lpSolve    = " belongs to lp_solve's LP format, which is another grammar than CPLEX's and is not read: save the model as MPS or in the CPLEX LP format"
	semicolon  = "a semicolon after a statement" + lpSolve
)

// symbols are tried in order, so each stands before those that it begins with.
var symbols = []token{
	{kind: invalid, text: "->"}, {kind: invalid, text: "<->"},
	{kind: sign, text: "+", value: 1}, {kind: sign, text: "-", value: -1}, {kind: sign, text: "–", value: -1},
	{kind: relation, text: "<=", value: less}, {kind: relation, text: "=<", value: less}, {kind: relation, text: "<", value: less},
	{kind: relation, text: ">=", value: greater}, {kind: relation, text: "=>", value: greater}, {kind: relation, text: ">", value: greater},
	{kind: relation, text: "==", value: equal}, {kind: relation, text: "=", value: equal},
	{kind: relation, text: "≤", value: less}, {kind: relation, text: "≥", value: greater},
	{kind: times, text: "*"}, {kind: times, text: "×"}, {kind: times, text: "·"},
	{kind: times, text: "⋅"}, {kind: times, text: "∙"}, {kind: times, text: "∗"},
	{kind: number, text: "∞", value: math.Inf(1)},
}

// nameEnders cannot stand in a name, outside its brackets.
const nameEnders = "+-–<>=≤≥*×·⋅∙∗^:[²"

// looseLabel is a row's name that is no variable's name, such as 1st or cap-2. One such as lead_==_1
// needs a space after its colon.
var looseLabel = regexp.MustCompile(`^(?:([^\s:<>=\[+*/-][^\s:<>=\[+]*)\s*:|([^\s:<>=+/-][^\s:]*):(?:\s|$))`)

// setType begins a special ordered set, which some write among the rows.
var setType = regexp.MustCompile(`^[sS][12]\s*::`)

// bracketedName is the beginning of a name such as (x) or (1,2), and not of (x-y), (2x) or (1/2)x.
var bracketedName = regexp.MustCompile(`^\((\d+,|[^\d.\s()/+*^<>=-])[^\s/+*^<>=-]*\)`)

// legacySpace is the no-break space of the Windows code pages.
const legacySpace = "\xa0"

func trimSpace(s string) string {
	for {
		s = strings.TrimLeftFunc(s, unicode.IsSpace)
		if !strings.HasPrefix(s, legacySpace) {
			return s
		}
		s = s[1:]
	}
}

func refusal(format string, args ...any) (token, int) {
	return token{kind: invalid, text: fmt.Sprintf(format, args...)}, 0
}

// cutToken returns the token that s begins with, and its size in bytes.
func cutToken(s string, startsLine bool, by writer) (token, int) {
	if (s[0] == 'S' || s[0] == 's') && setType.MatchString(s) {
		return refusal("%s are"+onlyLinear, unsupported[sos])
	}
	if by == spacing {
		if t, size := cutWord(s); size > 0 {
			return t, size
		}
	}
	if startsLine && by != spacing && strings.Contains(s, ":") {
		if match := looseLabel.FindStringSubmatch(s); match != nil {
			return token{kind: label, text: match[1] + match[2]}, len(match[0])
		}
	}
	for _, symbol := range symbols {
		switch {
		case !strings.HasPrefix(s, symbol.text):
		case symbol.kind == invalid:
			return refusal(indicator)
		default:
			return symbol, len(symbol.text)
		}
	}
	switch {
	case numberSize(s) > 0:
		return cutNumber(s)
	case strings.HasPrefix(s, "/*"), strings.HasPrefix(s, "//"):
		return refusal("a comment that begins with %s"+lpSolve, s[:2])
	case s[0] == '(' && bracketedName.MatchString(s), by != unsigned && strings.ContainsAny(s[:1], "(),/;") && nameSize(s, nameEnders) > 1:
	case s[0] == ';':
		return refusal(semicolon)
	case s[0] == '[', s[0] == '^', strings.HasPrefix(s, "²"):
		return refusal(quadratic)
	case s[0] == '(', s[0] == '/':
		return refusal("the LP format has no arithmetic: write each term as a number and a variable, without %q", s[:1])
	case strings.ContainsAny(s[:1], ".,:])"):
		return refusal("a name cannot begin with %q", s[:1])
	}
	return cutName(s, nameSize(s, nameEnders))
}

func isDigitAt(s string, i int) bool { return i < len(s) && s[i] >= '0' && s[i] <= '9' }

// numberSize leaves an e that no digit follows to the name after it: 2e1 is twenty, and 2eggs two eggs.
func numberSize(s string) int {
	skipDigits := func(i int) int {
		for isDigitAt(s, i) {
			i++
		}
		return i
	}
	size := skipDigits(0)
	if strings.HasPrefix(s[size:], ".") && (size > 0 || isDigitAt(s, 1)) {
		size = skipDigits(size + 1)
	}
	if size == 0 || size == len(s) || s[size] != 'e' && s[size] != 'E' {
		return size
	}
	exponent := size + 1
	if exponent < len(s) && (s[exponent] == '+' || s[exponent] == '-') {
		exponent++
	}
	if isDigitAt(s, exponent) {
		return skipDigits(exponent)
	}
	return size
}

func cutNumber(s string) (token, int) {
	size := numberSize(s)
	if rest := s[size:]; isDigitAt(rest, 1) && strings.ContainsAny(rest[:1], ",.'_") {
		return refusal("%.40q is not a number: write numbers with one decimal point, and no comma or thousands separator", s[:size+1+numberSize(rest[1:])])
	}
	value, _ := strconv.ParseFloat(s[:size], 64) // the syntax is right, and too large a number is ±Inf
	return token{kind: number, text: s[:size], value: value}, size
}

// cutName returns the token for the first size bytes of s.
func cutName(s string, size int) (token, int) {
	t := token{kind: name, text: s[:size]}
	switch rest := trimSpace(s[size:]); {
	case strings.HasPrefix(s[size:], "["):
		return refusal("the [ after %.40q is not closed", t.text)
	case strings.HasPrefix(rest, ":"):
		t.kind, size = label, len(s)-len(rest)+1
	case isInfinityWord(t.text):
		t.kind, t.value = number, math.Inf(1)
	}
	return t, size
}

// nameSize takes in an index whole, whatever it holds: flow[New York,-1] and x(a-b) are names.
func nameSize(s, enders string) int {
	size := 0
	for size < len(s) {
		r, width := utf8.DecodeRuneInString(s[size:])
		index := indexSize(s[size:])
		switch {
		case index > 0:
			size += index
		case unicode.IsSpace(r), strings.ContainsRune(enders, r), s[size:size+1] == legacySpace:
			return size
		default:
			size += width
		}
	}
	return size
}

// maxIndexSize is the longest name that any writer allows.
const maxIndexSize = 1024

// indexSize returns the size of the balanced brackets that s begins with, or 0. Round ones that hold
// a sum or a space are no index.
func indexSize(s string) int {
	closer, enders := byte(']'), ""
	switch s[0] {
	case '[':
	case '(':
		closer, enders = ')', "+<>=*^ \t"
	default:
		return 0
	}
	depth := 0
	for i := range min(len(s), maxIndexSize) {
		switch {
		case s[i] == s[0]:
			depth++
		case s[i] == closer && depth == 1:
			return i + 1
		case s[i] == closer:
			depth--
		case strings.IndexByte(enders, s[i]) >= 0:
			return 0
		}
	}
	return 0
}
