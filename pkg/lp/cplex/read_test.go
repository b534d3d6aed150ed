package cplex_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/cplex"
	"github.com/surfmove/surfmove/pkg/lp/internal/lptest"
)

var check = lptest.Reader(cplex.Read).Check

const sample = `Minimize
 z: -3 x + 5 y
Subject To
 a: x + 2 y <= 14
 b: 4 x >= 1
Bounds
 x <= 2
End
`

const sampleShown = "min 0 -3 x[0,2] +5 y[0,Inf]; a[-Inf,14] +1 x +2 y; b[1,Inf] +4 x"

func edit(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(sample) }

func TestDialectsReadAlike(t *testing.T) {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(sample)
	for name, text := range map[string]string{
		"lower case":      strings.ToLower(sample),
		"short words":     edit("Minimize", "MIN", "Subject To", "s.t.", "Bounds", "bound"),
		"other words":     edit("Minimize", "minimise", "Subject To", "SUCH   THAT"),
		"colons":          edit("Minimize", "Minimum:", "Subject To", "subject to:", "Bounds", "Bounds:"),
		"one line":        edit("\n", " ", "Subject To", "st", "5 y", "5y"),
		"a token a line":  edit("Subject To", "st", " ", "\n"),
		"no spaces":       edit("Subject To", "ST.", " ", ""),
		"no-break spaces": edit(" ", "\u00a0"),
		"CR":              edit("\n", "\r"),
		"UTF-16":          wide,
		"comments":        edit("\n", " \\ x <= 0; [End]\n\\* y *\\\n"),
		"operators":       edit("<= 14", "=< 14", ">=", "=>", "<= 2", "< 2"),
		"typography":      edit("<=", "≤", ">=", "≥", "-3 x", "−3×x", "+ 2", "– -2"),
		"dots":            edit("-3 x", "-3·x", "2 y", "2 ⋅ y"),
		"numbers":         edit("-3 x", "-.3e1x", "14", "+1.4E+01", "2 y", "2. * y"),
		"repeated terms":  edit("4 x", "x + 3 x + y - y", "5 y", "2 y + 3 y"),
		"constants left":  edit("2 y <= 14", "2 y - 4 <= 10"),
		"turned round":    edit("x + 2 y <= 14", "14 >= x\n + 2 y", "x <= 2", "2 >= x"),
		"variables right": edit("x + 2 y <= 14", "x <= 14 - 2 y"),
		"infinite sides":  edit("x + 2 y <=", "-inf <= x + 2 y <=", "4 x >= 1", "1e30 >= 4 x >= 1", "End", " 0 <= y <= +Infinity\nEnd"),
		"empty sections":  edit("End", "bin\ngen\nsemi\nsos\nLazy Constraints\nSemi-Continuous\nend"),
	} {
		check(t, name, text, sampleShown, "")
	}
	check(t, "capitals", strings.ToUpper(sample), "A[-Inf,14] +1 X +2 Y", "")
}

