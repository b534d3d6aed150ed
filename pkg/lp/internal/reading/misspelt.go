package reading

import (
	"slices"
	"strings"
	"unicode"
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
// column whose name is nearly that of a used one, where the used one lacks such a bound.
func FindMisspelt(columns []Mention) (wrong, meant int, found bool) {
	unused := 0
	for wrong, w := range columns {
		if w.Used || unused == maxUnused {
			continue
		}
		unused++
		meant = slices.IndexFunc(columns, func(m Mention) bool {
			lacksBound := w.HasLower && !m.HasLower || w.HasUpper && !m.HasUpper || w.Binary && !m.Binary
			return m.Used && lacksBound && nearlyEqual(w.Name, m.Name)
		})
		if meant >= 0 {
			return wrong, meant, true
		}
	}
	return 0, 0, false
}

// nearlyEqual reports whether two names differ in case alone, or by one letter that is added,
// dropped, changed or swapped with the next. Names that differ in an index, as y[2] and y[3] or
// ship_a and ship_b do, are members of one family.
func nearlyEqual(first, second string) bool {
	if strings.EqualFold(first, second) {
		return true
	}
	a, b := []rune(first), []rune(second)
	if max(len(a), len(b)) < minTypoLength {
		return false
	}
	var before, after rune
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		before, a, b = a[0], a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		after, a, b = a[len(a)-1], a[:len(a)-1], b[:len(b)-1]
	}
	swapped := len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
	oneEdit := swapped || len(a) <= 1 && len(b) <= 1
	insideWord := unicode.IsLower(before) || unicode.IsLower(after) || len(a) != len(b) || swapped
	if len(a) == 1 && len(b) == 1 && unicode.IsUpper(a[0]) && unicode.IsUpper(b[0]) {
		insideWord = unicode.IsUpper(before) && unicode.IsUpper(after)
	}
	numbered := strings.Trim(string(a)+string(b), "0123456789") == ""
	return oneEdit && insideWord && !numbered
}
