package mps_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/internal/lptest"
	"github.com/surfmove/surfmove/pkg/lp/mps"
)

var check = lptest.Reader(mps.Read).Check

func TestCases(t *testing.T) {
	for _, c := range []struct{ file, want, warning string }{
		{"fixed_spaces", "; CAP A[-Inf,14] +1 MIX 1 +2 MIX 2; CAP B[-Inf,17] +3 MIX 1 +1 MIX 2", ""},
		{"free_names", "kiln_hours_available[week,2][-Inf,17] +3 x +1 glazed_tiles(large)", ""},
		{"objsense_next_line", "max 0 +3 X", ""},
		{"ranges_e", "EPOS[5,8] +1 X; ENEG[2,6] +1 Y", ""},
		{"objective_constant", "min -10 -3 X", ""},
		{"negative_upper", "X[-Inf,-2] +3 Y[0,4]", "line 12: a negative upper bound"},
		{"bounds_kinds", "A[-Inf,8] -10 B[-Inf,Inf] +100 C[-Inf,Inf] +1000 D[-1.5,-1.5] -10000 E[0,Inf]", ""},
		{"integer_markers", "X[0,1] -6 Y[0,10] -1 Z[0,Inf]", `relaxed to continuous ones: "X" and 1 more`},
		{"no_set_names", "X[0,2] -5 Y[0,Inf]; R1[-Inf,14] +1 X +2 Y; R2[-Inf,17]", ""},
		{"extra_n_rows", "-3 X[0,Inf] -5 Y[0,Inf]; R1[-Inf,14] +1 X +2 Y; R2", `"WASTE" is dropped`},
		{"badly_scaled", "TINY[-Inf,1.4e-09] +1e-10 X +2e-10 Y", ""},
	} {
		text, err := os.ReadFile("../testdata/cases/" + c.file + ".mps")
		if err != nil {
			t.Fatal(err)
		}
		check(t, c.file, string(text), c.want, c.warning)
	}
}

const sample = `NAME          SAMPLE
ROWS
 N  z
 L  a
 G  b
COLUMNS
    x         z         -3             a         1
    x         b         4
    y         a         2
RHS
    rhs       a         14             b         1
BOUNDS
 UP bnd       x         2
ENDATA
`

const sampleShown = "min 0 -3 x[0,2] +0 y[0,Inf]; a[-Inf,14] +1 x +2 y; b[1,Inf] +4 x"

func edit(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(sample) }

func TestDialectsReadAlike(t *testing.T) {
	var cards strings.Builder
	for i, line := range strings.Split(strings.TrimSpace(sample), "\n") {
		fmt.Fprintf(&cards, "%-72sSAMP%04d\n", line, i)
	}
	spaces := regexp.MustCompile(` +`)
	for name, text := range map[string]string{
		"lower case":          strings.ToLower(sample),
		"tabs":                spaces.ReplaceAllString(sample, "\t"),
		"no-break spaces":     spaces.ReplaceAllString(sample, "\u00a0"),
		"nothing indented":    regexp.MustCompile(`(?m)^ +`).ReplaceAllString(edit("rhs", "RHS"), ""),
		"all indented":        regexp.MustCompile(`(?m)^`).ReplaceAllString(sample, "   "),
		"sequence numbers":    cards.String(),
		"no NAME":             edit("NAME          SAMPLE\n", ""),
		"N row last":          edit(" N  z\n", "", "COLUMNS", " N  z\nCOLUMNS"),
		"column not repeated": edit("    x         b", "              b"),
		"column split":        edit("    x         b         4\n", "", "RHS\n", " x b 4\nRHS\n"),
		"remarks":             edit(" L  a", " L  a         $ hours", "b         4", "b         4 $ a 7", "ROWS", "  * note\nROWS"),
		"star comments":       regexp.MustCompile(`(?m)(.)$`).ReplaceAllString(edit("RHS\n", "OBJSENSE MIN\nRHS\n", "ROWS", "OBJNAME z\nROWS"), "$1 *2 hours, or a 7"),
		"other comments":      edit(" L  a", " L  a # hours", "b         4", "b         4 // a 7", "x         2", "x         2 **"),
		"BOUNDS first":        edit("RHS\n", "BOUNDS\n UP x 2\nRHS\n", "BOUNDS\n UP bnd       x         2\n", ""),
		"empty sections":      edit("ENDATA", "RANGES\nQUADOBJ\nSOS\nENDATA"),
		"Fortran numbers":     edit("14 ", ".14D2 "),
		"infinite bound":      edit("ENDATA", " UP bnd y 1e30\nENDATA"),
		"sense":               edit("ROWS", "OBJSENSE MIN\nROWS"),
	} {
		check(t, name, text, sampleShown, "")
	}
}

