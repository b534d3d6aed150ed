package rollout

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

type walk struct {
	surface.Walker
	*Adviser
}

// A trip walks one problem with each policy, twice over, and notes all their advice.
type trip struct {
	problem    *lp.Instance
	walks      []*walk
	done       int
	waits      bool
	directions []float64
}

func (tr *trip) advance() (err error) {
	for ; tr.done < len(tr.walks) && err == nil; tr.done++ {
		w := tr.walks[tr.done]
		if !tr.waits {
			err = w.Begin(&tr.problem.Polytope, tr.problem.Start)
		}
		for at, advice := w.Here(); err == nil && w.Result().Stop == ""; err = w.Step() {
			tr.waits, err = w.Advise(at, advice)
			if tr.waits || err != nil {
				return err
			}
			tr.directions = append(append(tr.directions, advice.Direction...), float64(advice.Pixels), float64(advice.Looks))
		}
	}
	return err
}

func drive(count int, policies ...surface.Policy) (trips []*trip, err error) {
	var d Driver
	for task := range count {
		tr := &trip{problem: must(lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: 3, MaxDim: 7}.Instance(task))}
		for _, policy := range slices.Concat(policies, policies) {
			tr.walks = append(tr.walks, &walk{Adviser: d.NewAdviser(task, policy)})
		}
		trips = append(trips, tr)
	}
	return trips, d.Run(count, func(task int) error { return trips[task].advance() })
}

// summing returns a policy whose direction depends on every pixel. It notes the size of each call.
func summing(t *testing.T, radius float64, batch int, sizes *[]int) *Policy {
	spec := field.Spec{Kind: field.Cross, Density: 3, Radius: radius}
	return must(NewDirectionPolicy(spec, batch, func(f *field.Field, room int) Director {
		n, pixels := f.Spec().Dim, f.ImageLen()
		return func(directions []float64, images []float32) error {
			for p, pixel := range images {
				directions[p/pixels*n+p%pixels%n] += float64(max(-9, min(pixel, 9)))
			}
			clear(images)
			*sizes = append(*sizes, len(images)/pixels)
			if len(images) > room*pixels || room > batch {
				t.Errorf("%d images for a network with room for %d of at most %d", len(images)/pixels, room, batch)
			}
			return nil
		}
	}))
}

// byHeight scores each normal by its last coordinate, or answers with e. A question costs it an hour.
func byHeight(o Options, heard func(*Question)) *Policy {
	return must(NewPolicy(o, func(int) Network {
		return func(questions []*Question) (time.Duration, error) {
			for _, q := range questions {
				heard(q)
				for i := range q.Answer {
					q.Answer[i] = float64(i / (q.Dim - 1))
					if o.Scores {
						q.Answer[i] = float64(q.Image[(i+1)*q.Dim-1])
					}
				}
			}
			return time.Hour, nil
		}
	}))
}

func TestTasksGetTheAnswersOfAPolicyByItself(t *testing.T) {
	const problems, batch = 60, 25
	for _, radius := range []float64{0, 0.3} {
		var sizes []int
		mosaic, repeats := field.Spec{Kind: field.Mosaic, Density: 3, Floor: true}, 0
		asked := map[[2]uint64]bool{}
		policy, looking := summing(t, radius, batch, &sizes), byHeight(Options{Field: mosaic, Scores: true, Looks: 3, Batch: 9}, func(q *Question) {
			point := [2]uint64{q.Walk, uint64(q.Step)}
			if asked[point] {
				repeats++
			}
			asked[point] = true
		})
		got := must(drive(problems, policy, looking))
		calls, images := len(sizes), 0
		for _, size := range sizes {
			images += size
		}
		if repeats == 0 || repeats > len(asked) {
			t.Errorf("%d looks led to a question, at %d points", repeats, len(asked))
		}
		for i, want := range must(drive(problems, policy.PolicyFunc, looking.PolicyFunc)) {
			if !slices.Equal(got[i].directions, want.directions) || got[i].done != 4 {
				t.Fatalf("radius %g, problem %d: %v, and by itself %v", radius, i, got[i].directions, want.directions)
			}
		}
		if alone := len(sizes) - calls; 2*images > alone || images < 2*calls {
			t.Errorf("radius %g: %d images in %d calls, for %d points of which half are repeats", radius, images, calls, alone)
		}
	}
}

