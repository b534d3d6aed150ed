package dataset

import (
	"crypto/sha256"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/lpfile"
	"github.com/surfmove/surfmove/pkg/surface"
)

// small has three shards, the last one short, and two batches in a full shard.
func small() Settings {
	return Settings{
		Generator: lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: 3, MaxDim: 3, Seed: 1},
		Field:     field.Spec{Kind: field.Cross, Density: 3}, Problems: 700, ShardProblems: 300,
	}
}

func mixed() Settings {
	return Settings{
		Generator: lp.Generator{Families: lp.Families(), MinDim: 2, MaxDim: 9, Seed: 2},
		Field:     field.Spec{Kind: field.Facets}, Problems: 400,
	}
}

func with(s Settings, change func(*Settings)) Settings {
	change(&s)
	return s
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want %q", err, want)
	}
}

func generated(t *testing.T, s Settings) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "data")
	_, err := Generate(t.Context(), dir, s, Options{})
	check(t, err)
	return dir
}

// snapshot returns a digest of each file.
func snapshot(dir string) map[string]string {
	files := map[string]string{}
	for _, e := range must(os.ReadDir(dir)) {
		files[e.Name()] = fmt.Sprintf("%.8x", sha256.Sum256(must(os.ReadFile(filepath.Join(dir, e.Name())))))
	}
	return files
}

func wantSame(t *testing.T, dir string, want map[string]string) {
	t.Helper()
	if diff := cmp.Diff(want, snapshot(dir)); diff != "" {
		t.Errorf("the files differ:\n%s", diff)
	}
}

func pairsOf(b *Batch) []Pair {
	pairs := make([]Pair, b.Len())
	for i := range pairs {
		b.Get(i, &pairs[i])
	}
	return pairs
}

func readAll(dir string) (pairs []Pair, err error) {
	d, err := Open(dir)
	if err != nil {
		return nil, err
	}
	r := d.NewReader()
	defer func() { _ = r.Close() }()
	for i := d.Batches() - 1; i >= 0; i-- {
		var b Batch
		if err := r.Read(i, &b); err != nil {
			return nil, err
		}
		pairs = append(pairsOf(&b), pairs...)
	}
	return pairs, nil
}

func exampleFiles() (files []File) {
	for _, name := range []string{"workshop.mps", "transport.mps", "lp_wedge.mtx"} {
		p, _, err := lpfile.Read("../../datasets/examples/" + name)
		files = append(files, File{Name: name, Problem: must(p, err)})
	}
	return files
}

// lastFirst is a poor policy: it ranks the rows by their number.
func lastFirst() surface.Policy {
	return surface.PolicyFunc(func(_ *surface.Point, advice *surface.Advice) error {
		for i := range advice.Scores {
			advice.Scores[i] = float64(i)
		}
		advice.Ranked = true
		return nil
	})
}

func kinds() map[string]Settings {
	return map[string]Settings{
		"cross": small(), "facets": mixed(),
		"mosaic":       with(small(), func(s *Settings) { s.Field.Kind, s.Field.Floor = field.Mosaic, true }),
		"apex":         with(small(), func(s *Settings) { s.Labeller, s.Field.Floor = Apex, true }),
		"zstd":         with(small(), func(s *Settings) { s.Compress, s.Field.Density = true, 101 }),
		"guided":       with(mixed(), func(s *Settings) { s.Guide = &Guide{ID: "last first", New: lastFirst} }),
		"files":        {Files: exampleFiles(), Perturb: 0.3, Field: field.Spec{Kind: field.Facets}, Problems: 60},
		"columns":      with(small(), func(s *Settings) { s.Columns = OptionalColumns() }),
		"zstd columns": with(mixed(), func(s *Settings) { s.Columns, s.Compress = []Column{Point, RowIDs}, true }),
		// Each pair fills half a batch, so walks span batches.
		"large images": with(small(), func(s *Settings) {
			s.Field, s.Problems, s.ShardProblems = field.Spec{Kind: field.Cube, Density: 363}, 3, 2
		}),
	}
}

func TestFilesHoldWhatTheSamplerMakesOnAnyThreadCount(t *testing.T) {
	for name, s := range kinds() {
		t.Run(name, func(t *testing.T) {
			one, many := t.TempDir(), t.TempDir()
			cpus := runtime.GOMAXPROCS(1)
			result, err := Generate(t.Context(), one, s, Options{Threads: 1})
			runtime.GOMAXPROCS(cpus)
			check(t, err)
			must(Generate(t.Context(), many, s, Options{Threads: 3}))
			wantSame(t, many, snapshot(one))

			var b Batch
			sampler := must(NewSampler(s))
			for i := range s.Problems {
				check(t, sampler.Append(&b, i))
			}
			if !reflect.DeepEqual(must(readAll(one)), pairsOf(&b)) || result.Pairs != int64(b.Len()) || result.Unfinished != 0 {
				t.Errorf("the files, with %+v, differ from the sampler's %d pairs", result, b.Len())
			}
		})
	}
}

