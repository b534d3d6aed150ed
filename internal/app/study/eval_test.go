package study

import (
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/nntest"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/net"
	"github.com/surfmove/surfmove/pkg/surface"
)

func TestBatchingChangesOnlyTimings(t *testing.T) {
	for _, info := range []nn.Info{
		{Arch: "mlp", Hidden: []int{70, 9}, Field: field.Spec{Kind: field.Star, Dim: 5, Density: 5, Radius: 0.2, Floor: true}},
		{Arch: "cnn", Hidden: []int{11}, Channels: []int{8, 5}, Field: field.Spec{Kind: field.Cube, Dim: 4, Density: 5}},
	} {
		model := (*net.Model)(nntest.New(t, info, 1).Model(t))
		r := Request{Model: model, Generator: Spheres(info.Field.Dim), Problems: 600, AllDecodings: true, Threads: 1, Against: []NamedModel{{"same", model}}}
		batched, err := Evaluate(t.Context(), r)
		if err != nil {
			t.Fatal(err)
		}
		_, o, _ := batched.policy()
		untrained, _ := model.Untrained()
		o.Untrained, o.Each, o.Threads = func() surface.Policy { return untrained }, nil, 2
		singly, err := evaluate.Run(t.Context(), func() surface.Policy { return model }, evaluate.Random(r.Generator, r.Problems), o)
		if err != nil {
			t.Fatal(err)
		}
		timing := cmpopts.IgnoreFields(evaluate.Figures{}, "MicrosPerStep")
		if diff := cmp.Diff(singly, batched.Result, timing) + cmp.Diff(singly.Policies[Network], batched.Policies["same"], timing); diff != "" {
			t.Errorf("%s: %s", info.Arch, diff)
		}
	}
}
