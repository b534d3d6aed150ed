package net

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"testing"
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
	_, err := Decode(bytes.Replace(data, []byte(`"format_version":"1"`), []byte(`"format_version":"2"`), 1))
	wantError(t, err, "use a newer surfmove")
	_, err = Decode([]byte("NAME          AFIRO\nROWS\n"))
	wantError(t, err, "not a safetensors file")
	_, err = Load(t.TempDir())
	wantError(t, err, "is a folder")

	for want, change := range map[string]func(m *Model){
		"must be F32":          func(m *Model) { m.info.Hidden[0]++ },
		"is missing":           func(m *Model) { m.info.Arch = "cnn" },
		"unknown architecture": func(m *Model) { m.info.Arch = "rnn" },
		"must be odd":          func(m *Model) { m.info.Field.Density = 4 },
		"holds a NaN":          func(m *Model) { m.weights.buf.Floats()[0] = float32(math.NaN()) },
	} {
		m := mustDecode(t, data)
		change(m)
		_, err := Decode(fileOf(t, m))
		wantError(t, err, want)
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