// The optimality conditions of the projection need nothing but the stored columns.
func TestLabelsAreTheProjectionOfTheObjective(t *testing.T) {
	const tolerance = 1e-5 // float32, times the multipliers' size
	for _, name := range []string{"facets", "guided", "files"} {
		for _, p := range must(readAll(generated(t, kinds()[name]))) {
			n, scale := int(p.Dim), 1.0
			residual := make([]float64, n)
			residual[n-1] = 1
			for j, d := range p.Direction {
				residual[j] -= float64(p.Slope * d)
			}
			for i, lambda := range p.Multipliers {
				rate := 0.0
				for j, a := range p.Image[i*n:][:n] {
					residual[j] -= float64(lambda * a)
					rate += float64(a * p.Direction[j])
				}
				scale += float64(lambda)
				if lambda < 0 || rate > tolerance || lambda > 0 && rate < -tolerance {
					t.Fatalf("%s: row %d has the multiplier %v and the rate %v in %+v", name, i, lambda, rate, p)
				}
			}
			for _, r := range residual {
				if math.Abs(r) > tolerance*scale || p.Optimal != (p.Slope == 0) {
					t.Fatalf("%s: the residual is %v in %+v", name, residual, p)
				}
			}
		}
	}
}

func TestAGuideReachesOtherPoints(t *testing.T) {
	exact, guided := must(readAll(generated(t, mixed()))), must(readAll(generated(t, kinds()["guided"])))
	if len(guided) <= len(exact) {
		t.Errorf("a poor guide took %d steps, and the exact walks %d", len(guided), len(exact))
	}
}

func TestBadSettingsTouchNothing(t *testing.T) {
	infeasible, _, err := lpfile.Read("../lp/testdata/cases/infeasible.mps")
	check(t, err)
	for want, change := range map[string]func(*Settings){
		"must be odd":              func(s *Settings) { s.Field.Density = 4 },
		"needs at least 2":         func(s *Settings) { s.Generator.MinDim = 1 },
		"fits one dimension only":  func(s *Settings) { s.Generator.MaxDim = 5 },
		"would have":               func(s *Settings) { s.Field.Kind, s.Generator.MinDim, s.Generator.MaxDim = field.Cube, 30, 30 },
		"unknown labeller":         func(s *Settings) { s.Labeller = "guess" },
		"unknown column":           func(s *Settings) { s.Columns = []Column{"row"} },
		"0 problems":               func(s *Settings) { s.Problems = 0 },
		"the limit is 1000000":     func(s *Settings) { s.Problems = 1 << 39 },
		"evaluation stream":        func(s *Settings) { s.Generator.Evaluation = true },
		"only the objectives of":   func(s *Settings) { s.Perturb = 1 },
		"files or random families": func(s *Settings) { s.Files = exampleFiles() },
		"bad.mps: ": func(s *Settings) {
			s.Generator, s.Files = lp.Generator{}, []File{{Name: "bad.mps", Problem: infeasible}}
		},
	} {
		dir := filepath.Join(t.TempDir(), "new")
		_, err := Generate(t.Context(), dir, with(small(), change), Options{})
		wantError(t, err, want)
		if _, err := os.Stat(dir); err == nil {
			t.Errorf("%s: the folder was made", want)
		}
	}
}

// The kept files must stay readable, and their settings must go on meaning the same pairs.
func TestEveryFormat(t *testing.T) {
	for _, dir := range []string{"testdata/format1", "testdata/format1-zstd", "testdata/format2-mosaic", "testdata/format2-apex", "testdata/format3-columns", "testdata/format3-custom"} {
		var b Batch
		s := must(Open(dir)).Settings()
		sampler := must(NewSampler(s))
		for i := range s.Problems {
			check(t, sampler.Append(&b, i))
		}
		if diff := cmp.Diff(must(readAll(dir)), pairsOf(&b), cmpopts.EquateApprox(1e-4, 1e-6)); diff != "" || b.Len() == 0 {
			t.Errorf("%s:\n%s", dir, diff)
		}
	}
}

func BenchmarkGenerate(b *testing.B) {
	s := Settings{
		Generator: lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: 10, MaxDim: 10},
		Field:     field.Spec{Kind: field.Cross, Density: 5}, Problems: b.N,
	}
	b.ReportAllocs()
	result := must(Generate(b.Context(), b.TempDir(), s, Options{}))
	b.ReportMetric(float64(result.Pairs)/b.Elapsed().Seconds(), "pairs/s")
}
