package cuda

import (
	"errors"
	"fmt"
	"runtime"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/remedy"
)

// maxFloats bounds a buffer, so that the kernels' 32-bit indices cannot overflow.
const maxFloats = 1 << 30

// A Device is an open card.
type Device struct {
	card    Card
	driver  *driver
	blas    *blas
	context uintptr
	modules []uintptr
	entries map[string]*entry
	buffers []uint64
	// partial takes the first stage of a sum.
	partial kernel.Buffer
	params  parameters
	err     error
}

var _ kernel.Device = (*Device)(nil)

// Open opens the card "cuda" or "cuda:N", and refuses it unless every kernel gives the CPU's results.
func Open(name string, modules ...Module) (*Device, error) {
	d := &Device{entries: map[string]*entry{}}
	modules = append([]Module{{ptx, (*Trial).builtIn}}, modules...)
	err := d.open(name, modules)
	if err == nil {
		err = selfCheck(d, modules)
	}
	if err == nil {
		d.do(func() error { return d.freeFrom(1) }) // all but partial
		err = d.err
	}
	if err != nil {
		_ = d.Close() // its failure would only repeat this one
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return d, nil
}

func (d *Device) open(name string, modules []Module) (err error) {
	var ordinal uint64
	if name != "cuda" {
		ordinal, err = strconv.ParseUint(strings.TrimPrefix(name, "cuda:"), 10, 31)
		if err != nil {
			return errors.New("a card is named cuda, or cuda:N with N from 0")
		}
	}
	d.driver, err = openDriver()
	if err != nil {
		return err
	}
	cards, err := d.driver.cards()
	if err != nil {
		return err
	}
	if ordinal >= uint64(len(cards)) {
		return fmt.Errorf("there is no such card: the last is %s, and `surfmove devices` lists them", cards[len(cards)-1].Device)
	}
	d.card = cards[ordinal]
	if err := d.driver.check("opening the card", d.driver.retain(&d.context, d.card.handle)); err != nil {
		d.context = 0
		return err
	}
	for _, m := range modules {
		d.do(func() error { return d.load(m) })
	}
	d.do(func() (err error) {
		d.blas, err = openBLAS(int(d.driver.version / 1000))
		return err
	})
	d.partial = d.Alloc(2 * maxTeams)
	return d.err
}

// do runs call with the context current, unless an earlier call has failed. A context belongs to a
// thread, and a goroutine may have moved since its last call.
func (d *Device) do(call func() error) {
	if d.err != nil {
		return
	}
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	d.err = d.driver.check("selecting the card", d.driver.setCurrent(d.context))
	if d.err == nil {
		d.err = call()
	}
}

// Name implements kernel.Device.
func (d *Device) Name() string { return d.card.Device + " (" + d.card.Name + ")" }

// Err implements kernel.Device.
func (d *Device) Err() error { return d.err }

// BlockFloats returns 64 MiB, so that a convolution is a few large calls.
func (*Device) BlockFloats() int { return 1 << 24 }

// Alloc implements kernel.Device.
func (d *Device) Alloc(n int) kernel.Buffer {
	var address uint64
	d.do(func() error {
		size := uint64(n) * kernel.FloatBytes
		doing := "allocating " + humanize.IBytes(size)
		switch {
		case n == 0:
			return nil
		case n > maxFloats:
			return fmt.Errorf("%s: the limit for one buffer is %s; %s", doing, humanize.IBytes(maxFloats*kernel.FloatBytes), remedy.SmallerBatch)
		}
		if err := d.driver.check(doing, d.driver.alloc(&address, uintptr(size))); err != nil {
			return err
		}
		d.buffers = append(d.buffers, address)
		return d.driver.check(doing, d.driver.fill(address, 0, uintptr(n)))
	})
	return kernel.Remote(address, n)
}

// Upload implements kernel.Device. The driver has copied pageable memory by the time it returns.
func (d *Device) Upload(dst kernel.Buffer, src []float32) {
	if len(src) > 0 {
		d.do(func() error {
			return d.driver.check("copying to the card", d.driver.upload(dst.Head(len(src)).Addr(), &src[0], uintptr(len(src))*kernel.FloatBytes))
		})
	}
}

// Download implements kernel.Device. A kernel's failure shows here at the latest.
func (d *Device) Download(dst []float32, src kernel.Buffer) {
	if len(dst) > 0 {
		d.do(func() error {
			return d.driver.check("copying from the card", d.driver.download(&dst[0], src.Head(len(dst)).Addr(), uintptr(len(dst))*kernel.FloatBytes))
		})
	}
}

// freeFrom waits for the card, and frees all but the first so many buffers.
func (d *Device) freeFrom(keep int) error {
	err := d.driver.check("waiting for the card", d.driver.synchronise())
	for _, address := range d.buffers[keep:] {
		if failure := d.driver.check("freeing memory", d.driver.free(address)); err == nil {
			err = failure
		}
	}
	d.buffers = d.buffers[:keep]
	return err
}

// Close implements kernel.Device. After a failure it frees what it can, and reports nothing more.
func (d *Device) Close() error {
	if d.context == 0 {
		return nil
	}
	failed := d.err != nil
	d.err = nil
	d.do(func() error {
		err := d.freeFrom(0)
		if d.blas != nil {
			err = errors.Join(err, d.blas.destroy(d.blas.handle).check("closing cuBLAS"))
		}
		for _, module := range d.modules {
			err = errors.Join(err, d.driver.check("unloading the kernels", d.driver.unload(module)))
		}
		return err
	})
	err := errors.Join(d.err, d.driver.check("closing the card", d.driver.release(d.card.handle)))
	d.context, d.err = 0, errors.New("the card is closed")
	if failed {
		return nil
	}
	return err
}
