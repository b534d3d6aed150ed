//go:build !linux && !darwin

package glpk

import "errors"

func load() error { return errors.New("GLPK is loaded on Linux and macOS only") }
