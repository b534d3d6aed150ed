package net

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/atomicfile"
	"github.com/surfmove/surfmove/internal/testenv"
	"github.com/surfmove/surfmove/internal/vec"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
)

type onnxInput struct {
	Dims []int     `json:"dims"`
	Data []float32 `json:"data"`
}

type onnxOutput struct{ Direction, Scores []float64 }

func exported(t *testing.T, m *Model) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "model.onnx")
	if err := atomicfile.Write(path, m.WriteONNX); err != nil {
		t.Fatal(err)
	}
	return path
}

// matchRuntime compares ONNX Runtime's outputs with ours, on batches of examples of one shape each.
func matchRuntime(t *testing.T, m *Model, batches [][]example) {
	t.Helper()
	inputs, want := make([]onnxInput, len(batches)), make([]onnxOutput, len(batches))
	for i, batch := range batches {
		for _, e := range batch {
			inputs[i].Data = append(inputs[i].Data, e.image...)
			d, scores := make([]float64, e.dim), make([]float64, e.active)
			switch p := m.arch.policy(m.weights).(type) {
			case *facetPolicy:
				var loader coneLoader
				loader.pack([]example{e})
				p.run(d, scores, loader.a, loader.e)
				inputs[i].Dims, want[i].Scores = []int{len(batch), int(e.active), int(e.dim)}, append(want[i].Scores, scores...)
			case *imagePolicy:
				for j, y := range p.run(slices.Clone(e.image)) {
					d[j] = float64(y)
				}
				vec.Scale(d, 1/vec.Norm(d))
				inputs[i].Dims = []int{len(batch), len(e.image)}
			}
			want[i].Direction = append(want[i].Direction, d...)
		}
	}
	text, err := json.Marshal(inputs)
	if err != nil {
		t.Fatal(err)
	}
	node := exec.Command("node", filepath.Join(testenv.NodeModule(t, "onnxruntime-web"), "run-onnx.js"), exported(t, m))
	node.Stdin, node.Stderr = bytes.NewReader(text), os.Stderr
	var got []onnxOutput
	if text, err = node.Output(); err != nil || json.Unmarshal(text, &got) != nil || len(got) != len(want) {
		t.Fatalf("ONNX Runtime failed: %v\n%s", err, text)
	}
	worst := 0.0
	for i := range want {
		ours, theirs := slices.Concat(want[i].Direction, want[i].Scores), slices.Concat(got[i].Direction, got[i].Scores)
		if !slices.EqualFunc(ours, theirs, func(x, y float64) bool { worst = max(worst, math.Abs(x-y)); return math.Abs(x-y) <= 1e-4 }) {
			t.Errorf("a batch of the shape %v differs by %.1e, in %d and %d values", inputs[i].Dims, worst, len(ours), len(theirs))
		}
	}
	t.Logf("the largest difference is %.1e", worst)
}

func randomImageModel(t *testing.T, info Info) (*Model, []example) {
	t.Helper()
	arch, l, err := design(&info)
	if err != nil {
		t.Fatal(err)
	}
	w, examples := l.random(testRandom()), noiseExamples(testRandom(), 8, info.Field.Pixels(), info.Field.Dim)
	values := w.buf.Floats()
	for i := range values {
		values[i] *= 3 // or the biases would drown the image
	}
	arch.initialise(w, examples)
	return newModel(info, arch, w), examples
}

func TestONNXRuntimeGivesOurOutputs(t *testing.T) {
	for _, info := range []Info{
		{Arch: "mlp", Field: field.Spec{Kind: field.Star, Dim: 4, Density: 5}},
		{Arch: "cnn", Field: field.Spec{Kind: field.Cube, Dim: 5, Density: 3}},
		{Arch: "cnn", Field: field.Spec{Kind: field.Cross, Dim: 4, Density: 7, Radius: 0.5}},
	} {
		t.Run(fmt.Sprint(info.Arch, " ", info.Field.Kind), func(t *testing.T) {
			t.Parallel()
			m, examples := randomImageModel(t, info)
			matchRuntime(t, m, [][]example{examples[:1], examples[1:]})
		})
	}
	t.Run("builtin", func(t *testing.T) {
		t.Parallel()
		var batches [][]example
		for _, shape := range [][3]int{{1, 2, 3}, {9, 4, 5}, {8, 10, 10}, {3, 13, 20}} {
			batches = append(batches, facetExamples(t, family(lp.Sphere, shape[2], shape[2]), shape[0], func(e *example) bool { return int(e.active) == shape[1] }))
		}
		matchRuntime(t, mustBuiltin(t), batches)
	})
	// Three rounds are far from converged, so every term of a round shows in the result.
	t.Run("facet", func(t *testing.T) {
		t.Parallel()
		matchRuntime(t, randomFacet(t, 7, 3), slices.Collect(slices.Chunk(facetExamples(t, family(lp.Degenerate, 5, 40), 60, nil), 1)))
	})
}

func TestONNXsOwnCheckerPassesTheFiles(t *testing.T) {
	python := testenv.Python(t, "onnx")
	cnn, _ := randomImageModel(t, Info{Arch: "cnn", Field: smallCube})
	for want, m := range map[string]*Model{`"kind":"cube"`: cnn, `"kind":"facets"`: randomFacet(t, 4, 2)} {
		const script = `import onnx, sys
model = onnx.load(sys.argv[1])
onnx.checker.check_model(model, full_check=True)
print({p.key: p.value for p in model.metadata_props}["surfmove.field"])`
		if out, err := exec.Command(python, "-c", script, exported(t, m)).CombinedOutput(); err != nil || !strings.Contains(string(out), want) {
			t.Errorf("%s: %v\n%s", m.info.Arch, err, out)
		}
	}
}