func TestConventions(t *testing.T) {
	bound := func(records string) string { return edit(" UP bnd       x         2", records) }
	for name, c := range map[string]struct{ text, want, warning string }{
		"sense on its line":    {edit("ROWS", "objsense max\nROWS"), "max 0", ""},
		"sense unindented":     {edit("ROWS", "OBJSENSE\nMAX\nROWS"), "max 0", ""},
		"PuLP's sense":         {"*SENSE:Maximize\n" + sample, "max 0", ""},
		"PuLP's other sense":   {"*SENSE:Minimize\n" + sample, "min 0", ""},
		"sense comment, typed": {edit("ROWS", "  * sense: max\nROWS"), "max 0", ""},
		"from GLPK":            {"* Format:     Free MPS\n" + sample, "min 0", "line 1: GLPK wrote this file"},
		"prose about sense":    {"* sense: maximum use of the ovens is not the aim\n" + sample, "min 0", ""},
		"OBJSENSE overrules":   {"*SENSE:Maximize\n" + edit("ROWS", "OBJSENSE MIN\nROWS"), "min 0", "line 1: this comment and OBJSENSE disagree"},
		"a program's column":   {"* SCIP STATISTICS\n" + edit("bnd       x", "bnd wod", "x ", "wood "), "+0 wod[0,", "in no row"},
		"Gurobi's markers":     {edit("COLUMNS", "COLUMNS\n MARKER 'MARKER' 'INTORG'"), "y[0,", "integer columns are relaxed"},
		"only in BOUNDS":       {bound(" LO bnd w 1\n UP bnd w 8"), "y[0,Inf] +0 w[1,8];", `line 13: columns that are in no row and not in the objective are kept, but check their spelling: "w"`},
		"only there, no set":   {bound(" FR v 0\n MI w\n FX u 3"), "v[-Inf,Inf] +0 w[-Inf,Inf] +0 u[3,3];", `"v" and 2 more`},
		"only there, indexed":  {edit("y ", "ship_a ", "ENDATA", " BV bnd ship_b\nENDATA"), "ship_a[0,Inf] +0 ship_b[0,1];", "ship_b"},
		"only there, fixed":    {edit("y  ", "y 1", "ENDATA", " FR bnd       y 2\nENDATA"), "y 1[0,Inf] +0 y 2[-Inf,Inf];", "y 2"},
		"only in a second set": {edit("ENDATA", " UP other w 1\nENDATA"), sampleShown, "ignored"},
		"comment, fixed names": {edit("y         a         2", "y 1       a         2 *per ton, more or less"), "+2 y 1;", ""},
		"names with stars":     {edit(" a", " *a"), "*a[-Inf,14] +1 x +2 y", ""},
		"stale start":          {edit("ENDATA", "*START: x 1\nENDATA"), sampleShown, `line 14: the start point in these comments is ignored`},
		"OBJNAME":              {edit("ROWS\n", "OBJNAME\n z\nROWS\n N  other\n"), sampleShown, `"other" is dropped`},
		"no objective":         {edit(" N  z", " E  z"), "+0 x[0,2]", "no N row"},
		"ranges":               {edit("BOUNDS", "RANGES\n r a -4 b -5\nBOUNDS"), "a[10,14] +1 x +2 y; b[1,6]", ""},
		"second set":           {edit("BOUNDS", " other a 99\nBOUNDS"), sampleShown, `line 12: the RHS set "other" is ignored`},
		"LO after negative":    {bound(" UP x -2\n LO x -5"), "x[-5,-2]", ""},
		"zero upper bound":     {bound(" UP x 0"), "x[0,0]", ""},
		"FR with a value":      {bound(" FR x 0\n MI bnd y 0"), "x[-Inf,Inf] +0 y[-Inf,Inf]", ""},
		"integer bounds":       {bound(" BV bnd x\n LI bnd y 2\n UI bnd y 7"), "x[0,1] +0 y[2,7]", "relaxed"},
		"semi-continuous":      {bound(" LO bnd x 2\n SC bnd x 9"), "x[0,9]", "semi-continuous"},
		"after the end":        {sample + "notes\n", sampleShown, "line 15: the text after ENDATA"},
		"legacy code page":     {edit("x", "\xe9"), "-3 é[0,2]", "Windows-1252"},
		"spaces and Cyrillic":  {edit("x     ", "ёж и я"), "-3 ёж и я[0,2]", ""},
		"names like keywords":  {edit("x", "RHS", "y", "NAME"), "+1 RHS +2 NAME", ""},
		"names like numbers":   {edit("x ", "1 ", "y ", "2 ", " a", " 4", "rhs", "   "), "1[0,2] +0 2[0,Inf]; 4[-Inf,14] +1 1 +2 2; b[1,Inf]", ""},
	} {
		check(t, name, c.text, c.want, c.warning)
	}
}

