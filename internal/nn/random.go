package nn

import (
	"math/rand/v2"

	"github.com/surfmove/surfmove/internal/numeric/seed"
)

// Every random choice in training comes from a generator seeded by the user's
// seed, a stream and a position, so a checkpoint need not store any.
const (
	weightStream = iota
	blockStream
	shuffleStream
	batchStream
	augmentStream
	symmetryStream
)

func streamSeed(base, stream, major, minor uint64) (hi, lo uint64) {
	hi = seed.Mix(seed.Mix(seed.Mix(base)^stream) ^ major)
	return hi, seed.Mix(hi ^ minor)
}

func newRandom(base, stream uint64, major, minor int) *rand.Rand {
	return rand.New(rand.NewPCG(streamSeed(base, stream, uint64(major), uint64(minor))))
}

func shuffle[T any](x []T, rng *rand.Rand) {
	rng.Shuffle(len(x), func(i, j int) { x[i], x[j] = x[j], x[i] })
}
