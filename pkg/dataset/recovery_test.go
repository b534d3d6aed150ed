package dataset

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
)

func put(t *testing.T, dir, name string, data []byte) {
	t.Helper()
	check(t, os.WriteFile(filepath.Join(dir, name), data, 0o600))
}

func get(dir, name string) []byte { return must(os.ReadFile(filepath.Join(dir, name))) }

func TestEveryFlippedByteIsNoticed(t *testing.T) {
	dir := generated(t, with(small(), func(s *Settings) { s.Problems = 1 }))
	for _, name := range []string{shardName(0), manifestName} {
		data := get(dir, name)
		file := must(os.OpenFile(filepath.Join(dir, name), os.O_WRONLY, 0))
		for i, b := range data {
			must(file.WriteAt([]byte{b ^ 1}, int64(i)))
			faults := must(Verify(t.Context(), dir, Options{Threads: 1}))
			if _, err := readAll(dir); err == nil || len(faults) != 1 || !strings.Contains(faults[0].Error(), name) {
				t.Fatalf("byte %d of %s: reading gives %v, and Verify %v", i, name, err, faults)
			}
			must(file.WriteAt([]byte{b}, int64(i)))
		}
		check(t, file.Close())
	}
	if faults := must(Verify(t.Context(), dir, Options{})); len(faults) > 0 {
		t.Errorf("the sound dataset has the faults %v", faults)
	}
}

func TestARerunMakesOnlyWhatIsWrong(t *testing.T) {
	dir := generated(t, small())
	want, name := snapshot(dir), shardName(1)
	sound, manifest := get(dir, name), string(get(dir, manifestName))
	flipped := append([]byte{}, sound...)
	flipped[len(sound)/2] ^= 0x40
	for _, c := range []struct {
		file, fault string
		data        []byte
		made        int
	}{
		{name, "do not match their checksum", flipped, 1},
		{name, "cut off", sound[:len(sound)/2], 1},
		{name, "cut off", []byte{}, 1},
		{name, "is missing", nil, 1},
		{name, name + " is damaged", get(dir, shardName(0)), 1},
		{manifestName, "no manifest.json", nil, 0},
		{manifestName, "is damaged", []byte(manifest[:9]), 0},
		{manifestName, "checksum", []byte(strings.Replace(manifest, `"seed": 1`, `"seed": 3`, 1)), 0},
		{manifestName, "has format 9", []byte(strings.Replace(manifest, `"format": 1`, `"format": 9`, 1)), 0},
	} {
		put(t, dir, c.file, c.data)
		if c.data == nil {
			check(t, os.Remove(filepath.Join(dir, c.file)))
		}
		put(t, dir, "."+name+".LEFTBEHIND.partial", sound[:99])
		_, err := readAll(dir)
		wantError(t, err, c.fault)
		wantError(t, errors.Join(must(Verify(t.Context(), dir, Options{}))...), c.fault)
		if result := must(Generate(t.Context(), dir, small(), Options{})); result.Made != c.made || result.Kept != 3-c.made {
			t.Errorf("%s: got %+v", c.fault, result)
		}
		wantSame(t, dir, want)
	}
}

func TestExtendingGivesTheBytesOfAFreshRun(t *testing.T) {
	larger := with(small(), func(s *Settings) { s.Problems = 1000 })
	dir := generated(t, small())
	before := snapshot(dir)
	if result := must(Generate(t.Context(), dir, larger, Options{CheckOnly: true})); !reflect.DeepEqual(result.Missing, []int{2, 3}) {
		t.Errorf("the check gives %+v", result)
	}
	wantSame(t, dir, before)
	if result := must(Generate(t.Context(), dir, larger, Options{})); result.Kept != 2 || result.Made != 2 || result.Repaired != 0 {
		t.Errorf("got %+v", result)
	}
	wantSame(t, dir, snapshot(generated(t, larger)))

	_, err := Generate(t.Context(), dir, small(), Options{})
	wantError(t, err, "already holds problems up to 1000")
	must(Generate(t.Context(), dir, small(), Options{Force: true}))
	wantSame(t, dir, before)
}

