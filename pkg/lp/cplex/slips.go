package cplex

import (
	"regexp"
	"slices"
	"strings"

	"github.com/surfmove/surfmove/pkg/lp/internal/reading"
)

// doubts holds the places that could have been meant in another way. Only the whole file can tell.
type doubts struct {
	// tightSign is the first sign that touches both its neighbours, with them for its text.
	tightSign    token
	hasLooseSign bool
	// words are the numbers and headers that may be, or end in, a variable: the first for each name.
	words map[string]token
}

// noteSign is called between two terms.
func (p *parser) noteSign() {
	before, t, after := p.last, p.peek(0), p.peek(1)
	switch {
	case t.startsLine:
	case !t.touches || !after.touches:
		p.hasLooseSign = true
	case p.tightSign.line == 0:
		p.tightSign = token{kind: name, text: before.text + t.text + after.text, place: t.place}
	}
}

// noteWord records that t was not read as the variable of this name.
func (p *parser) noteWord(t token, name string) {
	if _, noted := p.words[name]; !noted {
		p.words[name] = t
	}
}

// noteExponent is called after a number: 2e1 may mean twice e1, 2e1x twice e1x, and 2e-1 twice e less 1.
func (p *parser) noteExponent(t token) {
	e, next := strings.IndexAny(t.text, "eE"), p.peek(0)
	if e < 0 || p.writer == spacing {
		return
	}
	switch exponent := t.text[e:]; {
	case next.kind == name && !next.touches && !next.startsLine:
	case strings.ContainsAny(exponent, "+-"):
		p.noteWord(t, exponent[:1])
	case next.kind == name && next.touches:
		p.noteWord(t, exponent+next.text)
	default:
		p.noteWord(t, exponent)
	}
}

// checkNames refuses a variable that a slip has made, since any new word is one.
func (p *parser) checkNames() error {
	mentions := make([]reading.Mention, len(p.columns))
	for j, c := range p.columns {
		// "x <= 10 kg" and "x <= 1O" would be rows that never bind.
		if c.twoSided && c.mentions == 1 {
			return p.errorAt(c.first, "%.40q is named nowhere else: if it is a variable, write its row with a number alone on the right", c.Name)
		}
		if p.writer == unsigned && p.isList(c.Name) {
			return p.errorAt(c.first, "%.40q is read as one name, since commas do not part variables: give each its own bound or row, or spaces in a list", c.Name)
		}
		mentions[j] = reading.Mention{Name: c.Name, Used: c.used, HasLower: c.hasLower, HasUpper: c.upperLine != 0, Binary: c.binary}
	}
	wrong, meant, found := reading.FindMisspelt(mentions)
	if !found || p.writer != unsigned {
		return nil
	}
	return p.errorAt(p.columns[wrong].first, "%.40q is in no row: is it %.40q, misspelt? If it is a variable of its own, put it in the objective with a 0",
		p.columns[wrong].Name, p.columns[meant].Name)
}

// checkSemicolons refuses a name such as "x;" that only ever ends a statement.
func (p *parser) checkSemicolons() error {
	for _, c := range p.columns {
		if strings.HasSuffix(c.Name, ";") && !c.continued && p.writer == unsigned {
			return p.errorAt(c.first, semicolon)
		}
	}
	return nil
}

// isList reports whether name is other variables with commas between them, as in "x,y >= 0".
func (p *parser) isList(name string) bool {
	return strings.Contains(name, ",") && !slices.ContainsFunc(strings.Split(name, ","), func(part string) bool {
		_, known := p.columnIndex[part]
		return !known && part != ""
	})
}

func (p *parser) warnOfSlips() {
	if t := p.tightSign; t.line != 0 && p.hasLooseSign {
		p.warnings.Add(t.line, "%v is read as two terms, though other signs have spaces around them: if it is one name, write _ for its sign", t)
	}
	spellings := map[string]int{}
	for _, c := range p.columns {
		spellings[strings.ToLower(c.Name)]++
	}
	var formulas reading.Tally
	for _, c := range p.columns {
		if c.mentions == 1 && spellings[strings.ToLower(c.Name)] > 1 {
			p.warnings.Add(c.first.line, "%.40q stands only here, and differs from another variable in case alone", c.Name)
		}
		if p.looksLikeFormula(c.Name) {
			formulas.Add(c.Name, c.first.line)
		}
		switch t, found := p.words[c.Name]; {
		case found && t.kind == number:
			p.warnings.Add(t.line, "%v is read as a number, though %.40q is a variable: if that is meant, write a space before it", t, c.Name)
		case found:
			p.warnings.Add(t.line, "%v is read as a section's header, though it is a variable too: if that is meant, rename it", t)
		}
	}
	formulas.Report(p.warnings, "the LP format has no functions, no percentages and no division, so this is read as a variable's name: %s")
}

var (
	// formula matches abs(x), |x|, %x and x/2, whether or not there is a variable x.
	formula = regexp.MustCompile(`(?i)^(abs|sqrt|sqr|exp|log|log10|ln|sin|cos|tan|pow|min|max|sum|mod|floor|ceil|round|sign|norm)\(|` +
		`^[|%√]|[|³]$|[/÷%][\d.]+$`)
	// amount matches ½x and $5x, which begin with what was meant for a coefficient.
	amount = regexp.MustCompile(`^([¼-¾⅐-⅞]|[$€£][\d.]+\pL)`)
	// A call such as f(x) is told from an indexed name by the variable in it.
	call = regexp.MustCompile(`^[^(]*\((.+)\)$`)
)

// operators part a name into what may be variables.
const operators = "/÷%&|!$€£;+-*^:<>="

// looksLikeFormula reports whether whoever wrote this name may have meant arithmetic.
func (p *parser) looksLikeFormula(name string) bool {
	isColumn := func(part string) bool { return part != name && p.isColumn(token{text: part}) }
	if p.writer == spacing && isColumn(name[numberSize(name):]) || p.writer == unsigned && amount.MatchString(name) {
		return true
	}
	if strings.ContainsAny(name, operators) && !strings.ContainsAny(name, "([") &&
		slices.ContainsFunc(strings.FieldsFunc(name, func(r rune) bool { return strings.ContainsRune(operators, r) }), isColumn) {
		return true
	}
	if !strings.ContainsAny(name, "()|%/÷√³") {
		return false
	}
	match := call.FindStringSubmatch(name)
	if match != nil && isColumn(match[1]) {
		return true
	}
	return p.writer != spacing && formula.MatchString(name) || strings.Count(name, "(") != strings.Count(name, ")")
}
