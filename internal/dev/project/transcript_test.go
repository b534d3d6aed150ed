package project

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// Another processor or number of threads rounds differently, and so trains a slightly different network.
const percentTol, cosineTol = 2, 0.03

var (
	duration = regexp.MustCompile(`[\d.]+ s\b`)
	// These are the forms in which trained figures are printed: a percentage, its interval, a cosine or a loss,
	// and a difference in points.
	trainedFigure = regexp.MustCompile(`^(?:(\d+\.\d)%|(\d+\.\d)-(\d+\.\d)|(-?\d\.\d{4})|([+-]\d+\.\d)(?:\),)?)$`)
)

// shows reports whether a page's excerpt fits what a command printed. In the excerpt, … stands for any
// lines, or for the rest of a line. Times and the width of spaces do not count.
func shows(excerpt, printed string, approximate bool) bool {
	lines := func(text string) []string {
		return strings.Split(strings.TrimSpace(duration.ReplaceAllString(text, "TIME")), "\n")
	}
	return fits(lines(excerpt), lines(printed), func(want, got string) bool {
		return fits(strings.Fields(want), strings.Fields(got), func(want, got string) bool {
			return want == got || approximate && near(want, got)
		})
	})
}

func fits(want, got []string, same func(want, got string) bool) bool {
	switch {
	case len(want) == 0:
		return len(got) == 0
	case want[0] == "…":
		return fits(want[1:], got, same) || len(got) > 0 && fits(want, got[1:], same)
	}
	return len(got) > 0 && same(want[0], got[0]) && fits(want[1:], got[1:], same)
}

func near(want, got string) bool {
	a, b := trainedFigure.FindStringSubmatch(want), trainedFigure.FindStringSubmatch(got)
	if a == nil || b == nil {
		return false
	}
	tolerance := float64(percentTol)
	if a[4] != "" {
		tolerance = cosineTol
	}
	return slices.EqualFunc(a[1:], b[1:], func(x, y string) bool {
		u, errX := strconv.ParseFloat(x, 64)
		v, errY := strconv.ParseFloat(y, 64)
		return x == y || errX == nil && errY == nil && math.Abs(u-v) <= tolerance
	})
}

func TestAnExcerptMustFitWhatIsPrinted(t *testing.T) {
	const printed = "pairs 93,575 in 0.4 s\nsolved  90.8%  89.5-92.0\ncosine 0.9323\n"
	for excerpt, want := range map[string][2]bool{ // exactly, and approximately
		"pairs 93,575 in 12.0 s\n…":    {true, true},
		"…\nsolved 90.8% …\n…":         {true, true},
		"…\nsolved 91.9% 90.5-93.0\n…": {false, true},
		"…\ncosine 0.9500":             {false, true},
		"…\ncosine 0.9900":             {},
		"…\nsolved 94.0% …\n…":         {},
		"…\nsolved 90.8% 89.5-97.0\n…": {},
		"pairs 93,576 …\n…":            {},
		"pairs …\ncosine 0.9323":       {},
		"…\nsolved 90.8%\n…":           {},
		"…\ncosine …\nsolved …\n…":     {},
	} {
		if got := [2]bool{shows(excerpt, printed, false), shows(excerpt, printed, true)}; got != want {
			t.Errorf("%q fits: %v, want %v", excerpt, got, want)
		}
	}
}
