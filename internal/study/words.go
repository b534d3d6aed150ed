package study

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/surfmove/surfmove/pkg/lp"
)

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return humanize.Comma(int64(n)) + " " + noun
}

func joinFamilies(families []lp.Family, separator string) string {
	names := make([]string, len(families))
	for i, family := range families {
		names[i] = string(family)
	}
	return strings.Join(names, separator)
}

// Describe says in a few words which problems g draws.
func Describe(g lp.Generator) string {
	var parts []string
	if len(g.Families) > 0 {
		parts = append(parts, joinFamilies(distinct(g.Families), ", "))
	}
	dim := fmt.Sprint("n = ", g.MinDim)
	if g.MaxDim != g.MinDim {
		dim += fmt.Sprint(" to ", g.MaxDim)
	}
	if parts = append(parts, dim); g.Rows > 0 {
		parts = append(parts, counted(g.Rows, "random row"))
	}
	return strings.Join(parts, ", ")
}

// percent never rounds to all or to none: it takes more digits instead.
func percent(share float64) string {
	for digits := 1; ; digits++ {
		text := strconv.FormatFloat(100*share, 'f', digits, 64)
		if rounded, _ := strconv.ParseFloat(text, 64); share <= 0 || share >= 1 || rounded != 0 && rounded != 100 {
			return text + "%"
		}
	}
}

func fixed(v float64, digits int) string { return strconv.FormatFloat(v, 'f', digits, 64) }

// short gives two significant digits.
func short(v float64) string { return strconv.FormatFloat(v, 'g', 2, 64) }
