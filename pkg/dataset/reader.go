package dataset

import "github.com/surfmove/surfmove/internal/files/atomicfile"

// Reader reads a dataset's batches in any order. Its memory is that of a few batches. Use one for
// each goroutine.
type Reader struct {
	d       *Dataset
	columns []column
	file    *shardFile
	shard   int
	schema  []byte
	message []byte
	scratch arena
}

// NewReader returns a reader, which must be closed.
func (d *Dataset) NewReader() *Reader { return &Reader{d: d, columns: d.Settings().columns()} }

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
	if err := decode(b, r.columns, r.schema, r.message, &r.scratch); err != nil {
		return r.file.Damaged("batch %d: %v", place, err)
	}
	shapeOf := shaper(r.d.Settings().Field)
	for _, c := range r.columns {
		if err := c.check(b, block.Rows, shapeOf); err != nil {
			return r.file.Damaged("batch %d, column %s: %v", place, c.name, err)
		}
	}
	return nil
}
