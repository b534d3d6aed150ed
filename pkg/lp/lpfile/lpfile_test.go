package lpfile

import (
	"bytes"
	"fmt"
	"log"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/pkg/lp"
)

var three = &lp.Problem{Columns: []lp.Column{{Name: "café"}, {Name: "x[1,2]"}, {Name: "MIX 3"}}}

var starts = []string{
	"1.5 0 -2", "# a point\n1.5\n0\n-2\n", "1.5,0,-2", "[1.5, 0, -2]", "1.5; 0; -2",
	"%%MatrixMarket matrix array real general\n3 1\n1.5\n0\n-2\n",
	"café 1.5\nMIX 3 -2", " café ,1.5\n,\nMIX 3 , -2", "MIX 3 = -2\nx[1,2] = 0\ncaf\xe9 = 1.5",
	"name,value\ncafé,1.5\n\"x[1,2]\",0\nMIX 3,-2", "\ufeffcafé;1.5\r\nx[1,2],0\r\nMIX 3: -2\r\n",
	// What solve writes.
	"step,objective,café,\"x[1,2]\",MIX 3\n0,7,9,9,9\n1,8,1.5,0,-2\n",
	`{"status": "optimal", "objective": 3, "x": {"café": 1.5, "x[1,2]": 0, "MIX 3": -2}, "duals": {"r": 1}}`,
	// What Python and pandas write.
	`{"MIX 3": -2, "caf\u00e9": 1.5}`, "[\n 1.5,\n 0,\n -2\n]", `[{"MIX 3":-2,"café":1.5}]`,
	",0\ncafé,1.5\n\"x[1,2]\",0.0\nMIX 3,-2.0", "name,0\ncafé,1.5\nMIX 3,-2.0", ",0\n0,1.5\n1,0.0\n2,-2.0", ",x\n0,1.5\n1,0\n2,-2",
	"0\n1.5\n0.0\n-2.0", "value\n1.5\n0\n-2", "0,1.5\n1,0.0\n2,-2.0", "0,café,1.5\n1,MIX 3,-2",
	",name,value\n0,MIX 3,-2\n1,café,1.5", ",name,value\n2,MIX 3,-2\n0,café,1.5", "name,value,cost\nMIX 3,-2,7\ncafé,1.5,7",
	"café,\"x[1,2]\",MIX 3\n1.5,0,-2", ",MIX 3,café\n0,-2,1.5", "Unnamed: 0;café;x[1,2];MIX 3\n0;1.5;0;-2", "\tcafé\tMIX 3\n0\t1.5\t-2",
	"sep=,\ncafé,,MIX 3,\n1.5,0,-2,", ",3\nstep,3.0\nobjective,8.0\ncafé,1.5\nMIX 3,-2.0",
	"0,1,2\n1.5,0,-2", ",0,1,2\n0,1.5,0,-2", "\t0\n0\t1.5\n1\t0.0\n2\t-2.0", ",step,objective,café,\"x[1,2]\",MIX 3\n0,0,8,1.5,0,-2\n",
}

func TestStartForms(t *testing.T) {
	for _, text := range starts {
		if x, err := readStart(strings.NewReader(text), "f", three); fmt.Sprint(x) != "[1.5 0 -2]" {
			t.Errorf("%q: got %v, %v", text, x, err)
		}
	}
	if x, err := readStart(strings.NewReader("3 1\n1.5\n0\n-2"), "f.mtx", three); fmt.Sprint(x) != "[1.5 0 -2]" {
		t.Errorf("a vector without a banner: got %v, %v", x, err)
	}
	numbered := &lp.Problem{Columns: []lp.Column{{Name: "1"}, {Name: "2"}}}
	if x, err := readStart(strings.NewReader("2 7\n1 5"), "f", numbered); fmt.Sprint(x) != "[5 7]" {
		t.Errorf("names that are numbers: got %v, %v", x, err)
	}
}

func TestStartFromAWalkWithAwkwardNames(t *testing.T) {
	p := &lp.Problem{Columns: []lp.Column{{Name: "step"}, {Name: "=x"}}}
	text := "step,objective,step,'=x\n" + strings.Repeat("0,0,9,9\n", maxStartLines+1) + "1,2,3,4\n"
	if x, err := readStart(strings.NewReader(text), "f", p); fmt.Sprint(x) != "[3 4]" {
		t.Errorf("got %v, %v", x, err)
	}
}

