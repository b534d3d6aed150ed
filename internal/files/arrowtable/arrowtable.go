// Package arrowtable reads the numbers of an Arrow IPC file or stream that any program wrote.
//
// Arrow's own reader holds a whole record batch, which may be the whole table, and allocates whatever a
// damaged length asks for. This one checks each length first, and reads a window of rows at a time.
package arrowtable

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"runtime"
)

const (
	magic        = "ARROW1"
	continuation = "\xff\xff\xff\xff"
	// maxMetadata has room for the schema of 500,000 columns.
	maxMetadata = 64 << 20
)

var errDamaged = errors.New("the Arrow file is damaged or cut off")

// Is reports whether a file that begins with head is an Arrow file or stream.
func Is(head []byte) bool {
	return bytes.HasPrefix(head, []byte(magic)) || bytes.HasPrefix(head, []byte(continuation))
}

// Table is an open file.
type Table struct {
	Columns []Column

	file io.ReaderAt
	size int64
	// A file's footer lists where its batches are. A stream's follow one another from first on.
	blocks []int64
	first  int64
}

// Open reads the schema.
func Open(file io.ReaderAt, size int64) (t *Table, err error) {
	defer catchBounds(&err)
	t = &Table{file: file, size: size}
	head, err := t.read(0, int64(len(magic)))
	if err != nil {
		return nil, err
	}
	if string(head) == magic {
		return t, t.readFooter()
	}
	m, err := t.message(0)
	if err != nil {
		return nil, err
	}
	if m.kind != schemaMessage {
		return nil, errDamaged
	}
	t.first = m.end
	t.Columns, err = readSchema(m.header)
	return t, err
}

// catchBounds turns a reference that leads outside into an error. Flatbuffers report one by panicking.
func catchBounds(err *error) {
	switch cause := recover().(type) {
	case nil:
	case runtime.Error:
		*err = errDamaged
	default:
		panic(cause)
	}
}

func (t *Table) read(at, size int64) ([]byte, error) {
	if at < 0 || size < 0 || size > maxMetadata || at > t.size-size {
		return nil, errDamaged
	}
	data := make([]byte, size)
	_, err := io.ReadFull(io.NewSectionReader(t.file, at, size), data)
	return data, err
}

func (t *Table) readFooter() error {
	const trailerSize, blockSize = int64(4 + len(magic)), 24
	trailer, err := t.read(t.size-trailerSize, trailerSize)
	if err != nil || string(trailer[4:]) != magic {
		return errDamaged
	}
	size := int64(binary.LittleEndian.Uint32(trailer))
	data, err := t.read(t.size-trailerSize-size, size)
	if err != nil {
		return err
	}
	footer := root(data)
	for blocks := footer.structs(footerBatches, blockSize); len(blocks) > 0; blocks = blocks[blockSize:] {
		at := int64At(blocks)
		if len(t.blocks) > 0 && at <= t.blocks[len(t.blocks)-1] {
			return errDamaged
		}
		t.blocks = append(t.blocks, at)
	}
	t.Columns, err = readSchema(footer.child(footerSchema))
	return err
}

// message is of kind 0 at the end of a stream. Its body lies from body to end.
type message struct {
	kind      byte
	header    object
	body, end int64
}

func (t *Table) message(at int64) (m message, err error) {
	const prefixSize = 8
	prefix, err := t.read(at, prefixSize)
	if err != nil || string(prefix[:4]) != continuation {
		return m, errDamaged
	}
	size := int64(binary.LittleEndian.Uint32(prefix[4:]))
	data, err := t.read(at+prefixSize, size)
	if err != nil || size == 0 {
		return m, err
	}
	o := root(data)
	m = message{kind: o.GetByteSlot(slot(messageKind), 0), header: o.child(messageHeader), body: at + prefixSize + size}
	length := o.GetInt64Slot(slot(messageBodyLength), 0)
	if length < 0 || length > t.size-m.body || m.kind == 0 {
		return m, errDamaged
	}
	m.end = m.body + length
	return m, nil
}

// Each calls use with every row: the values of the chosen columns, which must be numeric, with NaN for a
// null. The slice is use's until it returns.
func (t *Table) Each(chosen []int, use func(row []float64) error) error {
	var s scratch
	for i, at := 0, t.first; i < len(t.blocks) || t.first > 0 && at < t.size; i++ {
		if t.first == 0 {
			at = t.blocks[i]
		}
		b, end, err := t.batchAt(at, chosen)
		if err == nil && b != nil {
			err = b.each(&s, use)
		}
		if err != nil || end == 0 {
			return err
		}
		at = end
	}
	return nil
}

// batchAt returns no batch for a dictionary, and the end 0 after the last message.
func (t *Table) batchAt(at int64, chosen []int) (b *batch, end int64, err error) {
	defer catchBounds(&err)
	m, err := t.message(at)
	switch {
	case err != nil:
	case m.kind == batchMessage:
		b, err = t.newBatch(m, chosen)
	case t.first == 0 || m.kind != 0 && m.kind != dictionaryMessage:
		err = fmt.Errorf("%w: byte %d begins no record batch", errDamaged, at)
	}
	return b, m.end, err
}
