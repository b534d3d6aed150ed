package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A short is a vector of fewer than longLength elements, held in registers whose spare lanes are zero.
// A routine on such vectors has one body for each length, with no loop along a vector.
type short struct {
	n    int
	regs []reg.VecVirtual
}

func newShort(n int, each func(i int) reg.VecVirtual) short {
	s := short{n: n}
	for i := 0; i*lanes < n; i++ {
		s.regs = append(s.regs, each(i))
	}
	return s
}

// width returns the number of lanes that register i of n elements uses.
func width(n, i int) int { return min(n-i*lanes, lanes) }

func element(base reg.Register, j int) operand.Mem { return operand.Mem{Base: base, Disp: 8 * j} }

// loadLanes sets the other lanes to zero.
func loadLanes(from operand.Mem, width int) reg.VecVirtual {
	if width != 3 {
		return chunk(width).load(from)
	}
	v := chunk(2).load(from)
	build.VINSERTF128(operand.U8(1), chunk(1).load(from.Offset(16)).AsX(), v, v)
	return v
}

func loadShort(n int, from reg.Register) short {
	return newShort(n, func(i int) reg.VecVirtual { return loadLanes(element(from, i*lanes), width(n, i)) })
}

func upperHalf(v reg.VecVirtual) reg.VecVirtual {
	half := build.YMM()
	build.VEXTRACTF128(operand.U8(1), v, half.AsX())
	return half
}

func (s short) store(to reg.Register) {
	for i, v := range s.regs {
		if width(s.n, i) != 3 {
			chunk(width(s.n, i)).store(v, element(to, i*lanes))
			continue
		}
		chunk(2).store(v, element(to, i*lanes))
		chunk(1).store(upperHalf(v), element(to, s.n-1))
	}
}

// dot adds the products one by one, as Dot does, into the first lane.
func (s short) dot(other short) reg.VecVirtual {
	sum := zero()
	for i, v := range s.regs {
		products, odd := build.YMM(), build.XMM()
		build.VMULPD(v, other.regs[i], products)
		for lane := range width(s.n, i) {
			switch lane {
			case 2:
				products = upperHalf(products)
				fallthrough
			case 0:
				build.VADDSD(products.AsX(), sum.AsX(), sum.AsX())
			default:
				build.VUNPCKHPD(products.AsX(), products.AsX(), odd)
				build.VADDSD(odd, sum.AsX(), sum.AsX())
			}
		}
	}
	return sum
}

// rowDot adds the products lane by lane, as Dots does, into every lane.
func (s short) rowDot(other short) reg.VecVirtual {
	sum := zero()
	for i, v := range s.regs {
		build.VFMADD231PD(v, other.regs[i], sum)
	}
	fold(sum, build.VADDPD)
	return sum
}

func (s short) clone() short {
	return newShort(s.n, func(i int) reg.VecVirtual {
		v := build.YMM()
		build.VMOVAPD(s.regs[i], v)
		return v
	})
}
