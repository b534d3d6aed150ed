package cplex

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/surfmove/surfmove/internal/files/textfile"
)

type kind int

const (
	endOfFile kind = iota
	invalid        // its text says why
	name
	label // a name and its colon
	number
	sign     // its value is ±1
	times    // between a coefficient and its variable
	relation // its value is less, equal or greater
)

// The values of a relation. Swapping its sides changes the sign.
const (
	less    = -1
	equal   = 0
	greater = 1
)

type place struct{ line, column int }

type token struct {
	kind  kind
	text  string
	value float64
	place
	startsLine bool
	// touches is whether no space parts it from the token before it.
	touches bool
}

func (t token) String() string {
	switch t.kind {
	case endOfFile:
		return "the end of the file"
	case label:
		return fmt.Sprintf("%.40q", t.text+":")
	}
	return fmt.Sprintf("%.40q", t.text)
}

// glpkConstant is the comment in which GLPK keeps the objective's constant.
var glpkConstant = regexp.MustCompile(`(?i)^\s*\\\* constant term = (\S+) \*\\`)

// lexer cuts a file into tokens, as the parser asks for them.
type lexer struct {
	in    *textfile.Scanner
	queue []token
	last  token // the one that next returned
	end   place
	ended bool
	// rest is the part of the current line that is not yet cut, and at is where it begins.
	rest       string
	at         place
	startsLine bool
	// constant is the number in GLPK's comment. Its line is 0 if there is none.
	constant token
	writer   writer
}

// peek returns the token that is i places ahead.
func (l *lexer) peek(i int) token {
	for len(l.queue) <= i && !l.ended {
		switch {
		case l.rest != "":
			l.cut()
		case l.in.Scan():
			l.beginLine(l.in.Text())
		default:
			l.ended = true
		}
	}
	if i >= len(l.queue) {
		return token{kind: endOfFile, place: place{max(l.end.line, 1), max(l.end.column, 1)}, startsLine: true}
	}
	return l.queue[i]
}

func (l *lexer) next() token {
	l.last = l.peek(0)
	if l.last.kind != endOfFile {
		l.queue = dropFirst(l.queue)
	}
	return l.last
}

// dropFirst reuses the room of a short queue, and does not move a long one.
func dropFirst(queue []token) []token {
	const short = 8
	if len(queue) > short {
		return queue[1:]
	}
	return slices.Delete(queue, 0, 1)
}

func (l *lexer) beginLine(line string) {
	line, comment, _ := strings.Cut(line, `\`)
	l.rest, l.at, l.startsLine = line, place{l.in.Line(), 1}, true
	if l.end.line == 0 {
		l.writer = max(l.writer, writerOf(comment))
	}
	if strings.HasPrefix(comment, "* ") {
		if match := glpkConstant.FindStringSubmatch(`\` + comment); match != nil {
			l.constant = token{text: match[1], place: l.at}
		}
	}
}

// cut queues the line's next token, if it has one. An invalid token ends its line.
func (l *lexer) cut() {
	l.skip(len(l.rest) - len(trimSpace(l.rest)))
	if l.rest == "" {
		return
	}
	t, size := cutToken(l.rest, l.startsLine, l.writer)
	if t.kind == number {
		l.in.NoteNumber(t.text, t.value)
	}
	t.place, t.startsLine, t.touches = l.at, l.startsLine, l.at == l.end
	l.queue, l.startsLine = append(l.queue, t), false
	if t.kind == invalid {
		l.rest = ""
		return
	}
	l.skip(size)
	l.end = l.at
}

func (l *lexer) skip(size int) {
	l.at.column += utf8.RuneCountInString(l.rest[:size])
	l.rest = l.rest[size:]
}

func (l *lexer) errorAt(at place, format string, args ...any) error {
	return l.in.ErrorAtColumn(at.line, at.column, format, args...)
}

// unexpected reports that t stands where something else must.
func (l *lexer) unexpected(t token, wanted string) error {
	switch t.kind {
	case invalid:
		return l.errorAt(t.place, "%s", t.text)
	case endOfFile:
		return l.errorAt(t.place, "the file ends where %s must follow: it seems to be cut off", wanted)
	}
	return l.errorAt(t.place, "here is %v, where %s must be", t, wanted)
}
