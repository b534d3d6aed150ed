package kernel

import (
	"fmt"
	"unsafe"
)

// FloatBytes is the size of one element of a Buffer.
const FloatBytes = 4

// A Buffer is a run of float32 values in a device's memory. Like a slice it is
// a view: copies share the values. The zero Buffer is empty.
type Buffer struct {
	host []float32
	addr uint64
	n    int
}

// Host returns x as a buffer of the CPU, without copying.
func Host(x []float32) Buffer { return Buffer{host: x[:len(x):len(x)], n: len(x)} }

// Remote returns the buffer of n values at an address that only its device can read.
func Remote(addr uint64, n int) Buffer { return Buffer{addr: addr, n: n} }

// Len returns the number of values.
func (b Buffer) Len() int { return b.n }

// Floats returns the values of a CPU buffer, and nil for a remote one.
func (b Buffer) Floats() []float32 { return b.host }

// Addr returns the address of a remote buffer, and 0 for one of the CPU.
func (b Buffer) Addr() uint64 { return b.addr }

// Slice returns the view of the values lo to hi−1. It panics if they are out of range.
func (b Buffer) Slice(lo, hi int) Buffer {
	if lo < 0 || hi < lo || hi > b.n {
		panic(fmt.Sprintf("kernel: slice [%d:%d] of a buffer of %d values", lo, hi, b.n))
	}
	if b.host != nil {
		return Buffer{host: b.host[lo:hi:hi], n: hi - lo}
	}
	return Buffer{addr: b.addr + uint64(lo)*FloatBytes, n: hi - lo}
}

// Head returns the view of the first n values.
func (b Buffer) Head(n int) Buffer { return b.Slice(0, n) }

// Doubles returns the float64 values of a CPU buffer. Each takes two elements, from an even one.
func (b Buffer) Doubles() []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(b.host))), len(b.host)/2)
}

// HostDoubles is the inverse of [Buffer.Doubles].
func HostDoubles(x []float64) Buffer {
	return Host(unsafe.Slice((*float32)(unsafe.Pointer(unsafe.SliceData(x))), 2*len(x)))
}
