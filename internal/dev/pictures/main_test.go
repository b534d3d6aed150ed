package main

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

// A coordinate's last digit may differ between processors. A text or a colour, after its #, may not.
var svgToken = regexp.MustCompile(`>[^<]*</text>|#\w+|-?\d+(\.\d+)?(e[-+]\d+)?|\S`)

const pointsTol = 0.02

func sameDrawing(a, b string) bool {
	return slices.EqualFunc(svgToken.FindAllString(a, -1), svgToken.FindAllString(b, -1), func(x, y string) bool {
		u, errX := strconv.ParseFloat(x, 64)
		v, errY := strconv.ParseFloat(y, 64)
		return x == y || errX == nil && errY == nil && math.Abs(u-v) <= pointsTol
	})
}

func TestTheCommittedPicturesAreCurrent(t *testing.T) {
	docs := filepath.Join(testenv.Root(), "docs")
	sheets, err := drawAll(t.Context(), docs)
	if err != nil || len(sheets) == 0 {
		t.Fatalf("%d pictures were drawn: %v", len(sheets), err)
	}
	for name, sheet := range sheets {
		var drawn strings.Builder
		if err := sheet.WriteSVG(&drawn); err != nil {
			t.Fatal(err)
		}
		if strings.Contains(drawn.String(), "NaN") {
			t.Errorf("%s has a NaN", name)
		}
		if committed, _ := os.ReadFile(filepath.Join(docs, name)); !sameDrawing(string(committed), drawn.String()) {
			t.Errorf("docs/%s is stale: run `go generate ./internal/dev/pictures`, and look at the result", name)
		}
	}
}

func TestOnlyRoundingPassesForTheSameDrawing(t *testing.T) {
	const drawing = `<path d="M10.25,3" style="fill:#0072B2"/><text>0.25</text>`
	for change, same := range map[[2]string]bool{
		{"10.25", "10.26"}: true, {"10.25", "10.5"}: false, {"#0072B2", "#0072B3"}: false, {">0.25", ">0.26"}: false, {",3", ",3L4,5"}: false,
	} {
		if sameDrawing(drawing, strings.Replace(drawing, change[0], change[1], 1)) != same {
			t.Errorf("with %s for %s, the drawings count as the same: %t", change[1], change[0], !same)
		}
	}
}
