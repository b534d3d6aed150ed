package kernel

import (
	"math"
	"slices"
	"unsafe"

	"github.com/surfmove/surfmove/internal/vec"
)

// A ConePacker lays out Cones in the CPU's memory, which it reuses from batch to batch.
type ConePacker struct {
	data         []float64
	count, rows  int
	normals, one vec.Matrix
}

// A ConeLabel says what the exact direction d* does in a cone.
type ConeLabel struct {
	// Slope is ‖d*‖ > 0, and Weight the factor of the cone's loss.
	Slope, Weight float64
	// Rates holds ⟨aᵢ,d*⟩/‖d*‖. Sides holds 1 for a row that must rank early, −1 for one that must
	// rank after all those, and 0 for one that may rank anywhere.
	Rates, Sides []float64
}

// Reset starts a batch of so many cones.
func (p *ConePacker) Reset(cones int) {
	p.data, p.count, p.rows = vec.Zeros(p.data, cones*headerSize), 0, 0
}

// Add appends the cone of the unit rows a for the unit objective e. Only FacetLoss needs a label.
func (p *ConePacker) Add(a, e []float64, label ConeLabel) {
	n, offset := len(e), len(p.data)
	k := len(a) / n
	size := (constantVectors + k) * k
	p.data = slices.Grow(p.data, size)[:offset+size]
	copy(p.data[p.count*headerSize:], []float64{
		headerRows: float64(k), headerFirst: float64(p.rows), headerOffset: float64(offset),
		headerSlope: label.Slope, headerWeight: label.Weight,
	})
	c := coneAt(p.data, p.count)
	p.count, p.rows = p.count+1, p.rows+k

	copy(c.sides, label.Sides)
	copy(c.rates, label.Rates)
	p.normals.Set(a, n)
	p.normals.Dots(c.pull, e)
	for i := range k {
		row, sum := c.gram[i*k:][:k], 0.0
		p.normals.Dots(row, a[i*n:][:n])
		for _, x := range row {
			sum += math.Abs(x)
		}
		c.scale[i] = 1 / max(sum, 1)
	}
}

// Cones returns the batch, which holds until the next Reset.
func (p *ConePacker) Cones() Cones {
	c := Cones{Count: p.count, Rows: p.rows, Data: hostDoubles(p.data)}
	if p.count == 1 {
		p.one.Set(coneAt(p.data, 0).gram, p.rows)
		c.Sparse = &p.one
	}
	return c
}

// A cone is the CPU's view of one of Cones.
type cone struct {
	index, first, k           int
	slope, weight             float64
	pull, scale, sides, rates []float64
	gram                      []float64
	sparse                    *vec.Matrix
}

func coneAt(data []float64, i int) cone {
	header := data[i*headerSize:][:headerSize]
	k, x := int(header[headerRows]), data[int(header[headerOffset]):]
	return cone{
		index: i, first: int(header[headerFirst]), k: k,
		slope: header[headerSlope], weight: header[headerWeight],
		pull: x[constantPull*k:][:k], scale: x[constantScale*k:][:k],
		sides: x[constantLabel*k:][:k], rates: x[constantRate*k:][:k],
		gram: x[constantVectors*k:][:k*k],
	}
}

func (c *Cones) at(i int) cone {
	one := coneAt(doubles(c.Data), i)
	one.sparse = c.Sparse
	return one
}

// times sets y = Gx.
func (c *cone) times(y, x []float64) {
	if c.sparse != nil {
		c.sparse.Dots(y, x)
	} else {
		vec.Dots(y, c.gram, x)
	}
}

// rows returns the cone's part of a matrix with so many values for each row.
func (c *cone) rows(b Buffer, width int) []float32 { return b.host[c.first*width:][:c.k*width] }

// A facetState is what one round hands to the next.
type facetState struct {
	// push is Gλ, and gradient the last round's.
	lambda, push, momentum, gradient []float64
	*stateTotals
}

type stateTotals struct {
	gain   float64 // 1 − ‖d‖²
	energy float64 // the last round's
}

func (c *cone) state(b Buffer) facetState {
	k := c.k
	x := doubles(b)[stateVectors*c.first+stateScalars*c.index:][:stateVectors*k+stateScalars]
	return facetState{x[:k], x[k : 2*k], x[2*k : 3*k], x[3*k : 4*k], totalsAt[stateTotals](x[4*k:])}
}

// A facetProposal is the step alpha·search from lambda, with the values that led to it.
type facetProposal struct {
	lambda   []float64
	rate     []float64 // Ad
	gradient []float64 // rate on the free rows, and 0 on those that a bound holds
	scale    []float64 // likewise, the cone's scale
	filtered []float64 // the preconditioned gradient
	search   []float64
	bend     []float64 // G·search
	// These three are scratch space.
	older, newer, product []float64
	*proposalTotals
}

type proposalTotals struct {
	energy      float64 // ⟨filtered, gradient⟩
	beta, alpha float64
	curvature   float64 // alpha's denominator
	// reach is the share of the step that keeps λ ≥ 0, and blocker the row that ends it, if any.
	reach, blocker float64
	// nu is ‖d‖; gamma and sigma are the root mean squares of the gradient and of the step.
	nu, gamma, sigma float64
}

func (c *cone) proposal(b Buffer) facetProposal {
	k := c.k
	x := doubles(b)[proposalVectors*c.first+proposalScalars*c.index:][:proposalVectors*k+proposalScalars]
	return facetProposal{
		x[:k], x[k : 2*k], x[2*k : 3*k], x[3*k : 4*k], x[4*k : 5*k], x[5*k : 6*k], x[6*k : 7*k],
		x[7*k : 8*k], x[8*k : 9*k], x[9*k : 10*k], totalsAt[proposalTotals](x[10*k:]),
	}
}

// totalsAt names the scalars at the start of x.
func totalsAt[T stateTotals | proposalTotals](x []float64) *T { return (*T)(unsafe.Pointer(&x[0])) }
