//go:build !(amd64 || arm64) || purego

package kernel

// Levels returns the levels that this machine runs.
func Levels() []Level { return []Level{Portable} }

func routinesAt(Level) *routines { return &portable }
