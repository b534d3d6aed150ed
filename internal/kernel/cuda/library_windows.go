//go:build amd64 && !nocuda

package cuda

import (
	"syscall"

	"github.com/ebitengine/purego"
)

func loadLibrary(file string) (uintptr, error) {
	handle, err := syscall.LoadLibrary(file)
	return uintptr(handle), err
}

func findSymbol(library uintptr, name string) (uintptr, error) {
	return syscall.GetProcAddress(syscall.Handle(library), name)
}

func register[F any](function *F, address uintptr) { purego.RegisterFunc(function, address) }
