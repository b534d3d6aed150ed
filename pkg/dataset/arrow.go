package dataset

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"unsafe"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/bitutil"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"
)

// encoder turns batches into Arrow messages, straight from their slices.
type encoder struct {
	columns []column
	schema  *arrow.Schema
	stream  *ipc.Writer
	out     []byte
	// header is the schema's message.
	header []byte
}

func newEncoder(src *source) (*encoder, error) {
	metadata := arrow.NewMetadata([]string{"surfmove.format", "surfmove.settings"}, []string{strconv.Itoa(src.shardFormat()), src.identity})
	var fields []arrow.Field
	for _, c := range src.columns {
		fields = append(fields, c.arrowField())
	}
	e := &encoder{columns: src.columns, schema: arrow.NewSchema(fields, &metadata)}
	// A stream without batches is the schema and eight bytes that end it.
	if err := ipc.NewWriter(e, ipc.WithSchema(e.schema)).Close(); err != nil {
		return nil, err
	}
	e.header = slices.Clone(e.out[:len(e.out)-8])
	options := []ipc.Option{ipc.WithSchema(e.schema)}
	if src.Compress {
		options = append(options, ipc.WithZstd())
	}
	e.stream = ipc.NewWriter(e, options...)
	// The stream puts the schema before its first batch. An empty one gets that out of the way.
	_, err := e.encode(nil, &Batch{})
	return e, err
}

func (e *encoder) Write(p []byte) (int, error) {
	e.out = append(e.out, p...)
	return len(p), nil
}

// encode returns b's message, in buf if that is large enough.
func (e *encoder) encode(buf []byte, b *Batch) ([]byte, error) {
	arrays := make([]arrow.Array, len(e.columns))
	for i, c := range e.columns {
		arrays[i] = array.MakeFromData(c.encode(b))
	}
	const metadataRoom = 4096
	e.out = slices.Grow(buf[:0], b.size()+metadataRoom)
	err := e.stream.Write(array.NewRecord(e.schema, arrays, int64(b.Len())))
	return e.out, err
}

// decode fills b from a schema message and a record batch's.
func decode(b *Batch, columns []column, schema, message []byte, scratch *arena) error {
	scratch.reset()
	stream, err := ipc.NewReader(io.MultiReader(bytes.NewReader(schema), bytes.NewReader(message)), ipc.WithAllocator(scratch))
	if err != nil {
		return err
	}
	defer stream.Release()
	sameColumn := func(f arrow.Field, c column) bool {
		return f.Name == string(c.name) && arrow.TypeEqual(f.Type, c.arrowType())
	}
	if !slices.EqualFunc(stream.Schema().Fields(), columns, sameColumn) {
		return errors.New("its columns are not those of a dataset")
	}
	record, err := stream.Read()
	if err != nil {
		return err
	}
	b.Reset()
	for i, c := range columns {
		c.decode(b, record.Column(i).Data())
	}
	return nil
}

// arrowData wraps n entries, none of them null.
func arrowData(t arrow.DataType, n int, data []byte, children ...arrow.ArrayData) arrow.ArrayData {
	return array.NewData(t, n, []*memory.Buffer{nil, memory.NewBufferBytes(data)}, children, 0, 0)
}

func bytesOf[T value](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*sizeOf[T]())
}

// toArrow shares the memory of numbers, and packs booleans into bits.
func toArrow[T value](values []T) arrow.ArrayData {
	data := bytesOf(values)
	if flags, ok := any(values).([]bool); ok {
		data = make([]byte, (len(flags)+7)/8)
		for i, flag := range flags {
			bitutil.SetBitTo(data, i, flag)
		}
	}
	return arrowData(arrow.GetDataType[T](), len(values), data)
}

// appendArrow appends the first n values or offsets of an array, or fewer if it is too short.
func appendArrow[T value](dst []T, from arrow.ArrayData, n int) []T {
	var data []byte
	if buffer := from.Buffers()[1]; buffer != nil {
		data = buffer.Bytes()
	}
	if flags, ok := any(&dst).(*[]bool); ok {
		for i := range min(n, 8*len(data)) {
			*flags = append(*flags, bitutil.BitIsSet(data, i))
		}
	} else if n > 0 && n <= len(data)/sizeOf[T]() {
		dst = slices.Grow(dst, n)[:len(dst)+n]
		copy(bytesOf(dst[len(dst)-n:]), data)
	}
	return dst
}

// arena lends Arrow's reader the same memory for every batch, so that streaming makes no garbage.
type arena struct {
	block  []byte
	wanted int
}

// maxDecoded is above what the largest pair takes, twice over.
const maxDecoded = 1 << 30

func (a *arena) reset() {
	if a.wanted > len(a.block) && a.wanted <= maxDecoded {
		a.block = make([]byte, a.wanted+a.wanted/8)
	}
	a.wanted = 0
}

func (a *arena) Allocate(size int) []byte {
	if size > maxDecoded-a.wanted {
		// An allocator cannot return an error. The reader turns this into one.
		panic(fmt.Sprintf("a batch asks for %d bytes", size))
	}
	from := a.wanted
	a.wanted += (size + 63) &^ 63
	if a.wanted > len(a.block) {
		return make([]byte, size)
	}
	return a.block[from:][:size:size]
}

func (a *arena) Reallocate(size int, old []byte) []byte {
	grown := a.Allocate(size)
	copy(grown, old)
	return grown
}

func (a *arena) Free([]byte) {}
