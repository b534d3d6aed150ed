package dataset

import (
	"fmt"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/pkg/field"
)

// Reader reads a dataset's batches in any order. Its memory is that of a few batches. Use one for
// each goroutine.
type Reader struct {
	d       *Dataset
	file    *shardFile
	shard   int
	schema  []byte
	message []byte
	scratch arena
}

// NewReader returns a reader, which must be closed.
func (d *Dataset) NewReader() *Reader { return &Reader{d: d} }

// Read replaces b's contents with a batch, counted from 0. A batch that does not match its checksum
// gives an error that wraps [ErrDamaged].
func (r *Reader) Read(batch int, b *Batch) error {
	i, place, err := r.d.locate(batch)
	if err == nil {
		err = r.withShard(i, func() error { return r.read(place, b) })
	}
	if err != nil {
		b.Reset()
	}
	return withAdvice(err)
}

// Close closes the shard that was read last.
func (r *Reader) Close() error {
	if r.file == nil {
		return nil
	}
	file := r.file
	r.file = nil
	return file.Close()
}

// withShard calls read with shard i open. It closes a shard that fails, so that the next try opens it anew.
func (r *Reader) withShard(i int, read func() error) error {
	return atomicfile.RetryStale(func() error {
		if err := r.seek(i); err != nil {
			return err
		}
		err := read()
		if err != nil {
			_ = r.Close() // nothing was written
		}
		return err
	})
}

func (r *Reader) seek(i int) error {
	if r.file != nil && r.shard == i {
		return nil
	}
	_ = r.Close() // nothing was written
	file, err := r.d.open(i)
	if err != nil {
		return err
	}
	r.schema, err = file.Schema()
	if err != nil {
		_ = file.Close()
		return err
	}
	r.file, r.shard = file, i
	return nil
}

func (r *Reader) read(place int, b *Batch) (err error) {
	block := r.file.Batches[place]
	r.message, err = r.file.Read(r.message, block)
	if err != nil {
		return err
	}
	err = decode(b, r.schema, r.message, &r.scratch)
	if err == nil {
		err = b.check(block.Rows, r.d.Settings().Field)
	}
	if err != nil {
		return r.file.Damaged("batch %d: %v", place, err)
	}
	return nil
}

// check makes sure of the shapes that a caller will index by.
func (b *Batch) check(pairs int, spec field.Spec) error {
	for _, l := range b.lists() {
		if b.Len() != pairs || len(l.Offsets) != pairs+1 || l.Offsets[0] != 0 || int(l.Offsets[pairs]) != len(l.Values) {
			return fmt.Errorf("its columns do not have %d pairs each", pairs)
		}
	}
	length := spec.ImageLen()
	for i := range pairs {
		n, k := int(b.Dim[i]), int(b.Active[i])
		if spec.AnyDim() {
			length = k * n
		}
		for column, want := range [...]int{length, n, k} {
			if offsets := b.lists()[column].Offsets; want < 0 || int(offsets[i+1])-int(offsets[i]) != want {
				return fmt.Errorf("pair %d has a list of the wrong length", i)
			}
		}
	}
	return nil
}
