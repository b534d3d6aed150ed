package cli

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestNoVerdictIsNotCalledProved(t *testing.T) {
	file := writeFile(t, filepath.Join(t.TempDir(), "huge.lp"),
		"Maximize\n o: z\nSubject To\n a: y - 1e200 x <= 0\n b: z - 1e200 y <= 0\nBounds\n x <= 1\nEnd\n")
	out := runWithInput(t, "", "solve", file)
	if out.code != exitNoVerdict || !strings.Contains(out.stdout, "beyond the range of float64") ||
		!strings.Contains(out.stdout, "which led to no verdict") || strings.Contains(out.stdout, "proved") {
		t.Errorf("exit code %d\n%s%s", out.code, out.stdout, out.stderr)
	}
}

func TestTrackReadsTheDecimalsOfAChange(t *testing.T) {
	file := writeFile(t, filepath.Join(t.TempDir(), "three.lp"),
		"Minimize\n o: x\nSubject To\n a: x = 0.1\n b: y = 0.2\n sum: x + y = 0.3\nEnd\n")
	out := runWithInput(t, `{"rhs": {"sum": 0.300000001}}`+"\n"+`{"rhs": {"a": 0.100000001}}`+"\n", "track", file)
	lines := strings.Split(strings.TrimSpace(out.stdout), "\n")
	conflict, mended := lines[len(lines)-2], lines[len(lines)-1]
	if !strings.Contains(conflict, `"infeasible"`) || !strings.Contains(conflict, "violated by 1e-09") || !strings.Contains(mended, `"optimal"`) {
		t.Errorf("the answers are\n%s", out.stdout)
	}
}
