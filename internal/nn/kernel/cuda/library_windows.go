//go:build amd64 && !nocuda

package cuda

import (
	"path/filepath"
	"syscall"

	"github.com/ebitengine/purego"
	"golang.org/x/sys/windows"
)

// loadLibrary lets a library that is named by its path find those beside it, as cuBLAS needs cublasLt.
func loadLibrary(file string) (uintptr, error) {
	var flags uintptr
	if filepath.Base(file) != file {
		// The flag is defined for absolute paths with backslashes only.
		absolute, err := filepath.Abs(file)
		if err != nil {
			return 0, err
		}
		file, flags = absolute, windows.LOAD_WITH_ALTERED_SEARCH_PATH
	}
	handle, err := windows.LoadLibraryEx(file, 0, flags)
	return uintptr(handle), err
}

func findSymbol(library uintptr, name string) (uintptr, error) {
	return syscall.GetProcAddress(syscall.Handle(library), name)
}

func register[F any](function *F, address uintptr) { purego.RegisterFunc(function, address) }
