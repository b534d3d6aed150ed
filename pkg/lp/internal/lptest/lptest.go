// Package lptest holds what the tests of the readers share.
package lptest

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/pkg/lp"
)

// Reader is the Read function of a format.
type Reader func(r io.Reader, name string) (*lp.Problem, []string, error)

// Show writes a problem on one line, as a textbook would.
func Show(p *lp.Problem) string {
	s := map[bool]string{false: "min", true: "max"}[p.Maximize] + fmt.Sprint(" ", p.Offset)
	for _, c := range p.Columns {
		s += fmt.Sprintf(" %+g %s[%v,%v]", c.Cost, c.Name, c.Lower, c.Upper)
	}
	for _, r := range p.Rows {
		s += fmt.Sprintf("; %s[%v,%v]", r.Name, r.Lower, r.Upper)
		for _, t := range r.Terms {
			s += fmt.Sprintf(" %+g %s", t.Value, p.Columns[t.Column].Name)
		}
	}
	return strings.ReplaceAll(s, "+Inf", "Inf")
}

// Check reads text, and wants the problem to show want and its warnings to hold warning, or be none.
func (read Reader) Check(t *testing.T, name, text, want, warning string) {
	t.Helper()
	p, warnings, err := read(strings.NewReader(text), "f")
	if err != nil {
		t.Errorf("%s: %v", name, err)
		return
	}
	if got := Show(p); !strings.Contains(got, want) {
		t.Errorf("%s:\n got %s\nwant %s", name, got, want)
	}
	if got := strings.Join(warnings, "\n"); !strings.Contains(got, warning) || warning == "" && got != "" {
		t.Errorf("%s: got the warnings %q, want %q", name, got, warning)
	}
}

// Endless repeats a record with a rising number in it.
type Endless struct {
	Format string
	count  int
}

func (e *Endless) Read(p []byte) (int, error) {
	e.count++
	return copy(p, fmt.Sprintf(e.Format, e.count)), nil
}
