package cli

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/surfmove/surfmove/pkg/lp"
)

func joinList[T int | float64](values []T) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(values), "[]"), " ", ",")
}

// dimList is a list of dimensions and ranges of them, such as 3-6,10.
type dimList []int

func (l *dimList) Type() string   { return "list" }
func (l *dimList) String() string { return joinList(*l) }

func (l *dimList) Set(s string) error {
	for part := range strings.SplitSeq(s, ",") {
		var r dimRange
		if err := r.Set(strings.TrimSpace(part)); err != nil {
			return err
		}
		if r.low > r.high || r.high-r.low > lp.MaxColumns {
			return fmt.Errorf("the range %s runs backwards, or past the limit of %d", part, lp.MaxColumns)
		}
		for step := range r.high - r.low + 1 {
			*l = append(*l, r.low+step)
		}
	}
	return nil
}

// floatList is a list of numbers that prints them in full. pflag's own keeps six decimals, which
// would change a command that is passed on or quoted.
type floatList struct {
	values *[]float64
	given  bool
}

func newFloatList(values *[]float64, defaults ...float64) *floatList {
	*values = defaults
	return &floatList{values: values}
}

func (l *floatList) Type() string   { return "list" }
func (l *floatList) String() string { return joinList(*l.values) }

func (l *floatList) Set(s string) error {
	if !l.given {
		*l.values, l.given = nil, true
	}
	for part := range strings.SplitSeq(s, ",") {
		v, err := strconv.ParseFloat(strings.TrimSpace(part), 64)
		if err != nil {
			return fmt.Errorf("%q is not a number", part)
		}
		*l.values = append(*l.values, v)
	}
	return nil
}
