package project

import (
	"go/doc"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

// layers lists the packages from the top down. One that is not listed lies below them all.
var layers = []string{
	"cmd", "bench", "internal/app/cli", "internal/dev/pictures", "internal/app/report", "internal/app/sweep", "internal/app/evaluation",
	"internal/app/track", "internal/app/answers", "pkg/evaluate",
	"internal/rollout/remote", "internal/rollout/env", "pkg/gorgonet", "pkg/net", "internal/nn/arch", "internal/nn", "pkg/dataset", "pkg/problems", "internal/control/planes", "pkg/alfamove",
	"internal/solver/sparsewalk", "internal/solver/presolve", "internal/solver/sparse", "internal/control", "internal/rollout", "pkg/surface", "pkg/field",
	"internal/solver/certify", "internal/dev/glpk", "internal/dev/lpsets", "pkg/lp", "internal/nn/onnx", "internal/nn/kernel",
}

func isUnder(path, folder string) bool { return strings.HasPrefix(path+"/", module+"/"+folder+"/") }

// layerOf returns the place of the innermost listed folder that holds a package.
func layerOf(path string) int {
	place, longest := len(layers), 0
	for i, layer := range layers {
		if isUnder(path, layer) && len(layer) > longest {
			place, longest = i, len(layer)
		}
	}
	return place
}

// list returns a field of `go list` that is a list of words, for each package that matches.
func list(t *testing.T, field string, patterns ...string) map[string][]string {
	t.Helper()
	args := append([]string{"list", "-f", `{{.ImportPath}} {{join .` + field + ` " "}}`}, patterns...)
	packages := map[string][]string{}
	for line := range strings.Lines(run(t, testenv.Root(), testenv.Program(t, "go"), args...)) {
		words := strings.Fields(line)
		packages[words[0]] = words[1:]
	}
	if len(packages) == 0 {
		t.Fatalf("no package matches %v", patterns)
	}
	return packages
}

func TestImportsPointDown(t *testing.T) {
	for path, imports := range list(t, "Imports", "./...") {
		for _, imported := range imports {
			if layerOf(imported) < layerOf(path) {
				t.Errorf("%s imports %s", path, imported)
			}
		}
	}
}

// The order of the layers could be changed to allow this, so it is stated by itself.
func TestTheTrainerAndTheKernelsKnowNoArchitecture(t *testing.T) {
	list(t, "Imports", "./internal/nn/arch/...") // fails if they have moved
	for path, dependencies := range list(t, "Deps", "./internal/nn", "./internal/nn/kernel/...") {
		for _, dependency := range dependencies {
			if isUnder(dependency, "internal/nn/arch") {
				t.Errorf("%s depends on %s", path, dependency)
			}
		}
	}
}

func TestEveryPublicPackageHasAGuideAndAnExample(t *testing.T) {
	internal, external := list(t, "TestGoFiles", "./pkg/..."), list(t, "XTestGoFiles", "./pkg/...")
	for path := range internal {
		if strings.Contains(path, "/internal/") {
			continue
		}
		dir, files := filepath.Join(testenv.Root(), strings.TrimPrefix(path, module)), token.NewFileSet()
		guide, err := parser.ParseFile(files, filepath.Join(dir, "doc.go"), nil, parser.ParseComments)
		if err != nil || guide.Doc == nil {
			t.Errorf("%s needs a doc.go with a package comment", path)
		}
		runnable := slices.ContainsFunc(slices.Concat(internal[path], external[path]), func(name string) bool {
			file, err := parser.ParseFile(files, filepath.Join(dir, name), nil, parser.ParseComments)
			return err == nil && slices.ContainsFunc(doc.Examples(file), func(e *doc.Example) bool { return e.Output != "" })
		})
		if !runnable {
			t.Errorf("%s needs an Example with an Output comment", path)
		}
	}
}
