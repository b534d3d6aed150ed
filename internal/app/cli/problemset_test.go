package cli

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/pkg/dataset"
)

// plantFolder makes the test's folder the current one, with an LP that has an equality and a table of 40
// instances. In instance 1 two bounds meet, and 0 and 7 are infeasible.
func plantFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	const plant = "Maximize\n 3 x + 2 y + z + 1.5 w\nSubject To\n load: x + y + z + w = %d\n line: x - y <= 2\n" +
		"Bounds\n x <= 4\n y <= 3\n z <= 5\n w <= 2\nEnd\n"
	writeFile(t, "base.lp", fmt.Sprintf(plant, 6))
	_ = os.Mkdir("files", 0o700)
	for i := range 7 {
		writeFile(t, fmt.Sprintf("files/p%d.lp", i), fmt.Sprintf(plant, 3+i))
	}
	table := "cost:x,rhs:load,upper:w\n3,99,2\n3,6,0\n"
	for i := 2; i < 40; i++ {
		table += fmt.Sprintf("%d.25,%d.5,2\n", i%4, map[bool]int{true: 99, false: 3 + i/5}[i == 7])
	}
	writeFile(t, "t.csv", table)
}

func words(line string) []string { return strings.Fields(line) }

func wantText(t *testing.T, got outcome, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if text := fmt.Sprint(got); !strings.Contains(text, want) {
			t.Errorf("%q is missing from %s", want, text)
		}
	}
}

func TestASetOfInstancesServesEveryCommand(t *testing.T) {
	plantFolder(t)
	const set, star = " base.lp --instances t.csv", " --field star --density 3"
	solved := runJSON[solveSetResult](t, words("solve --out a.csv"+set)...)
	table, _ := os.ReadFile("a.csv")
	if solved.Statuses["optimal"] != 38 || solved.Statuses["infeasible"] != 2 || !strings.Contains(string(table), "\n1,optimal,16,") {
		t.Errorf("solve gives %+v and %s", solved, table)
	}
	mustRun(t, words("solve --out a.arrow"+set)...)
	mustFail(t, 1, "inputs", words("solve --force --out t.csv"+set)...)

	gen := "gen --problems 120 --shard-problems 50 --from" + set + star
	if made := runJSON[genResult](t, words(gen+" --out data")...); made.SkippedInstances != 2 {
		t.Errorf("gen gives %+v", made)
	}
	mustRun(t, words(gen+" --out parts --shard 0/2")...)
	mustRun(t, words(gen+" --out parts --shard 1/2")...)
	wantSameFiles(t, "parts", "data")
	wantText(t, mustRun(t, "inspect", "data"), "format 3", "n = 3, 40 instances of base")

	const train = "train --data data --hidden 8 --epochs 2 --fresh --out m.safetensors"
	mustFail(t, 1, "give the same table with --instances", words(train)...)
	mustRun(t, words(train+" --instances t.csv")...)

	writeFile(t, "test.csv", "rhs:load,cost:x\n4.75,1\n3.5,2.25\n99,1.5\n")
	wantText(t, mustRun(t, words("eval --model m.safetensors base.lp --instances test.csv --problems 6 --report r.html")...),
		"trained on 1 of the instances to be walked (the first is instance 1)", "4 walks on 2 instances (and 1 skipped)")
	wantText(t, mustRun(t, words("eval --model m.safetensors files --problems 14 --seed 3 --walks w.csv")...), "14 walks on 7 files")
	wantText(t, mustRun(t, words("track --model m.safetensors --check --json"+set)...), `"agreed": 40`)
	wantText(t, mustRun(t, words("track files --check --json")...), `"agreed": 7`)

	const sweep = "sweep --hidden 8 --problems 60 --epochs 1 --eval-problems 8 --out study" + star
	wantText(t, mustRun(t, words(sweep+" --from"+set)...), "n=3 star")
	wantText(t, mustRun(t, words(sweep+" --json --from"+set)...), `"ran": 0`)
	mustFail(t, 1, "holds a sweep that had", words(sweep+" --from files")...)
	mustRun(t, words(sweep+" --force --from files")...)
}

func TestVariedAndListedProblemsMakeFreshOnes(t *testing.T) {
	plantFolder(t)
	const gen, train = "gen --from base.lp --vary cost=0.5,rhs=0.3 --field cross --shard-problems 20 --out ", "train --hidden 8 --epochs 2 --fresh --force --out m.safetensors --data "
	mustRun(t, words(gen+"grown --problems 30")...)
	mustRun(t, words(gen+"grown --problems 50")...)
	mustRun(t, words(gen+"whole --problems 50")...)
	wantSameFiles(t, "grown", "whole")
	mustRun(t, words(train+"whole")...)
	wantText(t, mustRun(t, words("eval --model m.safetensors base.lp --vary cost=0.5 --problems 5")...), "5 instances")

	writeFile(t, "list", "files/*.lp\n")
	mustRun(t, words("gen --from @list --problems 70 --field cross --out own")...)
	wantText(t, mustRun(t, "inspect", "own"), "7 files: p0.lp, p1.lp, p2.lp, p3.lp and 3 more")
	if d, err := dataset.Open("own"); err != nil || d.Format() != 1 {
		t.Errorf("a dataset of files has another format than 1: %v", err)
	}
	mustFail(t, 1, "--lp", words(train+"own")...)
	mustRun(t, words(train+"own --lp files")...)
}

func TestGenCountsOnlyTheMPSFilesThatItWrites(t *testing.T) {
	plantFolder(t)
	wantText(t, mustRun(t, words("gen --mps --json --out mps --from base.lp --instances t.csv")...), `"problems": 38`, "no file is written for 2 problems")
	if files, err := os.ReadDir("mps"); err != nil || len(files) != 38 {
		t.Errorf("there are %d files: %v", len(files), err)
	}
}

func TestWhatWouldSilentlyChangeTheProblemsIsToldOf(t *testing.T) {
	plantFolder(t)
	for _, table := range []string{"name,cost:x\na,2\n#3,3\n", "cost:x\n2\n\"\"\n"} {
		writeFile(t, "end.csv", table)
		wantText(t, mustRun(t, words("solve base.lp --instances end.csv")...), "line 3", "is not counted")
	}

	writeFile(t, "twice.csv", "cost:x\n1\n2\n3\n1\n")
	wantText(t, mustRun(t, words("sweep --arch none --field cross --density 3 --eval-problems 2 --out study --from base.lp --instances twice.csv")...),
		"repeat at least 1 of the 1 held-out instance,")

	mustRun(t, words("gen --from base.lp --instances t.csv --field cross --out data")...)
	mustRun(t, words("train --data data --hidden 8 --epochs 1 --out m.safetensors")...)
	wantText(t, mustRun(t, words("env --like m.safetensors")...), "but random sphere problems are walked")
}
