package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

func TestSlurmJobsFindEveryKindOfSet(t *testing.T) {
	needUnix(t)
	binary, tools := testenv.Binary(t), t.TempDir()
	// This sbatch runs the two tasks of an array, or the last job, at once and from another folder.
	const sbatch = `#!/bin/sh
script=$(cat); cd /
case "$*" in *--array=0-1*|*--array=0,1*) tasks="0 1";; *) tasks=0;; esac
for task in $tasks; do SLURM_ARRAY_TASK_ID=$task sh -c "$script" >&2 || exit 1; done
echo 7
`
	for name, script := range map[string]string{"sbatch": sbatch, "squeue": "#!/bin/sh\n"} {
		if err := os.WriteFile(filepath.Join(tools, name), []byte(script), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", tools+string(os.PathListSeparator)+os.Getenv("PATH"))
	plantFolder(t)
	writeFile(t, "list", "files/*.lp\n")
	for i, set := range []string{
		"files", "files/p1.lp files/p2.lp", "files/*.lp", "@list", "base.lp --instances t.csv", "base.lp --vary cost=0.5,rhs=0.3 --minimize",
	} {
		here, there := fmt.Sprint("here", i), fmt.Sprint("there", i)
		gen := "gen --field cross --problems 40 --shard-problems 10 --from " + set + " --out "
		mustRun(t, words(gen+here)...)
		output(t, binary, words(gen+there+" --slurm --slurm-tasks 2")...)
		wantSameFiles(t, there, here)
		if i < 3 {
			continue
		}
		sweep := "sweep --arch none --field cross --density 3,5 --eval-problems 4 --from " + set + " --out sweep-" + there
		output(t, binary, words(sweep+" --slurm")...)
		wantSelfContained(t, filepath.Join("sweep-"+there, "report.html"))
		wantText(t, mustRun(t, words(sweep+" --json")...), `"ran": 0`)
	}
}

func TestWalksThatTakeTurnsAreNotCountedAsProblems(t *testing.T) {
	plantFolder(t)
	const set, network = " base.lp --instances t.csv", " --model builtin:facet"
	wantText(t, mustRun(t, words("sweep --eval-problems 12 --out study --from"+set+network)...), "of 12 walks on 4 problems and")
	if page := string(readFile(t, "study/report.html")); strings.Count(page, "12 walks on 4 problems") != 2 || strings.Contains(page, "12 problems") {
		t.Error("the page does not count the walks and the problems apart")
	}
	wantText(t, mustRun(t, words("eval files --problems 14"+network)...), "of 14 walks on 7 problems and")
	wantText(t, mustRun(t, words("eval files"+network)...), "of 7 problems and")
}

func TestASweepWithNothingToEvaluateOnFailsBeforeItTrains(t *testing.T) {
	plantFolder(t)
	writeFile(t, "end.csv", "rhs:load\n"+strings.Repeat("5\n", 18)+"99\n98\n")
	mustFail(t, exitFailure, "from instance 18 on", words("sweep --field cross --density 3 --out study --from base.lp --instances end.csv")...)
	if exists("study") {
		t.Error("the sweep has begun")
	}
}

func TestForceLeavesNoOldFileAtASkippedNumber(t *testing.T) {
	plantFolder(t)
	mustRun(t, words("gen --mps --dim 3 --problems 8 --out mps")...)
	mustRun(t, words("gen --mps --force --problems 8 --out mps --from base.lp --instances t.csv")...)
	if exists("mps/problem-000000.mps") || exists("mps/problem-000007.mps") || !exists("mps/problem-000001.mps") {
		t.Error("the files are not those of the instances that can be walked")
	}
}

func TestInstancesWithoutTheirLPAskForIt(t *testing.T) {
	plantFolder(t)
	for _, set := range []string{" --instances t.csv", " --vary cost=0.1"} {
		for _, command := range []string{"gen --out data", "sweep --out study", "env"} {
			mustFail(t, exitUsage, "whose numbers they change: give it with --from", words(command+set)...)
		}
		for _, command := range []string{"solve", "track", "eval --model builtin:facet"} {
			mustFail(t, exitUsage, "whose numbers they change\n", words(command+set)...)
		}
	}
}

func TestOneIsCountedInTheSingular(t *testing.T) {
	plantFolder(t)
	writeFile(t, "one.csv", "rhs:load\n5\n")
	writeFile(t, "two.csv", "rhs:load\n5\n99\n")
	plural := regexp.MustCompile(`[^\d.,=]1 [a-z]+s\b`)
	for _, command := range []string{
		"gen --from base.lp --instances one.csv --out one", "inspect one", "gen --from base.lp --instances two.csv --out two", "inspect two",
		"gen --mps --from base.lp --instances two.csv --out mps", "eval --model builtin:facet base.lp --instances two.csv",
		"track --updates 1", "sweep --arch none --dim 3 --field cross --density 3 --eval-problems 1 --out study",
	} {
		said := strings.ReplaceAll(fmt.Sprint(mustRun(t, words(command)...)), "1 is", "")
		if found := plural.FindString(said); found != "" {
			t.Errorf("%s says %q", command, found)
		}
	}
}

func TestAFileOfPointsGivesSolveItsDimension(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "points.csv", "1,0\n-1,0\n0,1\n0,-1\n0.5,0.5\n")
	if got := runJSON[solveSetResult](t, words("solve --model builtin:attention --field points.csv --problems 5")...); got.Statuses["optimal"] != 5 {
		t.Errorf("solve gives %+v", got)
	}
}

func TestANumberThatUnderflowsIsToldOf(t *testing.T) {
	plantFolder(t)
	const mps = "NAME\nROWS\n N cost\n L r\nCOLUMNS\n x r %s\nRHS\n b r %s\nBOUNDS\n LO b x %s\nENDATA\n"
	const mtx = "%%%%MatrixMarket matrix array real general\n%s\n"
	writeFile(t, "lp_m_b.mtx", fmt.Sprintf(mtx, "1 1\n1"))
	writeFile(t, "lp_m_lo.mtx", fmt.Sprintf(mtx, "2 1\n0\n0"))
	writeFile(t, "lp_m_hi.mtx", fmt.Sprintf(mtx, "2 1\n1\n1"))
	writeFile(t, "lp_m_c.mtx", fmt.Sprintf(mtx, "2 1\n1\n0"))
	for number, warns := range map[string]bool{"1e-400": true, "0." + strings.Repeat("0", 400) + "7": true, "0.00e-400": false, "1e-9": false} {
		for name, c := range map[string]struct{ text, command string }{
			"a.mps":      {fmt.Sprintf(mps, number, "1", "0"), "solve a.mps"},
			"b.mps":      {fmt.Sprintf(mps, "1", number, "0"), "solve b.mps"},
			"l.mps":      {fmt.Sprintf(mps, "1", "1", number), "solve l.mps"},
			"a.lp":       {"Minimize\n x\nSubject To\n x + " + number + " y <= 1\nEnd\n", "solve a.lp"},
			"lp_m.mtx":   {fmt.Sprintf(mtx, "1 2\n1\n"+number), "solve lp_m.mtx"},
			"table.csv":  {"cost:x\n" + number + "\n", "solve base.lp --instances table.csv"},
			"points.csv": {"1," + number + "\n-1,1\n", "gen --field points.csv --problems 1 --force --out data"},
		} {
			writeFile(t, name, c.text)
			if said := fmt.Sprint(mustRun(t, words(c.command)...)); strings.Contains(said, "is read as 0") != warns {
				t.Errorf("%.10s in %s gives %s", number, name, said)
			}
		}
	}
}

func TestPythonIsToldOfKeywordsAndNotOfFlags(t *testing.T) {
	t.Setenv(keywordsVariable, "1")
	cmd := newSweepCommand()
	for message, want := range map[string]string{
		"--from takes the place of --dim, or pass --force":         "`from_` takes the place of `dim`, or pass `force=True`",
		"so: --eval-problems 10 gives (--fresh=false)":             "so: `eval_problems=10` gives (`fresh=False`)",
		"write it as in --sbatch=--time=2:00:00":                   "write it as in `sbatch=\"--time=2:00:00\"`",
		`"a --dim b" and a--dim/--dim and --time are not keywords`: `"a --dim b" and a--dim/--dim and --time are not keywords`,
	} {
		if got := forCaller(cmd, message); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
