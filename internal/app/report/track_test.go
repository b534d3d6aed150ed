package report

import (
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/app/track"
)

func TestASlowDownKeepsItsDigits(t *testing.T) {
	for speedup, want := range map[float64]string{1.0 / 70: "0.014", 0.5: "0.50", 12.34: "12.3"} {
		table := TrackTable([]track.Drift{{Figures: track.Figures{Cold: &track.Comparison{Speedup: speedup}}}})
		if got := table.Rows[0][slices.Index(table.Head, "speed-up")]; got != want {
			t.Errorf("%v is printed as %q, want %q", speedup, got, want)
		}
	}
}
