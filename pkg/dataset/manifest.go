package dataset

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/internal/files/filekind"
	"github.com/surfmove/surfmove/pkg/dataset/internal/shard"
	"github.com/surfmove/surfmove/pkg/version"
)

const (
	manifestName = "manifest.json"
	manifestKind = "surfmove dataset"
	// maxShards keeps a folder listable and its manifest under maxManifest.
	maxShards   = 1_000_000
	maxManifest = 256 << 20
	maxProblems = 1 << 40
)

// ErrDamaged reports a shard or a manifest that is not as it was written. [Generate] repairs it.
var ErrDamaged = shard.ErrDamaged

// ErrForeign reports a file under the name of a shard or of the manifest that another program wrote,
// such as a rewritten Arrow file or a Git LFS pointer. [Generate] replaces it only with Force.
var ErrForeign = shard.ErrForeign

// Counts sum up some pairs.
type Counts struct {
	Pairs int64 `json:"pairs"`
	// ByActive[k] counts the pairs with k active rows.
	ByActive []int64 `json:"pairs_by_active"`
	// Unfinished counts the walks that ended without an optimum, as one with a perturbed objective
	// does if that is unbounded. Their labels are exact all the same.
	Unfinished int `json:"unfinished_walks"`
	// SkippedInstances counts the instances with nothing to walk to, such as infeasible ones.
	SkippedInstances int `json:"skipped_instances,omitempty"`
}

func (c *Counts) add(other Counts) {
	c.Pairs += other.Pairs
	c.Unfinished += other.Unfinished
	c.SkippedInstances += other.SkippedInstances
	for k, count := range other.ByActive {
		c.addActive(k, count)
	}
}

func (c *Counts) addActive(k int, count int64) {
	for len(c.ByActive) <= k {
		c.ByActive = append(c.ByActive, 0)
	}
	c.ByActive[k] += count
}

// contents is what a shard's footer says about it. A manifest is made from these alone.
type contents struct {
	Format   int             `json:"format"`
	Settings json.RawMessage `json:"settings"`
	First    int             `json:"first_problem"`
	Problems int             `json:"problems"`
	Counts
}

type shardFile = shard.File[contents]

// These are replaced in tests, by ones that fail as NFS does.
var (
	openShard = shard.Open[contents]
	openFile  = os.Open
)

func shardName(i int) string { return fmt.Sprintf("shard-%06d.arrow", i) }

// shardNumber is the inverse of shardName.
func shardNumber(name string) (i int, ok bool) {
	_, err := fmt.Sscanf(name, "shard-%d.arrow", &i)
	return i, err == nil && i >= 0 && name == shardName(i)
}

// readFooter returns a shard that is closed again, of which only the index can be used.
func readFooter(dir string, i int) (*shardFile, error) {
	f, err := openShard(filepath.Join(dir, shardName(i)))
	if err != nil {
		return nil, err
	}
	return f, f.Close()
}

type manifest struct {
	Kind   string `json:"kind"`
	Format int    `json:"format"`
	// Program wrote the manifest. It is no setting: every version makes the same shards.
	Program  version.Program `json:"program,omitzero"`
	Settings Settings        `json:"settings"`
	// Complete is false from the first shard of a run until the last.
	Complete bool `json:"complete"`
	Counts
	Shards []shardEntry `json:"shards"`
	// Stored belongs to Settings.Instances.
	Stored *storedInstances `json:"instances,omitempty"`
	// Checksum covers the compact JSON of the rest.
	Checksum string `json:"checksum,omitempty"`
}

type shardEntry struct {
	File     string `json:"file"`
	Problems int    `json:"problems"`
	Pairs    int64  `json:"pairs"`
	Batches  int    `json:"batches"`
	Bytes    int64  `json:"bytes"`
	Checksum string `json:"checksum"`
}

func entryOf(i int, f *shardFile) shardEntry {
	return shardEntry{shardName(i), f.Contents.Problems, f.Contents.Pairs, len(f.Batches), f.Size, f.Checksum}
}

func (m manifest) sum() string {
	m.Checksum = ""
	text, _ := json.Marshal(m) // it holds no number that JSON cannot
	return fmt.Sprintf("%08x", shard.Sum(text))
}

