package dataset

import (
	"errors"
	"fmt"
	"math"
	"unsafe"

	"github.com/apache/arrow/go/v17/arrow"
)

// storage is how one column is made, kept in a Batch, and exchanged with Arrow.
type storage interface {
	// filler returns the function that fills the column of b.
	filler(b *Batch) filler
	get(b *Batch, i int, p *Pair)
	put(b *Batch, p *Pair)
	set(b, from *Batch)
	reset(b *Batch)
	// size returns about how many bytes the column takes in a file, and pairSize how many one pair does.
	size(b *Batch) int
	pairSize(s shape) int
	listBytes(p *Pair) int

	arrowType() arrow.DataType
	encode(b *Batch) arrow.ArrayData
	decode(b *Batch, from arrow.ArrayData)
	// check makes sure of the lengths that a caller will index by. It may read the columns before its own.
	check(b *Batch, pairs int, shapeOf func(dim, active int) shape) error
}

// A filler appends the value at v to its column, and returns how many bytes that adds.
type filler func(v *visit) (bytes int, err error)

type value interface {
	bool | int32 | int64 | float32 | float64
}

func sizeOf[T value]() int { return int(unsafe.Sizeof(*new(T))) }

// copyOf copies src into dst's memory. Unlike append, it leaves no spare room where that is too small.
func copyOf[T value](dst, src []T) []T {
	if cap(dst) < len(src) {
		dst = make([]T, 0, len(src))
	}
	return append(dst[:0], src...)
}

// scalar stores one value for each pair.
type scalar[T value] struct {
	inBatch func(*Batch) *[]T
	inPair  func(*Pair) *T
	valueAt func(*visit) T
}

func (c *scalar[T]) filler(b *Batch) filler {
	values, valueAt, size := c.inBatch(b), c.valueAt, sizeOf[T]()
	return func(v *visit) (int, error) {
		*values = append(*values, valueAt(v))
		return size, nil
	}
}

func (c *scalar[T]) put(b *Batch, p *Pair) {
	values := c.inBatch(b)
	*values = append(*values, *c.inPair(p))
}

func (c *scalar[T]) get(b *Batch, i int, p *Pair)    { *c.inPair(p) = (*c.inBatch(b))[i] }
func (c *scalar[T]) set(b, from *Batch)              { *c.inBatch(b) = copyOf(*c.inBatch(b), *c.inBatch(from)) }
func (c *scalar[T]) reset(b *Batch)                  { *c.inBatch(b) = (*c.inBatch(b))[:0] }
func (c *scalar[T]) size(b *Batch) int               { return len(*c.inBatch(b)) * sizeOf[T]() }
func (c *scalar[T]) pairSize(shape) int              { return sizeOf[T]() }
func (c *scalar[T]) listBytes(*Pair) int             { return 0 }
func (c *scalar[T]) arrowType() arrow.DataType       { return arrow.GetDataType[T]() }
func (c *scalar[T]) encode(b *Batch) arrow.ArrayData { return toArrow(*c.inBatch(b)) }

func (c *scalar[T]) decode(b *Batch, from arrow.ArrayData) {
	*c.inBatch(b) = appendArrow(*c.inBatch(b), from, from.Len())
}

func (c *scalar[T]) check(b *Batch, pairs int, _ func(dim, active int) shape) error {
	if len(*c.inBatch(b)) != pairs {
		return fmt.Errorf("it does not have %d pairs", pairs)
	}
	return nil
}

// lists stores a list for each pair.
type lists[T int32 | float32 | float64] struct {
	inBatch  func(*Batch) *ListsOf[T]
	inPair   func(*Pair) *[]T
	length   func(shape) int
	appendAt func(dst []T, v *visit) ([]T, error)
}

const offsetSize = 4

func (c *lists[T]) filler(b *Batch) filler {
	l, appendAt, size := c.inBatch(b), c.appendAt, sizeOf[T]()
	return func(v *visit) (_ int, err error) {
		before := len(l.Values)
		l.Values, err = appendAt(l.Values, v)
		if len(l.Values) > math.MaxInt32 {
			return 0, errors.New("the pairs do not fit in one batch")
		}
		l.end()
		return offsetSize + (len(l.Values)-before)*size, err
	}
}

func (c *lists[T]) get(b *Batch, i int, p *Pair) {
	var list []T
	if l := c.inBatch(b); len(l.Offsets) > 0 { // an optional column may be absent
		list = l.At(i)
	}
	*c.inPair(p) = list
}

func (c *lists[T]) put(b *Batch, p *Pair) {
	l := c.inBatch(b)
	l.Values = append(l.Values, *c.inPair(p)...)
	l.end()
}

func (c *lists[T]) set(b, from *Batch) {
	l, src := c.inBatch(b), c.inBatch(from)
	l.Values, l.Offsets = copyOf(l.Values, src.Values), copyOf(l.Offsets, src.Offsets)
}

func (c *lists[T]) reset(b *Batch) {
	l := c.inBatch(b)
	l.Values, l.Offsets = l.Values[:0], l.Offsets[:0]
}

func (c *lists[T]) size(b *Batch) int {
	l := c.inBatch(b)
	return max(len(l.Offsets)-1, 0)*offsetSize + len(l.Values)*sizeOf[T]()
}

func (c *lists[T]) pairSize(s shape) int      { return offsetSize + c.length(s)*sizeOf[T]() }
func (c *lists[T]) listBytes(p *Pair) int     { return len(*c.inPair(p)) * sizeOf[T]() }
func (c *lists[T]) arrowType() arrow.DataType { return arrow.ListOfNonNullable(arrow.GetDataType[T]()) }

func (c *lists[T]) encode(b *Batch) arrow.ArrayData {
	l := *c.inBatch(b)
	if len(l.Offsets) == 0 {
		l.Offsets = []int32{0}
	}
	return arrowData(c.arrowType(), len(l.Offsets)-1, arrow.GetBytes(l.Offsets), toArrow(l.Values))
}

func (c *lists[T]) decode(b *Batch, from arrow.ArrayData) {
	l, values := c.inBatch(b), from.Children()[0]
	l.Values, l.Offsets = appendArrow(l.Values, values, values.Len()), appendArrow(l.Offsets, from, from.Len()+1)
}

func (c *lists[T]) check(b *Batch, pairs int, shapeOf func(dim, active int) shape) error {
	l := c.inBatch(b)
	if len(l.Offsets) != pairs+1 || l.Offsets[0] != 0 || int(l.Offsets[pairs]) != len(l.Values) {
		return fmt.Errorf("it does not have %d pairs", pairs)
	}
	for i := range pairs {
		want := c.length(shapeOf(int(b.Dim[i]), int(b.Active[i])))
		if want < 0 || int(l.Offsets[i+1])-int(l.Offsets[i]) != want {
			return fmt.Errorf("pair %d has a list of the wrong length", i)
		}
	}
	return nil
}