func TestConventions(t *testing.T) {
	bound := func(lines string) string { return edit(" x <= 2", lines) }
	row := func(lines string) string { return edit(" b: 4 x >= 1", lines) }
	for name, c := range map[string]struct{ text, want, warning string }{
		"maximise":          {edit("Minimize\n z:", "max:"), "max 0 -3 x", ""},
		"constants":         {edit("-3 x + 5 y", "1 - 3 x + 5 y + 9", "Subject To", "st"), "min 10 -3 x", ""},
		"GLPK's constant":   {edit("Subject", "\\* constant term = -7.5 *\\\nSubject"), "min -7.5 ", "line 3: the constant that GLPK"},
		"empty objective":   {edit("Minimize", "Maximize", " -3 x + 5 y", ""), "max 0 +0 x", ""},
		"no objective":      {edit("Minimize", "Maximize", " z: -3 x + 5 y", ""), "max 0 +0 x", ""},
		"no rows":           {"max\n x\nbounds\n x <= 1\nend", "max 0 +1 x[0,1]", ""},
		"unnamed rows":      {row(" x >= 1\n - y >= -9\n 2 x = 3\n r2: y == 1"), "r2_2[1,Inf] +1 x; r3[-9,Inf] -1 y; r4[3,3] +2 x; r2[1,1]", ""},
		"a name twice":      {row(" a: x >= 1"), "a_2[1,Inf]", "line 5: a row whose name is taken"},
		"range":             {row(" b: -5 <= x - y + 1 <= 5\n 9 >= y >= 3"), "b[-6,4] +1 x -1 y; r3[3,9] +1 y", ""},
		"empty rows":        {row(" b: >= -1\n 0 <= 2\n - x <= 0"), "b[-1,Inf]; r3[-Inf,2]; r4[-Inf,0] -1 x", ""},
		"loose row names":   {row(" 1: x >= 1\n cap-2 : y >= 1\n max: x >= 0"), "1[1,Inf] +1 x; cap-2[1,Inf] +1 y; max[0,Inf]", ""},
		"brackets":          {row(" c[1:2]: f[New York,-1] + g(a-b,'c') + h[1][2] >= 1"), "c[1:2][1,Inf] +1 f[New York,-1] +1 g(a-b,'c') +1 h[1][2]", ""},
		"names with e":      {row(" 2e1 + 2eggs + 2 e1 >= 21"), "[1,Inf] +2 eggs +2 e1", `line 5: "2e1" is read as a number`},
		"keyword variables": {row(" gen + bin >= 1\n end - st\n >= 2\n bounds - 5 min <= 3\n 2 max >= 1 end2: x >= 0"), "+1 gen +1 bin; r3[2,Inf] +1 end -1 st; r4[-Inf,3] +1 bounds -5 min; r5", ""},
		"keyword bounds":    {edit("y", "end", " x <= 2", " end free"), "+5 end[-Inf,Inf]", ""},
		"keyword, HiGHS":    {edit("y", "bin", "End", "gen\n bin\n x\nend"), "x[0,2] +5 bin[0,Inf]", `"x" and 1 more`},
		"keyword, PuLP":     {edit("y", "bin", "End", "Generals\nbin\nx\nEnd"), "x[0,2] +5 bin[0,Inf]", `"x" and 1 more`},
		"bounds":            {bound(" -inf <= x <= -2\n y = 3"), "x[-Inf,-2] +5 y[3,3]", ""},
		"free":              {bound(" x FREE\n y >= -1e20"), "x[-Inf,Inf] +5 y[-Inf,Inf]", ""},
		"bound on a header": {edit("Bounds\n x", "Bounds -1 <= x"), "x[-1,2]", ""},
		"negative upper":    {bound(" x <= -2"), "x[0,-2]", "line 7: a negative upper bound leaves the lower one at 0"},
		"binary":            {bound(" x = 1\nBinaries\n x y"), "x[1,1] +5 y[0,1]", "line 9: integer columns are relaxed"},
		"semi-continuous":   {bound(" 2 <= x <= 9\nSemi-continuous\n x"), "x[0,9]", "semi-continuous"},
		"only in Bounds":    {bound(" w <= 1"), "+0 w[0,1]", "line 7: columns that are in no row"},
		"case slip":         {row(" X >= 1"), "+1 X", `line 5: "X" stands only here`},
		"division":          {row(" x/2 >= 1"), "+1 x/2", "no division"},
		"after the end":     {sample + "notes\n", sampleShown, "line 9: the text after End"},
		"legacy code page":  {edit("x", "\xe9"), "-3 é[0,2]", "Windows-1252"},
	} {
		check(t, name, c.text, c.want, c.warning)
	}
}

