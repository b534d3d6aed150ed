package nn

import (
	"fmt"
	"maps"
	"path/filepath"
	"testing"

	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
)

// prescaned returns the loader that Train would use.
func prescanned(t *testing.T, o Options) *loader {
	t.Helper()
	if err := o.complete(); err != nil {
		t.Fatal(err)
	}
	data, err := openCorpus(&o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = data.close() })
	tr := &trainer{options: &o}
	if err := tr.plan(t.Context(), data); err != nil {
		t.Fatal(err)
	}
	return tr.loader
}

// epochOf counts the images of an epoch, and returns the size of its largest window.
func epochOf(t *testing.T, f *loader, epoch int) (images map[string]int, peak int64) {
	t.Helper()
	images = map[string]int{}
	for block := 0; block < len(f.blocks); {
		examples, next, err := f.window(t.Context(), epoch, block)
		if err != nil {
			t.Fatal(err)
		}
		for _, e := range examples {
			images[fmt.Sprint(e.Image)]++
		}
		block, peak = next, max(peak, f.buffer.bytes)
	}
	return images, peak
}

// At a finite radius no two points have the same image.
var distinctImages = field.Spec{Kind: field.Cube, Dim: 3, Density: 3, Radius: 5}

func TestStreamingSeesEachPairOnceWithinItsBuffer(t *testing.T) {
	o := quickOptions(t, 2000)
	whole := prescanned(t, o)
	want, all := epochOf(t, whole, 0)
	if int64(len(want)) != whole.training {
		t.Fatalf("%d different images in an epoch of %d pairs", len(want), whole.training)
	}
	o.BufferBytes = all / 8
	streamed := prescanned(t, o)
	for epoch := range 2 {
		if got, peak := epochOf(t, streamed, epoch); !maps.Equal(got, want) || peak > all/5 {
			t.Errorf("epoch %d has %d of %d images, and buffers %d of %d bytes", epoch, len(got), len(want), peak, all)
		}
	}
}

func TestValidationIsSplitOffByProblem(t *testing.T) {
	f := prescanned(t, quickOptions(t, 1000))
	training, _ := epochOf(t, f, 0)
	sides := map[int64]map[bool]int{}
	if _, err := f.scan(t.Context(), f.blocks, 0, func(_ *source, e *Example) {
		if sides[e.Problem] == nil {
			sides[e.Problem] = map[bool]int{}
		}
		if !e.Optimal {
			sides[e.Problem][training[fmt.Sprint(e.Image)] > 0]++
		}
	}, func() bool { return false }); err != nil {
		t.Fatal(err)
	}
	problems, pairs := 0, 0
	for problem, side := range sides {
		if len(side) > 1 {
			t.Errorf("problem %d is on both sides", problem)
		}
		problems, pairs = problems+min(1, side[false]), pairs+side[false]
	}
	if problems != 1000/validationRun || pairs != f.validation.len() {
		t.Errorf("%d problems with %d pairs are left out, and %d pairs validate", problems, pairs, f.validation.len())
	}
}

func TestFreshEpochsNeverRepeatAPair(t *testing.T) {
	o := quickOptions(t, 350)
	o.Fresh = true
	f := prescanned(t, o)
	seen := map[string]bool{}
	for _, e := range f.validation.examples(nil) {
		seen[fmt.Sprint(e.Image)] = true
	}
	for epoch := range 3 {
		images, _ := epochOf(t, f, epoch)
		if len(images) < int(f.training)*9/10 {
			t.Errorf("epoch %d has %d images, and the dataset %d", epoch, len(images), f.training)
		}
		for image := range images {
			if seen[image] {
				t.Fatalf("epoch %d repeats an image", epoch)
			}
			seen[image] = true
		}
	}
}

func quickOptions(t *testing.T, problems int) Options {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "data")
	settings := dataset.Settings{
		Generator: lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: 3, MaxDim: 3}, Field: distinctImages, Problems: problems, ShardProblems: 100,
	}
	if _, err := dataset.Generate(t.Context(), dir, settings, dataset.Options{}); err != nil {
		t.Fatal(err)
	}
	return Options{Data: []string{dir}, Threads: 1}
}
