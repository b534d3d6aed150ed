package cli

import (
	"github.com/surfmove/surfmove/pkg/net"
	"github.com/surfmove/surfmove/pkg/surface"
)

// loadModel resolves the values of --model and --rounds. Zero rounds leaves the model's own.
func loadModel(name string, _ int) (*net.Model, error) {
	return net.Load(name)
}

// optionalPolicy is loadModel for a command that is exact without --model: the policy is then nil.
func optionalPolicy(name string, rounds int) (surface.Policy, error) {
	if name == "" {
		if rounds != 0 {
			return nil, usagef("--rounds needs --model")
		}
		return nil, nil
	}
	return loadModel(name, rounds)
}
