package cli

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestGenStoresTheNamedColumnsInPartsToo(t *testing.T) {
	whole, parts := filepath.Join(t.TempDir(), "data"), filepath.Join(t.TempDir(), "data")
	gen := func(out, more string) []string {
		return append(strings.Fields("gen --dim 3 --field cross --problems 30 --shard-problems 10 "+more), "--out", out)
	}
	mustRun(t, gen(whole, "--columns rows,point")...)
	mustRun(t, gen(parts, "--columns point --columns rows --shard 0/2")...)
	mustFail(t, exitFailure, "optional columns [rows point], not optional columns []", gen(parts, "--shard 1/2")...)
	mustRun(t, gen(parts, "--columns point,rows --shard 1/2")...)
	wantSameFiles(t, parts, whole)
	if said := mustRun(t, "inspect", "--verify", whole).stdout; !strings.Contains(said, "format 3") || !strings.Contains(said, "rows point") {
		t.Errorf("inspect says:\n%s", said)
	}
	mustFail(t, exitUsage, `unknown column "row": choose among [rows row_ids point]`, gen(whole, "--columns row")...)
	mustFail(t, exitUsage, "takes no --model, --columns", gen(whole, "--columns rows --mps")...)
}
