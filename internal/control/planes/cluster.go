package planes

import "github.com/surfmove/surfmove/internal/numeric/vec"

const (
	// A cluster has about clusterPerAxis·n pixels. Its mean is taken over the nearest corePerAxis·n,
	// and over no more than coreShare of them.
	clusterPerAxis = 6
	corePerAxis    = 3
	coreShare      = 0.6
	// Each time that a pixel is in a core, its claim to be the next seed is multiplied by seedFading.
	seedFading = 0.3
)

// cluster chooses unexplained pixels that one row is likely to own most of, and a point among them.
type cluster struct {
	pixels sample
	mean   []float64 // q, at any length

	all    *sample
	open   []int
	claims []float64 // of each open pixel, to be the seed; the least is the strongest
	places []int     // of the cluster's pixels in open

	distances, weights []float64
	members, room      []int
}

// reset starts over with the open pixels of all, which dip so far below the rows found.
func (c *cluster) reset(all *sample, open []int, dips []float64, n int) {
	c.all, c.open, c.places, c.mean = all, open, c.places[:0], vec.Resize(c.mean, n-1)
	c.claims, c.distances, c.room = vec.Resize(c.claims, len(open)), vec.Resize(c.distances, len(open)), vec.Resize(c.room, len(open))
	pick(c.claims, dips, open)
	vec.Scale(c.claims, -1)
}

// move takes the neighbours of a new seed. The pixel that dips furthest is deep inside its row's
// region, so its neighbours give a row four times in five, and a random pixel's only half the time.
func (c *cluster) move() {
	n := len(c.mean) + 1
	seed := c.open[max(vec.FirstAtMost(c.claims, vec.Least(c.claims)), 0)]
	c.all.point(c.mean, seed)
	vec.Scale(c.mean, -1)
	if size := clusterPerAxis * n; len(c.open) > size {
		clear(c.all.slack)
		vec.Combine(c.all.slack, c.mean, c.all.axes)
		pick(c.distances, c.all.slack, c.open)
		nearest, _ := c.nearest(c.distances, size)
		c.take(nearest)
	} else if len(c.places) == 0 {
		c.take(vec.AtMost(c.room, c.claims, ignoredDepth))
	}

	c.weights = vec.Zeros(c.weights, len(c.places))
	distances := c.distances[:len(c.places)]
	clear(distances)
	vec.Combine(distances, c.mean, c.pixels.axes)
	core, edge := c.nearest(distances, min(corePerAxis*n, max(n, int(coreShare*float64(len(distances))))))
	for _, i := range core {
		c.weights[i] = edge - distances[i] + minWeight
		c.claims[c.places[i]] *= seedFading
	}
	vec.Dots(c.mean, c.pixels.axes, c.weights)
}

// minWeight keeps the mean from being zero when all the neighbours are equally far.
const minWeight = 1e-3

func (c *cluster) take(places []int) {
	c.places, c.members = append(c.places[:0], places...), vec.Resize(c.members, len(places))
	for i, at := range places {
		c.members[i] = c.open[at]
	}
	c.pixels.gather(c.all, c.members)
}

// nearest lists about count of the least distances, and gives a limit that they are within.
func (c *cluster) nearest(distances []float64, count int) (places []int, limit float64) {
	const halvings = 8
	low, high := vec.Least(distances), vec.MaxAbs(distances)
	for range halvings {
		limit = (low + high) / 2
		switch found := vec.CountAtMost(distances, limit); {
		case found < count-count/8:
			low = limit
		case found > count+count/8:
			high = limit
		default:
			return vec.AtMost(c.room, distances, limit), limit
		}
	}
	return vec.AtMost(c.room, distances, high), high
}

// tighten moves the mean to the pixels that a false plane has nearly met, since it often follows
// one row but for a few pixels. Those that are on it get no weight, or it would be found again.
func (c *cluster) tighten(near float64) {
	sum := 0.0
	for _, slack := range c.pixels.slack {
		sum += slack
	}
	if !(sum > near) {
		c.move()
		return
	}
	usual := sum / float64(len(c.weights))
	for i, slack := range c.pixels.slack {
		c.weights[i] = 0
		if slack > near {
			w := usual / (usual + slack)
			c.weights[i] = w * w * w
		}
	}
	vec.Dots(c.mean, c.pixels.axes, c.weights)
}
