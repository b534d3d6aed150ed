package dataset

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow/ipc"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
)

// linked returns a folder of links to the files of dir, as DVC and git-annex check data out.
func linked(t *testing.T, dir string) string {
	copied := t.TempDir()
	for name := range snapshot(dir) {
		if err := os.Symlink(filepath.Join(dir, name), filepath.Join(copied, name)); err != nil {
			t.Skip("skipped: no links here: ", err)
		}
	}
	return copied
}

func TestLinksAreReplacedAndTheirTargetsLeftAlone(t *testing.T) {
	original := generated(t, small())
	before := snapshot(original)
	for _, s := range []Settings{
		with(small(), func(s *Settings) { s.Problems = 1000 }),
		with(small(), func(s *Settings) { s.Problems = 400 }),
		with(small(), func(s *Settings) { s.Generator.Seed = 5 }),
	} {
		dir := linked(t, original)
		must(Generate(t.Context(), dir, s, Options{Force: true}))
		wantSame(t, original, before)
		wantSame(t, dir, snapshot(generated(t, s)))
	}

	original = t.TempDir()
	check(t, WriteProblems(t.Context(), original, small(), []int{0}, Options{}))
	before = snapshot(original)
	check(t, WriteProblems(t.Context(), linked(t, original), mixed(), []int{0}, Options{Force: true}))
	wantSame(t, original, before)
}

func TestADanglingLinkIsNamed(t *testing.T) {
	original := generated(t, small())
	want, dir, unfetched := snapshot(original), linked(t, original), linked(t, original)
	for _, name := range []string{shardName(1), manifestName} {
		check(t, os.Remove(filepath.Join(original, name)))
		_, err := Open(dir)
		wantError(t, err, name+" is a dangling link")
		wantError(t, errors.Join(must(Verify(t.Context(), dir, Options{}))...), name+" is a dangling link")
	}
	must(Generate(t.Context(), dir, small(), Options{}))
	wantSame(t, dir, want)
	if left := snapshot(original); len(left) != 2 {
		t.Errorf("the links were written through: %v", left)
	}

	check(t, os.RemoveAll(original))
	_, err := Generate(t.Context(), unfetched, small(), Options{})
	wantError(t, err, manifestName+" is a dangling link")
}

// rewritten returns a shard as Arrow's own writer saves it, with the metadata of its schema.
func rewritten(t *testing.T, shard []byte, options ...ipc.Option) []byte {
	reader := must(ipc.NewFileReader(bytes.NewReader(shard)))
	file := must(os.Create(filepath.Join(t.TempDir(), "copy")))
	writer := must(ipc.NewFileWriter(file, append(options, ipc.WithSchema(reader.Schema()))...))
	for i := range reader.NumRecords() {
		check(t, writer.Write(must(reader.Record(i))))
	}
	check(t, errors.Join(writer.Close(), file.Close()))
	return must(os.ReadFile(file.Name()))
}

func TestAForeignFileIsNamedAndKept(t *testing.T) {
	dir := generated(t, small())
	want, name := snapshot(dir), shardName(1)
	pointer := []byte("version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n")
	for _, c := range []struct {
		file, cause string
		data        []byte
	}{
		{name, "another program has written", rewritten(t, get(dir, name))},
		{name, "another program has written", rewritten(t, get(dir, name), ipc.WithZstd())},
		{name, "an Arrow stream", get(dir, name)[8:2000]},
		{name, "Parquet", []byte("PAR1 columns PAR1")},
		{name, "not an Arrow file", []byte("problem,step\n0,0\n")},
		{name, "Git LFS", pointer},
		{manifestName, "Git LFS", pointer},
		{manifestName, "not the manifest", []byte(`{"name": "an app"}`)},
		{manifestName, "keys were added", append([]byte(`{"notes": "for the paper",`), get(dir, manifestName)[1:]...)},
	} {
		put(t, dir, c.file, c.data)
		before := snapshot(dir)
		_, openErr := readAll(dir)
		_, genErr := Generate(t.Context(), dir, small(), Options{})
		for _, err := range []error{openErr, genErr, errors.Join(must(Verify(t.Context(), dir, Options{}))...)} {
			if !errors.Is(err, ErrForeign) || errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), c.cause) {
				t.Errorf("%s: got %v, want %q", c.file, err, c.cause)
			}
		}
		wantSame(t, dir, before)
		must(Generate(t.Context(), dir, small(), Options{Force: true}))
		wantSame(t, dir, want)
	}
}

func TestDamageIsNeverCalledForeign(t *testing.T) {
	dir := generated(t, with(small(), func(s *Settings) { s.Problems = 1 }))
	sound := get(dir, shardName(0))
	for at := 0; at < len(sound); at += 7 {
		flipped, zeroed := bytes.Clone(sound), bytes.Clone(sound)
		flipped[at] ^= 0x55
		clear(zeroed[at:min(at+512, len(sound))])
		for _, data := range [][]byte{flipped, zeroed, sound[:at], make([]byte, at)} {
			put(t, dir, shardName(0), data)
			if _, err := readFooter(dir, 0); err != nil && !errors.Is(err, ErrDamaged) {
				t.Fatalf("at byte %d: %v", at, err)
			}
		}
	}
}

func TestAManifestWithSortedKeysIsSound(t *testing.T) {
	dir := generated(t, with(small(), func(s *Settings) { s.Generator.Seed = 1<<63 + 1 }))
	put(t, dir, manifestName, must(json.Marshal(decodeObject(get(dir, manifestName)))))
	_, err := Open(dir)
	check(t, err)
}

func TestLitterIsNoFault(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{".DS_Store", "._" + shardName(0), "._" + manifestName, "Thumbs.db", ".gitattributes", shardName(0) + ":Zone.Identifier"} {
		_ = os.WriteFile(filepath.Join(dir, name), []byte("\x00\x05\x16\x07"), 0o666) // Windows may refuse the last
	}
	must(Generate(t.Context(), dir, small(), Options{}))
	if faults := must(Verify(t.Context(), dir, Options{})); len(faults) > 0 {
		t.Error(faults)
	}
}

// during runs second once, when a run of small() in dir has begun to walk.
func during(t *testing.T, dir string, o Options, second func()) error {
	o.Progress = func(done, _ int) {
		if done > 0 && second != nil {
			second()
			second = nil
		}
	}
	_, err := Generate(t.Context(), dir, small(), o)
	return err
}

func TestASecondRunInAFolderFails(t *testing.T) {
	dir := t.TempDir()
	other := with(small(), func(s *Settings) { s.Generator.Seed = 9 })
	check(t, during(t, dir, Options{}, func() {
		_, same := Generate(t.Context(), dir, small(), Options{})
		_, forced := Generate(t.Context(), dir, other, Options{Force: true})
		if !errors.Is(same, atomicfile.ErrBusy) || !errors.Is(forced, atomicfile.ErrBusy) {
			t.Errorf("the second runs give %v and %v", same, forced)
		}
	}))
	wantSame(t, dir, snapshot(generated(t, small())))

	// Parts share their lock, so one with other settings shows only in the manifest.
	dir = t.TempDir()
	theirs := get(generated(t, other), manifestName)
	err := during(t, dir, Options{Parts: 3}, func() { put(t, dir, manifestName, theirs) })
	wantError(t, err, "another run is writing")
	if files := snapshot(dir); len(files) != 1 {
		t.Errorf("the part wrote into the other's dataset: %v", files)
	}
}
