package cplex_test

import (
	"strings"
	"testing"

	"github.com/surfmove/surfmove/pkg/lp/cplex"
	"github.com/surfmove/surfmove/pkg/lp/internal/lptest"
)

const gurobi = "\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"

// Each model must read the same whatever V, a variable, and R, a row or the objective, are called.
func TestEveryKeywordCanBeAName(t *testing.T) {
	const rest = "Subject To\n c: V + x >= 10\nBounds\n x <= 4\nEnd\n"
	models := []string{
		"Minimize\n V\n" + rest,
		"Minimize\nV\n" + rest,
		"Minimize V\n" + rest,
		"Minimize\n cost:\n V\n" + rest,
		"Minimize\n V\n + 3 x\n" + rest,
		"Minimize\n V - 3 x\n" + rest,
		"Minimize\n 5 x + 2\n V\n" + rest,
		"Minimize\n 5 x + 2 V\n" + rest,
		"Minimize\n 2\n V\n - 5 x + 1\n" + rest,
		"Minimize\n x +\n V\n" + rest,
		"Minimize\n R:\n + 2 x\n" + rest,
		"Minimize\n R: x\n" + rest,
		"min\n 5 x + 2\n V\ns.t.\n V + x >= 10\nend",
		"Minimize\n x\nSubject To\n V\n + x >= 1\n V\n >= 2\n x + 2\n V\n <= 9\n V - 3 x <= 5\n 1 <= V <= 7\nEnd",
		"Minimize\n x\nSubject To\n R:\n x + y >= 1\nEnd",
		"Minimize\n x + 2\nSubject To\n R: x + V >= 1\nBounds\n V <= 4\n V free\n -1 <= V <= 3\n V >= -2\nEnd",
		"Minimize\n x + V\nSubject To\n x + V >= 1\nGenerals\n V\n x\nEnd",
		"Minimize\n x + V\nSubject To\n x + V >= 1\nGenerals\nV\nx\nEnd",
		"Minimize\n x + V\nSubject To\n x + V >= 1\nBinaries\n x V\nEnd",
		"\\ File written by HiGHS\nmin\n obj: +1 x\nst\n c: +1 x >= +1\nbounds\nbin\ngen\n V\n x\nsemi\nend",
	}
	words := strings.Fields(`min max minimize maximum st s.t. subjectto bound bounds gen general generals int integer integers bin binary
		binaries semi semis end sos sos1 pwl gencons scenario free inf infinity subject lazy Gen Bin INT Bound ST Inf Binaries Bounds End`)
	for _, model := range models {
		for _, signature := range []string{"", gurobi} {
			plain, _, err := cplex.Read(strings.NewReader(signature+model), "f")
			if err != nil {
				t.Fatalf("%q: %v", model, err)
			}
			for _, word := range words {
				rename := strings.NewReplacer("V", word, "R", word)
				text, want := signature+rename.Replace(model), rename.Replace(lptest.Show(plain))
				if got, _, err := cplex.Read(strings.NewReader(text), "f"); err != nil {
					t.Errorf("%q: %v", text, err)
				} else if lptest.Show(got) != want {
					t.Errorf("%q:\n got %s\nwant %s", text, lptest.Show(got), want)
				}
			}
		}
	}
}

