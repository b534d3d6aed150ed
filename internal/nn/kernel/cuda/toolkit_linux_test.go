package cuda

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
	"github.com/surfmove/surfmove/internal/nn/kernel/cuda/cudatest"
)

// toolkits returns the folders of NVIDIA's toolkits that SURFMOVE_TEST_TOOLKITS lists.
func toolkits(t *testing.T) []string {
	t.Helper()
	folders := filepath.SplitList(os.Getenv("SURFMOVE_TEST_TOOLKITS"))
	if len(folders) == 0 {
		t.Skip("skipped: this test needs NVIDIA's ptxas and headers; .ci/toolkits installs them and prints SURFMOVE_TEST_TOOLKITS")
	}
	return folders
}

// Each toolkit assembles for the oldest and the newest card that it knows, and for the A100.
func TestPtxasAssemblesEveryModuleWithoutSpills(t *testing.T) {
	modules, _ := filepath.Glob(filepath.Join(testenv.Root(), "internal", "nn", "*", "*", "kernels.ptx"))
	for _, toolkit := range toolkits(t) {
		ptxas := filepath.Join(toolkit, "bin", "ptxas")
		help, err := exec.Command(ptxas, "--help").Output()
		var targets []int
		for _, found := range regexp.MustCompile(`'sm_(\d+)'`).FindAllSubmatch(help, -1) {
			if target, _ := strconv.Atoi(string(found[1])); target >= 52 {
				targets = append(targets, target)
			}
		}
		if len(targets) == 0 || len(modules) < 2 {
			t.Fatalf("%s has the targets %v, and there are the modules %v: %v", ptxas, targets, modules, err)
		}
		for _, target := range []int{slices.Min(targets), 80, slices.Max(targets)} {
			for _, module := range modules {
				run := exec.Command(ptxas, fmt.Sprint("-arch=sm_", target), "--warn-on-spills", "--warning-as-error", "-o", filepath.Join(t.TempDir(), "cubin"), module)
				if out, err := run.CombinedOutput(); err != nil {
					t.Errorf("%s: %v\n%s", run, err, out)
				}
			}
		}
	}
}

// cType returns a C++ type that travels as the Go type does.
func cType(t reflect.Type) string {
	switch t.Kind() {
	case reflect.Pointer:
		return cType(t.Elem()) + "*"
	case reflect.String:
		return "char*"
	case reflect.UnsafePointer:
		return "void*"
	case reflect.Float32:
		return "float"
	}
	return fmt.Sprintf("int%d_t", t.Bits())
}

// assertions returns C++ that compiles only if each call bound in a source file has NVIDIA's signature,
// both in the struct that holds it and in the stand-in.
func assertions(t *testing.T, file string, calls reflect.Type) string {
	t.Helper()
	source, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	for call := range calls.Fields() {
		if call.Type.Kind() != reflect.Func {
			continue
		}
		found := regexp.MustCompile(`bind\(l, &\w\.` + call.Name + `, "(\w+)"\)`).FindSubmatch(source)
		if found == nil {
			t.Fatalf("%s does not bind %s", file, call.Name)
		}
		var parameters []string
		for in := range call.Type.Ins() {
			parameters = append(parameters, cType(in))
		}
		fmt.Fprintf(&text, "static_assert(calls_as((%s (*)(%s))nullptr, ::%[3]s) && calls_as(standin::%[3]s, ::%[3]s));\n",
			cType(call.Type.Out(0)), strings.Join(parameters, ", "), found[1])
	}
	return text.String()
}

func TestOurCallsAndTheStandInsMatchNVIDIAsHeaders(t *testing.T) {
	folders, dir := toolkits(t), t.TempDir()
	source := "#include \"signatures.h\"\n" + assertions(t, "driver.go", reflect.TypeFor[driver]()) + assertions(t, "blas.go", reflect.TypeFor[blas]())
	constants := map[string]int32{
		"CUDA_ERROR_OUT_OF_MEMORY": int32(outOfMemory), "CUDA_ERROR_STUB_LIBRARY": int32(stubLibrary),
		"CUDA_ERROR_DEVICE_UNAVAILABLE": int32(deviceUnavailable), "CUDA_ERROR_NO_DEVICE": int32(noDevice),
		"CUDA_ERROR_NO_BINARY_FOR_GPU": int32(noBinaryForGPU), "CUDA_ERROR_INVALID_PTX": int32(invalidPTX),
		"CUDA_ERROR_JIT_COMPILER_NOT_FOUND": int32(noJITCompiler), "CUDA_ERROR_UNSUPPORTED_PTX_VERSION": int32(unsupportedPTX),
		"CUDA_ERROR_SYSTEM_DRIVER_MISMATCH": int32(driverMismatch), "CUBLAS_OP_N": operation(false), "CUBLAS_OP_T": operation(true),
		"CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR": capabilityMajor, "CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR": capabilityMinor,
	}
	for code, text := range statusText {
		name, _, _ := strings.Cut(text, ":")
		constants[name] = int32(code)
	}
	for name, value := range constants {
		source += fmt.Sprintf("static_assert(%s == %d);\n", name, value)
	}
	cudatest.WriteModules(t, dir)
	for _, toolkit := range folders {
		include, _ := filepath.Glob(filepath.Join(toolkit, "targets", "*", "include"))
		if len(include) == 0 {
			t.Fatalf("%s has no headers", toolkit)
		}
		compile := exec.Command(testenv.Program(t, "g++"), "-std=c++17", "-fsyntax-only", "-isystem", include[0], "-isystem", filepath.Join(include[0], "cccl"),
			"-I", dir, "-I", filepath.Join("cudatest", "standin"), "-x", "c++", "-")
		compile.Stdin = strings.NewReader(source)
		if out, err := compile.CombinedOutput(); err != nil {
			t.Errorf("%s: %v\n%.3000s", toolkit, err, out)
		}
	}
}
