package nn

import (
	"testing"

	"github.com/surfmove/surfmove/pkg/dataset"
)

func TestAllWalksOnAnInstanceLieOnOneSide(t *testing.T) {
	const instances = 47
	set, s := &source{settings: dataset.Settings{Instances: &dataset.Instances{Count: instances}}}, split{thinning: 1}
	held := 0
	for walk := range int64(10 * instances) {
		if s.heldOut(set, walk) != s.heldOut(set, walk%instances) {
			t.Fatalf("walk %d is apart from the first on its instance", walk)
		}
		if s.heldOut(set, walk) {
			held++
		}
	}
	if held < 20 || held > 30 {
		t.Errorf("%d walks are held out", held)
	}
}
