package lpfile

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/surfmove/surfmove/internal/textfile"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/internal/market"
)

// maxStartText is far more than the longest start point needs, names included.
const maxStartText = 8 << 20

// ReadStart reads a point with a value for each of p's columns. The file holds one of these:
//
//   - a Matrix Market vector, which needs its banner unless the name ends in .mtx;
//   - the values alone, between white space or, on a single line, between commas or semicolons;
//   - on each line a column's name and its value, with white space or one of = : , ; between them.
//     Columns that are left out are 0, as in solvers' solution files.
//
// Lines that begin with # or % are comments.
func ReadStart(path string, p *lp.Problem) ([]float64, error) {
	file, err := open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return readStart(file, path, p)
}

type line struct {
	number int
	text   string
}

func readStart(r io.Reader, name string, p *lp.Problem) ([]float64, error) {
	in := textfile.NewScanner(r, name)
	var lines []line
	var whole strings.Builder // the decoded text, line for line
	isVector, written := isMTX(name), 1
	for in.Scan() {
		text := strings.TrimSpace(in.Text())
		if whole.Len()+len(text)+in.Line()-written > maxStartText {
			return nil, in.Errorf("the file is too long for a start point")
		}
		whole.WriteString(strings.Repeat("\n", in.Line()-written) + text)
		written = in.Line()
		isVector = isVector || strings.HasPrefix(strings.ToLower(text), "%%matrixmarket")
		if strings.IndexAny(text, "#%") != 0 && strings.Trim(text, ",; \t") != "" {
			lines = append(lines, line{in.Line(), text})
		}
	}
	switch {
	case in.Err() != nil:
		return nil, in.Err()
	case isVector:
		return readVector(whole.String(), name, len(p.Columns))
	case len(lines) == 0:
		return nil, in.Errorf("the file is empty, or has only comments")
	}
	x, err := readValues(in, lines, len(p.Columns))
	if err == nil {
		return x, nil
	}
	columns := make(map[string]int, len(p.Columns))
	for j := range p.Columns {
		columns[p.ColumnName(j)] = j
	}
	first, _ := splitPair(lines[0].text)
	_, isColumn := columns[first]
	if !isColumn && (first == "" || strings.IndexAny(first, "0123456789+-.[") == 0) {
		return nil, err
	}
	return readPairs(in, lines, columns, len(p.Columns))
}

func readVector(text, name string, size int) ([]float64, error) {
	m, err := market.Read(strings.NewReader(text), name, func(rows, columns int) error {
		if rows*columns != size || rows != 1 && columns != 1 {
			return fmt.Errorf("the size is %d × %d, but a start point is %d × 1: a value for each variable", rows, columns, size)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, e := range m.Entries {
		if math.IsInf(e.Value, 0) {
			return nil, fmt.Errorf("%s: line %d: a start point must be finite", name, e.Line)
		}
	}
	return m.Vector(), nil
}

func readValues(in *textfile.Scanner, lines []line, size int) ([]float64, error) {
	var x []float64
	for _, l := range lines {
		text := strings.Trim(l.text, "[]")
		words := strings.Fields(text)
		// Only where commas part all the values can none of them be a decimal comma.
		for _, separator := range []string{",", ";"} {
			parts := strings.Split(text, separator)
			if len(lines) == 1 && len(parts) > 1 && !slices.ContainsFunc(parts, func(s string) bool { return len(strings.Fields(s)) != 1 }) {
				words = parts
			}
		}
		for _, word := range words {
			v, err := textfile.Finite(strings.TrimSpace(word))
			if err != nil {
				return nil, in.ErrorAt(l.number, "%w", err)
			}
			x = append(x, v)
		}
	}
	if len(x) != size {
		return nil, in.Errorf("the file has %d values, and the problem has %d variables", len(x), size)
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

func readPairs(in *textfile.Scanner, lines []line, columns map[string]int, size int) ([]float64, error) {
	texts := make([]*string, len(lines))
	for i := range lines {
		texts[i] = &lines[i].text
	}
	textfile.DecodeNames(texts)
	x, givenAt := make([]float64, size), make([]int, size)
	for i, l := range lines {
		name, value := splitPair(l.text)
		j, known := columns[name]
		if before, after, cut := strings.Cut(l.text, ","); !known && cut {
			// A table's row, whose name has a space or whose value has a decimal comma.
			if j, known = columns[before]; known {
				name, value = before, after
			} else if at := strings.LastIndexByte(l.text, ','); at > 0 {
				if j, known = columns[l.text[:at]]; known {
					name, value = l.text[:at], l.text[at+1:]
				}
			}
		}
		v, err := textfile.Finite(strings.TrimSpace(value))
		switch {
		case !known && i == 0 && len(lines) > 1 && !strings.ContainsAny(value, "0123456789"):
			continue // a table's heading
		case name == "":
			return nil, in.ErrorAt(l.number, "a line must hold a variable's name and its value")
		case !known:
			return nil, in.ErrorAt(l.number, "the problem has no variable %.40q", name)
		case err != nil:
			return nil, in.ErrorAt(l.number, "%w", err)
		case givenAt[j] != 0:
			return nil, in.ErrorAt(l.number, "variable %.40q already has a value, on line %d", name, givenAt[j])
		}
		x[j], givenAt[j] = v, l.number
	}
	return x, nil
}
