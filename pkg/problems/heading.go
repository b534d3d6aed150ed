package problems

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/surfmove/surfmove/pkg/lp"
)

const headingForms = "cost:X, lower:X or upper:X for a variable, and rhs:R, lower_side:R or upper_side:R for a row"

// indexHeading matches what pandas and people put above the names or numbers of the instances.
var indexHeading = regexp.MustCompile(`(?i)^(|Unnamed: \d+|__index_level_\d+__|index|instance|id|name)$`)

func kindOf(word string) (kind lp.NumberKind, ok bool) {
	for kind := range lp.BothSides + 1 {
		if strings.EqualFold(strings.TrimSpace(word), kind.String()) {
			return kind, true
		}
	}
	return 0, false
}

// isHeading reports whether a cell begins as the name of a number does.
func isHeading(cell string) bool {
	word, _, hasColon := strings.Cut(cell, ":")
	_, ok := kindOf(word)
	return ok && hasColon
}

// shared stands for a name that several rows or columns have.
const shared = -1

func indexNames(count int, name func(int) string) map[string]int {
	places := make(map[string]int, count)
	for i := range count {
		if _, taken := places[name(i)]; taken {
			places[name(i)] = shared
		} else {
			places[name(i)] = i
		}
	}
	return places
}

// readHeading returns the numbers that a table's heading names, and the place of each among its cells.
func readHeading(base *lp.Problem, cells []string) (numbers []lp.Number, places []int, err error) {
	columns, rows := indexNames(len(base.Columns), base.ColumnName), indexNames(len(base.Rows), base.RowName)
	setBy := map[lp.Number]int{}
	for place, cell := range cells {
		if indexHeading.MatchString(strings.TrimSpace(cell)) {
			continue
		}
		n, err := parseNumber(base, cell, columns, rows)
		if err != nil {
			return nil, nil, fmt.Errorf("column %d (%.80q): %w", place+1, cell, err)
		}
		for _, part := range parts(n) {
			if other, taken := setBy[part]; taken {
				return nil, nil, fmt.Errorf("column %d (%.80q) sets the same number as column %d", place+1, cell, other+1)
			}
			setBy[part] = place
		}
		numbers, places = append(numbers, n), append(places, place)
	}
	if numbers == nil {
		return nil, nil, errors.New("no column names a number: write " + headingForms)
	}
	return numbers, places, nil
}

func parseNumber(base *lp.Problem, cell string, columns, rows map[string]int) (lp.Number, error) {
	if !isHeading(cell) {
		return lp.Number{}, errors.New("a heading is " + headingForms)
	}
	word, name, _ := strings.Cut(cell, ":")
	kind, _ := kindOf(word)
	name = strings.TrimSpace(name)
	own, others, what, hint := columns, rows, "variable", "a row, which has rhs, lower_side and upper_side"
	if kind.OfRow() {
		own, others, what, hint = rows, columns, "row", "a variable, which has cost, lower and upper"
	}
	index, found := own[name]
	_, isOther := others[name]
	switch {
	case !found && isOther:
		return lp.Number{}, fmt.Errorf("%q is %s", name, hint)
	case !found:
		return lp.Number{}, fmt.Errorf("the problem has no %s %.80q", what, name)
	case index == shared:
		return lp.Number{}, fmt.Errorf("the problem has more than one %s %q", what, name)
	case kind != lp.BothSides:
		return lp.Number{Kind: kind, Index: index}, nil
	}
	sides := rightSides(base, index)
	if len(sides) != 1 {
		return lp.Number{}, fmt.Errorf("the row has %d sides in the problem, so name one with lower_side or upper_side", len(sides))
	}
	return sides[0], nil
}

// rightSides returns the finite sides of a row. Those of an equality are one number.
func rightSides(p *lp.Problem, i int) (sides []lp.Number) {
	row := p.Rows[i]
	if row.Lower == row.Upper {
		return []lp.Number{{Kind: lp.BothSides, Index: i}}
	}
	if !math.IsInf(row.Lower, 0) {
		sides = append(sides, lp.Number{Kind: lp.LowerSide, Index: i})
	}
	if !math.IsInf(row.Upper, 0) {
		sides = append(sides, lp.Number{Kind: lp.UpperSide, Index: i})
	}
	return sides
}
