package dataset

// A Pair is the image at one point of one walk, with its label. Images and directions are in the
// frame, whose last axis is the unit objective e.
type Pair struct {
	// Problem is the index of the problem that the pair comes from.
	Problem int64
	// Step counts the points of that problem's walk, from 0 at its start.
	Step int32
	// Dim is the problem's dimension, n.
	Dim int32
	// Active is the number of active rows, k.
	Active int32
	// Slope is the objective's gain per unit of distance along Direction, and 0 at an optimum. With
	// exact labels it is the length of e's projection on the cone of the active rows.
	Slope float32
	// Optimal tells whether the point is an optimum.
	Optimal bool
	// Image has the channels of each of the field's points or, for the facets field, k rows of n values.
	Image []float32
	// Direction is the labeller's direction: n values, of unit length, or zero at an optimum.
	Direction []float32
	// Multipliers has the k values λ ≥ 0 for which e − Aᵀλ points along Direction. With exact
	// labels it equals Slope·Direction.
	Multipliers []float32

	// The rest are empty unless [Settings.Columns] names them.

	// Rows is A: the unit normals of the active rows, as k rows of n values in the frame.
	Rows []float32
	// RowIDs has the numbers of the k active rows, from 0 and ascending, as [WriteProblems] orders them.
	RowIDs []int32
	// Point has the point's n coordinates: those of [WriteProblems], not the frame's.
	Point []float64
}

// ListBytes returns the size of the values in p's lists.
func (p *Pair) ListBytes() (bytes int) {
	for _, c := range columns {
		bytes += c.listBytes(p)
	}
	return bytes
}

// Batch holds pairs column by column. Each column has Len entries, and [Pair] says what they mean.
type Batch struct {
	Problem     []int64
	Step        []int32
	Dim         []int32
	Active      []int32
	Optimal     []bool
	Slope       []float32
	Image       Lists
	Direction   Lists
	Multipliers Lists

	// These have no entries unless [Settings.Columns] names them.
	Rows   Lists
	RowIDs ListsOf[int32]
	Point  ListsOf[float64]
}

// Len returns the number of pairs.
func (b *Batch) Len() int { return len(b.Problem) }

// Reset empties b and keeps its memory.
func (b *Batch) Reset() {
	for _, c := range columns {
		c.reset(b)
	}
}

// Get sets p to pair i, whose lists share their memory with b.
func (b *Batch) Get(i int, p *Pair) {
	for _, c := range columns {
		c.get(b, i, p)
	}
}

// Append adds a copy of p to b.
func (b *Batch) Append(p *Pair) {
	for _, c := range columns {
		c.put(b, p)
	}
}

// Set makes b a copy of from, in b's own memory where that is large enough.
func (b *Batch) Set(from *Batch) {
	for _, c := range columns {
		c.set(b, from)
	}
}

// size returns about how many bytes b takes in a file.
func (b *Batch) size() (bytes int) {
	for _, c := range columns {
		bytes += c.size(b)
	}
	return bytes
}

// ListsOf is a column of lists. List i is Values[Offsets[i]:Offsets[i+1]].
type ListsOf[T int32 | float32 | float64] struct {
	Values  []T
	Offsets []int32
}

// At returns list i, which shares its memory with l.
func (l ListsOf[T]) At(i int) []T { return l.Values[l.Offsets[i]:l.Offsets[i+1]:l.Offsets[i+1]] }

// end makes a list of the values appended since the last one.
func (l *ListsOf[T]) end() {
	if len(l.Offsets) == 0 {
		l.Offsets = append(l.Offsets, 0)
	}
	l.Offsets = append(l.Offsets, int32(len(l.Values)))
}

// Lists is [ListsOf] float32.
type Lists ListsOf[float32]

// At returns list i, which shares its memory with l.
func (l Lists) At(i int) []float32 { return ListsOf[float32](l).At(i) }

func (l *Lists) generic() *ListsOf[float32] { return (*ListsOf[float32])(l) }
