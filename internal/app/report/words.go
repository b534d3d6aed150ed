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
		text := fixed(100*share, digits)
		rounded, _ := strconv.ParseFloat(text, 64)
		if share <= 0 || share >= 1 || rounded != 0 && rounded != 100 {
			return text + "%"
		}
	}
}

func fixed(v float64, digits int) string { return strconv.FormatFloat(v, 'f', digits, 64) }

// span writes an interval of shares in percent.
func span(low, high float64) string { return fixed(100*low, 1) + "-" + fixed(100*high, 1) }

// short gives two significant digits.
func short(v float64) string { return strconv.FormatFloat(v, 'g', 2, 64) }
