package reading

import (
	"slices"
	"strings"
	"unicode"

	"github.com/surfmove/surfmove/internal/files/textfile"
)

const (
	// minTypoLength keeps x and y, or xa and xb, from counting as slips for each other.
	minTypoLength = 4
	// maxUnused ends the search, which is quadratic. A file with more unused columns was not typed.
	maxUnused = 100
)

// Mention is what a file says about a column.
type Mention struct {
	Name string
	// Used is whether it stands in a row or in the objective.
	Used bool
	// HasLower, HasUpper and Binary are whether the file gives it that kind of bound.
	HasLower, HasUpper, Binary bool
}

// FindMisspelt looks for a bound that went to a new column by a slip of the hand. That is an unused
// column whose name is nearly that of a used one, where the used one lacks such a bound. A
// file that gives each of several columns a bound is a program's, as JuMP's are, and has no slips.
func FindMisspelt(columns []Mention) (wrong, meant int, found bool) {
	isUnbounded := func(m Mention) bool { return !m.HasLower && !m.HasUpper && !m.Binary }
	if !slices.ContainsFunc(columns, func(m Mention) bool { return !m.Used }) || len(columns) > 2 && !slices.ContainsFunc(columns, isUnbounded) {
		return 0, 0, false
	}
	names, unused := lettersOf(columns), 0
	for wrong, w := range columns {
		if w.Used || unused == maxUnused {
			continue
		}
		unused++
		for meant, m := range columns {
			lacksBound := w.HasLower && !m.HasLower || w.HasUpper && !m.HasUpper || w.Binary && !m.Binary
			if m.Used && lacksBound && nearlyEqual(names[wrong], names[meant]) {
				return wrong, meant, true
			}
		}
	}
	return 0, 0, false
}

// lettersOf decodes the names. As UTF-8, all letters of a legacy code page would be the same one.
func lettersOf(columns []Mention) [][]rune {
	columns = slices.Clone(columns)
	names, letters := make([]*string, len(columns)), make([][]rune, len(columns))
	for j := range columns {
		names[j] = &columns[j].Name
	}
	textfile.DecodeNames(names)
	for j, name := range names {
		letters[j] = []rune(*name)
	}
	return letters
}

// nearlyEqual reports whether two names differ in case alone, or by one letter that is added,
// dropped, changed or swapped with the next. Names that differ in an index, as y[2] and y[3],
// x(bob) and x(rob), or ship_a and ship_b do, are members of one family.
func nearlyEqual(a, b []rune) bool {
	if slices.EqualFunc(a, b, func(x, y rune) bool { return x == y || unicode.ToLower(x) == unicode.ToLower(y) }) {
		return true
	}
	if longer := max(len(a), len(b)); longer < minTypoLength || longer > min(len(a), len(b))+1 {
		return false
	}
	var before, after rune
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		before, a, b = a[0], a[1:], b[1:]
		if before == '(' || before == '[' {
			return false
		}
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		after, a, b = a[len(a)-1], a[:len(a)-1], b[:len(b)-1]
	}
	swapped := len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
	if !swapped && max(len(a), len(b)) > 1 {
		return false
	}
	insideWord := unicode.IsLower(before) || unicode.IsLower(after) || len(a) != len(b) || swapped
	if len(a) == 1 && len(b) == 1 && unicode.IsUpper(a[0]) && unicode.IsUpper(b[0]) {
		insideWord = unicode.IsUpper(before) && unicode.IsUpper(after)
	}
	numbered := strings.Trim(string(a)+string(b), "0123456789") == ""
	return insideWord && !numbered
}
