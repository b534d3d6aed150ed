package cli

import (
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/app/evaluation"
)

func TestTheFacetModelHasTwoNamesAndAResultRepeatsTheOneGiven(t *testing.T) {
	digests := map[string]bool{}
	for name, other := range map[string]string{"builtin:facet": "builtin", "builtin": "builtin:facet"} {
		e := runJSON[evaluation.Evaluation](t, "eval", "--model", name, "--against", other, "--problems", "3", "--all-decodings=false")
		if _, listed := e.Policies[other]; e.Model != name || !listed || e.Generator.MinDim != evaluation.UsualDim {
			t.Errorf("%s against %s gives the model %q, n = %d and the policies %v", name, other, e.Model, e.Generator.MinDim, e.Policies)
		}
		digests[e.Digest] = true
	}
	if len(digests) != 1 {
		t.Errorf("the names lead to different models: %v", digests)
	}
	if text := mustRun(t, "inspect", "builtin:facet").stdout; !strings.Contains(text, "facet with 2,244 weights") {
		t.Errorf("inspect prints\n%s", text)
	}
	mustFail(t, exitFailure, "builtin:graph and builtin:facet", "inspect", "builtin:facets")
}
