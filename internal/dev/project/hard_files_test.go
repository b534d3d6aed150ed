package project

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/surfmove/surfmove/internal/dev/testenv"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp/lpfile"
)

// The table's columns are the file, the status, the optimum, and a note that may allow another outcome.
func TestFilesThatMisleadReadersAndSolvers(t *testing.T) {
	dir := testenv.Shared(t, "lp", "open")
	table, err := os.ReadFile(filepath.Join(dir, "expected.tsv"))
	rows := strings.Split(strings.TrimSpace(string(table)), "\n")[1:]
	if err != nil || len(rows) == 0 {
		t.Fatalf("the table has %d rows: %v", len(rows), err)
	}
	for _, row := range rows {
		cells := strings.Split(row, "\t")
		t.Run(cells[0], func(t *testing.T) {
			checkFile(t, filepath.Join(dir, cells[0]), cells[1], cells[2], cells[3])
		})
	}
}

func checkFile(t *testing.T, path, status, optimum, note string) {
	p, warnings, err := lpfile.Read(path)
	switch {
	case status == "error":
		if err == nil || !strings.Contains(err.Error(), "not supported") {
			t.Errorf("got %v, want a refusal by name", err)
		}
		return
	case err != nil:
		t.Fatal(err)
	case status == "warning":
		if len(warnings) == 0 {
			t.Error("there is no warning")
		}
		return
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute) // ends a walk that goes round for ever
	defer cancel()
	got, err := alfamove.Solve(ctx, p, alfamove.Options{})
	if err != nil {
		t.Fatal(err)
	}
	want, _ := strconv.ParseFloat(optimum, 64) // empty unless optimal
	switch {
	case string(got.Status) == status && (got.Status != alfamove.Optimal || math.Abs(got.Objective-want) <= 1e-8*max(1, math.Abs(want))):
	case !got.Status.Verdict() && strings.Contains(note, "no verdict") && strings.Contains(note, "acceptable"):
	case got.Status == alfamove.Infeasible && len(got.Warnings) > 0 && strings.Contains(note, "infeasible is acceptable, with a warning"):
	default:
		t.Errorf("%s at %.15g (%s), want %s %s", got.Status, got.Objective, got.Reason, status, optimum)
	}
}
