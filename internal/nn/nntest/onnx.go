package nntest

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/pkg/field"
)

// An ONNXCase is a batch of images of one shape, with our own answers to it. A nil Direction is not compared.
type ONNXCase struct {
	Dims      []int     `json:"dims"`
	Data      []float32 `json:"data"`
	Direction []float64 `json:"-"`
	Scores    []float64 `json:"-"`
	// Inputs holds those besides the image.
	Inputs map[string]Tensor `json:"inputs,omitempty"`
}

// A Tensor is an input of any element type.
type Tensor struct {
	Dims []int     `json:"dims"`
	Data []float64 `json:"data"`
}

// oldPython names an interpreter with an ONNX Runtime about two years old. Each release fuses other
// operators, so a file that loads in one may not in another.
const oldPython = "SURFMOVE_OLD_PYTHON"

// MatchONNX has ONNX's checker read m's file, and compares the outputs of a new and an old ONNX
// Runtime, and of ONNX's reference evaluator, with ours.
func MatchONNX(t *testing.T, m *nn.Model, cases []ONNXCase) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "model.onnx")
	if err := atomicfile.Write(path, m.WriteONNX); err != nil {
		t.Fatal(err)
	}
	t.Run("new runtime and reference", func(t *testing.T) {
		outputs := runONNX(t, m, cases, testenv.Python(t, "onnx", "onnxruntime"), path, "--reference")
		matchOutputs(t, cases, outputs, "runtime")
		matchOutputs(t, cases, outputs, "reference")
	})
	t.Run("old runtime", func(t *testing.T) {
		if os.Getenv(oldPython) == "" {
			testenv.Missing(t, "Python with an old onnxruntime ("+oldPython+" names the interpreter)")
		}
		matchOutputs(t, cases, runONNX(t, m, cases, os.Getenv(oldPython), path), "runtime")
	})
}

// onnxOutputs holds each evaluator's answer to each case.
type onnxOutputs map[string][]struct{ Direction, Scores []float64 }

func runONNX(t *testing.T, m *nn.Model, cases []ONNXCase, python string, args ...string) onnxOutputs {
	t.Helper()
	text, err := json.Marshal(cases)
	if err != nil {
		t.Fatal(err)
	}
	run := exec.Command(python, append([]string{filepath.Join(testenv.Root(), "internal", "nn", "nntest", "run_onnx.py")}, args...)...)
	run.Stdin, run.Stderr, run.Env = bytes.NewReader(text), os.Stderr, append(os.Environ(), testenv.OneThread)
	text, err = run.Output()
	var got struct {
		Field   field.Spec
		Outputs onnxOutputs
	}
	if err != nil || json.Unmarshal(text, &got) != nil || got.Field != m.Info().Field {
		t.Fatalf("ONNX Runtime failed: %v\n%.300s", err, text)
	}
	return got.Outputs
}

func matchOutputs(t *testing.T, cases []ONNXCase, outputs onnxOutputs, evaluator string) {
	t.Helper()
	got := outputs[evaluator]
	if len(got) != len(cases) {
		t.Fatalf("the %s answered %d of %d cases", evaluator, len(got), len(cases))
	}
	for i, c := range cases {
		if c.Direction == nil {
			got[i].Direction = nil
		}
		ours, theirs := slices.Concat(c.Direction, c.Scores), slices.Concat(got[i].Direction, got[i].Scores)
		if !slices.EqualFunc(ours, theirs, func(x, y float64) bool { return math.Abs(x-y) <= 1e-4*max(1, math.Abs(x)) }) {
			t.Errorf("in the %s, a batch of the shape %v gives\n%.5f, want\n%.5f", evaluator, c.Dims, theirs, ours)
		}
	}
}

// SetCases returns a case for each batch of sets of normals, all of one shape. run answers one set.
func SetCases(batches [][]nn.Example, run func(direction, scores, normals []float64)) []ONNXCase {
	cases := make([]ONNXCase, len(batches))
	for i, batch := range batches {
		c := &cases[i]
		for _, e := range batch {
			direction, scores := make([]float64, e.Dim), make([]float64, e.Active)
			run(direction, scores, Widen(e.Image))
			c.Dims, c.Data = []int{len(batch), int(e.Active), int(e.Dim)}, append(c.Data, e.Image...)
			c.Direction, c.Scores = append(c.Direction, direction...), append(c.Scores, scores...)
		}
	}
	return cases
}

// Widen returns x as float64.
func Widen(x []float32) []float64 {
	y := make([]float64, len(x))
	for i := range x {
		y[i] = float64(x[i])
	}
	return y
}