func TestStartWithNamesLikeComments(t *testing.T) {
	p := &lp.Problem{Columns: []lp.Column{{Name: "#a"}, {Name: "%b"}}}
	for _, text := range []string{"# note 1\n#a 5\n%b 6", "#a,%b\n5,6"} {
		if x, err := readStart(strings.NewReader(text), "f", p); fmt.Sprint(x) != "[5 6]" {
			t.Errorf("%q: got %v, %v", text, x, err)
		}
	}
}

func TestStartErrors(t *testing.T) {
	for text, want := range map[string]string{
		"1 2":                             "line 1: the file has 2 values, and the problem has 3",
		"1,5 2":                           `line 1: "1,5" has a comma`,
		"1,5\n2":                          `line 1: "1,5" has a comma`,
		"1\n\nNaN\n3":                     `line 3: "NaN"`,
		"café 1,5":                        `line 1: "1,5" has a comma`,
		"café;1,5":                        `line 1: "1,5" has a comma`,
		"café 1\ntea 2":                   `line 2: the problem has no variable "tea"`,
		"café 1\ncafé 2":                  `line 2: variable "café" already has a value, on line 1`,
		"café inf":                        `line 1: "inf" is infinite`,
		"0\n1\n2\n3":                      "line 4: the file has 4 values",
		"0,5\n1,5\n2,5":                   `line 1: "0,5" has a comma`,
		",0\n0,1.5\n1,2.5":                "line 3: the table has 2 values",
		",0\n0,1.5\n1,\n2,1.0":            `line 3: "" is not a number (the value of "x[1,2]")`,
		"café,MIX 3\n1,2\n3,4":            "line 3: the table has 2 points",
		"café;MIX 3\n1,5;2":               `line 2: "1,5" has a comma`,
		"CAFÉ,TEA\n1,2":                   `line 2: the problem has no variable "CAFÉ"`,
		"name,low,high\ncafé,1,2":         "line 1: the table has several columns",
		"step,objective,café":             "line 1: the walk in this file has no points",
		"step,objective,tea\n0,1,2":       `line 2: the problem has no variable "tea"`,
		"step,objective,café\n0,1,2\n1,2": "line 3: the row has 2 cells",
		`{"status": "infeasible"}`:        `line 1: this result has the status "infeasible"`,
		"{\n\"café\": NaN}":               "line 2: this is not one JSON value",
		`{"café": null}`:                  `line 1: "null" is not a number`,
		"# only a comment":                "line 1: the file is empty",
		"\n%%MatrixMarket matrix array real general\n\n2 1\n1\n2": "line 4: the size is 2 × 1",
	} {
		if _, err := readStart(strings.NewReader(text), "f", three); err == nil || !strings.HasPrefix(err.Error(), "f: "+want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestReadGoesByTheName(t *testing.T) {
	for path, want := range map[string]string{
		"../testdata":                       "is a folder",
		"../testdata/cases/truncated.mtx":   "truncated.mtx: line 4: the file ends",
		"../testdata/cases/blank_lines.mtx": "blank_lines_b.mtx",
		"../testdata/cases/expected.tsv":    "line 1: an MPS file begins",
	} {
		if _, _, err := Read(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", path, err, want)
		}
	}
	if p, _, err := Read("../testdata/cases/free_names.mps"); err != nil || p.Name != "free_names" {
		t.Errorf("a problem without a name: got %v, %v", p, err)
	}
}

func FuzzReadStart(f *testing.F) {
	for _, text := range starts {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		x, err := readStart(bytes.NewReader(text), "f", three)
		if err != nil {
			return
		}
		p := lp.Problem{Columns: three.Columns, Start: x}
		if err := p.Validate(); err != nil || x == nil {
			t.Fatalf("got the start %v: %v", x, err)
		}
	})
}

func ExampleRead() {
	p, warnings, err := Read("../../../datasets/examples/workshop.mps")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.Name, "has", len(p.Columns), "variables and", len(warnings), "warnings")
	// Output: workshop has 3 variables and 0 warnings
}
