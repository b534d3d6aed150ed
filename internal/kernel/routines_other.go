//go:build !amd64 || purego

package kernel

func supported() Level { return Portable }

func routinesAt(Level) *routines { return &portable }
