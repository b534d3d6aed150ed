package imagenet

import (
	"math/rand/v2"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/arch/internal/direction"
	"github.com/surfmove/surfmove/internal/nn/kernel"
)

// Build adds the standardisation, an op for each layer, and the loss.
func (n *Network) Build(g *nn.Graph, limits nn.Limits) nn.Learner {
	var samples int
	images := g.Input("images", limits.Examples*n.pixels, func() int { return samples * n.pixels })
	mean, scale := g.Weights.Tensor(meanTensor), g.Weights.Tensor(scaleTensor)
	x := g.Apply(nn.Op{
		Name: "standardise", Size: images.Buf.Len(), Used: images.Used,
		Forward: func(y kernel.Buffer) { g.Dev.Standardise(y, images.Buf, mean, scale) },
	}, images)
	for _, l := range n.layers {
		x = Apply(g, l, x)
	}
	loss, labels := n.addLoss(g, x, limits)

	var pixels, targets, rows []float32
	return nn.Learner{Loss: loss, Load: func(part, batch []nn.Example, rng *rand.Rand) {
		samples, pixels, targets = len(part), pixels[:0], targets[:0]
		// Plain copies come first: they overlap their cache misses, and a symmetry would not.
		for i := range part {
			pixels, targets = append(pixels, part[i].Image...), append(targets, part[i].Direction...)
		}
		labels.Reset(len(part), len(batch))
		for i := range part {
			e := &part[i]
			label := direction.Label{Direction: targets[i*n.dim:][:n.dim], Rows: e.Rows, Multipliers: e.Multipliers, Weight: 1}
			if e.Symmetric && rng != nil {
				all := n.symmetries()
				s := &all[rng.IntN(len(all))]
				s.Image(pixels[i*n.pixels:][:n.pixels], e.Image)
				rows = append(rows[:0], e.Rows...)
				label.Rows = rows
				s.Vector(label.Direction, e.Direction)
				for at := 0; at < len(e.Rows); at += n.dim {
					s.Vector(label.Rows[at:][:n.dim], e.Rows[at:][:n.dim])
				}
			}
			labels.Add(label)
		}
		g.Dev.Upload(images.Buf, pixels)
	}}
}

// A labelLoader takes a replica's labels as [direction.Loss] does.
type labelLoader interface {
	Reset(part, batch int)
	Add(direction.Label)
}

// addLoss ranks the rows where the data have them. Otherwise the loss is the distance from the label alone.
func (n *Network) addLoss(g *nn.Graph, y *nn.Node, limits nn.Limits) (*nn.Node, labelLoader) {
	if limits.Rows {
		loss := direction.NewLoss(g, y, limits)
		return loss.Node, loss
	}
	targets, dy := g.Input("directions", limits.Examples*n.dim, nil), g.GradientOf(y)
	d := &directions{dev: g.Dev, targets: targets.Buf}
	return g.Apply(nn.Op{
		Name: "loss", Size: 2,
		Forward: func(sums kernel.Buffer) { g.Dev.DirectionLoss(sums, dy, y.Buf, d.targets, d.count, n.dim, d.weight) },
		// The forward kernel has written dy already.
		Backward: func(_, _ kernel.Buffer, _ []nn.Gradient) {},
	}, y, targets), d
}

// directions loads only the labels' directions.
type directions struct {
	dev     kernel.Device
	targets kernel.Buffer
	values  []float32
	count   int
	weight  float32
}

func (d *directions) Reset(part, batch int) {
	d.values, d.count, d.weight = d.values[:0], part, 1/float32(batch)
}

func (d *directions) Add(label direction.Label) {
	d.values = append(d.values, label.Direction...)
	if len(d.values) == d.count*len(label.Direction) {
		d.dev.Upload(d.targets, d.values)
	}
}
