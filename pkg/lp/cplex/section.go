package cplex

import "strings"

type section int

const (
	beginning section = iota
	minimize
	maximize
	constraints
	bounds
	integers
	binaries
	semis
	end
	sos
	generalConstraints
	piecewise
	lazy
	cuts
	scenarios
)

// sectionWords has every spelling of a section's header, in lower case.
var sectionWords = map[string]section{
	"min": minimize, "minimize": minimize, "minimise": minimize, "minimum": minimize,
	"max": maximize, "maximize": maximize, "maximise": maximize, "maximum": maximize,
	"subject to": constraints, "such that": constraints, "subjectto": constraints, "suchthat": constraints,
	"st": constraints, "s.t.": constraints, "st.": constraints, "s.t": constraints, "s. t.": constraints,
	"bounds": bounds, "bound": bounds,
	"general": integers, "generals": integers, "gen": integers, "integer": integers, "integers": integers, "int": integers,
	"binary": binaries, "binaries": binaries, "bin": binaries,
	"semi": semis, "semis": semis, "semi - continuous": semis, "semi-continuous": semis, "semicontinuous": semis, "semi continuous": semis,
	"end": end,
	"sos": sos, "sos1": sos, "sos2": sos, "pwlobj": piecewise, "pwl": piecewise, "scenario": scenarios,
	"general constraints": generalConstraints, "general constraint": generalConstraints, "gencons": generalConstraints,
	"lazy constraints": lazy, "user cuts": cuts,
}

// maxHeaderTokens is the length of semi - continuous.
const maxHeaderTokens = 3

// unsupported names what the sections hold that a linear program does not have.
var unsupported = map[section]string{
	sos: "special ordered sets (SOS)", generalConstraints: "general constraints", piecewise: "piecewise-linear functions",
	lazy: "lazy constraints", cuts: "user cuts", scenarios: "several scenarios",
}

func (s section) isObjective() bool { return s == minimize || s == maximize }

func (s section) isList() bool { return s == integers || s == binaries || s == semis }

// peekHeader returns the section that the next tokens begin, and how many they are, or else 0 tokens.
func (p *parser) peekHeader() (s section, tokens int) {
	s, tokens = p.headerAt(0)
	if tokens > 0 && p.isUsedAsName(s, tokens) {
		return beginning, 0
	}
	return s, tokens
}

// headerAt returns the header that the tokens from so many places ahead spell, and how many they are.
func (p *parser) headerAt(ahead int) (s section, tokens int) {
	phrase := ""
	for i := range maxHeaderTokens {
		t := p.peek(ahead + i)
		if i > 0 && t.startsLine || t.kind != name && t.kind != label && (i != 1 || t.kind != sign) {
			break
		}
		phrase += strings.ToLower(t.text)
		if found, ok := sectionWords[phrase]; ok {
			s, tokens = found, i+1
		}
		if t.kind == label {
			break
		}
		phrase += " "
	}
	return s, tokens
}

// enter takes the tokens of a header.
func (p *parser) enter(s section, tokens int) error {
	first := p.peek(0)
	switch {
	case p.section == beginning && !s.isObjective():
		return p.unexpected(first, "Minimize or Maximize")
	case p.section != beginning && s.isObjective():
		return p.errorAt(first.place, "a second objective is"+onlyLinear)
	}
	for range tokens {
		p.next()
	}
	// A header shows itself by a line of its own, and by the deeper indentation of what follows.
	next := p.peek(0)
	isPlain := first.startsLine && next.startsLine && (next.column > first.column || !s.isList() || !p.isColumn(next) || p.writer != unsigned && isAbbreviated(first))
	if tokens == 1 && first.kind == name && !isPlain && p.section != beginning {
		p.noteWord(first, first.text)
	}
	p.section, p.headerStart, p.header = s, first, p.last
	p.problem.Maximize = p.problem.Maximize || s == maximize
	if s.isObjective() && strings.HasPrefix(strings.ToLower(next.text+p.peek(1).text+p.peek(2).text), "multi-objectives") {
		return p.errorAt(next.place, "several objectives are"+onlyLinear)
	}
	return nil
}
