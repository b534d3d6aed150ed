package project

import (
	"encoding/json"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

// scenarios are small runs that between them print each key that needs no cluster and no GPU. They
// run in order, in one folder. The first word names the run in the list of promises.
var scenarios = []string{
	"gen gen --dim 3 --field cube --density 3 --problems 300 --out data",
	"gen-shard gen --dim 3 --problems 20 --shard-problems 10 --shard 0/2 --out part",
	"gen-from gen --from EXAMPLES/workshop.mps --field facets --problems 4 --perturb 0.1 --model builtin --out own",
	"gen-zstd gen --dim 3 --problems 2 --compress zstd --out packed",
	"inspect-zstd inspect packed",
	"gen-mps gen --dim 3 --problems 2 --mps --out problems",
	"inspect-data inspect data --verify",
	"inspect-from inspect own",
	"train train --data data --hidden 8 --epochs 1 --out mlp.safetensors",
	"train-cnn train --data data --arch cnn --channels 2 --hidden 8 --epochs 1 --out cnn.safetensors",
	"train-from train --data data --from mlp.safetensors --epochs 1 --fresh --out more.safetensors",
	"inspect-model inspect more.safetensors",
	"inspect-builtin inspect builtin",
	"export export --model mlp.safetensors --out mlp.onnx",
	"eval eval --model mlp.safetensors --problems 20 --rescue --report eval.html",
	"eval-files eval --model builtin EXAMPLES/workshop.mps",
	"solve solve EXAMPLES/workshop.mps --model builtin",
	"solve-infeasible solve CASES/infeasible.mps",
	"solve-unbounded solve CASES/unbounded.mps",
	"track track --dim 3 --updates 5 --rate 0.01 --model builtin --report track.html",
	"track-file track EXAMPLES/workshop.mps --changes EXAMPLES/workshop.jsonl --check",
	"sweep-dry sweep --dim 3 --field cross --density 3 --problems 200 --epochs 1 --eval-problems 10 --out study --dry-run",
	"sweep sweep --dim 3 --field cross --density 3 --problems 200 --epochs 1 --eval-problems 10 --out study",
	"demo demo --problems 300 --out demo",
	"devices devices",
	"gen-mosaic gen --dim 3 --field mosaic --density 3 --problems 300 --out mosaic",
	"gen-apex gen --dim 3 --labeller apex --problems 5 --out apex",
	"gen-facets gen --dim 3-4 --family sphere,balanced --problems 300 --out facets",
	"gen-files gen --from EXAMPLES/workshop.mps EXAMPLES/transport.mps CASES/infeasible.mps --problems 9 --out files",
	"gen-rest gen --dim 3 --problems 20 --shard-problems 10 --shard 1/2 --out part",
	"gen-finish gen --dim 3 --problems 20 --shard-problems 10 --finish --out part",
	"inspect-mosaic inspect mosaic",
	"inspect-apex inspect apex",
	"inspect-files inspect files",
	"train-graph train --data mosaic --hidden 8 --layers 2 --epochs 1 --out graph.safetensors",
	"train-facet train --data facets --rounds 2 --epochs 1 --out facet.safetensors",
	"inspect-graph inspect graph.safetensors",
	"eval-graph eval --model builtin:graph --dim 3 --field mosaic --looks 2 --problems 20 --controls apex",
	"eval-against eval --model mlp.safetensors --against cnn.safetensors --problems 20 --walks walks.csv",
	"eval-only eval --model mlp.safetensors --only 1",
	"solve-path solve EXAMPLES/lp_wedge.mtx --path path.csv",
	"sweep-seeds sweep --dim 3 --field cube --density 3 --hidden 8 --seeds 2 --problems 200 --epochs 1 --eval-problems 10 --out seeds",
	"sweep-model sweep --dim 3 --model builtin:graph --field mosaic --density 3 --looks 0,2 --eval-problems 10 --out looks",
}

var (
	commandLine = regexp.MustCompile(`(?m)^  ([a-z]+)  +[A-Z]`)
	flagLine    = regexp.MustCompile(`(?m)^ +(-\w)?,? +(--[\w-]+)`)
	// byChance are the objects whose keys depend on how the walks went.
	byChance = regexp.MustCompile(`\.(stop|stops|statuses|\w+_by_active)$`)
)

// describe runs the scenarios in dir, and lists what a script can depend on in the program.
// failed hears of each scenario that the program does not get through.
func describe(t *testing.T, dir, program string, failed func(format string, args ...any)) map[string]bool {
	found := map[string]bool{}
	for _, command := range append(commandLine.FindAllStringSubmatch(run(t, dir, program, "--help"), -1), []string{"", ""}) {
		name := strings.TrimSpace("surfmove " + command[1])
		found[name] = true
		for _, match := range flagLine.FindAllStringSubmatch(run(t, dir, program, strings.Fields(command[1]+" --help")...), -1) {
			found[strings.TrimSpace(name+" "+match[1])], found[name+" "+match[2]] = true, true
		}
	}
	folders := strings.NewReplacer("EXAMPLES", filepath.Join(testenv.Root(), "datasets", "examples"),
		"CASES", filepath.Join(testenv.Root(), "pkg", "lp", "testdata", "cases"))
	for _, scenario := range scenarios {
		words := strings.Fields(scenario + " --json")
		for i, word := range words {
			words[i] = folders.Replace(word)
		}
		var stderr strings.Builder
		cmd := exec.Command(program, words[1:]...)
		cmd.Dir, cmd.Stderr = dir, &stderr
		out, err := cmd.Output()
		if err != nil {
			failed("%s: %v\n%s", scenario, err, &stderr)
			continue
		}
		addKeys(found, words[0]+": ", out)
	}
	for name, text := range written(t, dir, "*.csv") {
		head, _, _ := strings.Cut(text, "\n")
		for column := range strings.SplitSeq(strings.TrimSpace(head), ",") {
			found[name+": "+column] = true
		}
	}
	return found
}

// written returns the contents of the files under dir whose names match, by their paths in it.
func written(t *testing.T, dir, pattern string) map[string]string {
	files := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		matches, err := filepath.Match(pattern, entry.Name())
		if !matches {
			return err
		}
		data, err := os.ReadFile(filepath.Join(dir, path))
		files[path] = string(data)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// addKeys adds the path of each value, with its type.
func addKeys(found map[string]bool, path string, value json.RawMessage) {
	var object map[string]json.RawMessage
	var array []json.RawMessage
	_, _ = json.Unmarshal(value, &object), json.Unmarshal(value, &array) // one of them fits at most
	switch value[0] {
	case '{':
		found[path+" object"] = true
	case '[':
		found[path+" array"] = true
	case '"':
		found[path+" string"] = true
	case 't', 'f':
		found[path+" boolean"] = true
	case 'n': // null fits any type
	default:
		found[path+" number"] = true
	}
	for key, member := range object {
		if !byChance.MatchString(path) {
			addKeys(found, path+"."+key, member)
		}
	}
	for _, element := range array {
		addKeys(found, path+"[]", element)
	}
}
