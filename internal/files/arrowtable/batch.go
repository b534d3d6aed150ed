package arrowtable

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
)

const (
	// windowValues are read at a time, whatever the size of a batch.
	windowValues = 1 << 16
	// maxUnpacked bounds a compressed batch, which is held whole.
	maxUnpacked = 1 << 30
	// A node of a batch is its length and its count of nulls, and a buffer its offset and its length.
	pairSize = 16
)

// batch is the chosen columns of a record batch.
type batch struct {
	rows    int64
	columns []columnReader
}

type columnReader struct {
	Column
	// valid has a bit for each row. It is nil where no value is null.
	valid, values io.Reader
}

// buffers opens those of one batch.
type buffers struct {
	body   *io.SectionReader
	places []byte
	// unpack is nil without compression.
	unpack   func(io.Reader) (io.Reader, error)
	unpacked int64
}

func (t *Table) newBatch(m message, chosen []int) (*batch, error) {
	b := &batch{rows: m.header.GetInt64Slot(slot(batchLength), 0)}
	nodes := m.header.structs(batchNodes, pairSize)
	if b.rows < 0 || b.rows > math.MaxInt64/8 || len(nodes) != pairSize*len(t.Columns) {
		return nil, errDamaged
	}
	in := buffers{body: io.NewSectionReader(t.file, m.body, m.end-m.body), places: m.header.structs(batchBuffers, pairSize)}
	if m.header.place(batchCodec) != 0 {
		switch m.header.child(batchCodec).GetInt8Slot(slot(0), lz4Codec) {
		case lz4Codec:
			r := lz4.NewReader(nil)
			in.unpack = func(packed io.Reader) (io.Reader, error) { r.Reset(packed); return r, nil }
		case zstdCodec:
			r, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(1<<27))
			if err != nil {
				return nil, err
			}
			defer r.Close()
			in.unpack = func(packed io.Reader) (io.Reader, error) { return r, r.Reset(packed) }
		default:
			return nil, errDamaged
		}
	}
	for _, j := range chosen {
		c, node := columnReader{Column: t.Columns[j]}, nodes[pairSize*j:]
		if int64At(node) != b.rows {
			return nil, errDamaged
		}
		var errValid, errValues error
		if int64At(node[8:]) != 0 {
			c.valid, errValid = in.open(c.firstBuffer, (b.rows+7)/8)
		}
		c.values, errValues = in.open(c.firstBuffer+1, b.rows*int64(c.width))
		if err := cmp.Or(errValid, errValues); err != nil {
			return nil, err
		}
		b.columns = append(b.columns, c)
	}
	return b, nil
}

// open returns buffer i, which must hold size bytes.
func (b *buffers) open(i int, size int64) (io.Reader, error) {
	at, length := int64At(b.places[pairSize*i:]), int64At(b.places[pairSize*i+8:])
	if at < 0 || length < 0 || at > b.body.Size()-length || b.unpack == nil && length < size {
		return nil, errDamaged
	}
	stored := io.NewSectionReader(b.body, at, length)
	if b.unpack == nil || size == 0 {
		return stored, nil
	}
	// A compressed buffer begins with its plain length, or with −1 if it was left plain.
	var plain [8]byte
	if _, err := io.ReadFull(stored, plain[:]); err != nil {
		return nil, errDamaged
	}
	if int64At(plain[:]) == -1 {
		return stored, nil
	}
	if size > maxUnpacked-b.unpacked {
		return nil, fmt.Errorf("a compressed record batch holds more than the limit of %d GiB: write smaller batches, or no compression", maxUnpacked>>30)
	}
	b.unpacked += size
	var data bytes.Buffer
	r, err := b.unpack(stored)
	if err == nil {
		_, err = io.CopyN(&data, r, size)
	}
	if err != nil {
		return nil, errDamaged
	}
	return &data, nil
}

// A scratch holds a window's values, and the bytes of one of its columns.
type scratch struct {
	values []float64
	raw    []byte
}

func (b *batch) each(s *scratch, use func(row []float64) error) error {
	width := len(b.columns)
	// A window is whole bytes of validity bits.
	window := int(min(b.rows, int64(8*max(1, windowValues/8/max(width, 1)))))
	if len(s.raw) < 8*window {
		s.values, s.raw = make([]float64, window*width), make([]byte, 8*window)
	}
	for left := b.rows; left > 0; left -= int64(window) {
		rows := int(min(left, int64(window)))
		for j, c := range b.columns {
			if err := c.read(s.values[j:], width, rows, s.raw); err != nil {
				return err
			}
		}
		for i := range rows {
			if err := use(s.values[i*width:][:width]); err != nil {
				return err
			}
		}
	}
	return nil
}

// read puts the column's next values into every stride-th place of dst.
func (c columnReader) read(dst []float64, stride, rows int, raw []byte) error {
	if _, err := io.ReadFull(c.values, raw[:rows*c.width]); err != nil {
		return errDamaged
	}
	if c.double { // the usual type, for which a call would cost more than the work
		for i := range rows {
			dst[i*stride] = decodeDouble(raw[8*i:])
		}
	} else {
		for i := range rows {
			dst[i*stride] = c.decode(raw[i*c.width:])
		}
	}
	if c.valid == nil {
		return nil
	}
	if _, err := io.ReadFull(c.valid, raw[:(rows+7)/8]); err != nil {
		return errDamaged
	}
	for i := range rows {
		if raw[i/8]>>(i%8)&1 == 0 {
			dst[i*stride] = math.NaN()
		}
	}
	return nil
}
