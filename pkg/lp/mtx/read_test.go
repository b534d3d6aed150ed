package mtx_test

import (
	"errors"
	"fmt"
	"io/fs"
	"log"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/mtx"
)

// sample has a slack first, one last, and a row without one.
var sample = map[string]string{
	"":    "3 4 7\n1 1 1\n1 2 2\n1 3 3\n2 2 4\n2 4 -2\n3 2 5\n3 3 6",
	"_b":  "3 1\n7\n8\n9",
	"_c":  "4 1\n0\n-1\n0\n0",
	"_lo": "4 1\n0\n-1e308\n0\n0",
	"_hi": "4 1\n1e308\n10\n1e+308\n1e308",
}

// write saves the sample with some files changed, and returns the matrix's path.
func write(t testing.TB, dir string, changes map[string]string) string {
	files := maps.Clone(sample)
	maps.Copy(files, changes)
	for suffix, text := range files {
		if err := os.WriteFile(filepath.Join(dir, "p"+suffix+".mtx"), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, "p.mtx")
}

func TestSlacksAreRemoved(t *testing.T) {
	const want = "&{p false 0 [{x2 -1 -Inf 10} {x3 0 0 +Inf}] " +
		"[{r1 -Inf 7 [{0 2} {1 3}]} {r2 8 +Inf [{0 4}]} {r3 9 9 [{0 5} {1 6}]}] [1 2]}"
	for name, changes := range map[string]map[string]string{
		"bare":              {"_u0": "2 1\n1\n2"},
		"start with slacks": {"_u0": "4 1\n9\n1\n2\n9"},
		"standard": {
			"":    "%%MatrixMarket matrix array real general\n3 4\n1\n0\n0\n2\n4\n5\n3\n0\n6\n0\n-2\n0\n",
			"_c":  "%%MatrixMarket matrix coordinate real general\n4 1 1\n2 1 -1\n",
			"_hi": "%%MatrixMarket matrix array real general\n1 4\nInf\n10\nInf\nInf\n",
			"_u0": "2 1\n1\n2",
		},
	} {
		p, warnings, err := mtx.Read(write(t, t.TempDir(), changes))
		if got := fmt.Sprint(p); got != want || warnings != nil || err != nil {
			t.Errorf("%s: got %s, %v, %v", name, got, warnings, err)
		}
	}
}

func TestARowLosesOnlyOneSlack(t *testing.T) {
	p, _, err := mtx.Read(write(t, t.TempDir(), map[string]string{"": "3 4 3\n1 1 1\n1 3 -1\n1 4 5"}))
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(p.Rows[0]); got != "{r1 7 +Inf [{0 1} {2 5}]}" {
		t.Errorf("got %s", got)
	}
}

func TestErrorsNameTheFileAtFault(t *testing.T) {
	for want, changes := range map[string]map[string]string{
		"p_b.mtx: line 1: the size is 2 × 1, but must be 3 × 1": {"_b": "2 1\n1\n2"},
		"p_c.mtx: line 3: 1e+308 stands for infinity":           {"_c": "4 1\n0\n1e308\n0\n0"},
		"p_lo.mtx: line 2: 1e+308 stands for infinity":          {"_lo": "4 1\n1e308\n0\n0\n0"},
		"p_u0.mtx: line 2: the file ends":                       {"_u0": "2 1\n1"},
	} {
		if _, _, err := mtx.Read(write(t, t.TempDir(), changes)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	dir := t.TempDir()
	path := write(t, dir, nil)
	if _, _, err := mtx.Read(filepath.Join(dir, "p_b.mtx")); !errors.Is(err, mtx.ErrCompanion) || !strings.HasSuffix(err.Error(), path) {
		t.Errorf("a vector's path: got %v", err)
	}
	if err := os.Remove(filepath.Join(dir, "p_hi.mtx")); err != nil {
		t.Fatal(err)
	}
	if _, _, err := mtx.Read(path); !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), "p_hi.mtx") {
		t.Errorf("a missing vector: got %v", err)
	}
	if _, _, err := mtx.Read(write(t, dir, map[string]string{"": "10 2000000000 1"})); !errors.Is(err, lp.ErrTooLarge) {
		t.Errorf("a huge size line: got %v", err)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sample[""], sample["_b"], sample["_c"], sample["_lo"], sample["_hi"], "2 1\n1\n2")
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, a, b, c, lo, hi, u0 string) {
		p, _, err := mtx.Read(write(t, dir, map[string]string{"": a, "_b": b, "_c": c, "_lo": lo, "_hi": hi, "_u0": u0}))
		if err == nil {
			if err := p.Validate(); err != nil {
				t.Fatal(err)
			}
		}
	})
}

func ExampleRead() {
	p, _, err := mtx.Read("../../../datasets/examples/lp_wedge.mtx")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(p.Columns), "variables,", len(p.Rows), "rows, start at", p.Start)
	// Output: 3 variables, 4 rows, start at [1 0 0]
}