func TestErrorsNameThePlaceAndTheCause(t *testing.T) {
	for want, text := range map[string]string{
		`2, column 18: quadratic terms`:                  edit("5 y", "5 y + [ x ^ 2 ] / 2"),
		`5, column 8: quadratic terms`:                   edit("4 x", "4 x^2"),
		`5, column 9: quadratic terms`:                   edit("4 x", "4 x * y"),
		`5, column 7: a coefficient must stand before`:   edit("4 x", "x * 4"),
		`5, column 11: indicator constraints`:            edit("4 x", "y = 1 -> x"),
		`8, column 1: special ordered sets (SOS)`:        edit("End", "SOS\n s1: S1:: x:1 y:2\nEnd"),
		`8, column 1: general constraints`:               edit("End", "General Constraints\n g: x = MAX ( y , 1 )\nEnd"),
		`1, column 10: several objectives`:               edit("Minimize", "Minimize multi-objectives"),
		`3, column 1: a second objective`:                edit("Subject", "Maximize\n x\nSubject"),
		`1, column 1: a comment that begins with /* bel`: "/* model */\nmax: x;",
		`1, column 8: a semicolon after a statement bel`: "max: 3 x;\nx <= 1;",
		`1, column 6: a semicolon after a statement bel`: "max: ;\n",
		`4, column 16: "14,5" is not a number`:           edit("14", "14,5"),
		`4, column 18: here is "000"`:                    edit("14", "1 000"),
		`4, column 19: "kg" is named nowhere else`:       edit("14", "14 kg"),
		`4, column 16: "NaN" where a number`:             edit("14", "NaN"),
		`4, column 2: a row cannot have the sides`:       edit("14", "-inf"),
		`4, column 7: here is "2", where +, -, <=`:       edit("x + 2", "é 2"),
		`5, column 2: here is "b:", where a number`:      edit("14", ""),
		`5, column 5: the coefficient of "x" is inf`:     edit("4 x", "1e999 x"),
		`5, column 6: the LP format has no arithmetic`:   edit("4 x", "4(x+y)"),
		`5, column 7: the [ after "x" is not closed`:     edit("4 x", "4 x[1"),
		`5, column 12: a range must be`:                  edit("4 x", "1 <= x"),
		`3, column 1: here is "Subjct", where +, - or`:   edit("Subject", "Subjct"),
		`6, column 1: "Boundz" is named nowhere else`:    edit("Bounds\n x <= 2", "Boundz\n -1 <= x"),
		`5, column 5: "x,y" is read as one name`:         edit("4 x", "x,y"),
		`8, column 9: "x," is read as one name`:          edit("End", "General x, y\nEnd"),
		`8, column 8: "X" is in no row: is it "x"`:       edit("End", "Binary X\nEnd"),
		`7, column 4: here is "x", where <=`:             edit("x <= 2", "2 x <= 2"),
		`7, column 2: "X" is in no row: is it "x"`:       edit("x <= 2", "X <= 2"),
		`7, column 2: "x" cannot have the bounds`:        edit("x <= 2", "x >= inf"),
		`6, column 1: the problem ends here, but`:        edit("Bounds", "End"),
		`7, column 8: the file ends without End`:         edit("End\n", ""),
		`1, column 1: here is "Subject", where Minimize`: "Subject To\n x <= 1\nEnd",
		`1, column 1: the file is empty`:                 "\\ nothing",
		`2, column 1: the problem has no variables`:      "min\nend",
	} {
		if _, _, err := cplex.Read(strings.NewReader(text), "f"); err == nil || !strings.HasPrefix(err.Error(), "f: line "+want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestEveryCutOffFileIsAnError(t *testing.T) {
	for end := range len(sample) - 1 {
		if _, _, err := cplex.Read(strings.NewReader(sample[:end]), "f"); err == nil || !strings.HasPrefix(err.Error(), "f: line ") {
			t.Errorf("cut after %d bytes: got %v", end, err)
		}
	}
}

func TestReadingStopsAtTheSizeLimit(t *testing.T) {
	for head, line := range map[string]string{"min x\nst\n": " x <= %d\n", "min\n": " + x%d\n"} {
		if _, _, err := cplex.Read(io.MultiReader(strings.NewReader(head), &lptest.Endless{Format: line}), "f"); !errors.Is(err, lp.ErrTooLarge) {
			t.Errorf("%q: got %v", line, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	files, _ := filepath.Glob("../testdata/cases/*.lp")
	for _, file := range files {
		text, _ := os.ReadFile(file)
		f.Add(text)
	}
	f.Add([]byte(edit("4 x >= 1", "-inf <= 2 * x(1) - 1e3 <= 1", "End", "y free\nGenerals\n x\nBinary y\nsemi-continuous\n x\nEnd")))
	namesFile := regexp.MustCompile(`^f: (line \d+, column [1-9]|line \d+: |[a-z])`)
	f.Fuzz(func(t *testing.T, text []byte) {
		p, _, err := cplex.Read(bytes.NewReader(text), "f")
		if err != nil {
			if !namesFile.MatchString(err.Error()) {
				t.Fatalf("the error does not name the place: %v", err)
			}
			return
		}
		if err := p.Validate(); err != nil {
			t.Fatal(err)
		}
	})
}
