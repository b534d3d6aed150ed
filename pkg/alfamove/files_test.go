package alfamove

import (
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/lpfile"
)

// eachFile runs check on every problem that a folder's expected.tsv lists.
func eachFile(t *testing.T, dir string, check func(t *testing.T, p *lp.Problem, want verdict)) {
	table, err := os.ReadFile(filepath.Join(dir, "expected.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		cells := strings.Split(strings.TrimSpace(line), "\t")
		want := verdict{status: Status(cells[1])}
		if !want.status.Verdict() {
			continue
		}
		t.Run(cells[0], func(t *testing.T) {
			p, _, err := lpfile.Read(filepath.Join(dir, cells[0]))
			if err == nil && want.status == Optimal {
				want.objective, err = strconv.ParseFloat(cells[2], 64)
			}
			if err != nil {
				t.Fatal(err)
			}
			check(t, p, want)
		})
	}
}

type verdict struct {
	status    Status
	objective float64
}

func checkSolve(t *testing.T, p *lp.Problem, want verdict) {
	t.Helper()
	got, err := Solve(t.Context(), p, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got.Status != want.status || want.status == Optimal && math.Abs(got.Objective-want.objective) > 1e-9*max(1, math.Abs(want.objective)) {
		t.Errorf("%s: %s at %.15g (%s), want %s at %.15g", p.Name, got.Status, got.Objective, got.Reason, want.status, want.objective)
	}
	checkCertificate(t, p, got)
}

func TestCases(t *testing.T) {
	eachFile(t, filepath.Join("..", "lp", "testdata", "cases"), checkSolve)
}

func TestCollection(t *testing.T) {
	eachFile(t, testenv.Shared(t, "lp", "set"), checkSolve)
}
