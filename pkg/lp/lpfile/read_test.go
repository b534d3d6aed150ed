package lpfile

import (
	"bytes"
	"compress/gzip"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func write(t *testing.T, path string, data []byte) string {
	t.Helper()
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTheFirstLineTellsMPSFromLP(t *testing.T) {
	for file, firstColumn := range map[string]string{"cplex_max.lp": "oats", "pulp_sense_comment.mps": "buns"} {
		text, _ := os.ReadFile("../testdata/cases/" + file)
		var packed bytes.Buffer
		zip := gzip.NewWriter(&packed)
		_, _ = zip.Write(text)
		_ = zip.Close()
		for name, data := range map[string][]byte{"p.lp": text, "p.mps": text, "p.txt": text, "P.LP.GZ": packed.Bytes()} {
			p, _, err := Read(write(t, filepath.Join(t.TempDir(), name), data))
			if err != nil || p.Columns[0].Name != firstColumn || !p.Maximize {
				t.Errorf("%s as %s: got %v, %v", file, name, p, err)
			}
		}
	}
}

func TestOptionsOverrideTheSense(t *testing.T) {
	for file, written := range map[string]bool{"cplex_max.lp": true, "beale.mps": false} {
		for sense, want := range map[Sense]bool{AsWritten: written, Minimize: false, Maximize: true} {
			if p, _, err := (Options{Sense: sense}).Read("../testdata/cases/" + file); err != nil || p.Maximize != want {
				t.Errorf("%s with the sense %d: got %v, %v", file, sense, p, err)
			}
		}
	}
}

func TestErrorsNameTheRealCause(t *testing.T) {
	const pointer = "version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n"
	for cause, spoil := range map[string]func(path string){
		"is a Git LFS pointer": func(path string) { write(t, path, []byte(pointer)) },
		"is a dangling link": func(path string) {
			_ = os.Remove(path)
			if err := os.Symlink("nowhere", path); err != nil {
				t.Skip("skipped: this test needs symbolic links")
			}
		},
	} {
		for spoiled, given := range map[string]string{
			"p.mps": "p.mps", "p.lp": "p.lp", "p.mps.gz": "p.mps.gz", "start.csv": "",
			"lp_wedge.mtx": "lp_wedge.mtx", "lp_wedge_hi.mtx": "lp_wedge.mtx", "lp_wedge_u0.mtx": "lp_wedge.mtx",
		} {
			dir := t.TempDir()
			if err := os.CopyFS(dir, os.DirFS("../../../datasets/examples")); err != nil {
				t.Fatal(err)
			}
			spoil(filepath.Join(dir, spoiled))
			_, _, err := Read(filepath.Join(dir, given))
			if given == "" {
				_, err = ReadStart(filepath.Join(dir, spoiled), three)
			}
			if err == nil || !strings.Contains(err.Error(), spoiled+" "+cause) {
				t.Errorf("%s %s: got %v", spoiled, cause, err)
			}
		}
	}
}
