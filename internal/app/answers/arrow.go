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
const batchValues = 1 << 17

// arrowTable keeps each vector as a list of its full length, with NaN where it is absent.
type arrowTable struct {
	file    *bufio.Writer
	out     *ipc.FileWriter
	builder *array.RecordBuilder
	files   problems.Files
	values  int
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

func newArrow(w io.Writer, set problems.Set) (_ Table, err error) {
	t := &arrowTable{file: bufio.NewWriter(w)}
	t.files, _ = set.(problems.Files)
	whole, number, text := arrow.PrimitiveTypes.Int64, arrow.PrimitiveTypes.Float64, arrow.BinaryTypes.String
	fields := []arrow.Field{{Name: "problem", Type: whole}}
	if t.files != nil {
		fields = append(fields, arrow.Field{Name: "name", Type: text})
	}
	fields = append(fields, arrow.Field{Name: "status", Type: text}, arrow.Field{Name: "objective", Type: number}, arrow.Field{Name: "steps", Type: whole})
	for _, name := range []string{"x", "duals", "reduced_costs"} {
		fields = append(fields, arrow.Field{Name: name, Type: arrow.ListOf(number)})
	}
	schema := arrow.NewSchema(fields, nil)
	t.builder = array.NewRecordBuilder(memory.DefaultAllocator, schema)
	t.out, err = ipc.NewFileWriter(&counter{Writer: t.file}, ipc.WithSchema(schema))
	return t, err
}

func (t *arrowTable) Add(i int, a *problems.Answer) error {
	columns := t.builder.Fields()
	columns[0].(*array.Int64Builder).Append(int64(i))
	if t.files != nil {
		columns = columns[1:]
		columns[0].(*array.StringBuilder).Append(strings.ToValidUTF8(t.files.Name(i), "\ufffd"))
	}
	columns[1].(*array.StringBuilder).Append(string(a.Status))
	columns[2].(*array.Float64Builder).Append(objectiveOf(a))
	columns[3].(*array.Int64Builder).Append(int64(Steps(a)))
	for k, v := range vectorsOf(a) {
		list := columns[4+k].(*array.ListBuilder)
		list.Append(true)
		values := list.ValueBuilder().(*array.Float64Builder)
		values.AppendValues(v.values, nil)
		for j := len(v.values); j < v.length; j++ {
			values.Append(v.at(j))
		}
		t.values += 1 + v.length
	}
	if t.values < batchValues {
		return nil
	}
	return t.flush()
}

func (t *arrowTable) flush() error {
	record := t.builder.NewRecord()
	defer record.Release()
	t.values = 0
	return t.out.Write(record)
}

func (t *arrowTable) Finish() error {
	if t.values > 0 {
		if err := t.flush(); err != nil {
			return err
		}
	}
	if err := t.out.Close(); err != nil {
		return err
	}
	return t.file.Flush()
}
