package nn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/dataset"
)

const (
	// The inputs are chosen on at most surveyImages images, with at most surveyValues values in all.
	surveyImages, surveyValues = 2048, 1 << 23
	// A number is left out if the chosen ones predict all but this share of its variance.
	unexplainedShare = 1e-4
)

// alignMatrices makes sure that datasets of the field whole, and the model to continue, have one LP and
// the same numbers. Those are then read in the order of the model, or else of the first dataset.
func alignMatrices(sets []*source, from *Model) error {
	first, name := sets[0].settings.Matrix, sets[0].dir
	if first == nil {
		return nil
	}
	if from != nil && from.Jumps() {
		first, name = &from.info.Jump.Matrix, "the model to continue"
	}
	for _, set := range sets {
		other := set.settings.Matrix
		switch {
		case other == nil:
			return fmt.Errorf("%s has the field %v, but %s has whole; one network reads one field", set.dir, set.settings.Field, name)
		case other.Digest != first.Digest:
			return fmt.Errorf("%s has instances of %v, but %s has those of %v", set.dir, other, name, first)
		case slices.Equal(other.Numbers, first.Numbers):
			continue
		}
		const mismatch = "other numbers vary in %s than in %s: %w in the former, and one network needs the same numbers in all its data"
		if _, err := first.Places(other.Numbers); err != nil {
			return fmt.Errorf(mismatch, name, set.dir, err)
		}
		order, err := other.Places(first.Numbers)
		if err != nil {
			return fmt.Errorf(mismatch, set.dir, name, err)
		}
		set.order = order
	}
	return nil
}

// survey reads the datasets of the field whole, to find the network's inputs and outputs.
func (c *corpus) survey(ctx context.Context) (*Jump, error) {
	j := &Jump{Matrix: *c.sets[0].settings.Matrix}
	for _, set := range c.sets {
		set.selects = func(*Example) bool { return true }
	}
	counts, numbers := make([]int64, j.Sides()), len(j.Numbers)
	low, high := slices.Repeat([]float32{math.MaxFloat32}, numbers), slices.Repeat([]float32{-math.MaxFloat32}, numbers)
	// Tables are often in the order of time, so the sample is spread over all of it.
	stride, seen := c.pairs/int64(min(surveyImages, surveyValues/numbers))+1, int64(0)
	var sample [][]float32
	_, err := c.scan(ctx, c.blocks, 0, func(_ *source, e *Example) {
		for _, id := range e.RowIDs {
			if uint(id) < uint(len(counts)) {
				counts[id]++
			}
		}
		// An image that shows a number's first change is kept too, since that may be rare.
		news := false
		for i, x := range e.Image {
			news = news || low[i] == high[i] && x != low[i]
			low[i], high[i] = min(low[i], x), max(high[i], x)
		}
		if seen%stride == 0 || news && len(sample)*numbers < 2*surveyValues {
			sample = append(sample, slices.Clone(e.Image))
		}
		seen++
	}, func() bool { return false })
	if err != nil {
		return nil, err
	}
	for id, count := range counts {
		if count > 0 {
			j.Limits, j.Counts = append(j.Limits, j.Limit(id)), append(j.Counts, count)
		}
	}
	if seen == 0 {
		return nil, errors.New("no instance has an optimum, so there is nothing to learn")
	}
	if len(j.Limits) == 0 {
		return nil, errors.New("no bound or inequality binds the optimum of any instance, so there is nothing to learn")
	}
	if err := j.chooseInputs(ctx, sample); err != nil {
		return nil, err
	}
	return j, nil
}

// chooseInputs keeps as many numbers as the images have rank, by Gram–Schmidt with pivoting: it takes
// the number that those taken so far predict worst, until they predict all. A projection on principal
// components would cost a product in every solve, and a choice costs nothing.
func (j *Jump) chooseInputs(ctx context.Context, images [][]float32) error {
	type candidate struct {
		mean, scale float32
		// rest is the part of its centred unit vector that is not yet predicted, and share the square of its length.
		rest  []float64
		share float64
	}
	candidates, varying := make([]candidate, len(j.Numbers)), []int{}
	for i := range candidates {
		c := &candidates[i]
		c.mean, c.scale = moments(images, i)
		one, mean := Jump{Mean: []float32{c.mean}, Scale: []float32{c.scale}}, 0.0
		c.rest = make([]float64, len(images))
		for s, image := range images {
			c.rest[s] = float64(one.Standardise(0, image[i]))
			mean += c.rest[s]
		}
		for s := range c.rest {
			c.rest[s] -= mean / float64(len(images))
		}
		if vec.Normalize(c.rest) > 0 {
			c.share, varying = 1, append(varying, i)
		}
	}
	if len(varying) == 0 {
		return errors.New("the instances that have an optimum are all the same, so there is nothing to learn")
	}
	for left := slices.Clone(varying); len(left) > 0; {
		if err := ctx.Err(); err != nil {
			return err
		}
		if 2*len(j.Inputs) >= len(images) {
			j.Inputs = varying // so few images cannot show a low rank
			break
		}
		pivot := slices.MaxFunc(left, func(a, b int) int { return cmp.Compare(candidates[a].share, candidates[b].share) })
		axis := slices.Clone(candidates[pivot].rest)
		vec.Normalize(axis)
		for _, i := range left {
			c := &candidates[i]
			vec.AddScaled(c.rest, -vec.Dot(c.rest, axis), axis)
			c.share = vec.Dot(c.rest, c.rest)
		}
		j.Inputs, left = append(j.Inputs, pivot), slices.DeleteFunc(left, func(i int) bool { return candidates[i].share < unexplainedShare })
	}
	slices.Sort(j.Inputs)
	for _, i := range j.Inputs {
		j.Mean, j.Scale = append(j.Mean, candidates[i].mean), append(j.Scale, candidates[i].scale)
	}
	return nil
}

// moments returns the mean of a pixel's finite values, and the inverse of their deviation or else 1.
func moments(images [][]float32, pixel int) (mean, scale float32) {
	var count, centre, squares float64
	for _, image := range images {
		if x := float64(image[pixel]); math.Abs(x) < dataset.WholeInfinity {
			count++
			step := x - centre
			centre += step / count
			squares += float64(step * (x - centre))
		}
	}
	if squares == 0 {
		return float32(centre), 1
	}
	return float32(centre), float32(min(math.Sqrt(count/squares), dataset.WholeInfinity))
}
