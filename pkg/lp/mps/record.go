package mps

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/internal/files/textfile"
)

// record is a data line whose names are looked up and whose numbers are parsed. Making one changes
// nothing, so a line can be tried in both formats.
type record struct {
	kind    string // the type of a row, a bound or a marker
	name    string // a new row, a column or a set; "" goes on with the one before
	entries []entry
	// A BOUNDS record has these in place of entries.
	column string
	bound  float64
}

// entry is a value for a row.
type entry struct {
	index int
	value float64
}

// boundNeedsValue has every type of bound.
var boundNeedsValue = map[string]bool{
	"UP": true, "LO": true, "FX": true, "LI": true, "UI": true,
	"FR": false, "MI": false, "PL": false, "BV": false, "SC": false, "SI": false,
}

// parseWords reads a record in free format.
func (p *parser) parseWords(words []string) (record, error) {
	switch p.section {
	case "ROWS":
		// Gurobi gives each of several objectives a priority, a weight and two tolerances.
		if len(words) == 6 && strings.EqualFold(words[0], "N") {
			return record{}, errors.New("several objectives with priorities are not supported")
		}
		if len(words) != 2 {
			return record{}, fmt.Errorf("a ROWS record is a type and a name, but this one has %s", english.Plural(len(words), "word", ""))
		}
		return parseRow(words[0], words[1])
	case "BOUNDS":
		return p.declared(p.parseBoundWords(words))
	case "COLUMNS":
		// Gurobi gives its markers the name MARKER too.
		if at := len(words) - 2; at >= 0 && p.isMarker(words[at]) {
			return record{kind: unquote(words[at+1])}, nil
		}
		return p.parseEntries(words[0], words[1:])
	}
	if _, isRow := p.rowIndex[words[0]]; len(words)%2 == 0 && (isRow || isNumber(words[1])) {
		return p.parseEntries("", words)
	}
	return p.parseEntries(words[0], words[1:])
}

// parseFields reads a record in fixed format.
func (p *parser) parseFields(f [6]string) (record, error) {
	used := f[:]
	for len(used) > 2 && used[len(used)-1] == "" {
		used = used[:len(used)-1]
	}
	used, _ = p.cutRemark(used, 2)
	switch {
	case p.section == "ROWS" && len(used) == 2 && f[1] != "":
		return parseRow(f[0], f[1])
	case p.section == "BOUNDS" && len(used) <= 4:
		return p.declared(p.parseBound(f[0], f[1], f[2], f[3]))
	case p.section == "ROWS" || p.section == "BOUNDS" || f[0] != "" || len(used) == 2:
		return record{}, fmt.Errorf("the fields do not make a %s record", p.section)
	case p.section == "COLUMNS" && p.isMarker(f[2]):
		return record{kind: unquote(f[3] + f[4])}, nil
	case p.section == "COLUMNS" && f[1] == "" && len(p.columns) == 0:
		return record{}, errors.New("the first record of COLUMNS names no column")
	}
	return p.parseEntries(f[1], used[2:])
}

func parseRow(kind, name string) (record, error) {
	upper := strings.ToUpper(kind)
	if !slices.Contains([]string{"N", "L", "G", "E"}, upper) {
		return record{}, fmt.Errorf("the row type %.40q is not N, L, G or E", kind)
	}
	return record{kind: upper, name: name}, nil
}

func (p *parser) isMarker(word string) bool {
	if len(word) < len("MARKER") || word[len(word)-1] <= '9' && word[len(word)-1] >= '0' || unquote(word) != "MARKER" {
		return false
	}
	_, isRow := p.rowIndex[word]
	return !isRow
}

func unquote(word string) string { return strings.ToUpper(strings.Trim(word, `'"‘’`)) }

func isNumber(word string) bool {
	_, err := textfile.Number(word)
	return err == nil
}

// parseEntries reads pairs of a row and a value.
func (p *parser) parseEntries(name string, pairs []string) (record, error) {
	r := record{name: name}
	number := p.in.Number
	if p.section == "COLUMNS" {
		number = p.in.Finite
	}
	for ; len(pairs) > 0; pairs = pairs[2:] {
		i, err := find("row", "ROWS", p.rowIndex, pairs[0])
		if err != nil {
			return r, err
		}
		if len(pairs) == 1 || pairs[1] == "" {
			return r, fmt.Errorf("row %.40q has no value", pairs[0])
		}
		v, err := number(pairs[1])
		if err != nil {
			return r, err
		}
		r.entries = append(r.entries, entry{i, v})
	}
	return r, nil
}

func (p *parser) parseBoundWords(words []string) (record, error) {
	switch len(words) {
	case 2:
		return p.parseBound(words[0], "", words[1], "")
	case 3:
		// The set's name or the value is left out.
		_, second := p.columnIndex[words[1]]
		_, third := p.columnIndex[words[2]]
		needsValue := boundNeedsValue[strings.ToUpper(words[0])]
		endsInValue := !third && isNumber(words[2]) && (second || words[1] != p.sets["BOUNDS"].current)
		if needsValue && (second || !third) || !needsValue && endsInValue {
			return p.parseBound(words[0], "", words[1], words[2])
		}
		return p.parseBound(words[0], words[1], words[2], "")
	case 4:
		return p.parseBound(words[0], words[1], words[2], words[3])
	}
	return record{}, fmt.Errorf("a BOUNDS record is a type, a set, a column and a value, but this one has %s", english.Plural(len(words), "word", ""))
}

func (p *parser) parseBound(kind, set, column, value string) (record, error) {
	r := record{kind: strings.ToUpper(kind), name: set, column: column}
	needsValue, known := boundNeedsValue[r.kind]
	if !known {
		return r, fmt.Errorf("the bound type %.40q is not UP, LO, FX, FR, MI, PL, BV, LI, UI, SC or SI", kind)
	}
	var err error
	switch {
	case column == "":
		err = fmt.Errorf("the %s bound names no column", r.kind)
	case value != "":
		r.bound, err = p.in.Number(value)
	case needsValue:
		err = fmt.Errorf("the %s bound of column %.40q has no value", r.kind, column)
	}
	return r, err
}

// declared passes a bound on if its column is known.
func (p *parser) declared(r record, err error) (record, error) {
	if err == nil {
		_, err = find("column", "COLUMNS", p.columnIndex, r.column)
	}
	return r, err
}

func find(what, section string, index map[string]int, name string) (int, error) {
	if i, ok := index[name]; ok {
		return i, nil
	}
	for _, other := range []string{strings.ToUpper(name), strings.ToLower(name)} {
		if _, ok := index[other]; ok {
			return 0, fmt.Errorf("unknown %s %.40q: %s has %.40q, and the case of a name matters", what, name, section, other)
		}
	}
	return 0, fmt.Errorf("unknown %s %.40q: the %s section does not have it", what, name, section)
}
