package problems

import (
	"fmt"

	"github.com/surfmove/surfmove/pkg/lp"
)

// Set is a list of problems. Its methods are safe for concurrent use.
type Set interface {
	Len() int
	// Name is what a message calls problem i, which counts from 0.
	Name(i int) string
	// Problem returns problem i, which the caller must not change.
	Problem(i int) (*lp.Problem, error)
}

// Family is the first Count problems of a generator.
type Family struct {
	Generator lp.Generator
	Count     int
}

// Len implements [Set].
func (f Family) Len() int { return f.Count }

// Name implements [Set].
func (Family) Name(i int) string { return fmt.Sprint("problem ", i) }

// Problem implements [Set].
func (f Family) Problem(i int) (*lp.Problem, error) {
	in, err := f.Generator.Instance(i)
	if err != nil {
		return nil, err
	}
	p := in.Problem()
	p.Start = in.Start
	return p, nil
}

func checkIndex(i, count int) error {
	if i < 0 || i >= count {
		return fmt.Errorf("there is no problem %d among %d: they count from 0", i, count)
	}
	return nil
}
