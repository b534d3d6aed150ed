package answers

import (
	"bufio"
	"io"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/surfmove/surfmove/pkg/problems"
)

// batchValues end a record batch.
const batchValues = 1 << 15

var whole, number, text = arrow.PrimitiveTypes.Int64, arrow.PrimitiveTypes.Float64, arrow.BinaryTypes.String

// arrowTable keeps each vector as a list of its full length, with NaN where it is absent.
type arrowTable struct {
	file   *bufio.Writer
	out    *ipc.FileWriter
	schema *arrow.Schema
	files  problems.Files

	// The columns of the batch under way. Arrow's builders would allocate them anew for each.
	problem, steps []int64
	objective      []float64
	name, status   lists[byte]
	vectors        [3]lists[float64]
}

// lists is a column of texts or of vectors. offsets holds where each begins, and where the last one ends.
type lists[T byte | float64] struct {
	offsets []int32
	values  []T
}

func (l *lists[T]) clear() { l.offsets, l.values = append(l.offsets[:0], 0), l.values[:0] }

// end closes the list whose values have been appended.
func (l *lists[T]) end() { l.offsets = append(l.offsets, int32(len(l.values))) }

func addText(l *lists[byte], s string) {
	l.values = append(l.values, s...)
	l.end()
}

func buffer[T arrow.NumericType](values []T) *memory.Buffer {
	return memory.NewBufferBytes(arrow.GetBytes(values))
}

func numbers[T int64 | float64](kind arrow.DataType, values []T) arrow.ArrayData {
	return array.NewData(kind, len(values), []*memory.Buffer{nil, buffer(values)}, nil, 0, 0)
}

func texts(l lists[byte]) arrow.ArrayData {
	return array.NewData(text, len(l.offsets)-1, []*memory.Buffer{nil, buffer(l.offsets), buffer(l.values)}, nil, 0, 0)
}

func vectors(l lists[float64]) arrow.ArrayData {
	values := numbers(number, l.values)
	return array.NewData(arrow.ListOf(number), len(l.offsets)-1, []*memory.Buffer{nil, buffer(l.offsets)}, []arrow.ArrayData{values}, 0, 0)
}

// counter answers the only seek of Arrow's file writer, which asks where it is.
type counter struct {
	io.Writer
	written int64
}

func (c *counter) Write(p []byte) (int, error) {
	n, err := c.Writer.Write(p)
	c.written += int64(n)
	return n, err
}

func (c *counter) Seek(int64, int) (int64, error) { return c.written, nil }

// NewArrow begins a table in the format of an Arrow file.
func NewArrow(w io.Writer, set problems.Set) (_ Table, err error) {
	t := &arrowTable{file: bufio.NewWriter(w)}
	t.files, _ = set.(problems.Files)
	fields := []arrow.Field{{Name: "problem", Type: whole}}
	if t.files != nil {
		fields = append(fields, arrow.Field{Name: "name", Type: text})
	}
	fields = append(fields, arrow.Field{Name: "status", Type: text}, arrow.Field{Name: "objective", Type: number}, arrow.Field{Name: "steps", Type: whole})
	for _, name := range []string{"x", "duals", "reduced_costs"} {
		fields = append(fields, arrow.Field{Name: name, Type: arrow.ListOf(number)})
	}
	t.schema = arrow.NewSchema(fields, nil)
	t.clear()
	t.out, err = ipc.NewFileWriter(&counter{Writer: t.file}, ipc.WithSchema(t.schema))
	return t, err
}

func (t *arrowTable) clear() {
	t.problem, t.steps, t.objective = t.problem[:0], t.steps[:0], t.objective[:0]
	t.name.clear()
	t.status.clear()
	for k := range t.vectors {
		t.vectors[k].clear()
	}
}

func (t *arrowTable) Add(i int, a *problems.Answer) error {
	t.problem, t.steps, t.objective = append(t.problem, int64(i)), append(t.steps, int64(Steps(a))), append(t.objective, objectiveOf(a))
	if t.files != nil {
		addText(&t.name, strings.ToValidUTF8(t.files.Name(i), "\ufffd"))
	}
	addText(&t.status, string(a.Status))
	held := len(t.problem)
	for k, v := range vectorsOf(a) {
		l := &t.vectors[k]
		l.values = append(l.values, v.values...)
		for j := len(v.values); j < v.length; j++ {
			l.values = append(l.values, v.at(j))
		}
		l.end()
		held += len(l.values)
	}
	if held < batchValues {
		return nil
	}
	return t.flush()
}

func (t *arrowTable) flush() error {
	defer t.clear()
	data := []arrow.ArrayData{numbers(whole, t.problem)}
	if t.files != nil {
		data = append(data, texts(t.name))
	}
	data = append(data, texts(t.status), numbers(number, t.objective), numbers(whole, t.steps))
	for _, l := range t.vectors {
		data = append(data, vectors(l))
	}
	columns := make([]arrow.Array, len(data))
	for j := range data {
		columns[j] = array.MakeFromData(data[j])
	}
	return t.out.Write(array.NewRecord(t.schema, columns, int64(len(t.problem))))
}

func (t *arrowTable) Finish() error {
	if len(t.problem) > 0 {
		if err := t.flush(); err != nil {
			return err
		}
	}
	if err := t.out.Close(); err != nil {
		return err
	}
	return t.file.Flush()
}
