package rollout

import (
	"slices"
	"time"

	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/surface"
)

// A memory holds leastValues numbers, and eight n × n matrices' worth for the longer paths of a large
// problem, up to mostValues.
const leastValues, mostValues = 1 << 16, 1 << 23

// Local marks a policy whose advice follows from the problem and its active rows, wherever the point
// lies on them. A [Driver] asks it about the same rows of a problem only once.
type Local struct {
	surface.Policy
	// Adapts says that the advice also depends on what the caller will read of it.
	Adapts bool
}

// LocalAt marks a policy that reads just the images of a field as [Local], if the field has the radius 0.
func LocalAt(spec field.Spec, policy surface.Policy) surface.Policy {
	if spec.Radius != 0 {
		return policy
	}
	return &Local{Policy: policy}
}

// A memory holds one policy's advice on one problem. The walks of a problem keep near the exact path,
// or zigzag between a few faces, so they meet the same rows again and again.
type memory struct {
	// byImage says that the rows alone do not decide the advice, and adapts is that of a Local.
	byImage, adapts bool
	// trust is nil unless the policy is doubtful, and repeats then counts the questions that were known.
	trust   *trust
	repeats int

	hashes  []uint64
	answers []answer
	// The answers' slices are cut from these.
	rows   []int
	pixels []float32
	values []float64
}

type answer struct {
	active []int
	image  []float32
	advice surface.Advice
	// cost is the time that its making took.
	cost time.Duration
}

func (m *memory) forget() {
	m.hashes, m.answers, m.rows, m.pixels, m.values = m.hashes[:0], m.answers[:0], m.rows[:0], m.pixels[:0], m.values[:0]
}

func hashOf(active []int) (hash uint64) {
	const odd = 0x9e3779b97f4a7c15
	for _, i := range active {
		hash = (hash + uint64(i) + 1) * odd
	}
	return hash
}

func (m *memory) find(active []int, image []float32, advice *surface.Advice) *answer {
	hash := hashOf(active)
	for i, h := range m.hashes {
		if h != hash {
			continue
		}
		known := &m.answers[i]
		sameUse := known.advice.RankingOnly == advice.RankingOnly && known.advice.DirectionOnly == advice.DirectionOnly
		if (sameUse || !m.adapts) && slices.Equal(known.active, active) && slices.Equal(known.image, image) {
			return known
		}
	}
	return nil
}

func (a *answer) fill(advice *surface.Advice) {
	from := &a.advice
	copy(advice.Direction, from.Direction)
	copy(advice.Scores, from.Scores)
	advice.Ranked, advice.Literal, advice.Optimal, advice.Pixels, advice.Looks = from.Ranked, from.Literal, from.Optimal, from.Pixels, from.Looks
}

// recall fills in the advice if it is known and need not be checked, and returns its cost.
func (m *memory) recall(active []int, image []float32, advice *surface.Advice) (cost time.Duration, ok bool) {
	known := m.find(active, image, advice)
	if known == nil {
		return 0, false
	}
	if m.trust != nil {
		m.repeats++
		if m.repeats%checkPeriod == 0 || !m.trust.holds() {
			return 0, false
		}
	}
	known.fill(advice)
	return known.cost, true
}

// remember keeps the advice, if there is room. The first to come is that of the exact path.
func (m *memory) remember(active []int, image []float32, advice *surface.Advice, cost time.Duration) {
	if m.trust != nil {
		if known := m.find(active, image, advice); known != nil {
			if m.trust.check(&known.advice, advice) {
				known.fill(advice) // so that no figure depends on which questions were checked
			}
			return
		}
	}
	n := len(advice.Direction)
	if len(m.rows)+len(m.pixels)+len(m.values) >= min(leastValues+8*n*n, mostValues) {
		return
	}
	kept := answer{keep(&m.rows, active), keep(&m.pixels, image), *advice, cost}
	kept.advice.Direction, kept.advice.Scores = keep(&m.values, advice.Direction), keep(&m.values, advice.Scores)
	m.hashes, m.answers = append(m.hashes, hashOf(active)), append(m.answers, kept)
}

// keep returns a copy of x at the end of store.
func keep[T any](store *[]T, x []T) []T {
	*store = append(*store, x...)
	return (*store)[len(*store)-len(x):]
}
