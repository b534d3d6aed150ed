package cuda

import (
	_ "embed"
	"fmt"
	"math"
	"regexp"
	"slices"
	"unsafe"

	"github.com/surfmove/surfmove/internal/nn/kernel"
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

// An entry is a kernel of a module.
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

// A Module is a set of kernels beside those of kernel.Device. Their names are its own.
type Module struct {
	PTX string
	// Check runs every kernel of a module, and keeps the results. It is called for the card and for the CPU.
	Check func(t *Trial)
}

func (d *Device) load(m Module) error {
	var handle uintptr
	image := append([]byte(m.PTX), 0)
	if err := d.driver.check("loading the kernels", d.driver.load(&handle, &image[0])); err != nil {
		return err
	}
	d.modules = append(d.modules, handle)
	for name, e := range entriesOf(m.PTX) {
		if err := d.driver.check("finding the kernel "+name, d.driver.function(&e.function, handle, name)); err != nil {
			return err
		}
		d.entries[name] = e
	}
	return nil
}

// An Argument is a value for a kernel's parameter. Every host with CUDA is little-endian, so a
// narrow value lies at the start of bits.
type Argument struct {
	ptxType string
	bits    uint64
}

// Pointer passes the address of b.
func Pointer(b kernel.Buffer) Argument { return Argument{"u64", b.Addr()} }

// Int passes an int.
func Int(n int) Argument { return Argument{"u32", uint64(uint32(n))} }

// Bool passes an int that is 1 or 0.
func Bool(b bool) Argument {
	if b {
		return Int(1)
	}
	return Int(0)
}

// Float passes a float.
func Float(x float32) Argument { return Argument{"f32", uint64(math.Float32bits(x))} }

// parameters is the array of pointers to values that cuLaunchKernel takes.
type parameters struct {
	values   [maxArguments]uint64
	pointers [maxArguments]unsafe.Pointer
}

// launch starts a kernel. The driver cannot know what it is given, so the arguments are checked
// here against the PTX.
func (d *Device) launch(name string, blocks, threads int, args ...Argument) {
	if blocks == 0 {
		return
	}
	d.do(func() error {
		e := d.entries[name]
		if e == nil || !slices.EqualFunc(e.types, args, func(want string, a Argument) bool { return a.ptxType == want }) {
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

// Launch starts a kernel of a [Module] on so many teams of threads.
func (d *Device) Launch(name string, teams int, args ...Argument) {
	d.launch(name, teams, team, args...)
}

// each launches an element-wise kernel over n elements.
func (d *Device) each(name string, n int, args ...Argument) {
	d.launch(name, min((n+blockThreads-1)/blockThreads, maxBlocks), blockThreads, args...)
}

// teamsFor returns the number of teams that share n elements of a sum.
func teamsFor(n int) int { return min(n/team+1, maxTeams) }
