package cli

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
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
