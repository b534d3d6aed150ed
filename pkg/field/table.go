package field

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"unique"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// MaxTable is the most coordinates in a [Table]. Every shard of a dataset stores them all.
const MaxTable = 1 << 18

// Beyond these distances from the centre, a point's bias comes near MaxBias or its float32 square near 0.
const nearestPoint, farthestPoint = 1e-6, 1e6

// Table holds the points of a [Custom] field. It never changes, and two tables are == if they have
// the same points in the same order. In JSON it is a list of points. The zero value has none.
type Table struct {
	axes int
	// A slice would make Spec incomparable, so this holds the coordinates' bytes, point by point.
	values unique.Handle[string]
}

// NewTable copies points, each of which has n−1 coordinates in the frame. A point is the centre, or
// lies from 1e-6 to 1e6 away from it, and not all may be the centre.
func NewTable(points [][]float64) (Table, error) {
	if len(points) == 0 || len(points[0]) == 0 {
		return Table{}, errors.New("there are no points")
	}
	axes := len(points[0])
	if len(points) > MaxTable/axes {
		return Table{}, fmt.Errorf("%w: it has %d points of %s, and the limit is %d numbers", ErrTooLarge, len(points), english.Plural(axes, "coordinate", ""), MaxTable)
	}
	var values []byte
	reach := 0.0
	for i, point := range points {
		if err := checkPoint(point, axes); err != nil {
			return Table{}, fmt.Errorf("point %d of %d: %w", i+1, len(points), err)
		}
		reach = max(reach, vec.MaxAbs(point))
		for _, x := range point {
			values = binary.LittleEndian.AppendUint64(values, math.Float64bits(x+0)) // −0 becomes 0
		}
	}
	if reach == 0 {
		return Table{}, errors.New("every point is the centre, whose bias is always 0")
	}
	return Table{axes, unique.Make(string(values))}, nil
}

func checkPoint(point []float64, axes int) error {
	if len(point) != axes {
		return fmt.Errorf("the point has %s, and the first has %d", english.Plural(len(point), "coordinate", ""), axes)
	}
	length := 0.0
	for _, x := range point {
		if x*0 != 0 {
			return fmt.Errorf("a coordinate is %v, and must be finite", x)
		}
		length = math.Hypot(length, x)
	}
	if length != 0 && (length < nearestPoint || length > farthestPoint) {
		return fmt.Errorf("the point is %.3g from the centre: make that exactly 0, or from %g to %g", length, nearestPoint, farthestPoint)
	}
	return nil
}

func (t Table) bytes() []byte {
	if t.axes == 0 {
		return nil
	}
	return []byte(t.values.Value())
}

// Len returns the number of points.
func (t Table) Len() int {
	if t.axes == 0 {
		return 0
	}
	return len(t.values.Value()) / (8 * t.axes)
}

// Dim returns n, the dimension of the problems that the points are for, or 0 if there are none.
func (t Table) Dim() int { return t.axes + min(t.axes, 1) }

// Points returns a copy of the points.
func (t Table) Points() [][]float64 {
	points, values := make([][]float64, t.Len()), t.bytes()
	for i := range points {
		points[i] = make([]float64, t.axes)
		for axis := range points[i] {
			points[i][axis] = math.Float64frombits(binary.LittleEndian.Uint64(values[8*(i*t.axes+axis):]))
		}
	}
	return points
}

// Digest identifies the points in 12 hexadecimal digits.
func (t Table) Digest() string {
	sum := sha256.Sum256(binary.LittleEndian.AppendUint64(t.bytes(), uint64(t.axes)))
	return fmt.Sprintf("%x", sum[:6])
}

// Spec returns the field of these points, at radius 0 and without the floor.
func (t Table) Spec() Spec { return Spec{Kind: Custom, Dim: t.Dim(), Table: t} }

// MarshalJSON implements [json.Marshaler].
func (t Table) MarshalJSON() ([]byte, error) { return json.Marshal(t.Points()) }

// UnmarshalJSON implements [json.Unmarshaler].
func (t *Table) UnmarshalJSON(text []byte) error {
	var points [][]float64
	err := json.Unmarshal(text, &points)
	if err != nil || len(points) == 0 {
		*t = Table{}
		return err
	}
	*t, err = NewTable(points)
	return err
}
