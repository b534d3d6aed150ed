package report

import (
	"strconv"

	"github.com/dustin/go-humanize"
)

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return humanize.Comma(int64(n)) + " " + noun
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
