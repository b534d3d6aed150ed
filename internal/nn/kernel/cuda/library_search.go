package cuda

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"slices"
)

// A blasLayout says where a system's installers put cuBLAS. Its folders are patterns, with slashes.
type blasLayout struct {
	// name has a %d for the major version.
	name string
	// folders lie under the root of a toolkit or a conda environment.
	folders []string
	// sites are where pip installs under such a root, and packages the folders in those.
	sites, packages []string
}

var (
	linuxLayout = blasLayout{
		name:     "libcublas.so.%d",
		folders:  []string{"lib64", "lib", "targets/*/lib"},
		sites:    []string{"lib/python3*/*-packages", "lib64/python3*/site-packages"},
		packages: []string{"nvidia/cu*/lib", "torch/lib"},
	}
	windowsLayout = blasLayout{
		name:     "cublas64_%d.dll",
		folders:  []string{"bin", "bin/x64", "Library/bin", "Library/bin/x64"},
		sites:    []string{"Lib/site-packages", "Python/Python3*/site-packages"},
		packages: []string{"nvidia/cu*/bin", "nvidia/cu*/bin/x86_64", "torch/lib"},
	}
)

// blasFiles returns the names to try for cuBLAS, newest first. One that is newer than the driver's
// major version cannot work.
func blasFiles(driverMajor int) []string {
	if file := os.Getenv(BLASVariable); file != "" {
		return []string{file}
	}
	if runtime.GOOS == "windows" {
		return windowsLayout.search(installRoots(), driverMajor)
	}
	return linuxLayout.search(installRoots(), driverMajor)
}

// installRoots lists the toolkit, the active Python environments, the one that holds this program,
// the one on the path, and those of `pip install --user` and of the system.
func installRoots() []string {
	roots := []string{cmp.Or(os.Getenv("CUDA_HOME"), os.Getenv("CUDA_PATH"), "/usr/local/cuda"), os.Getenv("VIRTUAL_ENV"), os.Getenv("CONDA_PREFIX")}
	self, _ := os.Executable()
	python3, _ := exec.LookPath("python3")
	python, _ := exec.LookPath("python")
	for _, program := range []string{self, python3, python} {
		// Programs lie in ROOT/bin or ROOT\Scripts, and Windows' python.exe in ROOT itself.
		roots = append(roots, filepath.Dir(filepath.Dir(program)), filepath.Dir(program))
	}
	home, _ := os.UserHomeDir()
	roots = append(roots, filepath.Join(home, ".local"), os.Getenv("APPDATA"), "/usr/local")
	// What is unknown has become a relative path, and no library is to come from the working folder.
	return slices.DeleteFunc(roots, func(root string) bool { return !filepath.IsAbs(root) })
}

func (l blasLayout) search(roots []string, driverMajor int) (files []string) {
	folders := slices.Clone(l.folders)
	for _, site := range l.sites {
		for _, folder := range l.packages {
			folders = append(folders, path.Join(site, folder))
		}
	}
	for major := min(13, driverMajor); major >= 11; major-- {
		name := fmt.Sprintf(l.name, major)
		files = append(files, name)
		for _, root := range roots {
			for _, folder := range folders {
				matches, _ := fs.Glob(os.DirFS(root), path.Join(folder, name)) // the patterns are valid
				for _, match := range matches {
					if file := filepath.Join(root, match); !slices.Contains(files, file) {
						files = append(files, file)
					}
				}
			}
		}
	}
	return files
}
