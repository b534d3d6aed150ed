//go:build (amd64 || arm64) && !nocuda

package cuda

import "github.com/ebitengine/purego"

func loadLibrary(file string) (uintptr, error) { return purego.Dlopen(file, purego.RTLD_NOW) }

func findSymbol(library uintptr, name string) (uintptr, error) { return purego.Dlsym(library, name) }

func register[F any](function *F, address uintptr) { purego.RegisterFunc(function, address) }
