package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const signBit = 1 << 31

func (v *vec) binary(instruction func(...operand.Op), a, b vector) vector {
	r := v.register()
	instruction(b, a, r)
	return r
}

func (v *vec) add(a, b vector) vector { return v.binary(v.VADDPS, a, b) }
func (v *vec) sub(a, b vector) vector { return v.binary(v.VSUBPS, a, b) }
func (v *vec) mul(a, b vector) vector { return v.binary(v.VMULPS, a, b) }
func (v *vec) div(a, b vector) vector { return v.binary(v.VDIVPS, a, b) }
func (v *vec) and(a, b vector) vector { return v.binary(v.VANDPS, a, b) }
func (v *vec) xor(a, b vector) vector { return v.binary(v.VXORPS, a, b) }

// atMost and atLeast bound x, and pass a NaN in x on.
func (v *vec) atMost(x, bound vector) vector  { return v.binary(v.VMINPS, bound, x) }
func (v *vec) atLeast(x, bound vector) vector { return v.binary(v.VMAXPS, bound, x) }

func (v *vec) sign(x vector) vector { return v.and(x, v.bits(signBit)) }

func (v *vec) sqrt(x vector) vector {
	r := v.register()
	v.VSQRTPS(x, r)
	return r
}

// fma returns a·b + c.
func (v *vec) fma(a, b, c vector) vector {
	r := v.register()
	v.VMOVAPS(c, r)
	v.VFMADD231PS(a, b, r)
	return r
}

// polynomial returns the polynomial in x with the given coefficients, highest first.
func (v *vec) polynomial(x vector, coefficients ...float32) vector {
	p := v.constant(coefficients[0])
	for _, c := range coefficients[1:] {
		v.VFMADD213PS(v.constant(c), x, p)
	}
	return p
}

// exp returns eˣ for |x| < 87, as 2ⁿ·eʳ with |r| ≤ ½ ln 2 and eʳ by its series.
func (v *vec) exp(x vector) vector {
	// Adding 1.5·2²³ rounds to an integer, which lands in the low bits.
	shifter := v.constant(3 << 22)
	shifted := v.fma(x, v.constant(math.Log2E), shifter)
	r := v.fma(v.sub(shifted, shifter), v.constant(-math.Ln2), x)
	p := v.polynomial(r, 1.0/720, 1.0/120, 1.0/24, 1.0/6, 1.0/2, 1, 1)
	v.VPSLLD(operand.U8(23), shifted, shifted)
	return v.binary(v.VPADDD, p, shifted)
}

// log returns ln x for a positive, finite x = 2ⁿ·m with m within √2 of 1, by the series of
// ln m = 2 artanh((m − 1)/(m + 1)).
func (v *vec) log(x vector) vector {
	n, shifted, one := v.binary(v.VPSUBD, x, v.constant(math.Sqrt2/2)), v.register(), v.constant(1)
	v.VPSRAD(operand.U8(23), n, n)
	v.VPSLLD(operand.U8(23), n, shifted)
	v.VCVTDQ2PS(n, n)
	m := v.binary(v.VPSUBD, x, shifted)
	s := v.div(v.sub(m, one), v.add(m, one))
	return v.fma(n, v.constant(math.Ln2), v.mul(s, v.polynomial(v.mul(s, s), 2.0/9, 2.0/7, 2.0/5, 2.0/3, 2)))
}

// sigmoid returns 1/(1 + e⁻ˣ), with x clamped to ±kernel.SigmoidLimit.
func (v *vec) sigmoid(x vector) vector {
	const limit = 30
	minus := v.xor(x, v.bits(signBit))
	e := v.exp(v.atLeast(v.atMost(minus, v.constant(limit)), v.constant(-limit)))
	one := v.constant(1)
	return v.div(one, v.add(one, e))
}

// atan returns arctan x within 3e-7, by formula 4.4.49 of Abramowitz and Stegun
// on the smaller of |x| and 1/|x|.
func (v *vec) atan(x vector) vector {
	sign, one := v.sign(x), v.constant(1)
	size := v.xor(x, sign)
	t := v.div(v.atMost(size, one), v.atLeast(size, one))
	angle := v.mul(t, v.polynomial(v.mul(t, t), 0.0028662257, -0.0161657367, 0.0429096138,
		-0.0752896400, 0.1065626393, -0.1420889944, 0.1999355085, -0.3333314528, 1))
	// Where |x| > 1 the result is π/2 − angle.
	below, beyond := v.sub(one, size), v.register()
	v.VPSRAD(operand.U8(31), below, beyond)
	angle = v.add(v.xor(angle, v.sign(below)), v.and(beyond, v.constant(math.Pi/2)))
	return v.xor(angle, sign)
}

// total returns the sum of x's lanes in the first lane.
func (v *vec) total(x vector) reg.Register {
	half, sum := v.YMM(), v.YMM()
	if v.wide() {
		v.VEXTRACTF32X8(operand.U8(1), x, half)
		v.VADDPS(x.AsY(), half, sum)
	} else {
		v.VMOVAPS(x, sum)
	}
	v.VEXTRACTF128(operand.U8(1), sum, half.AsX())
	v.VADDPS(half.AsX(), sum.AsX(), sum.AsX())
	v.VHADDPS(sum.AsX(), sum.AsX(), sum.AsX())
	v.VHADDPS(sum.AsX(), sum.AsX(), sum.AsX())
	return sum.AsX()
}
