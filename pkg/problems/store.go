package problems

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"hash"
	"math"
	"os"
	"sync"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/pkg/lp"
)

// heldBytes of a table stay in memory. A larger one goes to a temporary file, whose rows are of one length.
// It is written in pieces of that size, which stay in the processor's cache.
const heldBytes = 256 << 10

// store holds the rows of a table as little-endian float64.
type store struct {
	held    []byte
	file    *os.File
	buffers sync.Pool
}

func (s *store) read(dst []float64, width, first int) error {
	var rows []byte
	if s.file == nil {
		rows = s.held[8*width*first:]
	} else {
		buffer, ok := s.buffers.Get().(*[]byte)
		if !ok || len(*buffer) < 8*len(dst) {
			buffer = new(make([]byte, 8*len(dst)))
		}
		defer s.buffers.Put(buffer)
		rows = (*buffer)[:8*len(dst)]
		if _, err := s.file.ReadAt(rows, 8*int64(width)*int64(first)); err != nil {
			return fmt.Errorf("the table's temporary copy: %w", err)
		}
	}
	for j := range dst {
		dst[j] = math.Float64frombits(binary.LittleEndian.Uint64(rows[8*j:]))
	}
	return nil
}

// spill moves the held bytes to the file.
func (s *store) spill() (err error) {
	if s.file == nil {
		s.file, err = os.CreateTemp("", "surfmove-instances-")
		if err == nil {
			_ = os.Remove(s.file.Name()) // so that no crash leaves it behind; Windows refuses until it is closed
		}
	}
	if err == nil {
		_, err = s.file.Write(s.held)
	}
	if err != nil {
		return fmt.Errorf("a large table needs room in the temporary folder, which TMPDIR names: %w", err)
	}
	s.held = s.held[:0]
	return nil
}

func (s *store) close() error {
	if s.file == nil {
		return nil
	}
	defer func() { _ = os.Remove(s.file.Name()) }()
	return s.file.Close()
}

// builder checks the rows of a table, and stores them.
type builder struct {
	*Instances
	store   *store
	hash    hash.Hash
	scratch *lp.Problem
	// equalities says that some pair of limits has met in every instance so far.
	equalities bool
}

func newBuilder(base *lp.Problem, numbers []lp.Number) (*builder, error) {
	s, err := newInstances(base, numbers)
	if err != nil {
		return nil, err
	}
	b := &builder{Instances: s, hash: sha256.New(), scratch: base.Clone(), equalities: true}
	b.store = &store{held: make([]byte, 0, heldBytes+8*len(numbers))}
	s.source = b.store
	fmt.Fprintln(b.hash, Fingerprint(base), base.Start, numbers)
	return b, nil
}

// valueError is about the value in one place of a row.
type valueError struct {
	place int
	error
}

func (b *builder) add(values []float64) error {
	if b.count == MaxInstances {
		return fmt.Errorf("the table has more instances than the limit of %d", MaxInstances)
	}
	held := b.store.held
	for j, v := range values {
		switch n := &b.Numbers[j]; {
		case math.Abs(v) <= math.MaxFloat64:
		case math.IsNaN(v):
			return valueError{j, fmt.Errorf("%s has no value", b.Base.NumberName(*n))}
		case !n.Kind.Allows(v):
			return valueError{j, fmt.Errorf("%s cannot be %v", b.Base.NumberName(*n), v)}
		}
		held = binary.LittleEndian.AppendUint64(held, bitsOf(v))
	}
	b.store.held = held
	if b.equalities {
		b.scratch.SetNumbers(b.Numbers, values)
		b.equalities = false
		for i, pair := range b.pairs {
			b.pairs[i].equality = pair.equality && pair.meetsIn(b.scratch)
			b.equalities = b.equalities || b.pairs[i].equality
		}
	}
	b.count++
	if len(b.store.held) > heldBytes {
		b.hash.Write(b.store.held)
		return b.store.spill()
	}
	return nil
}

// finish returns the instances, unless err says that reading them failed.
func (b *builder) finish(err error) (*Instances, error) {
	b.hash.Write(b.store.held)
	if err == nil && b.store.file != nil {
		err = b.store.spill()
		b.store.held = nil
	}
	if err != nil {
		return nil, errors.Join(err, b.Close())
	}
	b.digest = fmt.Sprintf("%x", b.hash.Sum(nil)[:16])
	return b.Instances, nil
}

// NewInstances returns the instances whose values stand one after another, each in the order of numbers.
// It copies them. Close the result.
func NewInstances(base *lp.Problem, numbers []lp.Number, values []float64) (*Instances, error) {
	b, err := newBuilder(base, numbers)
	if err != nil {
		return nil, err
	}
	if len(values) == 0 || len(values)%len(numbers) != 0 {
		return nil, fmt.Errorf("%s cannot make instances of %s", english.Plural(len(values), "value", ""), english.Plural(len(numbers), "number", ""))
	}
	for ; len(values) > 0; values = values[len(numbers):] {
		if err := b.add(values[:len(numbers)]); err != nil {
			return b.finish(fmt.Errorf("instance %d: %w", b.count, err))
		}
	}
	return b.finish(nil)
}
