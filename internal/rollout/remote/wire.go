package remote

import (
	"bufio"
	"bytes"
	"io"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/surfmove/surfmove/internal/rollout"
)

const (
	directionColumn, scoresColumn = "direction", "scores"
	// protocolVersion changes only if a program that follows the old one would break.
	protocolVersion = "1"
)

var questionColumns = []arrow.Field{
	{Name: "image", Type: arrow.ListOfNonNullable(arrow.PrimitiveTypes.Float32)},
	{Name: "dim", Type: arrow.PrimitiveTypes.Int32},
	{Name: "untrained", Type: arrow.FixedWidthTypes.Boolean},
	{Name: "walk", Type: arrow.PrimitiveTypes.Int64},
	{Name: "step", Type: arrow.PrimitiveTypes.Int32},
	{Name: "network", Type: arrow.BinaryTypes.String},
}

// An addressee is one of the networks that a program answers for. Its first one has no name.
type addressee struct {
	name      string
	untrained bool
}

// wire holds the two Arrow streams.
type wire struct {
	out     io.Writer
	schema  *arrow.Schema
	encoder *ipc.Writer
	message bytes.Buffer
	values  []float32

	in *bufio.Reader
	// decoder is nil until the answers' schema has come.
	decoder *ipc.Reader
	column  string
}

func newWire(in io.Reader, out io.Writer, scores bool) *wire {
	w := &wire{in: bufio.NewReaderSize(in, 1<<16), out: out, column: directionColumn}
	if scores {
		w.column = scoresColumn
	}
	metadata := arrow.NewMetadata([]string{"surfmove.protocol", "surfmove.answer"}, []string{protocolVersion, w.column})
	w.schema = arrow.NewSchema(questionColumns, &metadata)
	w.encoder = ipc.NewWriter(&w.message, ipc.WithSchema(w.schema))
	return w
}

// encode returns the bytes of a batch, which last until the next call.
func (w *wire) encode(batch []*rollout.Question, to addressee) ([]byte, error) {
	n := len(batch)
	offsets, dims, flags := make([]int32, n+1), make([]int32, n), make([]byte, (n+7)/8)
	walks, steps, nameEnds := make([]int64, n), make([]int32, n), make([]int32, n+1)
	w.values = w.values[:0]
	for i, q := range batch {
		w.values = append(w.values, q.Image...)
		offsets[i+1], dims[i] = int32(len(w.values)), int32(q.Dim)
		walks[i], steps[i], nameEnds[i+1] = int64(q.Walk), int32(q.Step), int32((i+1)*len(to.name))
		if to.untrained {
			flags[i/8] |= 1 << (i % 8)
		}
	}
	wrap := func(t arrow.DataType, length int, data []byte, children ...arrow.ArrayData) arrow.ArrayData {
		return array.NewData(t, length, []*memory.Buffer{nil, memory.NewBufferBytes(data)}, children, 0, 0)
	}
	column := func(i int, data []byte, children ...arrow.ArrayData) arrow.Array {
		return array.MakeFromData(wrap(questionColumns[i].Type, n, data, children...))
	}
	pixels := wrap(arrow.PrimitiveTypes.Float32, len(w.values), arrow.GetBytes(w.values))
	names := []*memory.Buffer{nil, memory.NewBufferBytes(arrow.GetBytes(nameEnds)), memory.NewBufferBytes(bytes.Repeat([]byte(to.name), n))}
	columns := []arrow.Array{
		column(0, arrow.GetBytes(offsets), pixels), column(1, arrow.GetBytes(dims)), column(2, flags),
		column(3, arrow.GetBytes(walks)), column(4, arrow.GetBytes(steps)),
		array.MakeFromData(array.NewData(arrow.BinaryTypes.String, n, names, nil, 0, 0)),
	}
	w.message.Reset()
	err := w.encoder.Write(array.NewRecord(w.schema, columns, int64(n)))
	return w.message.Bytes(), err
}

// end closes the stream of questions.
func (w *wire) end() error {
	w.message.Reset()
	if err := w.encoder.Close(); err != nil {
		return err
	}
	_, err := w.message.WriteTo(w.out)
	return err
}
