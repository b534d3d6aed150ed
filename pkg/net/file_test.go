package net

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/nntest"
)

func storedModel(t testing.TB, arch string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", arch+"-format1.safetensors"))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func mustDecode(t testing.TB, data []byte) *Model {
	t.Helper()
	m, err := Decode(data)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestFormat1StillLoadsAndSavesTheSame(t *testing.T) {
	for arch, want := range map[string]float64{"mlp": 0.83265, "cnn": 0.845, "facet": 0.88041} {
		data := storedModel(t, arch)
		m := mustDecode(t, data)
		if got := meanCosine(t, m); math.Abs(got-want) > 1e-4 {
			t.Errorf("%s: the mean cosine is %.5f, want %.5f", arch, got, want)
		}
		if !bytes.Equal(fileOf(t, m), data) {
			t.Errorf("%s: saving changes the file", arch)
		}
	}
}

func TestFormat2StillLoadsAndSavesTheSame(t *testing.T) {
	for arch, want := range map[string]float64{"mlp": 0.58070, "graph": 0.99037} {
		data, err := os.ReadFile(filepath.Join("testdata", arch+"-format2.safetensors"))
		if err != nil {
			t.Fatal(err)
		}
		m := mustDecode(t, data)
		if got := meanCosine(t, m); !(math.Abs(got-want) < 2e-3) || m.Info().Format != 2 || !bytes.Equal(fileOf(t, m), data) {
			t.Errorf("%s: the mean cosine is %.5f, want %.5f, or saving changes the file", arch, got, want)
		}
	}
}

func TestEveryCutAndFlipIsNoticed(t *testing.T) {
	data := storedModel(t, "mlp")
	for at := range data {
		if _, err := Decode(data[:at]); !errors.Is(err, ErrDamaged) {
			t.Fatalf("cut off after %d bytes: %v", at, err)
		}
		flipped := bytes.Clone(data)
		flipped[at] ^= 1 << (at % 8)
		// A flip in the padding may leave the same model.
		if m, err := Decode(flipped); err == nil && !bytes.Equal(fileOf(t, m), data) {
			t.Fatalf("a flip in byte %d gives another model", at)
		}
	}
}

func TestDecodeRefuses(t *testing.T) {
	data := storedModel(t, "mlp")
	_, err := Decode(bytes.Replace(data, []byte(`"format_version":"1"`), []byte(`"format_version":"4"`), 1))
	nntest.WantError(t, err, "use a newer surfmove")
	_, err = Decode([]byte("NAME          AFIRO\nROWS\n"))
	nntest.WantError(t, err, "not a safetensors file")
	_, err = Load(t.TempDir())
	nntest.WantError(t, err, "is a folder")

	for want, change := range map[string]func(n *nntest.Network){
		"must be F32":   func(n *nntest.Network) { n.Info.Hidden[0]++ },
		"is missing":    func(n *nntest.Network) { n.Info.Arch = "cnn" },
		"has no rounds": func(n *nntest.Network) { n.Info.Rounds = 3 },
		"must be odd":   func(n *nntest.Network) { n.Info.Field.Density = 4 },
		"holds a NaN":   func(n *nntest.Network) { n.Weights.Buf.Floats()[0] = float32(math.NaN()) },
	} {
		n := nntest.New(t, nn.Info{Arch: "mlp", Field: smallCube, Hidden: []int{4}}, 1)
		change(&n)
		_, err := Decode(fileOf(t, (*Model)(n.Model(t))))
		nntest.WantError(t, err, want)
	}
}

func TestLoadNamesWhatAnIntactFileIs(t *testing.T) {
	dir := t.TempDir()
	converted := bytes.ReplaceAll(storedModel(t, "mlp"), []byte(`"F32"`), []byte(`"I32"`))
	for want, data := range map[string][]byte{
		"another tool has converted it": converted,
		"drops the metadata":            bytes.Replace(storedModel(t, "mlp"), []byte("format_version"), []byte("format_torch__"), 1),
		"Git LFS pointer":               []byte("version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 12\n"),
	} {
		path := filepath.Join(dir, "model")
		if err := os.WriteFile(path, data, 0o666); err != nil {
			t.Fatal(err)
		}
		_, err := Load(path)
		nntest.WantError(t, err, want)
		if errors.Is(err, ErrDamaged) {
			t.Errorf("an intact file is called damaged: %v", err)
		}
	}
	if link := filepath.Join(dir, "link"); os.Symlink("gone", link) == nil {
		_, err := Load(link)
		nntest.WantError(t, err, "gone")
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(storedModel(f, "mlp"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if m, err := Decode(data); (m == nil) == (err == nil) {
			t.Errorf("Decode returned %v and %v", m, err)
		}
	})
}
