// Package seed gives each use of a seed a random source of its own.
package seed

import "math/rand/v2"

// Stream names a use of randomness. Its values are part of the dataset format: add only at the end.
type Stream uint8

// The streams.
const (
	Training         Stream = iota // problems that gen labels
	Evaluation                     // problems that eval walks
	Starts                         // starts and objectives that gen draws on a user's problem
	Ranking                        // the random control
	Drift                          // moving problems
	Varied                         // instances that gen draws from one LP
	VariedEvaluation               // those that the other commands draw
)

// New returns the source for item i < 2⁵⁶ of a stream. No two triples share a starting state.
func New(seed uint64, stream Stream, i int) *rand.Rand { return rand.New(Source(seed, stream, i)) }

// Source returns the generator that New draws from.
func Source(seed uint64, stream Stream, i int) *rand.PCG {
	low := Mix(uint64(i)<<8 | uint64(stream))
	return rand.NewPCG(Mix(seed^Mix(low)), low)
}

// Mix is a bijection that spreads each bit of x over all bits: the SplitMix64 step.
func Mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
