package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// maxThreads keeps a slip of the finger from allocating a million workers.
const maxThreads = 4096

// threadsValue is a thread count, with 0 for all the CPUs granted.
type threadsValue int

func (v *threadsValue) String() string { return strconv.Itoa(int(*v)) }
func (v *threadsValue) Type() string   { return "int" }

func (v *threadsValue) Set(s string) error {
	n, err := strconv.Atoi(s)
	if err != nil || n < 0 || n > maxThreads {
		return fmt.Errorf("give a whole number from 1 to %d, or 0 for all CPUs", maxThreads)
	}
	*v = threadsValue(n)
	return nil
}

func addThreadsFlag(cmd *cobra.Command, threads *int) {
	cmd.Flags().Var((*threadsValue)(threads), "threads", "threads to use (default: all CPUs granted)")
}

// dimRange is the value of --dim: N or LO-HI.
type dimRange struct{ low, high int }

func (d *dimRange) Type() string { return "N|LO-HI" }

func (d *dimRange) String() string {
	if d.low == d.high {
		return strconv.Itoa(d.low)
	}
	return fmt.Sprintf("%d-%d", d.low, d.high)
}

func (d *dimRange) Set(s string) error {
	if n, err := strconv.Atoi(s); err == nil {
		*d = dimRange{n, n}
		return nil
	}
	first, last, _ := strings.Cut(s, "-")
	low, errLow := strconv.Atoi(first)
	high, errHigh := strconv.Atoi(last)
	if errLow != nil || errHigh != nil {
		return errors.New("give a dimension such as 4, or a range such as 3-50")
	}
	*d = dimRange{low, high}
	return nil
}

// convert turns a flag's strings into a named type, such as lp.Family.
func convert[T ~string](values []string) []T {
	out := make([]T, len(values))
	for i, v := range values {
		out[i] = T(v)
	}
	return out
}

// anyGiven reports whether the user set one of the named flags.
func anyGiven(cmd *cobra.Command, names ...string) bool {
	return slices.ContainsFunc(names, cmd.Flags().Changed)
}

// problemFlags choose random problems.
type problemFlags struct {
	families  []string
	dim       dimRange
	generator lp.Generator
}

// add adds the flags. usual says which family is meant without --family.
func (f *problemFlags) add(cmd *cobra.Command, usual string) {
	flags := cmd.Flags()
	flags.StringSliceVar(&f.families, "family", nil, fmt.Sprintf("one or more `families` of %v (default: %s)", lp.Families(), usual))
	flags.Var(&f.dim, "dim", "dimension, or a range of them")
	flags.IntVar(&f.generator.Rows, "rows", 0, "random rows in each problem (default: by family)")
	flags.Uint64Var(&f.generator.Seed, "seed", 0, "seed of the problems")
}

// over returns g with the settings that the user gave.
func (f *problemFlags) over(cmd *cobra.Command, g lp.Generator) lp.Generator {
	g.Seed, g.Evaluation = f.generator.Seed, f.generator.Evaluation
	if families := convert[lp.Family](f.families); anyGiven(cmd, "family") && !slices.Equal(families, g.Families) {
		g.Families, g.Rows = families, 0
	}
	if anyGiven(cmd, "dim") {
		g.MinDim, g.MaxDim = f.dim.low, f.dim.high
	}
	if anyGiven(cmd, "rows") {
		g.Rows = f.generator.Rows
	}
	return g
}

// decodingValue is the value of --decode.
type decodingValue surface.Decoding

func (v *decodingValue) String() string { return string(*v) }
func (v *decodingValue) Type() string   { return "string" }

func (v *decodingValue) Set(s string) error {
	*v = decodingValue(s)
	return surface.Decoding(s).Validate()
}

func addDecodeFlag(cmd *cobra.Command, decoding *surface.Decoding) {
	*decoding = surface.Faces
	cmd.Flags().Var((*decodingValue)(decoding), "decode", "how the network's output becomes a step: faces, lift or raw")
}
