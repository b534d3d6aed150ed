//go:build !((linux && (amd64 || arm64)) || (windows && amd64)) || nocuda

package cuda

import "errors"

var errNoLoader = errors.New("this build has no CUDA, which needs 64-bit Linux or Windows and no nocuda tag")

func loadLibrary(string) (uintptr, error) { return 0, errNoLoader }

func findSymbol(uintptr, string) (uintptr, error) { return 0, errNoLoader }

func register[F any](*F, uintptr) {}
