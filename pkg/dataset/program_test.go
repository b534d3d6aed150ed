package dataset

import (
	"testing"

	"github.com/surfmove/surfmove/pkg/version"
)

func TestTheManifestNamesTheProgramThatLastChangedIt(t *testing.T) {
	dir := generated(t, small())
	d := must(Open(dir))
	if d.Program() != version.Running() {
		t.Errorf("a new dataset names %v", d.Program())
	}
	for _, earlier := range []version.Program{{}, {Version: "0.1.0", Commit: "0a1b2c"}} {
		put(t, dir, manifestName, d.manifest.text(earlier))
		made := must(Generate(t.Context(), dir, small(), Options{})).Made
		if again := must(Open(dir)); made != 0 || again.Program() != earlier || again.ID() != d.ID() {
			t.Errorf("running again over %v made %d shards, and left %v with the ID %s", earlier, made, again.Program(), again.ID())
		}
	}
	must(Generate(t.Context(), dir, with(small(), func(s *Settings) { s.Problems++ }), Options{}))
	if got := must(Open(dir)).Program(); got != version.Running() {
		t.Errorf("an extended dataset names %v", got)
	}
}
