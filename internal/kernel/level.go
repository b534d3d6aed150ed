package kernel

import (
	"fmt"
	"os"
	"slices"
)

// A Level is an instruction set that the CPU's kernels are written for.
type Level int

// The levels, slowest first. A machine that runs one runs those before it.
const (
	Portable Level = iota
	AVX2
	AVX512
)

// levelVariable names the environment variable that caps the level.
const levelVariable = "SURFMOVE_KERNELS"

var levelNames = []string{"portable", "avx2", "avx512"}

func (l Level) String() string { return levelNames[l] }

// Levels returns the levels that this machine runs, slowest first.
func Levels() []Level { return []Level{Portable, AVX2, AVX512}[:supported()+1] }

// Best returns the fastest level that the machine, GODEBUG=cpu.…=off and
// SURFMOVE_KERNELS allow. If that variable names no level, Best returns an
// error beside the machine's fastest.
func Best() (Level, error) {
	name := os.Getenv(levelVariable)
	if name == "" {
		return supported(), nil
	}
	limit := slices.Index(levelNames, name)
	if limit < 0 {
		return supported(), fmt.Errorf("%s is %q; set it to portable, avx2 or avx512", levelVariable, name)
	}
	return min(supported(), Level(limit)), nil
}
