package chart

import (
	"strings"
	"testing"
)

func TestALevelsNameIsNeverCut(t *testing.T) {
	for name, lines := range map[string]int{"random": 1, "corners.csv, attention: untrained": 2, strings.Repeat("long", 8) + ".csv": 1} {
		c := levelName(name)
		if c.width() > levelWidth+0.01 || len(c.lines) != lines || strings.Join(c.lines, " ") != name {
			t.Errorf("%q becomes %+v, which is %g wide", name, c, c.width())
		}
	}
}
