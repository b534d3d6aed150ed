package dataset

import (
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/google/go-cmp/cmp"

	"github.com/surfmove/surfmove/internal/dev/testenv"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/surface"
)

func TestApacheArrowForJavaScriptReadsTheFiles(t *testing.T) {
	tools := testenv.NodeModule(t, "apache-arrow")
	for _, s := range []Settings{small(), mixed()} {
		dir := generated(t, s)
		node := exec.Command("node", append([]string{filepath.Join(tools, "read-arrow.js")}, must(filepath.Glob(filepath.Join(dir, "*.arrow")))...)...)
		node.Stderr = os.Stderr
		var files []struct {
			Metadata map[string]string
			Rows     []Pair
		}
		check(t, json.Unmarshal(must(node.Output()), &files))
		var rows []Pair
		for _, f := range files {
			rows = append(rows, f.Rows...)
			if f.Metadata["surfmove.format"] != "1" || f.Metadata["surfmove.settings"] != must(Open(dir)).Settings().identity() {
				t.Errorf("the metadata are %v", f.Metadata)
			}
		}
		if diff := cmp.Diff(must(readAll(dir)), rows); diff != "" {
			t.Error(diff)
		}
	}
}

// Our own reader does not use the part of the footer that other readers go by.
func TestArrowsFileReaderFindsEveryBatch(t *testing.T) {
	dir := generated(t, kinds()["zstd"])
	file := must(os.Open(filepath.Join(dir, shardName(0))))
	defer func() { _ = file.Close() }()
	reader, index := must(ipc.NewFileReader(file)), must(readFooter(dir, 0))
	for i, block := range index.Batches {
		if rows := must(reader.Record(i)).NumRows(); rows != int64(block.Rows) || reader.NumRecords() != len(index.Batches) {
			t.Errorf("batch %d of %d has %d rows, and the index is %v", i, reader.NumRecords(), rows, index.Batches)
		}
	}
}

func TestGLPKSolvesWrittenProblemsToTheWalksEnd(t *testing.T) {
	glpsol, dir := testenv.Program(t, "glpsol"), t.TempDir()
	s := with(mixed(), func(s *Settings) { s.Problems = 12 })
	check(t, WriteProblems(t.Context(), dir, s, nil, Options{}))
	wantError(t, WriteProblems(t.Context(), dir, s, []int{11}, Options{}), "problem-000011.mps exists")
	files := must(filepath.Glob(filepath.Join(dir, "*.mps")))
	for i := range s.Problems {
		report := filepath.Join(dir, "report")
		must(exec.Command(glpsol, "--freemps", files[i], "-o", report).Output())
		got := must(strconv.ParseFloat(string(regexp.MustCompile(`COST = (\S+)`).FindSubmatch(get(dir, "report"))[1]), 64))
		in, want := must(s.Generator.Instance(i)), 0.0
		must(new(alfamove.Labeller).Walk(t.Context(), in, func(at *surface.Point, _ *alfamove.Label) error {
			want = -in.Objective(at.U)
			return nil
		}))
		if math.Abs(got-want) > 1e-6*(1+math.Abs(want)) {
			t.Errorf("problem %d: GLPK gives %v, and the walk %v", i, got, want)
		}
	}
}
