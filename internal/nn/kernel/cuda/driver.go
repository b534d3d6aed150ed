package cuda

import (
	"bytes"
	"cmp"
	"fmt"
	"unsafe"

	"github.com/surfmove/surfmove/internal/remedy"
)

// A result is a CUresult.
type result int32

// The results that have advice of their own, by their numbers in cuda.h.
const (
	outOfMemory       result = 2
	stubLibrary       result = 34
	deviceUnavailable result = 46
	noDevice          result = 100
	noBinaryForGPU    result = 209
	invalidPTX        result = 218
	noJITCompiler     result = 221
	unsupportedPTX    result = 222
	driverMismatch    result = 803
)

const memoryAdvice = "the card has no memory left; " + remedy.SmallerBatch + ", or a card that other programs do not fill (see nvidia-smi)"

var advice = map[result]string{
	outOfMemory:       memoryAdvice,
	stubLibrary:       "this is the toolkit's stub, not the driver; take the stubs folder out of LD_LIBRARY_PATH",
	deviceUnavailable: "another process has the card to itself; " + remedy.OtherCard,
	noDevice:          "the driver sees no card; check nvidia-smi and CUDA_VISIBLE_DEVICES, and on a cluster ask for a GPU",
	noBinaryForGPU:    "the kernels need compute capability 5.2 or later",
	invalidPTX:        "the driver cannot compile the kernels, which need compute capability 5.2 or later",
	noJITCompiler:     "the driver's PTX compiler, libnvidia-ptxjitcompiler, is missing; install the whole driver",
	unsupportedPTX:    "the driver is too old for the kernels; update it",
	driverMismatch:    "the driver's library and its kernel module differ in version; restart the machine",
}

// The numbers of CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR and _MINOR.
const capabilityMajor, capabilityMinor = 75, 76

// A driver holds the calls of cuda.h that we use. Contexts, modules, functions and streams are
// pointers, a CUdeviceptr has 64 bits, and a size_t is a uintptr.
type driver struct {
	version int32 // 1000·major + 10·minor

	errorName   func(code result, name **byte) result
	initialise  func(flags uint32) result
	getVersion  func(version *int32) result
	count       func(count *int32) result
	device      func(device *int32, ordinal int32) result
	name        func(name *byte, size, device int32) result
	attribute   func(value *int32, attribute, device int32) result
	memory      func(bytes *uintptr, device int32) result
	retain      func(context *uintptr, device int32) result
	release     func(device int32) result
	setCurrent  func(context uintptr) result
	synchronise func() result
	load        func(module *uintptr, image *byte) result
	unload      func(module uintptr) result
	function    func(function *uintptr, module uintptr, name string) result
	alloc       func(address *uint64, bytes uintptr) result
	free        func(address uint64) result
	fill        func(address uint64, value uint32, count uintptr) result
	upload      func(dst uint64, src *float32, bytes uintptr) result
	download    func(dst *float32, src uint64, bytes uintptr) result
	launch      func(function uintptr, gridX, gridY, gridZ, blockX, blockY, blockZ, sharedBytes uint32, stream uintptr, params, extra *unsafe.Pointer) result
}

func openDriver() (*driver, error) {
	file := driverFile()
	handle, err := loadLibrary(file)
	if err != nil {
		return nil, fmt.Errorf("no NVIDIA driver was found (%w): install it, name its file in %s, or %s", err, DriverVariable, remedy.UseCPU)
	}
	d, l := &driver{}, &library{file: file, handle: handle}
	// Where cuda.h renames a call to _v2, the plain symbol is an older one with 32-bit addresses.
	bind(l, &d.errorName, "cuGetErrorName")
	bind(l, &d.initialise, "cuInit")
	bind(l, &d.getVersion, "cuDriverGetVersion")
	bind(l, &d.count, "cuDeviceGetCount")
	bind(l, &d.device, "cuDeviceGet")
	bind(l, &d.name, "cuDeviceGetName")
	bind(l, &d.attribute, "cuDeviceGetAttribute")
	bind(l, &d.memory, "cuDeviceTotalMem_v2")
	bind(l, &d.retain, "cuDevicePrimaryCtxRetain")
	bind(l, &d.release, "cuDevicePrimaryCtxRelease_v2")
	bind(l, &d.setCurrent, "cuCtxSetCurrent")
	bind(l, &d.synchronise, "cuCtxSynchronize")
	bind(l, &d.load, "cuModuleLoadData")
	bind(l, &d.unload, "cuModuleUnload")
	bind(l, &d.function, "cuModuleGetFunction")
	bind(l, &d.alloc, "cuMemAlloc_v2")
	bind(l, &d.free, "cuMemFree_v2")
	bind(l, &d.fill, "cuMemsetD32_v2")
	bind(l, &d.upload, "cuMemcpyHtoD_v2")
	bind(l, &d.download, "cuMemcpyDtoH_v2")
	bind(l, &d.launch, "cuLaunchKernel")
	if l.missing != nil {
		return nil, fmt.Errorf("the NVIDIA driver is too old; update it to one for CUDA 11 or later:\n%w", l.missing)
	}
	if err := d.check("starting the driver", d.initialise(0)); err != nil {
		return nil, err
	}
	return d, d.check("asking the driver's version", d.getVersion(&d.version))
}

// check turns a call's result into an error that says what to do.
func (d *driver) check(doing string, code result) error {
	if code == 0 {
		return nil
	}
	name := fmt.Sprint("CUDA error ", int32(code))
	var text *byte
	if d.errorName(code, &text) == 0 && text != nil {
		name = goString(text)
	}
	return fmt.Errorf("%s: %s: %s", doing, name, cmp.Or(advice[code], "run `surfmove devices` to check the card"))
}

func goString(text *byte) string {
	n := 0
	for *(*byte)(unsafe.Add(unsafe.Pointer(text), n)) != 0 {
		n++
	}
	return string(unsafe.Slice(text, n))
}

// A Card describes one GPU.
type Card struct {
	// Device is its name for --device.
	Device      string `json:"device"`
	Name        string `json:"name"`
	Capability  string `json:"capability"`
	MemoryBytes uint64 `json:"memory_bytes"`
	// Driver is the newest version of CUDA that the driver runs.
	Driver string `json:"driver"`

	handle int32
}

// Cards lists the GPUs that the driver sees. It is an error if there is none.
func Cards() ([]Card, error) {
	d, err := openDriver()
	if err != nil {
		return nil, err
	}
	return d.cards()
}

func (d *driver) cards() (cards []Card, err error) {
	var count int32
	code := d.count(&count)
	if code == 0 && count == 0 {
		code = noDevice
	}
	for i := int32(0); i < count && code == 0; i++ {
		var handle, major, minor int32
		var size uintptr
		var name [256]byte
		code = d.device(&handle, i)
		if code != 0 {
			break
		}
		code = cmp.Or(d.name(&name[0], int32(len(name)), handle), d.memory(&size, handle),
			d.attribute(&major, capabilityMajor, handle), d.attribute(&minor, capabilityMinor, handle))
		text, _, _ := bytes.Cut(name[:], []byte{0})
		cards = append(cards, Card{
			Device: fmt.Sprint("cuda:", i), Name: string(text), Capability: fmt.Sprint(major, ".", minor), MemoryBytes: uint64(size),
			Driver: fmt.Sprint(d.version/1000, ".", d.version%1000/10), handle: handle,
		})
	}
	if code != 0 {
		return nil, d.check("listing the cards", code)
	}
	return cards, nil
}
