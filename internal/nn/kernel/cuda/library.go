package cuda

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime"
)

// These variables name the two libraries' files, in place of the usual search.
const (
	DriverVariable = "SURFMOVE_CUDA_DRIVER"
	BLASVariable   = "SURFMOVE_CUBLAS"
)

// driverFile returns the name to load the driver by.
func driverFile() string {
	if runtime.GOOS == "windows" {
		return cmp.Or(os.Getenv(DriverVariable), "nvcuda.dll")
	}
	return cmp.Or(os.Getenv(DriverVariable), "libcuda.so.1")
}

// A library is a loaded file. It is never unloaded, which the driver does not survive.
type library struct {
	file   string
	handle uintptr
	// missing holds an error for each symbol that was asked for in vain.
	missing error
}

// bind makes the Go function variable call the library's symbol.
func bind[F any](l *library, function *F, symbol string) {
	address, err := findSymbol(l.handle, symbol)
	if err != nil {
		l.missing = errors.Join(l.missing, fmt.Errorf("%s lacks %s", l.file, symbol))
		return
	}
	register(function, address)
}
