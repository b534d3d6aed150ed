package market

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
)

func anySize(int, int) error { return nil }

func readCase(t testing.TB, name string) string {
	text, err := os.ReadFile("../../testdata/cases/" + name + ".mtx")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

const banner = "%%MatrixMarket matrix "

func TestRead(t *testing.T) {
	for text, want := range map[string]string{
		readCase(t, "blank_lines"):                          "[[4 0 20] [0 -1.5 0]]",
		readCase(t, "skew_array"):                           "[[0 -2 5] [2 0 -7] [-5 7 0]]",
		banner + "array integer general\n2 2\n1\n2\n3\n4":   "[[1 3] [2 4]]",
		banner + "array real symmetric\n2 2\n1\n2\n3":       "[[1 2] [2 3]]",
		banner + "coordinate pattern symmetric\n2 2 1\n2 1": "[[0 1] [1 0]]",
		"% no banner\r\n1\t2\t1\r\n1 2 7 % seven":           "[[0 7]]",
		"2 1\n1e308\n-inf":                                  "[[1e+308] [-Inf]]",
		"1 1 2\n1.0 1e0 2\n1 1 3":                           "[[5]]",
		"1 1 2\n1 1 1.07\n1 1 -1":                           "[[0.07]]",
	} {
		m, err := Read(strings.NewReader(text), "f", anySize)
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		dense := make([][]float64, m.Rows)
		for i := range dense {
			dense[i] = make([]float64, m.Columns)
		}
		for _, e := range m.Entries {
			dense[e.Row][e.Column] = e.Value
		}
		if got := fmt.Sprint(dense); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestErrorsNameTheLineAndTheCause(t *testing.T) {
	for text, want := range map[string]string{
		readCase(t, "truncated"):              "line 4: the file ends after 2 of the 4 entries that line 2 promises",
		"2 1\n1\n2\n3":                        "line 4: more entries than the 2",
		"2 1\n1,5\n2":                         `line 2: "1,5" has a comma`,
		"2 2 1\n1 1 nan":                      `line 2: "nan" where a number must be`,
		"2 2 1\n0 1 5":                        "line 2: row 0 is outside the matrix",
		"2 2 1\n1 3 5":                        "line 2: column 3 is outside the matrix",
		"2 2 1\n1 2":                          "line 2: an entry is a row, a column and a value",
		"2 2\n1 1 5":                          "line 1: the size line of a matrix must also give",
		"9 9 2000000000":                      "line 1: too large",
		"1e30 1":                              "line 1: the size 1e30 is too large",
		banner + "coordinate complex general": "line 1: the matrix is complex",
		banner + "coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1": "line 4: line 3 gives this entry or its mirror image",
	} {
		if _, err := Read(strings.NewReader(text), "f", anySize); err == nil || !strings.HasPrefix(err.Error(), "f: "+want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, name := range []string{"blank_lines", "skew_array", "truncated"} {
		f.Add([]byte(readCase(f, name)))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		m, err := Read(bytes.NewReader(text), "f", anySize)
		if err != nil {
			return
		}
		for _, e := range m.Entries {
			if e.Row < 0 || int(e.Row) >= m.Rows || e.Column < 0 || int(e.Column) >= m.Columns || math.IsNaN(e.Value) {
				t.Fatalf("a %d × %d matrix has the entry %v", m.Rows, m.Columns, e)
			}
		}
	})
}
