package cuda

import (
	_ "embed"
	"fmt"
	"math"
	"regexp"
	"slices"
	"unsafe"

	"github.com/surfmove/surfmove/internal/kernel"
)

//go:embed kernels.ptx
var ptx string

const (
	// team is the size of a block whose threads work together, as in common.cuh.
	team = 32
	// maxTeams bounds the teams of the first stage of a sum.
	maxTeams = 256
	// Element-wise kernels run in at most maxBlocks blocks of blockThreads, and loop over the rest.
	blockThreads, maxBlocks = 256, 4096
	maxArguments            = 16
)

// An entry is a kernel of the module.
type entry struct {
	function uintptr
	// types holds the PTX type of each parameter.
	types    []string
	launches int
}

// entriesOf reads the kernels' signatures from PTX.
func entriesOf(ptx string) map[string]*entry {
	entries, parameter := map[string]*entry{}, regexp.MustCompile(`\.param \.(\w+)`)
	for _, found := range regexp.MustCompile(`\.entry (\w+)\(([^)]*)\)`).FindAllStringSubmatch(ptx, -1) {
		e := &entry{}
		for _, p := range parameter.FindAllStringSubmatch(found[2], -1) {
			e.types = append(e.types, p[1])
		}
		entries[found[1]] = e
	}
	return entries
}

func (d *Device) loadKernels() error {
	image := append([]byte(ptx), 0)
	if err := d.driver.check("loading the kernels", d.driver.load(&d.module, &image[0])); err != nil {
		d.module = 0
		return err
	}
	d.entries = entriesOf(ptx)
	for name, e := range d.entries {
		if err := d.driver.check("finding the kernel "+name, d.driver.function(&e.function, d.module, name)); err != nil {
			return err
		}
	}
	return nil
}

// An argument is a value for a kernel's parameter. Every host with CUDA is little-endian, so a
// narrow value lies at the start of bits.
type argument struct {
	ptxType string
	bits    uint64
}

func span(b kernel.Buffer) argument { return argument{"u64", b.Addr()} }
func whole(n int) argument          { return argument{"u32", uint64(uint32(n))} }
func real32(x float32) argument     { return argument{"f32", uint64(math.Float32bits(x))} }

// parameters is the array of pointers to values that cuLaunchKernel takes.
type parameters struct {
	values   [maxArguments]uint64
	pointers [maxArguments]unsafe.Pointer
}

// launch starts a kernel. The driver cannot know what it is given, so the arguments are checked
// here against the PTX.
func (d *Device) launch(name string, blocks, threads int, args ...argument) {
	if blocks == 0 {
		return
	}
	d.do(func() error {
		e := d.entries[name]
		if e == nil || !slices.EqualFunc(e.types, args, func(want string, a argument) bool { return a.ptxType == want }) {
			return fmt.Errorf("the PTX has no kernel %s that takes %v", name, args)
		}
		e.launches++
		for i, a := range args {
			d.params.values[i], d.params.pointers[i] = a.bits, unsafe.Pointer(&d.params.values[i])
		}
		code := d.driver.launch(e.function, uint32(blocks), 1, 1, uint32(threads), 1, 1, 0, 0, &d.params.pointers[0], nil)
		if code != 0 {
			return d.driver.check("launching "+name, code)
		}
		return nil
	})
}

// each launches an element-wise kernel over n elements.
func (d *Device) each(name string, n int, args ...argument) {
	d.launch(name, min((n+blockThreads-1)/blockThreads, maxBlocks), blockThreads, args...)
}

// teamsFor returns the number of teams that share n elements of a sum.
func teamsFor(n int) int { return min(n/team+1, maxTeams) }
