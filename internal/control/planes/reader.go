package planes

import (
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/field"
)

// Reading is what an image says. All vectors are in the frame.
type Reading struct {
	// Normals holds the unit normals of the k rows found, k × n.
	Normals []float64
	// Multipliers holds theirs, in the projection of e.
	Multipliers []float64
	// Direction is d₀, the projection of e on their cone. It is not normalised.
	Direction []float64
	// Explained says whether a row found gives a pixel its value, and is indexed as the image. The
	// centre, and pixels where no row shows, count as explained.
	Explained []bool
	// Unexplained counts the other pixels, of the bias and of the floor.
	Unexplained [2]int
	// Alpha and Gamma hold atan(bias/‖p‖) and atan(floor/‖p‖) for each point p, and Merit holds
	// α − 2·max(0, γ − α). Without the floor, γ is −π/2. A centre has LeastMerit.
	Alpha, Gamma, Merit []float32
	// Peak and Answer are the unit answers of the controls peak and planes.
	Peak, Answer []float64
	// Answer is made of these. Guesses holds a unit normal for each boundary that has unexplained
	// pixels, fitted to those: first the bias's, then the floor's. Summit is the unit mean of the
	// rays of most merit, or zero.
	Guesses, Summit []float64

	open   [2][]int  // the unexplained points of each boundary
	angles []float32 // of each pixel
	best   float32   // the greatest merit
}

// Reader reads images. The zero value is ready, and allocates nothing once its buffers have grown.
// Use one for each goroutine. A Reading is valid until the reader's next call.
type Reader struct {
	reading   Reading
	finder    finder
	guesser   guesser
	projector alfamove.Projector
	e         []float64
}

// Read works the rows out of an image at radius 0. With floor, each bias is followed by the floor.
func (r *Reader) Read(p *Points, image []float32, floor bool) *Reading {
	r.reading.Normals = r.reading.Normals[:0]
	r.reading.markBlanks(p, image, floor)
	for channel := range channelsOf(floor) {
		if p.count > 0 {
			r.finder.find(&r.reading, p, image, channel, channelsOf(floor))
		}
	}
	r.conclude(p, image, floor)
	r.guesser.answer(&r.reading, p, image, channelsOf(floor), r.e)
	return &r.reading
}

// Glance returns what the pixels say by themselves: no row is found or guessed, there is no summit, and
// the answer is that of the control peak.
func (r *Reader) Glance(p *Points, image []float32, floor bool) *Reading {
	reading := &r.reading
	reading.Normals = reading.Normals[:0]
	reading.markBlanks(p, image, floor)
	r.conclude(p, image, floor)
	reading.Guesses, reading.Summit, reading.Answer = nil, vec.Zeros(reading.Summit, p.dim), append(reading.Answer[:0], reading.Peak...)
	return reading
}

// Peak returns the answer of the control peak alone. It reads an image at any radius.
func (r *Reader) Peak(p *Points, image []float32, floor bool) []float64 {
	r.reading.findPeak(p, image, floor)
	return r.reading.Peak
}

func channelsOf(floor bool) int {
	if floor {
		return 2
	}
	return 1
}

// blank holds the value of the bias and of the floor where no row shows.
var blank = [2]float32{field.MaxBias, -field.MaxBias}

// markBlanks sets Explained for just the pixels that need no explaining.
func (r *Reading) markBlanks(p *Points, image []float32, floor bool) {
	r.Explained = vec.Zeros(r.Explained, len(image))
	channels := channelsOf(floor)
	for at, value := range image {
		if value == blank[at&(channels-1)] {
			r.Explained[at] = true
		}
	}
	for _, j := range p.centres {
		r.Explained[j*channels], r.Explained[(j+1)*channels-1] = true, true
	}
}

// appendOpen appends the points whose pixel on a boundary is unexplained.
func (r *Reading) appendOpen(dst []int, channel, channels int) []int {
	count := len(dst)
	room := slices.Grow(dst, len(r.Explained)/channels)
	room = room[:cap(room)]
	for j, at, explained := 0, channel, r.Explained; at < len(explained); j, at = j+1, at+channels {
		// This form compiles without a branch, which no processor could predict.
		var open int
		if !explained[at] {
			open = 1
		}
		room[count] = j
		count += open
	}
	return room[:count]
}

// conclude goes on from Normals and Explained to all but the answer and its parts.
func (r *Reader) conclude(p *Points, image []float32, floor bool) {
	reading, channels := &r.reading, channelsOf(floor)
	reading.Unexplained = [2]int{}
	for channel := range channels {
		reading.open[channel] = reading.appendOpen(reading.open[channel][:0], channel, channels)
		reading.Unexplained[channel] = len(reading.open[channel])
	}
	reading.findPeak(p, image, floor)

	r.e = vec.Zeros(r.e, p.dim)
	r.e[p.dim-1] = 1
	d, multipliers, err := r.projector.Project(r.e, reading.Normals)
	reading.Direction, reading.Multipliers = vec.Zeros(reading.Direction, p.dim), vec.Zeros(reading.Multipliers, len(reading.Normals)/p.dim)
	if err == nil { // rows that rounding keeps from giving a projection give no direction
		copy(reading.Direction, d)
		copy(reading.Multipliers, multipliers)
	}
}
