package attention

import (
	"testing"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/nntest"
	"github.com/surfmove/surfmove/pkg/field"
)

func TestABatchPastTheOffsetsOfFloat32IsRefused(t *testing.T) {
	arch, layout, err := nn.Design(&nn.Info{Arch: "attention", Field: field.Spec{Kind: field.Facets}, Hidden: []int{4}, Layers: 1})
	if err != nil {
		t.Fatal(err)
	}
	// The tokens take 17,748 values an example in the first case, and the labels 50,056 in the second.
	for want, limits := range map[string]nn.Limits{
		"a smaller batch, of at most 945": {Dim: 50, Active: 1}, "a smaller batch, of at most 335": {Dim: 50, Active: 1000},
	} {
		_, err := nn.NewEngine(arch, layout, nn.Hyperparameters{Batch: 2000, MinPart: 1}, limits, &nn.Options{Threads: 1})
		nntest.WantError(t, err, want)
	}
}