func TestErrorsNameTheLineAndTheCause(t *testing.T) {
	for want, text := range map[string]string{
		`line 8: "4,5" has a comma`:                     edit("b         4", "b         4,5"),
		`line 11: "NaN" where a number must be`:         edit("14 ", "NaN"),
		`line 8: "inf" is infinite`:                     edit("b         4", "b         inf"),
		`line 8: unknown row "c"`:                       edit("x         b", "x         c"),
		`line 8: unknown row "B": ROWS has "b"`:         edit("x         b", "x         B"),
		`line 11: unknown row "c"`:                      edit("rhs       a", "          c"),
		`line 8: row "b" has no value`:                  edit("b         4", "b"),
		`line 8: column "x" has a second value`:         edit("x         b", "x         a"),
		`line 13: unknown column "X": is it "x"`:        edit("bnd       x", "bnd       X"),
		`line 13: unknown column "wod": is it "wood"`:   edit("bnd       x", "bnd wod", "x ", "wood "),
		`line 13: unknown column "WODO": is it "WOOD"`:  edit("bnd       x", "bnd WODO", "x ", "WOOD "),
		`line 13: unknown column "a": that is a row`:    edit("bnd       x", "bnd       a"),
		`line 14: the record names the set "bnd"`:       edit("ENDATA", " UP bnd 5\nENDATA"),
		`line 8: "4 * 60" looks like a product`:         edit("b         4", "b 4 *60"),
		`line 11: "14 * 2" looks like a product`:        edit("14    ", "14 * 2"),
		`line 9: row "a" has no value`:                  edit("a         2", "a *2 tons"),
		`line 13: the UP bound of column "x" has no`:    edit("x         2", "x"),
		`line 13: the bound type "XX"`:                  edit(" UP", " XX"),
		`line 13: the LO bound of column "x" cannot`:    edit(" UP bnd       x         2", " LO bnd x 1e30"),
		`line 11: the right-hand side of row "a"`:       edit("14   ", "-1e30"),
		`line 12: row "a" already has another value`:    edit("BOUNDS", " rhs a 3\nBOUNDS"),
		`line 5: row "a" is declared twice`:             edit(" G  b", " G  a"),
		`line 5: the row type "X"`:                      edit(" G ", " X "),
		`line 13: the file ends in the BOUNDS section`:  edit("ENDATA\n", ""),
		`line 12: "BOUNDZ" is neither a section`:        edit("BOUNDS", "BOUNDZ"),
		`line 14: the QUADOBJ section (a quadratic`:     edit("ENDATA", "QUADOBJ\n x x 2\nENDATA"),
		`line 14: the QCMATRIX section`:                 edit("ENDATA", "QCMATRIX a\n x x 2\nENDATA"),
		`line 14: the SOS section`:                      edit("ENDATA", "SOS\n S1 SOS s 1\nENDATA"),
		`line 16: the QSECTION section`:                 sample + "NAME SAMPLE\nQSECTION\n x x 2\nENDATA\n",
		`line 7: SOS markers`:                           edit("COLUMNS", "COLUMNS\n S1 s 'MARKER' 'SOSORG'"),
		`line 2: OBJSENSE is not followed`:              edit("ROWS", "OBJSENSE\nROWS"),
		`line 1: the file is empty`:                     "",
		`line 1: an MPS file begins with NAME or ROWS,`: "Maximize\n obj: x\n",
	} {
		if _, _, err := mps.Read(strings.NewReader(text), "f"); err == nil || !strings.HasPrefix(err.Error(), "f: "+want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestNoAdviceLosesTheSense(t *testing.T) {
	_, _, err := mps.Read(strings.NewReader("Maximize\n obj: x\n"), "f")
	if err == nil || strings.Contains(err.Error(), "glpsol") || !strings.Contains(err.Error(), ".lp") {
		t.Errorf("got %v", err)
	}
}

func TestEveryCutOffFileIsAnError(t *testing.T) {
	for end := range len(sample) - 1 {
		if _, _, err := mps.Read(strings.NewReader(sample[:end]), "f"); err == nil || !strings.HasPrefix(err.Error(), "f: line ") {
			t.Errorf("cut after %d bytes: got %v", end, err)
		}
	}
}

func TestReadingStopsAtTheSizeLimit(t *testing.T) {
	for head, record := range map[string]string{"ROWS\n": " L r%d\n", "ROWS\n N z\nCOLUMNS\n": " x%d z 1\n"} {
		if _, _, err := mps.Read(io.MultiReader(strings.NewReader(head), &lptest.Endless{Format: record}), "f"); !errors.Is(err, lp.ErrTooLarge) {
			t.Errorf("%q: got %v", record, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	files, _ := filepath.Glob("../testdata/cases/*.mps")
	for _, file := range files {
		text, _ := os.ReadFile(file)
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		p, _, err := mps.Read(bytes.NewReader(text), "f")
		if err != nil {
			if !strings.HasPrefix(err.Error(), "f: ") {
				t.Fatalf("the error does not name the file: %v", err)
			}
			return
		}
		if err := p.Validate(); err != nil {
			t.Fatal(err)
		}
		var out bytes.Buffer
		if mps.Write(&out, p) != nil {
			return
		}
		again, _, err := mps.Read(&out, "written")
		if err != nil || len(again.Columns) != len(p.Columns) {
			t.Fatalf("what was written does not read back: %v", err)
		}
	})
}