func TestOnlyAStatelessNetworkIsSparedQuestionsAndTheyKeepTheirCost(t *testing.T) {
	for _, stateless := range []bool{false, true} {
		steps := map[uint64][]int{}
		o := Options{Field: field.Spec{Kind: field.Cross, Density: 3}, Batch: 4, Stateless: stateless}
		trips := must(drive(10, byHeight(o, func(q *Question) { steps[q.Walk] = append(steps[q.Walk], q.Step) })))
		for _, tr := range trips {
			for i, w := range tr.walks {
				at, _ := w.Here()
				points, heard := at.Step+1, steps[at.Walk]
				want := points
				if stateless && i == 1 {
					want = 0
				}
				if len(heard) != want || want > 0 && heard[want-1] != at.Step || int(w.Cost.Hours()) != points {
					t.Errorf("stateless %v, walk %d of %d points: asked at the steps %v, for %v", stateless, i, points, heard, w.Cost)
				}
			}
		}
	}
}

func TestALocalPolicyIsAskedOnceForEachSetOfRowsAndEachUse(t *testing.T) {
	in := must(lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: 4, MaxDim: 4}.Instance(0))
	for adapts, wanted := range map[bool][]int{false: {1, 1, 1, 2, 3}, true: {1, 1, 2, 3, 4}} {
		var d Driver
		calls := 0
		w := d.NewAdviser(0, &Local{Adapts: adapts, Policy: surface.PolicyFunc(func(_ *surface.Point, advice *surface.Advice) error {
			calls++
			advice.Direction[0], advice.Scores[0], advice.Ranked, advice.Looks = float64(calls), float64(calls), true, calls
			return nil
		})})
		for i, question := range []struct {
			row             int
			ranking, forget bool
		}{{row: 3}, {row: 3}, {row: 3, ranking: true}, {row: 5}, {row: 3, forget: true}} {
			if question.forget {
				d.NewProblem(0)
			}
			at := &surface.Point{View: field.View{Polytope: &in.Polytope, Active: []int{question.row}}}
			advice := &surface.Advice{Direction: make([]float64, 4), Scores: make([]float64, 1), RankingOnly: question.ranking}
			must(w.Advise(at, advice))
			if want := wanted[i]; advice.Direction[0] != float64(want) || advice.Scores[0] != float64(want) || advice.Looks != want || !advice.Ranked {
				t.Errorf("adapts %v, question %d: %+v, want the answer of call %d", adapts, i, advice, want)
			}
		}
	}
}

func TestAFailureEndsTheRun(t *testing.T) {
	failure, calls := errors.New("failure"), 0
	policy := must(NewDirectionPolicy(field.Spec{Kind: field.Cross, Density: 3}, 2, func(*field.Field, int) Director {
		return func([]float64, []float32) error { calls++; return failure }
	}))
	if _, err := drive(5, policy); !errors.Is(err, failure) || calls != 1 {
		t.Errorf("%d calls, and then %v", calls, err)
	}
}

func TestALineNeedsNoField(t *testing.T) {
	walker := surface.Walker{Policy: summing(t, 0, 1, new([]int)), Decoding: surface.Raw}
	end := must(walker.Walk(t.Context(), &lp.Polytope{A: []float64{-1}, B: []float64{2}, C: []float64{-3}}, []float64{0}))
	if end.End[0] != -2 {
		t.Errorf("the walk ended at %v", end.End)
	}
}
