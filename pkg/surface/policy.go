package surface

import "github.com/surfmove/surfmove/pkg/field"

// Point is where a walk stands. It belongs to the walker: a policy must neither change nor keep it.
type Point struct {
	field.View
	// U is the point, in the problem's coordinates.
	U []float64
	// Step counts the steps taken so far. It is 0 at the start of each walk.
	Step int
	// Walk is the same at all points of one walk, and differs between walks, so that a policy can
	// tell whether what it has cached still holds. A walker never uses 0.
	Walk uint64
}

// Advice is a policy's answer at a point. The walker hands it over zeroed but for RankingOnly and
// DirectionOnly, with both slices at their right lengths.
type Advice struct {
	// Direction is where to go, in the problem's coordinates and of any length.
	Direction []float64
	// Scores has an entry for each active row. If Ranked is set, the Faces decoding takes the rows
	// by falling score, and otherwise by falling ⟨aᵢ,Direction⟩.
	Scores []float64
	Ranked bool
	// Literal says that Direction is to be taken as it is, whatever the decoding.
	Literal bool
	// Optimal says that the policy has proved the point optimal.
	Optimal bool
	// Pixels counts the image values that the policy read, and Looks the tiles that it asked for
	// beyond its image. They are for the record, and a policy may leave them zero.
	Pixels, Looks int
	// RankingOnly is set by a caller that needs only the face that the scores decode to. A policy
	// that ranks may then stop once that is settled, and leave its direction a little rough.
	RankingOnly bool
	// DirectionOnly is set by a caller that steps along Direction itself. A policy that iterates may
	// then stop once that has converged, and leave its scores as they are.
	DirectionOnly bool
}

// Policy chooses directions. It may be exact, a network, or a control.
type Policy interface {
	// Advise fills in advice for the point. An error ends the walk.
	Advise(at *Point, advice *Advice) error
}

// PolicyFunc makes a Policy of a function.
type PolicyFunc func(at *Point, advice *Advice) error

// Advise calls f.
func (f PolicyFunc) Advise(at *Point, advice *Advice) error { return f(at, advice) }

// Stop is the reason why a walk ended.
type Stop string

const (
	// Optimal means that a policy proved the last point optimal.
	Optimal Stop = "optimal"
	// ZeroDirection means that the decoded direction is zero. The point may be optimal, but nothing proves it.
	ZeroDirection Stop = "zero_direction"
	// NoAscent means that the direction does not raise the objective.
	NoAscent Stop = "no_ascent"
	// Blocked means that the direction leaves the polytope at once, through an active row.
	Blocked Stop = "blocked"
	// Unbounded means that no row ends the ray.
	Unbounded Stop = "unbounded"
	// StepLimit means that the walk used all its steps.
	StepLimit Stop = "step_limit"
)