func TestPartsShareAFolder(t *testing.T) {
	want, dir := snapshot(generated(t, small())), t.TempDir()
	if result := must(Generate(t.Context(), dir, small(), Options{Part: 1, Parts: 2})); !reflect.DeepEqual(result.Missing, []int{0, 2}) {
		t.Errorf("after one part: %+v", result)
	}
	_, err := Open(dir)
	wantError(t, err, "unfinished: it has 1 of the 3 shards")
	must(Generate(t.Context(), dir, small(), Options{Part: 0, Parts: 2}))
	wantSame(t, dir, want)

	// Each part twice and all at once, as when a job is submitted again while it still runs.
	for range 5 {
		dir = filepath.Join(t.TempDir(), "new")
		var group errgroup.Group
		for i := range 8 {
			group.Go(func() error {
				_, err := Generate(t.Context(), dir, small(), Options{Part: i % 4, Parts: 4})
				return err
			})
		}
		check(t, group.Wait())
		wantSame(t, dir, want)
	}
}

func TestOtherDataAreLeftAlone(t *testing.T) {
	for _, name := range []string{"notes.txt", manifestName, shardName(0)} {
		dir := t.TempDir()
		put(t, dir, name, []byte(`{"format": 1}`))
		before := snapshot(dir)
		_, err := Generate(t.Context(), dir, small(), Options{Force: true})
		wantError(t, err, fmt.Sprintf("other data in it, such as %q", name))
		wantSame(t, dir, before)
	}

	other := with(small(), func(s *Settings) { s.Generator.Seed, s.Problems = 9, 10 })
	dir := generated(t, small())
	put(t, dir, "notes.txt", nil)
	for range 2 {
		before := snapshot(dir)
		_, err := Generate(t.Context(), dir, other, Options{})
		wantError(t, err, "other settings (seed 1, not seed 9)")
		wantSame(t, dir, before)
		put(t, dir, manifestName, nil) // the shards know their settings too
	}
	must(Generate(t.Context(), dir, other, Options{Force: true}))
	want := generated(t, other)
	put(t, want, "notes.txt", nil)
	wantSame(t, dir, snapshot(want))
}

type fullDisk struct {
	io.Writer
	room int
}

func (d *fullDisk) Write(p []byte) (int, error) {
	d.room -= len(p)
	if d.room < 0 {
		return 0, syscall.ENOSPC
	}
	return d.Writer.Write(p)
}

func TestAFailedRunLeavesOnlySoundShards(t *testing.T) {
	want := snapshot(generated(t, small()))
	recovers := func(dir string) {
		for name, digest := range snapshot(dir) {
			if name != manifestName && digest != want[name] {
				t.Errorf("%s was left behind", name)
			}
		}
		_, err := Open(dir)
		wantError(t, err, "unfinished")
		must(Generate(t.Context(), dir, small(), Options{}))
		wantSame(t, dir, want)
	}

	writeFile = func(path string, fill func(io.Writer) error) error {
		return atomicfile.Replace(path, func(w io.Writer) error {
			if filepath.Base(path) == shardName(1) {
				w = &fullDisk{w, 5000}
			}
			return fill(w)
		})
	}
	dir := t.TempDir()
	_, err := Generate(t.Context(), dir, small(), Options{})
	writeFile = atomicfile.Replace
	wantError(t, err, shardName(1)+": no space left on device; the finished shards are kept")
	recovers(dir)

	dir = t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	many := with(small(), func(s *Settings) { s.Problems = 1e6 })
	_, err = Generate(ctx, dir, many, Options{Progress: func(done, _ int) {
		if done > 0 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	if faults := must(Verify(t.Context(), dir, Options{})); len(faults) != 1 || len(must(list(dir)).temporary) > 0 {
		t.Errorf("a cancelled run left %v: %v", snapshot(dir), faults)
	}
}