func TestNamesAsProgramsWriteThem(t *testing.T) {
	for _, name := range []string{"sales_2024-01", "a+b", "a*b", "a^b", "a<b", "k=1", "a:b", "2024_sales", "(x-1)", "p[New York]-1"} {
		check(t, name, gurobi+edit("y", name, " b:", " "+name+":", "End", " "+name+" <= 3\nEnd"), "+5 "+name+"[0,3]; a[-Inf,14] +1 x +2 "+name+"; "+name+"[1,Inf]", "")
	}
	for _, name := range []string{"(y)", "y;", "(1,2)", "(y)#2", "y{a}", "a&b", "y'", "~y@2?"} {
		check(t, name, edit("y", name, "End", " "+name+" <= 3\nEnd"), "+5 "+name+"[0,3]; a[-Inf,14] +1 x +2 "+name+";", "")
	}
	unused := edit(" x <= 2", " wod <= 2", "x", "wood")
	for _, signature := range []string{gurobi, "\\ SCIP STATISTICS\n", "\\ File written by HiGHS .lp file handler\n", "\\ENCODING=ISO-8859-1\n", "\\* Problem: a b *\\\n"} {
		check(t, signature, signature+unused, "+0 wod[0,2]", "in no row")
	}
	check(t, "JuMP", strings.Replace(unused, "End", "wood >= 0\ny >= 0\nEnd", 1), "+0 wod[0,2]", "in no row")
	check(t, "an index", strings.NewReplacer("wood", "x(a,bob)", "wod", "x(a,rob)").Replace(unused), "+0 x(a,rob)[0,2]", "in no row")
	check(t, "a relation in a row's name", edit(" b:", "lead_==_1:"), "lead_==_1[1,Inf]", "")
	check(t, "bounds on one line", edit(" x <= 2", " 1 <= x <= 2 -1 <= y <= 3 0.5 <= x"), "x[0.5,2] +5 y[-1,3]", "")
	check(t, "empty rows", edit(" b:", " <= 3\n >= -1\n b:"), "r2[-Inf,3]; r3[-1,Inf]; b[", "line 5: nothing stands before")
	check(t, "pasted", strings.NewReplacer(" ", "\u00a0", " - ", "\u00a0–\u00a0").Replace(gurobi+edit("y", "y-1")), "+5 y-1[", "")
	check(t, "a line added to Gurobi's", gurobi+edit("x <= 2", "x<=2"), sampleShown, "")
}

func TestWhatMayBeMeantOtherwiseGetsAWarning(t *testing.T) {
	for _, term := range []string{"abs(x)", "ABS(w)", "abs(x - y)", "max(x,y)", "f(x)", "|x|", "|w - y|", "5%x", "5%w", "x/y", "x%2", "√x", "x³", "5$x", "2(x)", "½x", "$5x"} {
		check(t, term, edit("4 x", term), "", "line 5: the LP format has no functions")
	}
	for _, term := range []string{"x+y", "3x"} {
		check(t, term, gurobi+edit("4 x", term), "+1 "+term, "line 6: the LP format has no functions")
	}
	for term, variable := range map[string]string{"2e1": "e1", "2E1": "E1", "2e1x": "e1x", "2e-1": "e"} {
		check(t, term, edit("4 x", "x + "+term, "y", variable), "", "is read as a number, though \""+variable)
	}
	check(t, "a coefficient", edit("4 x", "2e1 x", "y", "e1"), "+20 x", "")
	check(t, "a hyphen", edit("y", "y_2024-01"), "+5 y_2024", `line 2: "y_2024-01" is read as two terms`)
	check(t, "a header in a row", edit("14", "14 gen", " b: 4 x >= 1\n", "", "x <= 2", "gen <= 2"), "", `line 4: "gen" is read as a section's header`)
}

func TestAConstantAtTheEndOfARowTakesNoHeaderForItsVariable(t *testing.T) {
	check(t, "Bounds", edit("4 x >= 1", "5 <= 4 x + 4"), sampleShown, "")
	check(t, "End", edit("4 x >= 1", "5 <= 4 x + 4", "Bounds\n", "", " x <= 2\n", ""), "b[1,Inf]", "")
	check(t, "a row without a name", edit("4 x >= 1", "5 <= 4 x + 4\n y <= 9"), "b[5,9]", `line 5: "4" is read as the coefficient of "y"`)
}

func TestWhatIsNoNameIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		edit("4 x", "4(x-y)"):              "no arithmetic",
		edit("4 x", "(1/2)x"):              "no arithmetic",
		edit("4 x", "(2x)"):                "no arithmetic",
		edit("5 y", "5 y;"):                "line 2, column 14: a semicolon",
		edit("4 x", "y + inf x"):           "is infinite",
		edit("4 x", "y + nan x"):           "had no value",
		edit("4 x >= 1", "S1:: x:1 y:2"):   "special ordered sets",
		edit("b: 4 x >= 1", "s2 :: x:1"):   "special ordered sets",
		edit("x <= 2", "x <= 2 - 1"):       "the end of the line",
		gurobi + edit("4 x", "[ x ^2 ]"):   "quadratic",
		gurobi + edit("4 x", "y = 1 -> x"): "indicator",
	} {
		if _, _, err := cplex.Read(strings.NewReader(text), "f"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
