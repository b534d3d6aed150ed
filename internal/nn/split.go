package nn

import (
	"context"
	"fmt"
	"hash/maphash"
	"maps"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/seed"
)

const (
	// One problem in validationRun is held out, or fewer from large data.
	validationRun = 20
	// validationPairs and validationBytes bound what is held out. That many pairs give a mean cosine
	// to about 0.001.
	validationPairs = 1 << 15
	validationBytes = 64 << 20
	// From minFiles different LP files on, one in filesPerHeldOut is held out whole.
	minFiles, filesPerHeldOut = 4, 10
)

// A split says which problems belong to validation.
type split struct {
	// thinning is such that one run of problems in so many has a held-out one.
	thinning int64
	// files holds the digests of the held-out files. If it is empty, walks on files are split like
	// random problems.
	files map[string]bool
	// turn moves the held-out instance on, past those that gave no pair. At validationRun, walks on
	// instances are split like random problems.
	turn uint64
}

func newSplit(c *corpus) split {
	s := split{thinning: 1, files: map[string]bool{}}
	for c.pairs/validationRun/s.thinning > validationPairs {
		s.thinning *= 2
	}
	// A digest is as good as a random number, and does not depend on the files' names or order.
	digests := slices.Sorted(maps.Keys(c.files()))
	if len(digests) >= minFiles {
		for _, digest := range digests[:CeilDiv(len(digests), filesPerHeldOut)] {
			s.files[digest] = true
		}
	}
	return s
}

// files returns the name of each LP file that the datasets walk, by its digest.
func (c *corpus) files() map[string]string {
	names := map[string]string{}
	for _, set := range c.sets {
		for _, f := range set.settings.WalkedFiles() {
			names[f.Digest] = f.Name
		}
	}
	return names
}

// heldOut says whether a problem is kept from training. For a random problem that depends on its
// index alone, so datasets that share problems agree. It picks at random within a run because
// families and dimensions may take turns.
func (s *split) heldOut(set *source, problem int64) bool {
	if f, ok := set.settings.FileOf(problem); ok && len(s.files) > 0 {
		return s.files[f.Digest]
	}
	turn := uint64(0)
	if in := set.settings.Instances; in != nil && s.turn < validationRun {
		problem, turn = in.Of(problem), s.turn
	}
	run, pick := problem/validationRun, uint64(0)
	if run > 0 { // even two problems leave one for each side
		pick = seed.Mix(uint64(run)) % validationRun
	}
	return run%s.thinning == 0 && uint64(problem%validationRun) == (pick+turn)%validationRun
}

// validates thins the walks on held-out files as those on random problems are.
func (s *split) validates(set *source, problem int64) bool {
	files := int64(len(set.settings.Files))
	return files == 0 || len(s.files) == 0 || problem/files%s.thinning == 0
}

// heldOutFiles returns the names of the held-out files, in order.
func (l *loader) heldOutFiles() []string {
	var names []string
	for digest, name := range l.files() {
		if l.split.files[digest] {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// leakWarning says how far validation repeats training, where walks on one file lie on both sides.
// It is empty if none do.
func (l *loader) leakWarning(ctx context.Context) (string, error) {
	files := len(l.files())
	if l.split.turn == validationRun {
		return "there are too few instances to hold any out, so validation walks the same ones as training, and its figures say little about others", nil
	}
	if files == 0 || len(l.split.files) > 0 {
		return "", nil
	}
	hashSeed := maphash.MakeSeed()
	key := func(e *Example) uint64 {
		var h maphash.Hash
		h.SetSeed(hashSeed)
		for _, x := range e.Image {
			maphash.WriteComparable(&h, x)
		}
		return h.Sum64()
	}
	unseen := map[uint64]int{}
	for _, e := range l.validation.examples(nil) {
		unseen[key(&e)]++
	}
	repeats := 0
	_, err := l.scan(ctx, l.blocks, 0, func(set *source, e *Example) {
		if !l.split.heldOut(set, e.Problem) {
			k := key(e)
			repeats += unseen[k]
			delete(unseen, k)
		}
	}, func() bool { return len(unseen) == 0 })
	all := l.validation.len()
	warning := fmt.Sprintf("validation walks the same LP files as training, and %d of its %d images (%.0f%%) repeat a training image, so its figures say little about other problems",
		repeats, all, 100*float64(repeats)/float64(all))
	if files < minFiles {
		warning += fmt.Sprintf("; whole files are held out once there are %d, and these data have %d", minFiles, files)
	}
	return warning, err
}
