package project

import (
	"encoding/json"
	"flag"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

var release = flag.String("release", "", "rewrite "+promisedFile+" from this `program`, a release of surfmove")

// promisedFile has a line for each command, flag and JSON key of the last release.
const promisedFile = "testdata/promised.txt"

// scenarios are small runs that between them print each key that needs no cluster and no GPU. They
// run in order, in one folder. The first word names the run in promisedFile.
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
}

var (
	commandLine = regexp.MustCompile(`(?m)^  ([a-z]+)  +[A-Z]`)
	flagLine    = regexp.MustCompile(`(?m)^ +(-\w)?,? +(--[\w-]+)`)
	// byChance are the objects whose keys depend on how the walks went.
	byChance = regexp.MustCompile(`\.(stop|stops|statuses|\w+_by_active)$`)
)

func TestTheReleasesCommandsFlagsAndKeysRemain(t *testing.T) {
	if *release != "" {
		lines := slices.Sorted(maps.Keys(describe(t, *release)))
		if err := os.WriteFile(promisedFile, []byte(strings.Join(lines, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
		return
	}
	present := describe(t, testenv.Binary(t))
	for line := range strings.Lines(read(t, "internal/dev/project/"+promisedFile)) {
		if !present[strings.TrimSpace(line)] {
			t.Errorf("this is gone: %s", strings.TrimSpace(line))
		}
	}
}

// describe lists what a script can depend on in a program.
func describe(t *testing.T, program string) map[string]bool {
	dir, found := t.TempDir(), map[string]bool{}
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
		addKeys(found, words[0]+": ", json.RawMessage(run(t, dir, program, words[1:]...)))
	}
	return found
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
