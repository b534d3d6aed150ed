package dataset

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"syscall"
	"testing"
)

// failOnce makes the first use of each file fail with err, until the returned function is called.
func failOnce(err syscall.Errno) (restore func()) {
	var used sync.Map
	fault := func(op, path string) error {
		if _, again := used.LoadOrStore(op+path, true); again {
			return nil
		}
		return &fs.PathError{Op: op, Path: path, Err: err}
	}
	file, shard, write := openFile, openShard, writeFile
	openFile = func(path string) (*os.File, error) {
		if err := fault("open", path); err != nil {
			return nil, err
		}
		return file(path)
	}
	if err == syscall.ESTALE {
		openShard = func(path string) (*shardFile, error) {
			if err := fault("open", path); err != nil {
				return nil, err
			}
			return shard(path)
		}
		writeFile = func(path string, fill func(io.Writer) error) error {
			if err := fault("write", path); err != nil {
				return err
			}
			return write(path, fill)
		}
	}
	return func() { openFile, openShard, writeFile = file, shard, write }
}

func TestPartsAndReadersSurviveTheErrorsOfNFS(t *testing.T) {
	want := snapshot(generated(t, small()))
	for _, errno := range []syscall.Errno{syscall.ESTALE, syscall.ENOENT} {
		dir := t.TempDir()
		must(Reserve(t.Context(), dir, small()))
		for part := range 2 {
			restore := failOnce(errno)
			_, err := Generate(t.Context(), dir, small(), Options{Part: part, Parts: 2})
			restore()
			check(t, err)
		}
		wantSame(t, dir, want)
	}

	dir := generated(t, small())
	restore := failOnce(syscall.ESTALE)
	_, readErr := readAll(dir)
	restore()
	check(t, readErr)
	defer failOnce(syscall.ESTALE)()
	if faults := must(Verify(t.Context(), dir, Options{})); len(faults) > 0 {
		t.Error(faults)
	}
}

func TestCheckSurvivesAStaleShard(t *testing.T) {
	reader := must(Open(generated(t, small()))).NewReader()
	defer func() { _ = reader.Close() }()
	defer failOnce(syscall.ESTALE)()
	if at, err := reader.Check(0); err != nil || at.Size == 0 {
		t.Errorf("the batch is at %+v: %v", at, err)
	}
}

func TestPartsLeaveAReservedManifestAlone(t *testing.T) {
	dir := generated(t, small())
	before, larger := snapshot(dir), with(small(), func(s *Settings) { s.Problems = 1500 })
	check(t, must(Reserve(t.Context(), dir, larger))())
	wantSame(t, dir, before)

	must(Reserve(t.Context(), dir, larger))
	path := filepath.Join(dir, manifestName)
	held := must(os.Stat(path))
	must(Generate(t.Context(), dir, larger, Options{Part: 1, Parts: 2}))
	if now := must(os.Stat(path)); !os.SameFile(held, now) || snapshot(dir)[manifestName] == before[manifestName] {
		t.Error("the manifest was written by the part")
	}
	_, err := Reserve(t.Context(), dir, mixed())
	wantError(t, err, "other settings")
}

func TestFootersShowACutShardButNoChangedByte(t *testing.T) {
	dir := generated(t, small())
	changed := get(dir, shardName(0))
	changed[len(changed)/2] ^= 1
	put(t, dir, shardName(0), changed)
	put(t, dir, shardName(1), get(dir, shardName(1))[:5000])
	quick := must(Generate(t.Context(), dir, small(), Options{CheckOnly: true, FootersOnly: true}))
	full := must(Generate(t.Context(), dir, small(), Options{CheckOnly: true}))
	if len(quick.Missing) != 1 || len(full.Missing) != 2 {
		t.Errorf("the footers show %v as missing, and all the bytes %v", quick.Missing, full.Missing)
	}
}
