package evaluation

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/nntest"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/net"
	"github.com/surfmove/surfmove/pkg/problems"
	"github.com/surfmove/surfmove/pkg/surface"
)

func TestBatchingChangesOnlyTimings(t *testing.T) {
	for _, info := range []nn.Info{
		{Arch: "mlp", Hidden: []int{70, 9}, Field: field.Spec{Kind: field.Star, Dim: 5, Density: 5, Radius: 0.2, Floor: true}},
		{Arch: "cnn", Hidden: []int{11}, Channels: []int{8, 5}, Field: field.Spec{Kind: field.Cube, Dim: 4, Density: 5}},
	} {
		model := (*net.Model)(nntest.New(t, info, 1).Model(t))
		r := Request{Model: model, Generator: Spheres(info.Field.Dim), Problems: 600, Against: []NamedModel{{Name: "same", Model: model}}}
		r.AllDecodings, r.Threads = true, 1
		batched, err := Evaluate(t.Context(), r)
		if err != nil {
			t.Fatal(err)
		}
		untrained, _ := model.Untrained()
		o := evaluate.Options{
			Field: model.Field(), AllDecodings: true, Threads: 2, Untrained: func() surface.Policy { return untrained },
			Controls: map[string]func() surface.Policy{"same": model.Batched},
		}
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

func TestExamplesAreTheFirstOfEachCourse(t *testing.T) {
	model, err := net.Builtin()
	if err != nil {
		t.Fatal(err)
	}
	model, err = model.WithRounds(1)
	if err != nil {
		t.Fatal(err)
	}
	e, err := Evaluate(t.Context(), Request{Model: model, Generator: Spheres(6), Problems: 200})
	if err != nil {
		t.Fatal(err)
	}
	examples, err := e.Examples(t.Context())
	if err != nil || len(examples) != 3 {
		t.Fatalf("%d examples; %v", len(examples), err)
	}
	for _, x := range examples {
		best, reached := x.Objective(x.Exact[len(x.Exact)-1]), x.Objective(x.Learned[len(x.Learned)-1])
		solved := best-reached <= evaluate.SolvedGap*(best-x.Objective(x.Start))
		if x.Dim() != 6 || solved != (x.Course != Unsolved) || len(x.Exact) <= ExampleSteps {
			t.Errorf("problem %d is %q, and reaches %v of %v", x.Problem, x.Course, reached, best)
		}
	}
}

func TestSeenBeforeTellsValidationFromLearningAndAdmitsIgnorance(t *testing.T) {
	files := problems.Files{{Path: "a.lp", Problem: &lp.Problem{}}}
	recorded, data := map[string]string{dataset.Digest(files[0].Problem): "old.lp"}, []net.Source{{}}
	for want, training := range map[string]net.Training{
		"learned from 1 of": {Data: data, Files: recorded},
		"best epoch chosen": {Data: data, Files: recorded, HeldOutFiles: []string{"old.lp"}},
		"does not record":   {Data: data},
	} {
		if got := SeenBefore("m", net.Info{Training: training}, files, 1); len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
