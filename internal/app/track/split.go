package track

import (
	"errors"
	"fmt"
	"iter"
	"regexp"
	"strings"

	"github.com/surfmove/surfmove/internal/files/textfile"
)

// maxElement bounds the bytes of one change in an array, which may span any number of lines.
const maxElement = 64 << 20

// A piece is the text of one change, with the line on which it begins, or what is wrong there.
type piece struct {
	line int
	text string
	err  error
}

var arrayStart = regexp.MustCompile(`^\[\s*($|[{\]])`)

// pieces yields each change as soon as it is whole. A change is a line, or an element of a JSON array.
func pieces(lines *textfile.Scanner) iter.Seq[piece] {
	return func(yield func(piece) bool) {
		var array arraySplitter
		for lines.Scan() {
			text := strings.TrimSpace(lines.Text())
			var found []piece
			switch {
			case strings.HasPrefix(text, "#") || strings.HasPrefix(text, "//"):
			case array.depth > 0 || arrayStart.MatchString(text):
				found = array.read(text, lines.Line())
			default:
				found = []piece{{line: lines.Line(), text: text}}
			}
			for _, p := range found {
				if !yield(p) {
					return
				}
			}
		}
		if array.depth > 0 && lines.Err() == nil {
			yield(piece{line: lines.Line(), err: errors.New("the input ends before its JSON array does")})
		}
	}
}

// An arraySplitter finds the elements of an array by their brackets alone. A JSON decoder would give
// up on the whole array at a bad element, or at Python's Infinity.
type arraySplitter struct {
	depth   int // of brackets: 1 between the elements
	line    int
	element []byte
}

func (a *arraySplitter) read(text string, line int) (found []piece) {
	finish := func() {
		if len(a.element) > maxElement {
			found = append(found, piece{line: a.line, err: fmt.Errorf("the change is longer than %d bytes", maxElement)})
		} else if len(a.element) > 0 {
			found = append(found, piece{line: a.line, text: string(a.element)})
		}
		a.element = a.element[:0]
	}
	quoted, escaped := false, false
	for at, c := range []byte(text + " ") {
		before := a.depth
		switch {
		case quoted:
			quoted, escaped = escaped || c != '"', !escaped && c == '\\'
		case c == '"':
			quoted = true
		case c == '[' || c == '{':
			a.depth++
		case c == ']' || c == '}':
			a.depth--
		}
		switch {
		case a.depth == 0:
			finish()
			if rest := strings.TrimSpace(text[at+1:]); rest != "" {
				found = append(found, piece{line: line, err: fmt.Errorf("%.40q follows the JSON array", rest)})
			}
			return found
		case before == 0, len(a.element) == 0 && (c == ' ' || c == '\t'):
		case a.depth == 1 && c == ',' && !quoted:
			finish()
		default:
			a.add(c, line)
			if a.depth == 1 && before == 2 {
				finish()
			}
		}
	}
	return found
}

func (a *arraySplitter) add(c byte, line int) {
	if len(a.element) == 0 {
		a.line = line
	}
	if len(a.element) <= maxElement {
		a.element = append(a.element, c)
	}
}
