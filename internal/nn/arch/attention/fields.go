package attention

import (
	"encoding/binary"
	"math"
	"sync"

	"github.com/surfmove/surfmove/internal/control/planes"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/field"
)

// A pointSet is a field, prepared for making tokens. It is safe for concurrent use.
type pointSet struct {
	field  *field.Field
	points *planes.Points
	floor  bool
	// distinct lists one point in each direction from the centre. At radius 0 the others repeat its ray.
	distinct []int32
	// axes holds each coordinate of those points in turn, and squares their squared lengths.
	axes, squares []float64
}

// Two points lie in one direction if their unit vectors round alike, in steps of 1/directionGrid.
const directionGrid = 1 << 24

func newPointSet(f *field.Field) *pointSet {
	set := &pointSet{field: f, points: planes.PointsOf(f), floor: f.Spec().Floor}
	seen := map[string]bool{}
	var key []byte
	for j := range set.points.Len() {
		p := f.Point(j)
		if vec.Normalize(p) == 0 {
			continue
		}
		key = key[:0]
		for _, x := range p {
			key = binary.AppendVarint(key, int64(math.Round(x*directionGrid)))
		}
		if !seen[string(key)] {
			seen[string(key)], set.distinct = true, append(set.distinct, int32(j))
		}
	}
	count := len(set.distinct)
	set.axes = make([]float64, (set.points.Dim()-1)*count)
	for i, j := range set.distinct {
		p := f.Point(int(j))
		for axis, x := range p {
			set.axes[axis*count+i] = x
		}
		set.squares = append(set.squares, vec.Dot(p, p))
	}
	return set
}

func (set *pointSet) channels() int { return 1 + int(indicator(set.floor)) }

// A fieldCache prepares each field once. The zero value is ready.
type fieldCache struct {
	sets sync.Map // from a field.Spec to func() *pointSet
}

// of returns the prepared field of a valid spec. It builds the field if f is nil.
func (c *fieldCache) of(spec field.Spec, f *field.Field) *pointSet {
	prepare, ok := c.sets.Load(spec)
	if !ok {
		prepare, _ = c.sets.LoadOrStore(spec, sync.OnceValue(func() *pointSet {
			if f == nil {
				f, _ = field.New(spec) // which fails only for a spec that is not valid
			}
			return newPointSet(f)
		}))
	}
	return prepare.(func() *pointSet)()
}
