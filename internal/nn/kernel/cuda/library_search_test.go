package cuda

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestLibraryIsFoundWherePipAndCondaPutIt(t *testing.T) {
	for file, layout := range map[string]blasLayout{
		"lib/python3.11/site-packages/nvidia/cublas/lib/libcublas.so.12": linuxLayout,
		"lib/python3.12/dist-packages/nvidia/cu13/lib/libcublas.so.13":   linuxLayout,
		"targets/sbsa-linux/lib/libcublas.so.12":                         linuxLayout,
		"lib/libcublas.so.11":                                            linuxLayout,
		"Lib/site-packages/nvidia/cublas/bin/cublas64_12.dll":            windowsLayout,
		"Lib/site-packages/nvidia/cu13/bin/x86_64/cublas64_13.dll":       windowsLayout,
		"Lib/site-packages/torch/lib/cublas64_12.dll":                    windowsLayout,
		"Library/bin/cublas64_12.dll":                                    windowsLayout,
	} {
		for _, variable := range []string{"VIRTUAL_ENV", "CONDA_PREFIX"} {
			root := filepath.Join(t.TempDir(), "env [1]")
			path := filepath.Join(root, file)
			if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
				t.Fatal(err)
			}
			if err := os.WriteFile(path, nil, 0o666); err != nil {
				t.Fatal(err)
			}
			t.Setenv(variable, root)
			if found := layout.search(installRoots(), 13); !slices.Contains(found, path) {
				t.Errorf("%s under %s is not among %v", file, variable, found)
			}
			if found := layout.search(installRoots(), 10); len(found) > 0 {
				t.Errorf("an old driver is offered %v", found)
			}
		}
	}
}
