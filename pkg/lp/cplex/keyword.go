package cplex

import (
	"strings"
	"unicode"

	"github.com/surfmove/surfmove/pkg/lp"
)

// The format reserves no word, and models do have variables named gen, bin, end and inf. This file
// tells such a name from the keyword by what stands around it.

// isUsedAsName reports whether the next tokens, which spell the header of s, are names all the same.
func (p *parser) isUsedAsName(s section, tokens int) bool {
	word, after := p.peek(0), p.peek(tokens)
	switch {
	case p.section == beginning, s == end && after.kind == endOfFile:
		return false
	case p.section.isObjective():
		return p.isInObjective(s, tokens)
	case p.section.isList() && word.kind == name:
		return p.isInList(s, tokens)
	case tokens > 1:
		return p.peek(1).kind == sign && (after.kind == sign || after.kind == relation)
	case word.kind == label && s == bounds:
		return !after.startsLine || p.header.kind != label && word.column > p.headerStart.column && p.section == constraints
	case word.kind == label:
		return !after.startsLine || p.section == constraints && p.beginsRow(1)
	case s == bounds && after.kind == sign:
		return !p.beginsBound(1) && (!after.startsLine || !p.isStyledAsHeader(word))
	case after.startsLine && isFree(after):
		return p.isColumn(word) && p.section == bounds && !p.isStyledAsHeader(word)
	}
	return after.kind == sign || after.kind == relation || after.kind == times || isFree(after)
}

func (p *parser) isInObjective(s section, tokens int) bool {
	word, after := p.peek(0), p.peek(tokens)
	isFirst := p.last == p.header || p.last.kind == label
	switch {
	case !isFirst && p.last.kind != number, tokens == 2:
		return false // no term can stand here
	case p.objectiveGoesOn(s):
		return true
	case s == constraints:
		return false
	case s == bounds && after.kind == sign:
		return !p.beginsBound(1)
	}
	next, _ := p.headerAt(tokens)
	return after.kind == sign || word.kind == label && !after.startsLine || isFirst && s != bounds && next == end
}

// maxObjectiveTokens is the length of the longest objective, at a sign, a number and a name a term.
const maxObjectiveTokens = 3*lp.MaxSparseColumns + 3

// objectiveGoesOn reports whether the next token, which spells s, and those after it are terms up to
// a header of the constraints. It is then no header, since the constraints come before all else.
func (p *parser) objectiveGoesOn(s section) bool {
	if word := p.peek(0); word.line < p.objectiveEnd.line || word.line == p.objectiveEnd.line && word.column < p.objectiveEnd.column {
		return true
	}
	for i := 1; i < maxObjectiveTokens; i++ {
		before, t := p.peek(i-1), p.peek(i)
		if next, tokens := p.headerAt(i); before.kind != sign && (next == constraints || next == bounds && s.isList()) {
			after := p.peek(i + tokens)
			// A row may begin with a variable named st, or have that name.
			isInRow := after.kind == relation || (after.kind == sign || t.kind == label) && (s == constraints || !after.startsLine)
			if tokens > 1 || !isInRow {
				p.objectiveEnd = t.place
				return true
			}
		}
		if t.kind != sign && t.kind != times && (before.kind == name || t.kind != name && t.kind != number) {
			return false
		}
	}
	return false
}

// isInList takes a variable for itself, unless it looks like a header and stands where that one can.
func (p *parser) isInList(s section, tokens int) bool {
	word := p.peek(0)
	switch {
	case !p.isColumn(word):
		return p.writer != unsigned && word.column > p.headerStart.column
	case !p.isStyledAsHeader(word), s == p.section, s == end, s == constraints, s.isObjective():
		return true
	case s.isList():
		// Writers that spell their headers out leave no list empty.
		return !isAbbreviated(p.headerStart) && (isAbbreviated(word) || p.last == p.header)
	case s == bounds:
		return !p.beginsRow(1) && !isFree(p.peek(2))
	}
	return p.peek(tokens).kind != label
}

// isStyledAsHeader compares a word with the header before it: writers indent names more than
// headers, or give only headers a capital.
func (p *parser) isStyledAsHeader(word token) bool {
	isCapital := func(t token) bool { return unicode.IsUpper(rune(t.text[0])) }
	return word.startsLine && word.column <= p.headerStart.column && isCapital(word) == isCapital(p.headerStart)
}

// beginsRow reports whether a row or a bound begins i tokens ahead, and no list of names.
func (p *parser) beginsRow(i int) bool {
	first, second := p.peek(i).kind, p.peek(i+1).kind
	return first == sign || first == number || first == name && (second == sign || second == relation)
}

// beginsBound reports whether something like "-1 <= x" begins i tokens ahead.
func (p *parser) beginsBound(i int) bool {
	if p.peek(i).kind == sign {
		i++
	}
	return p.peek(i).kind == number && p.peek(i+1).kind == relation && (p.peek(i+2).kind == name || p.isColumn(p.peek(i+2)))
}

func (p *parser) isColumn(t token) bool {
	_, known := p.columnIndex[t.text]
	return known
}

func isAbbreviated(header token) bool { return len(header.text) <= len("semi") }

func isFree(t token) bool { return t.kind == name && strings.EqualFold(t.text, "free") }

func isInfinityWord(text string) bool {
	return strings.EqualFold(text, "inf") || strings.EqualFold(text, "infinity")
}

// takeInfinityAsName makes a variable of the next token, if it spells infinity.
func (p *parser) takeInfinityAsName() {
	if t := p.peek(0); t.kind == number && isInfinityWord(t.text) {
		p.queue[0].kind = name
	}
}

// isComparedWithNumber reports whether the next token is followed by a relation and a number alone.
// An infinity there would make "inf >= 3" a statement about no variable.
func (p *parser) isComparedWithNumber() bool {
	i := 2
	if p.peek(i).kind == sign {
		i++
	}
	side, after := p.peek(i), p.peek(i+1)
	return p.peek(1).kind == relation && side.kind == number && !p.isColumn(side) && after.startsLine && after.kind != relation
}
