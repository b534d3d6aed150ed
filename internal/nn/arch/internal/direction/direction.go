// Package direction is the loss of a network that answers with a direction and whose examples have
// their rows: the distance from the exact direction, plus a term for the order in which the
// direction ranks the rows. That order is all that the decoding reads.
package direction

import (
	"slices"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
)

const (
	// scoreGain makes a row's rate along the unit answer into a logit.
	scoreGain = 20
	// The exact direction leaves a row if its rate is below −leavingRate, which is clear of the
	// rounding of stored values.
	leavingRate = 1e-6
)

// A Label is what is known at one point, in the frame.
type Label struct {
	// Direction is the exact unit direction.
	Direction []float32
	// Rows holds the unit normals of the active rows, and Multipliers theirs. Without rows, the loss
	// is the distance alone.
	Rows, Multipliers []float32
	// Weight is the factor of its loss.
	Weight float32
}

// A Loss is the last op of a training graph.
type Loss struct {
	// Node holds the two sums that [nn.Learner] asks for.
	Node *nn.Node

	dev             kernel.Device
	labels          kernel.Buffer
	packed          []float32
	count, answered int
	total           int // the labels that Reset announced
	scale           float32
}

// NewLoss adds the loss of y to g. y holds the answers one after another, each as long as its label's direction.
func NewLoss(g *nn.Graph, y *nn.Node, limits nn.Limits) *Loss {
	labels := g.IndexedInput("labels", limits.Examples*(kernel.LabelHeader+limits.Dim*(1+limits.Active)))
	l := &Loss{dev: g.Dev, labels: labels.Buf}
	totals, dy := g.Dev.Alloc(2*limits.Examples), g.GradientOf(y)
	l.Node = g.Apply(nn.Op{
		Name: "loss", Size: 2,
		Forward: func(sums kernel.Buffer) {
			g.Dev.RankingLoss(totals.Head(2*l.total), dy, y.Buf, l.labels, l.scale)
			g.Dev.ColumnSums(sums, totals, l.total, false)
		},
		// The forward kernel has written dy already.
		Backward: func(_, _ kernel.Buffer, _ []nn.Gradient) {},
	}, y, labels)
	return l
}

// Reset starts so many labels, which are a replica's part of a batch of the given size.
func (l *Loss) Reset(part, batch int) {
	l.packed = slices.Grow(l.packed[:0], part*kernel.LabelHeader)[:part*kernel.LabelHeader]
	l.count, l.answered, l.total, l.scale = 0, 0, part, 1/float32(batch)
}

// Add appends the next label. The last one uploads them all.
func (l *Loss) Add(label Label) {
	dim, offset := len(label.Direction), len(l.packed)
	l.packed = append(l.packed, label.Direction...)
	var holding, leaving int
	for i := range len(label.Rows) / dim {
		if row := label.Rows[i*dim:][:dim]; label.Multipliers[i] > 0 && !leaves(label.Direction, row) {
			l.appendRow(row, -scoreGain)
			holding++
		}
	}
	for i := range len(label.Rows) / dim {
		if row := label.Rows[i*dim:][:dim]; leaves(label.Direction, row) {
			l.appendRow(row, scoreGain)
			leaving++
		}
	}
	copy(l.packed[l.count*kernel.LabelHeader:], []float32{
		kernel.LabelFirst: float32(l.answered), kernel.LabelDim: float32(dim), kernel.LabelHolding: float32(holding),
		kernel.LabelLeaving: float32(leaving), kernel.LabelOffset: float32(offset), kernel.LabelWeight: label.Weight,
	})
	l.count, l.answered = l.count+1, l.answered+dim
	if l.count == l.total {
		l.dev.Upload(l.labels, l.packed)
	}
}

func (l *Loss) appendRow(row []float32, factor float32) {
	for _, a := range row {
		l.packed = append(l.packed, factor*a)
	}
}

func leaves(direction, row []float32) bool {
	rate := 0.0
	for j, a := range row {
		rate += float64(a) * float64(direction[j])
	}
	return rate < -leavingRate
}
