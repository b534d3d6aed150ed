package dataset

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/lpfile"
)

func caseFile(name string) File {
	p, _, err := lpfile.Read("../lp/testdata/cases/" + name)
	return File{Name: name, Problem: must(p, err)}
}

func ofFiles(files ...File) Settings {
	return Settings{Files: files, Field: field.Spec{Kind: field.Facets}, Problems: 12}
}

func TestSkippedFilesAreRecordedAndChangeNoShard(t *testing.T) {
	good, bad := exampleFiles(), []File{caseFile("infeasible.mps"), caseFile("unbounded.mps")}
	dir := generated(t, must(ofFiles(bad[0], good[0], bad[1], good[1]).SkipUnusable(t.Context(), 0)))
	d := must(Open(dir))
	skipped := d.Settings().Skipped
	if len(skipped) != 2 || !strings.Contains(skipped[0].Reason, "infeasible") || skipped[1].Name != "unbounded.mps" || d.Format() != 2 {
		t.Errorf("format %d, with %v skipped", d.Format(), skipped)
	}
	if plain := generated(t, ofFiles(good[:2]...)); snapshot(plain)[shardName(0)] != snapshot(dir)[shardName(0)] {
		t.Error("the skipped files changed the shard")
	}
	_, err := ofFiles(bad...).SkipUnusable(t.Context(), 0)
	wantError(t, err, "none of the 2 files")
}

func TestTheKeptRecordOfASkippedFileIsRead(t *testing.T) {
	const dir = "testdata/format2-skipped"
	if s := must(Open(dir)).Settings(); len(s.Skipped) != 1 || s.Skipped[0].Name != "infeasible.mps" || len(must(readAll(dir))) == 0 {
		t.Errorf("got %+v", s)
	}
}

func TestAFileThatChangesAfterScreeningIsSolvedAgain(t *testing.T) {
	s := must(ofFiles(exampleFiles()[0]).SkipUnusable(t.Context(), 0))
	s.Files[0].Problem.Columns[0].Cost *= 9
	wantSame(t, generated(t, s), snapshot(generated(t, ofFiles(File{Name: s.Files[0].Name, Problem: s.Files[0].Problem}))))
}

func TestFileOfKnowsAFileByItsContent(t *testing.T) {
	files := exampleFiles()
	dir := generated(t, ofFiles(files[0], files[1], File{Name: "copy.mps", Problem: files[0].Problem}))
	s, dims := must(Open(dir)).Settings(), map[string]int32{}
	for _, p := range must(readAll(dir)) {
		f, _ := s.FileOf(p.Problem)
		if dim, seen := dims[f.Digest]; seen && dim != p.Dim {
			t.Fatalf("problem %d is not from %s", p.Problem, f.Name)
		}
		dims[f.Digest] = p.Dim
	}
	if _, ok := small().FileOf(0); ok || len(dims) != 2 || len(s.WalkedFiles()) != 2 {
		t.Errorf("the files are %v, and those walked %v", dims, s.WalkedFiles())
	}
}

func TestOverlap(t *testing.T) {
	stored := func(s Settings) Settings { return must(Open(generated(t, s))).Settings() }
	changed := func(change func(*Settings)) Settings { return stored(with(small(), change)) }
	base, files := stored(small()), exampleFiles()
	renamed := slices.Clone(files)
	renamed[0].Name = "renamed.mps"
	for name, c := range map[string]struct {
		a, b Settings
		want Overlap
	}{
		"itself":         {base, base, Overlap{Problems: 700, SamePairs: true}},
		"a prefix":       {base, changed(func(s *Settings) { s.Problems, s.ShardProblems, s.Compress = 50, 7, true }), Overlap{Problems: 50, SamePairs: true}},
		"another field":  {base, changed(func(s *Settings) { s.Field.Density = 5 }), Overlap{Problems: 700}},
		"a mixture":      {base, changed(func(s *Settings) { s.Generator.Families = []lp.Family{lp.Sphere, lp.Sparse} }), Overlap{Problems: 350}},
		"default rows":   {base, changed(func(s *Settings) { s.Generator.Rows = 12 }), Overlap{Problems: 700}},
		"another seed":   {base, changed(func(s *Settings) { s.Generator.Seed++ }), Overlap{}},
		"another family": {base, changed(func(s *Settings) { s.Generator.Families = []lp.Family{lp.Sparse} }), Overlap{}},
		"one file":       {stored(ofFiles(files[:2]...)), stored(ofFiles(files[1:]...)), Overlap{Files: []string{"transport.mps"}}},
		"a renamed file": {stored(ofFiles(files[0])), stored(ofFiles(renamed[0])), Overlap{Problems: 12, SamePairs: true, Files: []string{"workshop.mps"}}},
		"other files":    {stored(ofFiles(files[0])), stored(ofFiles(files[1])), Overlap{}},
	} {
		if got := c.a.Overlap(c.b); !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: got %#v, want %#v", name, got, c.want)
		}
	}
}
