package cli

import (
	"fmt"
	"strings"
	"testing"
)

func TestSweepWarnsWhenItsWalksRepeatProblems(t *testing.T) {
	plantFolder(t)
	const sweep = "sweep --arch none --field star --density 3 --out study --from base.lp --instances t.csv --eval-problems "
	wantText(t, mustRun(t, words(sweep+"8")...), "the 8 walks of the evaluation take turns on 4 of your problems", "--eval-problems 4 ")
	if got := fmt.Sprint(mustRun(t, words(sweep+"4")...)); strings.Contains(got, "take turns") {
		t.Errorf("one walk for each held-out instance gets a warning: %s", got)
	}
}

func TestTrackDriftsInTheDimensionThatItsFieldFits(t *testing.T) {
	t.Chdir(t.TempDir())
	mustRun(t, words("gen --dim 4 --field cross --problems 30 --out data")...)
	mustRun(t, words("train --data data --hidden 4 --epochs 1 --out m.safetensors")...)
	writeFile(t, "points.csv", "1,0\n0,1\n-1,-1\n")
	for model, dim := range map[string]int{"m.safetensors": 4, "builtin:attention --field points.csv": 3, "builtin:attention": 10, "builtin": 10} {
		wantText(t, mustRun(t, words("track --drift rhs --rate 0.1 --updates 1 --model "+model)...), fmt.Sprintf("(sphere, n = %d)", dim))
	}
}
