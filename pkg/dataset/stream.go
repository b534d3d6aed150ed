package dataset

import "github.com/surfmove/surfmove/pkg/lp"

// Settings returns the sampler's settings, with all that is filled in.
func (s *Sampler) Settings() Settings { return s.src.Settings }

// Instance returns the problem that Append would walk, with its start. It may use scratch, and lasts
// as long as that is left alone. Unlike Append, it is safe for concurrent use.
func (s *Sampler) Instance(scratch *lp.Instance, problem int) (*lp.Instance, error) {
	in, err := s.src.instance(scratch, problem)
	if err != nil {
		return nil, s.src.problemError(problem, err)
	}
	return in, nil
}
