package lpfile

import (
	"slices"
	"strings"
	"unicode"

	"github.com/surfmove/surfmove/internal/files/textfile"
)

// readValues reads the values alone.
func (s *startReader) readValues(lines []line) ([]float64, error) {
	var x []float64
	for _, l := range lines {
		text := strings.Trim(l.text, "[]")
		words := strings.Fields(text)
		// Only where commas part all the values can none of them be a decimal comma.
		for _, separator := range []string{",", ";"} {
			parts := strings.Split(text, separator)
			if len(lines) == 1 && len(parts) > 1 && !slices.ContainsFunc(parts, func(part string) bool { return len(strings.Fields(part)) != 1 }) {
				words = parts
			}
		}
		for _, word := range words {
			v, err := textfile.Finite(strings.TrimSpace(word))
			if err != nil {
				return nil, s.in.ErrorAt(l.number, "%w", err)
			}
			x = append(x, v)
		}
	}
	if len(x) != s.size {
		return nil, s.countError(len(x))
	}
	return x, nil
}

// splitPair cuts a line before its last word. A comma parts the two only if nothing else does.
func splitPair(text string) (name, value string) {
	text = strings.TrimRight(text, ",; \t")
	isSeparator := func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("=:;", r) }
	name = strings.TrimRightFunc(text, func(r rune) bool { return !isSeparator(r) })
	if before, _, quoted := strings.Cut(text, `",`); quoted {
		name = before + `",`
	} else if name == "" {
		name = text[:strings.LastIndexByte(text, ',')+1]
	}
	value = strings.Trim(strings.TrimPrefix(text[len(name):], ","), `" `)
	name = strings.TrimRightFunc(name, func(r rune) bool { return isSeparator(r) || r == ',' })
	return strings.Trim(name, `"`), value
}

// readPairs reads a name and its value from each line.
func (s *startReader) readPairs(lines []line) ([]float64, error) {
	var entries []entry
	for i, l := range lines {
		name, value := s.findPair(l.text)
		switch {
		case !s.isColumn(name) && i == 0 && len(lines) > 1 && !strings.ContainsAny(value, "0123456789"):
			continue // a table's heading
		case name == "":
			return nil, s.in.ErrorAt(l.number, "a line must hold a variable's name and its value")
		}
		entries = append(entries, entry{l.number, name, value})
	}
	return s.assign(entries)
}

// findPair also knows a table's row whose name has a space, or whose value has a decimal comma.
func (s *startReader) findPair(text string) (name, value string) {
	name, value = splitPair(text)
	for _, at := range []int{strings.IndexByte(text, ','), strings.LastIndexByte(text, ',')} {
		if at > 0 && !s.isColumn(name) && s.isColumn(text[:at]) {
			return text[:at], text[at+1:]
		}
	}
	return name, value
}
