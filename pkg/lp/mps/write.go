package mps

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/surfmove/surfmove/internal/files/textfile"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/internal/reading"
)

// Write writes p in free MPS, with every digit of its numbers. Characters that the format cannot
// hold in a name become underscores, and a name that is taken gets a suffix. A row without sides
// becomes an N row, which readers drop. The start point goes into comments, which only [Read]
// understands.
//
// GLPK reads neither OBJSENSE nor the usual sign of the constant, so give it problems that
// minimise and have no Offset.
func Write(w io.Writer, p *lp.Problem) error {
	if err := checkWritable(p); err != nil {
		return err
	}
	out := &writer{Writer: bufio.NewWriter(w)}
	rowNames := names{}
	for i := range p.Rows {
		out.rows = append(out.rows, rowNames.unique(p.RowName(i)))
	}
	out.objective = rowNames.unique("COST")
	columnNames := names{}
	for j := range p.Columns {
		out.columns = append(out.columns, columnNames.unique(p.ColumnName(j)))
	}

	fmt.Fprintln(out, strings.TrimSpace("NAME          "+plainName(p.Name)))
	if p.Maximize {
		fmt.Fprint(out, "OBJSENSE\n    MAX\n")
	}
	out.writeRows(p)
	out.writeColumns(p)
	out.writeSides(p)
	out.writeBounds(p)
	for j, v := range p.Start {
		fmt.Fprintln(out, startMark, out.columns[j], v)
	}
	fmt.Fprintln(out, "ENDATA")
	return out.Flush()
}

func checkWritable(p *lp.Problem) error {
	if err := p.Validate(); err != nil {
		return err
	}
	lost := func(v, limit float64) bool { return math.Abs(v) >= limit && !math.IsInf(v, 0) }
	for i, r := range p.Rows {
		if r.Lower > r.Upper || lost(r.Lower, textfile.InfiniteSide) || lost(r.Upper, textfile.InfiniteSide) || lost(r.Upper-r.Lower, textfile.InfiniteSide) {
			return fmt.Errorf("MPS cannot hold the sides [%v, %v] of row %q", r.Lower, r.Upper, p.RowName(i))
		}
	}
	for j, c := range p.Columns {
		if lost(c.Lower, textfile.InfiniteBound) || lost(c.Upper, textfile.InfiniteBound) {
			return fmt.Errorf("MPS cannot hold the bounds [%v, %v] of column %q", c.Lower, c.Upper, p.ColumnName(j))
		}
	}
	return nil
}

// names are the ones already taken.
type names map[string]bool

func (taken names) unique(name string) string {
	base := plainName(name)
	name = base
	for i := 2; taken[name]; i++ {
		name = base + "_" + strconv.Itoa(i)
	}
	taken[name] = true
	return name
}

// plainName replaces what would end a name or begin a comment or a marker.
func plainName(name string) string {
	name = strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || !unicode.IsGraphic(r) {
			return '_'
		}
		return r
	}, name)
	if strings.IndexAny(name, "*$#") == 0 || strings.HasPrefix(name, "//") || unquote(name) == "MARKER" {
		return "_" + name
	}
	return name
}

type writer struct {
	*bufio.Writer
	objective     string
	rows, columns []string
}

// record keeps to the fixed columns where the names allow it, for readers that guess the format.
func (w *writer) record(kind, first, second string, v float64) {
	fmt.Fprintf(w, " %-2s %-8s  %-8s  %v\n", kind, first, second, v)
}

func rowKind(r lp.Row) string {
	switch {
	case r.Lower == r.Upper:
		return "E"
	case math.IsInf(r.Lower, 0) && math.IsInf(r.Upper, 0):
		return "N"
	case math.Abs(r.Lower) < math.Abs(r.Upper): // a range is measured from the smaller side, to lose less
		return "G"
	}
	return "L"
}

func (w *writer) writeRows(p *lp.Problem) {
	fmt.Fprintf(w, "ROWS\n N  %s\n", w.objective)
	for i, r := range p.Rows {
		fmt.Fprintf(w, " %s  %s\n", rowKind(r), w.rows[i])
	}
}

func (w *writer) writeColumns(p *lp.Problem) {
	byColumn := make([][]entry, len(p.Columns))
	for i, r := range p.Rows {
		for _, t := range r.Terms {
			if entries := byColumn[t.Column]; len(entries) > 0 && entries[len(entries)-1].index == i {
				entries[len(entries)-1].value += t.Value
			} else {
				byColumn[t.Column] = append(entries, entry{i, t.Value})
			}
		}
	}
	fmt.Fprintln(w, "COLUMNS")
	for j, c := range p.Columns {
		// A cost of −0 is written too, since the sign of the last one chooses a network's frame.
		if c.Cost != 0 || math.Signbit(c.Cost) || len(byColumn[j]) == 0 {
			w.record("", w.columns[j], w.objective, c.Cost)
		}
		for _, e := range byColumn[j] {
			w.record("", w.columns[j], w.rows[e.index], e.value)
		}
	}
}

func (w *writer) writeSides(p *lp.Problem) {
	fmt.Fprintln(w, "RHS")
	if p.Offset != 0 {
		w.record("", "RHS", w.objective, -p.Offset)
	}
	var ranged []entry
	for i, r := range p.Rows {
		b := r.Upper
		if rowKind(r) == "G" {
			b = r.Lower
		}
		if b != 0 && !math.IsInf(b, 0) {
			w.record("", "RHS", w.rows[i], b)
		}
		if span := reading.Sum(r.Upper, -r.Lower); span > 0 && !math.IsInf(span, 0) {
			ranged = append(ranged, entry{i, span})
		}
	}
	if ranged != nil {
		fmt.Fprintln(w, "RANGES")
	}
	for _, e := range ranged {
		w.record("", "RANGE", w.rows[e.index], e.value)
	}
}

func (w *writer) writeBounds(p *lp.Problem) {
	fmt.Fprintln(w, "BOUNDS")
	for j, c := range p.Columns {
		name, hasLower, hasUpper := w.columns[j], !math.IsInf(c.Lower, 0), !math.IsInf(c.Upper, 0)
		switch {
		case c.Lower == c.Upper:
			w.record("FX", "BOUND", name, c.Lower)
			continue
		case !hasLower && !hasUpper:
			fmt.Fprintf(w, " FR BOUND     %s\n", name)
		case !hasLower:
			fmt.Fprintf(w, " MI BOUND     %s\n", name)
		case c.Lower != 0 || c.Upper < 0:
			w.record("LO", "BOUND", name, c.Lower)
		}
		if hasUpper {
			w.record("UP", "BOUND", name, c.Upper)
		}
	}
}
