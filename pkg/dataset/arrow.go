package dataset

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/bitutil"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"
)

var floats = arrow.ListOfNonNullable(arrow.PrimitiveTypes.Float32)

var columns = []arrow.Field{
	{Name: "problem", Type: arrow.PrimitiveTypes.Int64},
	{Name: "step", Type: arrow.PrimitiveTypes.Int32},
	{Name: "dim", Type: arrow.PrimitiveTypes.Int32},
	{Name: "active", Type: arrow.PrimitiveTypes.Int32},
	{Name: "optimal", Type: arrow.FixedWidthTypes.Boolean},
	{Name: "slope", Type: arrow.PrimitiveTypes.Float32},
	{Name: "image", Type: floats},
	{Name: "direction", Type: floats},
	{Name: "multipliers", Type: floats},
}

// encoder turns batches into Arrow messages, straight from their slices.
type encoder struct {
	schema *arrow.Schema
	stream *ipc.Writer
	out    []byte
	bits   []byte
	// header is the schema's message.
	header []byte
}

func newEncoder(src *source) (*encoder, error) {
	metadata := arrow.NewMetadata([]string{"surfmove.format", "surfmove.settings"}, []string{strconv.Itoa(src.shardFormat()), src.identity})
	e := &encoder{schema: arrow.NewSchema(columns, &metadata)}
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
	n := b.Len()
	e.bits = append(e.bits[:0], make([]byte, (n+7)/8)...)
	for i, optimal := range b.Optimal {
		bitutil.SetBitTo(e.bits, i, optimal)
	}
	wrap := func(t arrow.DataType, n int, data []byte, children ...arrow.ArrayData) arrow.ArrayData {
		return array.NewData(t, n, []*memory.Buffer{nil, memory.NewBufferBytes(data)}, children, 0, 0)
	}
	arrays := make([]arrow.Array, 0, len(columns))
	add := func(data []byte, children ...arrow.ArrayData) {
		arrays = append(arrays, array.MakeFromData(wrap(columns[len(arrays)].Type, n, data, children...)))
	}
	add(arrow.GetBytes(b.Problem))
	add(arrow.GetBytes(b.Step))
	add(arrow.GetBytes(b.Dim))
	add(arrow.GetBytes(b.Active))
	add(e.bits)
	add(arrow.GetBytes(b.Slope))
	for _, l := range b.lists() {
		l.begin()
		add(arrow.GetBytes(l.Offsets), wrap(floats.Elem(), len(l.Values), arrow.GetBytes(l.Values)))
	}
	const metadataRoom = 4096
	e.out = slices.Grow(buf[:0], b.size()+metadataRoom)
	err := e.stream.Write(array.NewRecord(e.schema, arrays, int64(n)))
	return e.out, err
}

// decode fills b from a schema message and a record batch's.
func decode(b *Batch, schema, message []byte, scratch *arena) error {
	scratch.reset()
	stream, err := ipc.NewReader(io.MultiReader(bytes.NewReader(schema), bytes.NewReader(message)), ipc.WithAllocator(scratch))
	if err != nil {
		return err
	}
	defer stream.Release()
	sameColumn := func(a, b arrow.Field) bool { return a.Name == b.Name && arrow.TypeEqual(a.Type, b.Type) }
	if !slices.EqualFunc(stream.Schema().Fields(), columns, sameColumn) {
		return errors.New("its columns are not those of a dataset")
	}
	record, err := stream.Read()
	if err != nil {
		return err
	}
	b.Reset()
	c := record.Columns()
	b.Problem = append(b.Problem, c[0].(*array.Int64).Int64Values()...)
	b.Step = append(b.Step, c[1].(*array.Int32).Int32Values()...)
	b.Dim = append(b.Dim, c[2].(*array.Int32).Int32Values()...)
	b.Active = append(b.Active, c[3].(*array.Int32).Int32Values()...)
	for i := range b.Len() {
		b.Optimal = append(b.Optimal, c[4].(*array.Boolean).Value(i))
	}
	b.Slope = append(b.Slope, c[5].(*array.Float32).Float32Values()...)
	for i, l := range b.lists() {
		list := c[6+i].(*array.List)
		l.Offsets = append(l.Offsets, list.Offsets()...)
		l.Values = append(l.Values, list.ListValues().(*array.Float32).Float32Values()...)
	}
	return nil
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
