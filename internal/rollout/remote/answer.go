package remote

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/rollout"
)

const (
	// Each Arrow message begins with this marker and the length of its metadata.
	marker     = "\xff\xff\xff\xff"
	prefixSize = 8
	// No true answer comes near these sizes, which keep a garbled one from taking all memory.
	maxMetadata, maxBody = 1 << 20, 1 << 28
	quotedBytes          = 120
)

var errNoAnswer = errors.New("the program closed its output before it had answered")

// read fills in the answers of a batch.
func (w *wire) read(batch []*rollout.Question) (err error) {
	// Arrow reports some garbled data by panicking.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the program's answer is not valid Arrow: %v", cause)
		}
	}()
	if w.decoder == nil {
		w.decoder, err = ipc.NewReaderFromMessageReader(w.messages(), ipc.WithAllocator(boundedAllocator{memory.DefaultAllocator}))
	}
	var record arrow.Record
	if err == nil {
		record, err = w.decoder.Read()
	}
	if stray, ok := errors.AsType[strayOutput](err); ok {
		return stray
	}
	switch {
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		return errNoAnswer
	case err != nil:
		return fmt.Errorf("the program's answer is not valid Arrow: %w", err)
	}
	return w.fill(batch, record)
}

func (w *wire) fill(batch []*rollout.Question, record arrow.Record) error {
	found := record.Schema().FieldIndices(w.column)
	if len(found) == 0 {
		return fmt.Errorf("the program's answer has no column %q", w.column)
	}
	column := record.Column(found[0])
	lists, isList := column.(array.ListLike)
	var value func(i int) float64
	if isList {
		value = floats(lists.ListValues())
	}
	switch {
	case value == nil:
		return fmt.Errorf("the program's column %q is of the type %v, and must be a list of float32 or float64", w.column, column.DataType())
	case lists.Len() != len(batch):
		return fmt.Errorf("the program answered %s with %s", english.Plural(len(batch), "image", ""), english.Plural(lists.Len(), "row", ""))
	case lists.NullN() > 0 || lists.ListValues().NullN() > 0:
		return fmt.Errorf("the program's column %q holds a null", w.column)
	}
	for row, q := range batch {
		from, to := lists.ValueOffsets(row)
		if int(to-from) != len(q.Answer) {
			return fmt.Errorf("the program's column %q has %s in a row that needs %d", w.column, english.Plural(int(to-from), "value", ""), len(q.Answer))
		}
		for i := range q.Answer {
			v := value(int(from) + i)
			// An infinite score still ranks.
			if math.IsNaN(v) || math.IsInf(v, 0) && w.column == directionColumn {
				return fmt.Errorf("the program's column %q holds %v", w.column, v)
			}
			q.Answer[i] = v
		}
		if w.column == directionColumn {
			vec.Normalize(q.Answer) // so that no length overflows
		}
	}
	return nil
}

// floats returns nil for an array of another type.
func floats(values arrow.Array) func(i int) float64 {
	switch values := values.(type) {
	case *array.Float32:
		return func(i int) float64 { return float64(values.Value(i)) }
	case *array.Float64:
		return values.Value
	}
	return nil
}

// rest reads what follows the last answer. Only the frame of an Arrow stream may be there.
func (w *wire) rest() error {
	text, _ := io.ReadAll(io.LimitReader(w.in, maxMetadata)) // it ends with the program
	text = bytes.ReplaceAll(text, []byte(marker+"\x00\x00\x00\x00"), nil)
	if len(text) == 0 || bytes.HasPrefix(text, []byte(marker)) {
		return nil
	}
	return strayOutput(text[:min(len(text), quotedBytes)])
}

// strayOutput is the beginning of something that is no Arrow message.
type strayOutput string

func (s strayOutput) Error() string {
	return fmt.Sprintf("the program wrote %q to its standard output, which may carry only the Arrow stream of answers: print to standard error", string(s))
}

// checkedMessages looks at each message's prefix first. Arrow would take text for a length, and wait for gigabytes.
type checkedMessages struct {
	ipc.MessageReader
	wire *wire
}

func (w *wire) messages() checkedMessages {
	return checkedMessages{ipc.NewMessageReader(w.in, ipc.WithAllocator(boundedAllocator{memory.DefaultAllocator})), w}
}

func (c checkedMessages) Message() (*ipc.Message, error) {
	in := c.wire.in
	prefix, err := in.Peek(1)
	if err == nil && prefix[0] == marker[0] {
		prefix, err = in.Peek(prefixSize)
	}
	if err != nil {
		return nil, err
	}
	if !bytes.HasPrefix(prefix, []byte(marker)) || binary.LittleEndian.Uint32(prefix[len(marker):]) > maxMetadata {
		text, _ := in.Peek(min(in.Buffered(), quotedBytes)) // it is in the buffer
		if end := bytes.Index(text, []byte(marker)); end > 0 {
			text = text[:end]
		}
		return nil, strayOutput(text)
	}
	return c.MessageReader.Message()
}

type boundedAllocator struct{ memory.Allocator }

func (a boundedAllocator) Allocate(size int) []byte {
	if size > maxBody {
		// An allocator cannot return an error. read turns this into one.
		panic(fmt.Sprintf("it asks for %d bytes", size))
	}
	return a.Allocator.Allocate(size)
}
