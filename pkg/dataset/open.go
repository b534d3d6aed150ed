package dataset

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/internal/files/filekind"
	"github.com/surfmove/surfmove/internal/remedy"
	"github.com/surfmove/surfmove/pkg/version"
)

// Dataset is a complete dataset on disk. It is safe for concurrent use, and holds no file open.
type Dataset struct {
	dir      string
	manifest manifest
	// ends[i] is the number of batches in the shards up to i.
	ends []int
}

// Open reads the manifest in dir, and checks that every shard is there with its size. Checksums
// are checked as batches are read, or all at once by [Verify].
func Open(dir string) (*Dataset, error) {
	d, err := openManifest(dir)
	if err != nil {
		return nil, err
	}
	for i := range d.manifest.Shards {
		if err := d.checkSize(i); err != nil {
			return nil, withAdvice(err)
		}
	}
	return d, nil
}

func openManifest(dir string) (*Dataset, error) {
	info, err := os.Stat(dir)
	if err == nil && !info.IsDir() {
		err = fmt.Errorf("%s is a file, and a dataset is a folder", dir)
	}
	if err != nil {
		return nil, filekind.Explain(dir, err, filekind.Arrow)
	}
	m, err := readManifest(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, withAdvice(filekind.Explain(filepath.Join(dir, manifestName), withoutManifest(dir)))
	case err != nil:
		return nil, withAdvice(err)
	case !m.Complete:
		return nil, unfinished(dir, m.Settings)
	}
	d := &Dataset{dir: dir, manifest: m}
	for _, e := range m.Shards {
		d.ends = append(d.ends, d.Batches()+e.Batches)
	}
	return d, nil
}

func withoutManifest(dir string) error {
	if l, _ := list(dir); len(l.shards) > 0 {
		return fmt.Errorf("%s is %w: it has no %s", dir, ErrDamaged, manifestName)
	}
	return fmt.Errorf("%s is not a dataset: it has no %s", dir, manifestName)
}

func unfinished(dir string, s Settings) error {
	l, _ := list(dir) // the count is only for the message
	missing := ""
	for i := range s.shards() {
		if _, there := slices.BinarySearch(l.shards, i); !there {
			missing = ", and the first one missing is " + shardName(i)
			break
		}
	}
	return fmt.Errorf("%s is unfinished: it has %d of the %s for %s%s; unless gen is still at work, %s",
		dir, len(l.shards), english.Plural(s.shards(), "shard", ""), english.Plural(s.Problems, "problem", ""), missing, remedy.Repair)
}

func (d *Dataset) path(i int) string { return filepath.Join(d.dir, shardName(i)) }

func (d *Dataset) checkSize(i int) error {
	var info fs.FileInfo
	err := atomicfile.RetryStale(func() (err error) {
		info, err = os.Stat(d.path(i))
		return err
	})
	want := d.manifest.Shards[i].Bytes
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return filekind.Explain(d.path(i), fmt.Errorf("the dataset is %w: %s is missing", ErrDamaged, d.path(i)))
	case err != nil || info.Size() == want:
		return err
	}
	_, err = readFooter(d.dir, i)
	switch {
	case err == nil:
		return d.notListed(i)
	case !errors.Is(err, ErrDamaged):
		return err
	case info.Size() < want:
		return fmt.Errorf("%s is %w: it is cut off after %d of its %d bytes", d.path(i), ErrDamaged, info.Size(), want)
	}
	return fmt.Errorf("%s is %w: it has %d bytes, and the manifest says %d", d.path(i), ErrDamaged, info.Size(), want)
}

func (d *Dataset) notListed(i int) error {
	return fmt.Errorf("%s is %w: it is sound in itself, but not the file that the manifest lists", d.path(i), ErrDamaged)
}

// open opens shard i if it is the one that the manifest describes.
func (d *Dataset) open(i int) (*shardFile, error) {
	f, err := openShard(d.path(i))
	if err == nil && entryOf(i, f) != d.manifest.Shards[i] {
		_ = f.Close()
		return nil, d.notListed(i)
	}
	return f, err
}

// Settings returns the settings, with everything filled in but a File's Problem and a Guide's New.
func (d *Dataset) Settings() Settings { return d.manifest.Settings }

// Format returns the version of the dataset's format.
func (d *Dataset) Format() int { return d.manifest.Format }

// Program returns the surfmove that last completed or extended the dataset, if it left a record.
func (d *Dataset) Program() version.Program { return d.manifest.Program }

// Counts sums up the pairs.
func (d *Dataset) Counts() Counts { return d.manifest.Counts }

// Pairs returns the number of pairs.
func (d *Dataset) Pairs() int64 { return d.manifest.Pairs }

// Shards returns the number of shards.
func (d *Dataset) Shards() int { return len(d.manifest.Shards) }

// Bytes returns the size of the shards.
func (d *Dataset) Bytes() (total int64) {
	for _, e := range d.manifest.Shards {
		total += e.Bytes
	}
	return total
}

// ID returns a digest of the contents, which does not depend on where the dataset is.
func (d *Dataset) ID() string {
	hash := sha256.New()
	fmt.Fprintln(hash, d.Settings().identity(), d.manifest.Shards)
	return fmt.Sprintf("%x", hash.Sum(nil)[:8])
}

// Batches returns the number of record batches. Each has about 1 MB or less, or a single pair.
// They are in the order of the problems, and a long walk may go on in the next one.
func (d *Dataset) Batches() int {
	if len(d.ends) == 0 {
		return 0
	}
	return d.ends[len(d.ends)-1]
}

// locate returns the shard of a batch, and its place there.
func (d *Dataset) locate(batch int) (i, place int, err error) {
	if batch < 0 || batch >= d.Batches() {
		return 0, 0, fmt.Errorf("%s has no batch %d: it has %d", d.dir, batch, d.Batches())
	}
	i, _ = slices.BinarySearch(d.ends, batch+1)
	return i, batch - d.ends[i] + d.manifest.Shards[i].Batches, nil
}
