package cli

import (
	"fmt"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/app/evaluation"
)

func TestAModelThatJumpsServesEveryCommand(t *testing.T) {
	plantFolder(t)
	const varied, model = " base.lp --vary cost=0.9,rhs=0.5", " --model m.safetensors"
	mustRun(t, words("gen --field whole --problems 3000 --out data --from"+varied)...)
	mustRun(t, words("train --data data --hidden 32 --epochs 30 --batch 64 --out m.safetensors")...)
	wantText(t, mustRun(t, "inspect", "data", "--verify"), "format 3", "whole")
	wantText(t, mustRun(t, "inspect", "m.safetensors"), "6 of the 6 numbers")
	mustRun(t, words("export --out m.onnx"+model)...)

	s := runJSON[evaluation.Starts](t, words("eval --problems 200 --like data --report r.html"+model+varied)...)
	for _, name := range words("network cold last usual untrained nearest") {
		if c := s.Policies[name]; c == nil || c.Agreed != 200 || name != "nearest" && name != "network" && c.StepsMean < 2*s.Policies["network"].StepsMean {
			t.Errorf("%s has %+v, and the network %+v", name, c, s.Policies["network"])
		}
	}
	if s.Program.Version == "" || s.Digest == "" {
		t.Errorf("the result names the program %+v and the model %q", s.Program, s.Digest)
	}
	const table = " base.lp --instances t.csv"
	wantText(t, mustRun(t, words("eval"+model+table)...), "40 instances", "pay for themselves", "does not read upper:w, which")
	if solved := runJSON[solveSetResult](t, words("solve"+model+table)...); solved.Statuses["optimal"] != 38 || solved.Statuses["infeasible"] != 2 {
		t.Errorf("solve gives %+v", solved)
	}
	if solved := runJSON[solveSetResult](t, words("solve --problems 200"+model+varied)...); solved.StepsMean > s.Policies["last"].StepsMean/2 {
		t.Errorf("solve takes %g steps, so it does not jump", solved.StepsMean)
	}
	wantText(t, mustRun(t, words("track --check --json"+model+table)...), `"agreed": 40`)
	if made := runJSON[genResult](t, words("gen --field whole --out small --from"+table)...); made.Pairs != 38 || made.SkippedInstances != 2 {
		t.Errorf("gen gives %+v", made)
	}

	writeFile(t, "other.lp", "Maximize\n x\nSubject To\n x + y <= 1\nEnd\n")
	mustFail(t, 1, "another matrix", words("solve other.lp"+model)...)
	mustFail(t, 1, "another matrix", words("eval other.lp --vary cost=0.1"+model)...)
	mustFail(t, 1, "other numbers vary", words("eval --like small"+model+table)...)
	mustFail(t, 1, "other numbers vary", words("train --data data --data small --out both.safetensors")...)
	mustFail(t, 2, "takes no --rescue", words("eval --rescue"+model+table)...)
	mustFail(t, 2, "give that LP with --from", words("gen --field whole --out none")...)
	mustFail(t, 1, "needs a dataset", words("eval --like m.safetensors"+model+table)...)
	mustFail(t, 1, `"upper" of column 3 (counted from 0) does not vary`, words("train --data small --from m.safetensors --out on.safetensors")...)
	mustFail(t, 1, "has the one pair", words("train --data small --fresh --instances t.csv --out fresh.safetensors")...)
	mustFail(t, 2, "takes no --decode", words("solve --decode raw"+model+table)...)
	for _, walking := range []string{"inspect data --png pairs.png", "env --field whole --from" + varied, "env --like data", "eval --command cat --like data" + varied} {
		mustFail(t, 1, "no point of a walk", words(walking)...)
	}
	mustFail(t, 2, "a sweep compares walks", words("sweep --out study --field whole --from"+varied)...)
	mustFail(t, 2, "a sweep compares walks", words("sweep --out study"+model+" --from"+varied)...)

	mustRun(t, words("train --data small --hidden 4 --epochs 1 --out seen.safetensors")...)
	if warnings := mustRun(t, words("eval --model seen.safetensors"+table)...).stderr; !strings.Contains(warnings, "was trained on 40 of the instances") {
		t.Errorf("eval says %q", warnings)
	}
}

func TestTheOrderOfATablesColumnsDoesNotMatterToAJump(t *testing.T) {
	plantFolder(t)
	straight, turned := "cost:x,cost:y,rhs:load\n", "rhs:load,cost:x,cost:y\n"
	for i := range 60 {
		straight += fmt.Sprintf("%d.1,%d.2,%d.5\n", i%5, i%3, i%11)
		turned += fmt.Sprintf("%d.5,%d.1,%d.2\n", i%11, i%5, i%3)
	}
	for name, table := range map[string]string{"straight": straight, "turned": turned} {
		writeFile(t, name+".csv", table)
		mustRun(t, "gen", "--field", "whole", "--from", "base.lp", "--instances", name+".csv", "--out", name)
	}
	mustRun(t, words("train --data straight --hidden 8 --epochs 1 --out first")...)
	trainOn := func(data string) float64 {
		return runJSON[trainResult](t, words("train --from first --epochs 3 --out on-"+data+" --data "+data)...).Training.Start.ValidationLoss
	}
	if a, b := trainOn("straight"), trainOn("turned"); a != b || a == 0 {
		t.Errorf("the losses are %g and %g", a, b)
	}
	search := func(data string) float64 {
		return runJSON[evaluation.Starts](t, words("eval --model first base.lp --instances straight.csv --like "+data)...).Policies["nearest"].StepsMean
	}
	if a, b := search("straight"), search("turned"); a != b {
		t.Errorf("nearest takes %g and %g steps", a, b)
	}
}
