// Package reading holds what the readers of LP files share: their warnings, and the check for
// misspelt names.
package reading

import (
	"fmt"

	"github.com/surfmove/surfmove/internal/files/filekind"
	"github.com/surfmove/surfmove/internal/files/textfile"
	"github.com/surfmove/surfmove/pkg/lp"
)

// The warnings that read the same in every format, for [Tally.Report].
const (
	IntegerWarning = "integer columns are relaxed to continuous ones: %s"
	SemiWarning    = "semi-continuous columns are relaxed to every value from zero to their bounds: %s"
	UnusedWarning  = "columns that are in no row and not in the objective are kept, but check their spelling: %s"
)

// Explain replaces the error of reading path by its real cause, such as a Git LFS pointer or a
// dangling link, where there is one.
func Explain(path string, err error) error {
	return filekind.Explain(path, err, filekind.Gzip, filekind.Bzip2)
}

// Warnings gathers the warnings of one file.
type Warnings struct {
	List []string
	in   *textfile.Scanner
	seen map[string]bool
}

// NewWarnings returns an empty list for the file that in reads.
func NewWarnings(in *textfile.Scanner) *Warnings {
	return &Warnings{in: in, seen: map[string]bool{}}
}

// Add gives each kind of warning once, at its first line.
func (w *Warnings) Add(line int, format string, args ...any) {
	if !w.seen[format] {
		w.seen[format] = true
		w.List = append(w.List, w.in.ErrorAt(line, format, args...).Error())
	}
}

// DecodeNames turns the names of p, which was read from file, into UTF-8, and warns if they were not.
func (w *Warnings) DecodeNames(p *lp.Problem, file string) {
	names := []*string{&p.Name}
	for i := range p.Rows {
		names = append(names, &p.Rows[i].Name)
	}
	for j := range p.Columns {
		names = append(names, &p.Columns[j].Name)
	}
	page := textfile.DecodeNames(names)
	if page != "" {
		w.List = append(w.List, fmt.Sprintf("%s: the names are not UTF-8 and were read as %s; the numbers are not affected", file, page))
	}
}

// Tally gathers the names that one warning is about.
type Tally struct {
	first       string
	line, count int
}

// Add counts a name.
func (t *Tally) Add(name string, line int) {
	if t.count == 0 {
		t.first, t.line = name, line
	}
	t.count++
}

// Report adds the warning, with the first name and the count for its %s, if there is a name.
func (t *Tally) Report(w *Warnings, format string) {
	switch {
	case t.count == 1:
		w.Add(t.line, format, fmt.Sprintf("%.40q", t.first))
	case t.count > 1:
		w.Add(t.line, format, fmt.Sprintf("%.40q and %d more", t.first, t.count-1))
	}
}