// isOfLaterFormat is false for a manifest of ours in which only the format's number is damaged.
func (m manifest) isOfLaterFormat() bool {
	stated := m.Format
	m.Format = m.Settings.Format()
	return m.Kind == manifestKind && stated > MaxFormat() && m.sum() != m.Checksum
}

// compareWith checks the text that m was read from. Formatters may change its white space and the
// order of its keys. The checksum alone would pass a damaged key whose value is zero, and added keys.
func (m manifest) compareWith(path string, text []byte) error {
	own, _ := json.Marshal(m) // as in sum
	var compact bytes.Buffer
	isSound := m.Kind == manifestKind && m.Checksum == m.sum()
	if isSound && json.Compact(&compact, text) == nil && bytes.Equal(compact.Bytes(), own) {
		return nil
	}
	theirs, ours := decodeObject(text), decodeObject(own)
	switch {
	case isSound && reflect.DeepEqual(theirs, ours):
		return nil
	case isSound && len(theirs) > len(ours):
		return shard.Foreign(path, "a manifest to which keys were added, which belong in a file of their own")
	}
	return fmt.Errorf("%s is %w: it does not match its checksum", path, ErrDamaged)
}

// decodeObject keeps numbers as text, since a seed does not fit a float64.
func decodeObject(text []byte) (object map[string]any) {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	_ = decoder.Decode(&object) // it has been parsed before
	return object
}

// text returns the file as a program writes it.
func (m manifest) text(by version.Program) []byte {
	m.Kind, m.Format, m.Program = manifestKind, m.Settings.Format(), by
	if m.Settings.Instances != nil {
		m.Stored = m.Settings.Instances.stored
	}
	m.Checksum = m.sum()
	text, _ := json.MarshalIndent(m, "", "  ") // as in sum
	return append(text, '\n')
}

// isWritten reports whether the file at path is right, whichever program wrote it.
func (m manifest) isWritten(path string) bool {
	var old manifest
	text, err := readLimited(path)
	return err == nil && json.Unmarshal(text, &old) == nil && bytes.Equal(text, m.text(old.Program))
}

// write leaves a file that is already right untouched.
func (m manifest) write(dir string) (err error) {
	path := filepath.Join(dir, manifestName)
	const tries = 1000
	for range tries {
		if m.isWritten(path) {
			return nil
		}
		// Each process that finishes at the same moment may tidy the temporary file away, once.
		err = atomicfile.ReplaceBytes(path, m.text(version.Running()))
		if !errors.Is(err, fs.ErrNotExist) {
			break
		}
	}
	return err
}

func readLimited(path string) (text []byte, err error) {
	err = atomicfile.RetryStale(func() error {
		file, err := openFile(path)
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }()
		text, err = io.ReadAll(io.LimitReader(file, maxManifest))
		return err
	})
	return text, err
}

// readManifest also returns, with its error, as much of a damaged manifest as it could read.
func readManifest(dir string) (manifest, error) {
	var m manifest
	path := filepath.Join(dir, manifestName)
	text, err := readLimited(path)
	if err != nil {
		return m, err
	}
	text = bytes.TrimPrefix(text, []byte("\ufeff"))
	err = json.Unmarshal(text, &m)
	s := m.Settings
	switch {
	case m.Kind == manifestKind && m.Format > MaxFormat():
		return m, fmt.Errorf("%s has format %d, and this version of surfmove reads formats up to %d: use a newer one", path, m.Format, MaxFormat())
	case filekind.Of(text) != "":
		return m, shard.Foreign(path, filekind.Of(text))
	case m.Kind != manifestKind && s.ShardProblems == 0 && json.Valid(text):
		return m, shard.Foreign(path, "JSON, but not the manifest of a dataset")
	case err != nil:
		return m, fmt.Errorf("%s is %w: %w", path, ErrDamaged, err)
	}
	if err := m.compareWith(path, text); err != nil {
		return m, err
	}
	if s.ShardProblems < 1 || s.Problems < 1 || s.Field.Validate() != nil || s.Labeller.Validate() != nil || !s.hasItsMatrix() || m.Complete && len(m.Shards) != s.shards() {
		return m, fmt.Errorf("%s is %w: its settings are impossible", path, ErrDamaged)
	}
	if s.Instances != nil {
		s.Instances.stored = m.Stored
	}
	return m, nil
}
