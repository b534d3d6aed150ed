package graph

import (
	"math"

	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// featuresOf returns the cone's part of each run of features.
func featuresOf(batch *cones.Batch, c *cones.Cone, features kernel.Buffer) (x [featureCount][]float32) {
	for f := range x {
		x[f] = features.Floats()[f*batch.Rows+c.First:][:c.K]
	}
	return x
}

func (cpuOps) describe(batch *cones.Batch, features, all kernel.Buffer) {
	for i := range batch.Count {
		c := batch.At(i)
		s, x := dualsOf(&c, all), featuresOf(batch, &c, features)
		inverse := 1 / s.nu()
		size := float32(-sizeGain * math.Log(inverse))
		for j, lambda := range s.lambda {
			x[featureRate][j] = float32(rateGain * inverse * (c.Ae[j] - s.gLambda[j]))
			x[featureMultiplier][j], x[featureSupport][j], x[featureSize][j] = float32(lambda), float32(inverse*lambda), size
		}
	}
}

func (cpuOps) describeBack(batch *cones.Batch, dall, dfeatures, all kernel.Buffer) {
	for i := range batch.Count {
		c := batch.At(i)
		s, ds, dx := dualsOf(&c, all), dualsOf(&c, dall), featuresOf(batch, &c, dfeatures)
		inverse, dlog := 1/s.nu(), 0.0
		for j, lambda := range s.lambda {
			drate, dsupport := rateGain*inverse*float64(dx[featureRate][j]), inverse*float64(dx[featureSupport][j])
			ds.gLambda[j] = -drate
			ds.lambda[j] += float64(dx[featureMultiplier][j]) + dsupport
			dlog += sizeGain*float64(dx[featureSize][j]) - drate*(c.Ae[j]-s.gLambda[j]) - dsupport*lambda
		}
		*ds.gain += s.gainBack(dlog)
	}
}

// softplus returns ln(1 + eˣ) without overflow.
func softplus(x float64) float64 { return max(x, 0) + math.Log1p(math.Exp(-math.Abs(x))) }

// step starts every multiplier above zero, where max would pass no gradient.
func (cpuOps) step(batch *cones.Batch, next, all, outputs kernel.Buffer, first bool) {
	for i := range batch.Count {
		c := batch.At(i)
		s, n, y := dualsOf(&c, all), dualsOf(&c, next), c.Rows(outputs, outputCount)
		nu := s.nu()
		for j, lambda := range s.lambda {
			step := float64(y[j*outputCount+outputStep])
			if first {
				n.lambda[j] = softplus(step - 1)
			} else {
				n.lambda[j] = max(0, lambda+nu*step)
			}
		}
		c.Times(n.gLambda, n.lambda)
		*n.gain = 2*vec.Dot(n.lambda, c.Ae) - vec.Dot(n.lambda, n.gLambda)
	}
}

func (cpuOps) stepBack(batch *cones.Batch, dall, doutputs, dnext, next, all, outputs kernel.Buffer, first bool, w lossWeights) {
	for i := range batch.Count {
		c := batch.At(i)
		s, ds, n, dn := dualsOf(&c, all), dualsOf(&c, dall), dualsOf(&c, next), dualsOf(&c, dnext)
		y, dy := c.Rows(outputs, outputCount), c.Rows(doutputs, outputCount)
		rankingBack(&c, dy, y, c.Weight*float64(w.ranking))
		dgain, nu, dlog := *dn.gain+n.gainBack(c.Weight*float64(w.size)), s.nu(), 0.0
		c.Times(ds.lambda, dn.gLambda)
		for j, lambda := range n.lambda {
			d, at := ds.lambda[j]+dn.lambda[j]+2*dgain*(c.Ae[j]-n.gLambda[j]), j*outputCount+outputStep
			switch {
			case first: // the slope of softplus is 1 − exp(−softplus)
				ds.lambda[j], dy[at] = 0, float32(-d*math.Expm1(-lambda))
			case lambda > 0:
				ds.lambda[j], dy[at] = d, float32(d*nu)
				dlog += d * nu * float64(y[at])
			default:
				ds.lambda[j], dy[at] = 0, 0
			}
		}
		*ds.gain = s.gainBack(dlog)
	}
}
