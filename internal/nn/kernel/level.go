package kernel

import (
	"fmt"
	"os"
	"runtime"
	"slices"
)

// A Level is an instruction set that the CPU's kernels are written for.
type Level int

// The levels, slowest first.
const (
	Portable Level = iota
	NEON
	AVX2
	AVX512
)

// levelVariable names the environment variable that caps the level.
const levelVariable = "SURFMOVE_KERNELS"

var levelNames = []string{"portable", "neon", "avx2", "avx512"}

func (l Level) String() string { return levelNames[l] }

// fastestUpTo returns the fastest level that this machine runs, of those up to limit.
func fastestUpTo(limit Level) Level {
	return slices.Max(slices.DeleteFunc(Levels(), func(l Level) bool { return l > limit }))
}

// Best returns the fastest level that the machine, GODEBUG=cpu.…=off and
// SURFMOVE_KERNELS allow. If that variable names no level, Best returns an
// error beside the machine's fastest.
func Best() (Level, error) {
	name, fastest := os.Getenv(levelVariable), slices.Max(Levels())
	limit := Level(slices.Index(levelNames, name))
	switch {
	case name == "":
		return fastest, nil
	case limit < 0 || limit == NEON && runtime.GOARCH != "arm64":
		return fastest, fmt.Errorf("%s is %q; set it to one of %v", levelVariable, name, Levels())
	}
	return fastestUpTo(limit), nil
}
