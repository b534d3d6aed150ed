package cplex

import (
	"strings"
	"unicode"
)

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
	"semi": semis, "semis": semis, "semi - continuous": semis, "semicontinuous": semis, "semi continuous": semis,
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
	phrase := ""
	for i := range maxHeaderTokens {
		t := p.peek(i)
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
	if tokens == 1 && p.isUsedAsName(s) {
		return beginning, 0
	}
	return s, tokens
}

// isUsedAsName reports whether the next token, which spells s, is a variable or a row all the same.
// Models do have variables named gen, bin and end.
func (p *parser) isUsedAsName(s section) bool {
	word, after := p.peek(0), p.peek(1)
	_, isColumn := p.columnIndex[word.text]
	switch {
	case p.section == beginning:
		return false
	case p.section.isObjective() && s == constraints:
		// Only the objective's own name or first term can be spelt so, and then more follows.
		return p.last == p.header && !after.startsLine && (word.kind == label || after.kind == sign)
	case word.kind == label:
		return !after.startsLine
	case p.section.isList():
		return isColumn && !p.isStyledAsHeader(word)
	case after.startsLine:
		return after.kind == relation || isColumn && after.kind == sign && !p.isStyledAsHeader(word)
	case s == bounds && after.kind == sign:
		return p.peek(2).kind != number || p.peek(3).kind != relation || p.peek(4).kind != name
	}
	return after.kind == sign || after.kind == relation || after.kind == times || isFree(after)
}

// isStyledAsHeader compares a word with the header before it: writers indent names more than
// headers, or give only headers a capital.
func (p *parser) isStyledAsHeader(word token) bool {
	isCapital := func(t token) bool { return unicode.IsUpper(rune(t.text[0])) }
	return word.startsLine && word.column <= p.headerStart.column && isCapital(word) == isCapital(p.headerStart)
}

func isFree(t token) bool { return t.kind == name && strings.EqualFold(t.text, "free") }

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
	p.section, p.headerStart, p.header = s, first, p.last
	p.problem.Maximize = p.problem.Maximize || s == maximize
	if s.isObjective() && strings.EqualFold(p.peek(0).text+p.peek(1).text+p.peek(2).text, "multi-objectives") {
		return p.errorAt(p.peek(0).place, "several objectives are"+onlyLinear)
	}
	return nil
}
