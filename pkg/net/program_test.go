package net

import (
	"bytes"
	"math"
	"os"
	"testing"

	"github.com/surfmove/surfmove/pkg/version"
)

func TestFormat3KeepsItsPointsAndItsProgramApartFromItsDigest(t *testing.T) {
	data, err := os.ReadFile("testdata/mlp-format3.safetensors")
	if err != nil {
		t.Fatal(err)
	}
	m := mustDecode(t, data)
	if got := meanCosine(t, m); !(math.Abs(got-0.70180) < 2e-3) || m.Info().Format != 3 || m.Field().Table.Len() != 4 {
		t.Errorf("the mean cosine is %.5f on %v, in format %d", got, m.Field(), m.Info().Format)
	}
	other := bytes.Replace(data, []byte("0.2.0"), []byte("0.1.9"), 1)
	earlier := mustDecode(t, other)
	if earlier.Program() != (version.Program{Version: "0.1.9"}) || earlier.Digest() != m.Digest() || !bytes.Equal(fileOf(t, earlier), other) {
		t.Errorf("a model by %v has the digest %s, not %s, or saving changes its file", earlier.Program(), earlier.Digest(), m.Digest())
	}
}
