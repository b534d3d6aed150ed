package env

import (
	"fmt"
	"slices"
	"unsafe"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/pkg/dataset"
)

// An Array is a part of each reply, with a row for each walk.
type Array struct {
	Name string `json:"name"`
	// Type is NumPy's name for it, Shape that of one row, and Offset where it begins in the reply.
	Type   string `json:"type"`
	Shape  []int  `json:"shape"`
	Offset int    `json:"offset"`
}

// columns are views of the reply. Those that were not asked for are nil.
type columns struct {
	reply  []byte
	arrays []Array
	// dim and rows are what vectors and lists of rows are padded to.
	walks, dim, rows, size int
	scores                 bool

	image, direction, normals            []float32
	reward, point                        []float64
	problem                              []int64
	step, dims, active, rowIDs           []int32
	terminated, truncated, optimal, mask []uint8
}

func newColumns(o Options, s dataset.Settings) (*columns, error) {
	c := &columns{walks: o.Walks, dim: s.Generator.MaxDim, rows: o.MaxActive, scores: o.Scores}
	c.lay(s)
	if c.size > maxBytes {
		return nil, fmt.Errorf("one step of %s takes %d MB, and the limit is %d MB: use fewer", english.Plural(o.Walks, "such walk", ""), c.size>>20, maxBytes>>20)
	}
	c.reply, c.arrays, c.size = make([]byte, c.size), nil, 0
	c.lay(s)
	return c, nil
}

// lay measures the arrays and, if the reply is there, cuts it into them.
func (c *columns) lay(s dataset.Settings) {
	if c.scores {
		c.image, c.mask = add[float32](c, "image", "float32", c.rows, c.dim), add[uint8](c, "mask", "bool", c.rows)
	} else {
		c.image = add[float32](c, "image", "float32", s.Field.ImageLen())
	}
	c.reward = add[float64](c, "reward", "float64")
	c.terminated, c.truncated = add[uint8](c, "terminated", "bool"), add[uint8](c, "truncated", "bool")
	c.direction, c.optimal = add[float32](c, "direction", "float32", c.dim), add[uint8](c, "optimal", "bool")
	c.problem, c.step = add[int64](c, "problem", "int64"), add[int32](c, "step", "int32")
	c.dims, c.active = add[int32](c, "dim", "int32"), add[int32](c, "active", "int32")
	if slices.Contains(s.Columns, dataset.Rows) {
		c.normals = add[float32](c, string(dataset.Rows), "float32", c.rows, c.dim)
	}
	if slices.Contains(s.Columns, dataset.RowIDs) {
		c.rowIDs = add[int32](c, string(dataset.RowIDs), "int32", c.rows)
	}
	if slices.Contains(s.Columns, dataset.Point) {
		c.point = add[float64](c, string(dataset.Point), "float64", c.dim)
	}
}

func add[T arrow.NumericType](c *columns, name, numpyType string, shape ...int) []T {
	const alignment = 64
	from, bytes := c.size, c.walks*int(unsafe.Sizeof(T(0)))
	for _, length := range shape {
		bytes *= length
	}
	c.arrays = append(c.arrays, Array{name, numpyType, append([]int{}, shape...), from})
	c.size += (bytes + alignment - 1) / alignment * alignment
	if c.reply == nil {
		return nil
	}
	return arrow.GetData[T](c.reply[from : from+bytes])
}

// fill writes row i of each array.
func (c *columns) fill(i int, w *walk) error {
	at, _ := w.here()
	n, k, image := len(at.U), len(at.Active), w.image
	if shown := len(image) / n; c.scores && shown > c.rows || k > c.rows && (c.normals != nil || c.rowIDs != nil) {
		return w.blame(fmt.Errorf("a point has %d active rows, and the arrays have room for %d: give a larger max_active", max(k, len(w.dialogue.Answer)), c.rows))
	}
	if c.scores {
		pad(c.image[i*c.rows*c.dim:][:c.rows*c.dim], c.dim, image, n)
		for row := range c.rows {
			c.mask[i*c.rows+row] = flag(row*n < len(image))
		}
	} else {
		copy(c.image[i*len(image):], image)
	}
	c.reward[i], c.terminated[i], c.truncated[i] = w.reward, flag(w.ended && !w.truncated), flag(w.truncated)
	c.optimal[i], c.problem[i], c.step[i], c.dims[i], c.active[i] = flag(w.optimal), int64(w.problem), int32(at.Step), int32(n), int32(k)
	pad(c.direction[i*c.dim:][:c.dim], c.dim, w.direction, n)
	if c.normals != nil {
		pad(c.normals[i*c.rows*c.dim:][:c.rows*c.dim], c.dim, at.AppendRows(nil), n)
	}
	if c.point != nil {
		pad(c.point[i*c.dim:][:c.dim], c.dim, at.U, n)
	}
	for row := 0; c.rowIDs != nil && row < c.rows; row++ {
		c.rowIDs[i*c.rows+row] = -1
		if row < k {
			c.rowIDs[i*c.rows+row] = int32(at.Active[row])
		}
	}
	return nil
}

// pad widens vectors of n values with zeros in front, so that the objective stays the last axis, and
// fills the rest of dst with zeros.
func pad[T float32 | float64](dst []T, width int, vectors []T, n int) {
	if n == width {
		clear(dst[copy(dst, vectors):])
		return
	}
	clear(dst)
	for row := range len(vectors) / n {
		copy(dst[(row+1)*width-n:], vectors[row*n:][:n])
	}
}

func flag(set bool) uint8 {
	if set {
		return 1
	}
	return 0
}
