package lp_test

import (
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/mps"
)

func TestSparseLimits(t *testing.T) {
	for size, want := range map[[3]int]string{
		{lp.MaxSparseRows, lp.MaxSparseColumns, lp.MaxNonzeros}: "",
		{10_000, lp.MaxColumns, lp.MaxCells}:                    "",
		{10_000, lp.MaxColumns + 1, lp.MaxNonzeros + 1}:         "the limit is 5000000 nonzeros",
		{1, lp.MaxSparseColumns + 1, 0}:                         "200001 variables",
		{lp.MaxSparseRows + 1, 1, 0}:                            "200001 rows",
	} {
		err := lp.CheckSparseSize(size[0], size[1], size[2])
		if errors.Is(err, lp.ErrTooLarge) != (want != "") || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%v: got %v, want %q", size, err, want)
		}
	}
}

func TestReadingTakesNoRoomForZeros(t *testing.T) {
	const n = 60_000
	var rows, columns strings.Builder
	for i := range n {
		fmt.Fprintf(&rows, " L r%d\n", i)
		fmt.Fprintf(&columns, " x%d r%d 1\n", i, i)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	p, _, err := mps.Read(strings.NewReader("NAME\nROWS\n N c\n"+rows.String()+"COLUMNS\n"+columns.String()+"ENDATA\n"), "f")
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; err != nil || p.Nonzeros() != n || used > n*n/16 {
		t.Errorf("got %v after %d bytes, which is half a bit for each cell or more", err, used)
	}
}
