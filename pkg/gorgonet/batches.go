package gorgonet

import (
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"

	"gorgonia.org/tensor"

	"github.com/surfmove/surfmove/pkg/dataset"
)

// Batch holds B pairs as float32 tensors, which the caller may keep. K is the most active rows in
// the dataset, and n its largest dimension. Padding is zeros. It follows the active rows, and goes
// in front of a shorter vector, so that the objective stays the last axis.
type Batch struct {
	// Image is B × values or, for facets, B × K × n.
	Image *tensor.Dense
	// Direction is B × n, in the frame. It has unit length, or is zero at an optimum.
	Direction *tensor.Dense
	// Multipliers is B × K, and so is Mask, which is 1 for an active row.
	Multipliers, Mask *tensor.Dense
	// Problem tells which problem each pair comes from.
	Problem []int64
}

// Options adjust [Batches].
type Options struct {
	// Size is B.
	Size int
	// Shuffle, if set, draws the order. Use one source for all epochs, so that they differ.
	Shuffle *rand.Rand
	// SkipOptimal leaves out the optima.
	SkipOptimal bool
	// Keep, if set, chooses the problems. Split validation off this way, since the pairs of one walk are alike.
	Keep func(problem int64) bool
}

// Shapes are those of every [Batch], for declaring a graph's inputs.
type Shapes struct {
	Image, Direction, Multipliers, Mask tensor.Shape
}

// ShapesOf returns the shapes of d's batches of a size.
func ShapesOf(d *dataset.Dataset, size int) Shapes {
	s := d.Settings()
	k, n := max(len(d.Counts().ByActive)-1, 1), s.Generator.MaxDim
	image := tensor.Shape{size, s.Field.ImageLen()}
	if s.Field.AnyDim() {
		image = tensor.Shape{size, k, n}
	}
	return Shapes{image, tensor.Shape{size, n}, tensor.Shape{size, k}, tensor.Shape{size, k}}
}

// window is how many of the dataset's record batches, of about 1 MB each, are shuffled together.
const window = 16

// Batches makes one pass over a dataset, in bounded memory. A graph's shapes are fixed, so the pairs
// that do not fill a last batch are left out, and it is an error if they fill none. The pass ends
// with its first error.
func Batches(d *dataset.Dataset, o Options) iter.Seq2[*Batch, error] {
	return func(yield func(*Batch, error) bool) {
		if o.Size < 1 {
			yield(nil, fmt.Errorf("a batch of %d pairs is not possible: set Options.Size", o.Size))
			return
		}
		shapes, count := ShapesOf(d, o.Size), 0
		batch := newBatch(shapes)
		for p, err := range pairs(d, o) {
			if err != nil {
				yield(nil, err)
				return
			}
			batch.add(p)
			count++
			if len(batch.Problem) == o.Size {
				if !yield(batch, nil) {
					return
				}
				batch = newBatch(shapes)
			}
		}
		if count < o.Size {
			yield(nil, fmt.Errorf("%d pairs do not fill a batch of %d", count, o.Size))
		}
	}
}

// A pair lasts until the next one.
type pair struct {
	record *dataset.Batch
	row    int
}

func pairs(d *dataset.Dataset, o Options) iter.Seq2[pair, error] {
	return func(yield func(pair, error) bool) {
		reader := d.NewReader()
		defer func() { _ = reader.Close() }() // nothing was written
		order := make([]int, d.Batches())
		for i := range order {
			order[i] = i
		}
		shuffle(o.Shuffle, order)
		var records [window]dataset.Batch
		var chosen []pair
		for numbers := range slices.Chunk(order, window) {
			chosen = chosen[:0]
			for i, number := range numbers {
				if err := reader.Read(number, &records[i]); err != nil {
					yield(pair{}, err)
					return
				}
				chosen = o.appendChosen(chosen, &records[i])
			}
			shuffle(o.Shuffle, chosen)
			for _, p := range chosen {
				if !yield(p, nil) {
					return
				}
			}
		}
	}
}

func (o Options) appendChosen(chosen []pair, record *dataset.Batch) []pair {
	for row, problem := range record.Problem {
		skipped := o.SkipOptimal && record.Optimal[row]
		if !skipped && (o.Keep == nil || o.Keep(problem)) {
			chosen = append(chosen, pair{record, row})
		}
	}
	return chosen
}

func shuffle[T any](random *rand.Rand, s []T) {
	if random != nil {
		random.Shuffle(len(s), func(i, j int) { s[i], s[j] = s[j], s[i] })
	}
}

func zeros(shape tensor.Shape) *tensor.Dense {
	return tensor.New(tensor.WithShape(shape.Clone()...), tensor.Of(tensor.Float32))
}

func newBatch(s Shapes) *Batch {
	return &Batch{Image: zeros(s.Image), Direction: zeros(s.Direction), Multipliers: zeros(s.Multipliers), Mask: zeros(s.Mask)}
}

func (b *Batch) add(p pair) {
	place := len(b.Problem)
	row := func(t *tensor.Dense) []float32 {
		length := t.Shape()[1:].TotalSize()
		return t.Float32s()[place*length:][:length]
	}
	b.Problem = append(b.Problem, p.record.Problem[p.row])
	dim, width := int(p.record.Dim[p.row]), b.Direction.Shape()[1]
	if b.Image.Dims() == 3 {
		padRows(row(b.Image), p.record.Image.At(p.row), width, dim)
	} else {
		copy(row(b.Image), p.record.Image.At(p.row))
	}
	padRows(row(b.Direction), p.record.Direction.At(p.row), width, dim)
	active := copy(row(b.Multipliers), p.record.Multipliers.At(p.row))
	setOnes(row(b.Mask)[:active])
}

// padRows copies rows of dim values to the ends of rows of width values.
func padRows[T float32 | float64](dst []float32, src []T, width, dim int) {
	for i, v := range src {
		dst[(i/dim+1)*width-dim+i%dim] = float32(v)
	}
}

func setOnes(mask []float32) {
	for i := range mask {
		mask[i] = 1
	}
}
