package project

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp/lpfile"
)

func TestFilesOfOtherProgramsGiveTheirOptima(t *testing.T) {
	const models, writers = 30, 4
	python, dir := testenv.Python(t, "pulp", "pyomo", "highspy"), t.TempDir()
	testenv.Program(t, "glpsol")
	run(t, ".", python, filepath.Join("testdata", "modellers.py"), dir, strconv.Itoa(models))
	var written []struct {
		Writer, Stem      string
		Maximize          bool
		Optimum, Constant float64
	}
	text, err := os.ReadFile(filepath.Join(dir, "optima.json"))
	if err == nil {
		err = json.Unmarshal(text, &written)
	}
	if err != nil || len(written) != models*writers {
		t.Fatalf("%d models were written: %v", len(written), err)
	}
	for _, model := range written {
		for _, extension := range []string{".lp", ".mps"} {
			var options lpfile.Options
			want := model.Optimum
			if model.Writer == "glpk" && extension == ".mps" { // it keeps neither the constant nor the sense
				want -= model.Constant
				options.Sense = map[bool]lpfile.Sense{false: lpfile.Minimize, true: lpfile.Maximize}[model.Maximize]
			}
			p, _, err := options.Read(model.Stem + extension)
			if err != nil {
				t.Error(err)
				continue
			}
			got, err := alfamove.Solve(t.Context(), p, alfamove.Options{})
			if err != nil {
				t.Fatal(err)
			}
			if got.Status != alfamove.Optimal || math.Abs(got.Objective-want) > 1e-7*max(1, math.Abs(want)) {
				t.Errorf("%s: %s at %v, want %v", filepath.Base(model.Stem+extension), got.Status, got.Objective, want)
			}
		}
	}
}
