package cuda

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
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

// blasFiles returns the names to try for cuBLAS, newest first. One that is newer than the driver's
// major version cannot work.
func blasFiles(driverMajor int) (files []string) {
	if file := os.Getenv(BLASVariable); file != "" {
		return []string{file}
	}
	pattern, folders := "libcublas.so.%d", []string{"lib64", "lib"}
	if runtime.GOOS == "windows" {
		pattern, folders = "cublas64_%d.dll", []string{"bin", `bin\x64`}
	}
	toolkit := cmp.Or(os.Getenv("CUDA_HOME"), os.Getenv("CUDA_PATH"), "/usr/local/cuda")
	for major := min(13, driverMajor); major >= 11; major-- {
		name := fmt.Sprintf(pattern, major)
		files = append(files, name)
		for _, folder := range folders {
			if path := filepath.Join(toolkit, folder, name); exists(path) {
				files = append(files, path)
			}
		}
	}
	return files
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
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
