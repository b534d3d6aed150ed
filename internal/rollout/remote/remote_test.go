package remote

import (
	"context"
	"errors"
	"io"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/surfmove/surfmove/internal/rollout"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

var facets = rollout.Options{Field: field.Spec{Kind: field.Facets}, Scores: true}

// serveGreedy scores each row by its last coordinate, and the other way round when untrained.
func serveGreedy(questions io.Reader, answers io.Writer) error {
	in, err := ipc.NewReader(questions)
	if err != nil {
		return err
	}
	schema := arrow.NewSchema([]arrow.Field{{Name: scoresColumn, Type: arrow.ListOf(arrow.PrimitiveTypes.Float32)}}, nil)
	out, builder := ipc.NewWriter(answers, ipc.WithSchema(schema)), array.NewRecordBuilder(memory.DefaultAllocator, schema)
	lists := builder.Field(0).(*array.ListBuilder)
	for in.Next() {
		images := in.Record().Column(0).(*array.List)
		for row, dim := range in.Record().Column(1).(*array.Int32).Int32Values() {
			sign := float32(1)
			if in.Record().Column(2).(*array.Boolean).Value(row) {
				sign = -1
			}
			lists.Append(true)
			for end := images.Offsets()[row] + dim; end <= images.Offsets()[row+1]; end += dim {
				lists.ValueBuilder().(*array.Float32Builder).Append(sign * images.ListValues().(*array.Float32).Value(int(end-1)))
			}
		}
		if err := out.Write(builder.NewRecord()); err != nil {
			return err
		}
	}
	return in.Err()
}

// The tests of the Python package cover programs that fail.
func TestEachAnswerReachesItsOwnWalk(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	itsInput, questions := io.Pipe()
	answers, itsOutput := io.Pipe()
	served := make(chan error, 1)
	go func() { served <- serveGreedy(itsInput, itsOutput) }()
	network, err := Attach(t.Context(), answers, questions, facets, 0)
	must(err)
	trained, untrained := func() surface.Policy { return network.Trained }, func() surface.Policy { return network.Untrained }
	problems := evaluate.Random(lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: 3, MaxDim: 6}, 600)
	result, err := evaluate.Run(t.Context(), trained, problems, evaluate.Options{Untrained: untrained, Threads: 5})
	must(err)
	must(network.Close())
	must(<-served)

	got, want, opposite := result.Policies["network"], result.Policies["greedy"], result.Policies["untrained"]
	if got.Solved != want.Solved || got.StepsRatio != want.StepsRatio || opposite.Solved >= got.Solved || got.MicrosPerStep <= 0 {
		t.Errorf("the network has\n%+v, greedy\n%+v, and its opposite\n%+v", got, want, opposite)
	}
}

func TestAnInterruptedExchangeIsTheLast(t *testing.T) {
	asked, questions := io.Pipe()
	silent, itsOutput := io.Pipe()
	defer func() { _ = errors.Join(itsOutput.Close(), asked.Close()) }()
	ctx, interrupt := context.WithCancel(t.Context())
	n, err := Attach(ctx, silent, questions, facets, 0)
	if err != nil {
		t.Fatal(err)
	}
	go func() {
		_, _ = asked.Read(make([]byte, 1))
		interrupt()
	}()
	for _, image := range [][]float32{{1}, {0, 1}} {
		_, err := n.Trained.Network()([]*rollout.Question{{Dim: len(image), Image: image}})
		if !errors.Is(err, context.Canceled) || len(n.wire.values) != 1 {
			t.Errorf("the exchange ended with %v, and the last image on the wire is %v", err, n.wire.values)
		}
	}
}
