package main

import (
	"math"
	"slices"
	"strings"
)

// A value is a vector of four singles in a formula.
type value int

// A formula is the body of an element-wise loop. Its values get their registers when it is written.
type formula struct {
	*file
	// slices are the parameters, whose addresses lie in the general registers from 0.
	slices []string
	// setup fills registers that keep their values, before the loop.
	setup, body []instruction
	constants   map[uint32]value
	count       value
}

type instruction struct {
	result value
	inputs []value
	// write gets the registers of the result and of the inputs.
	write func(result int, inputs []int)
}

// General registers of a loop.
const counter, scratch = 14, 15

// elementwiseLoop writes a function over slices whose length is a positive multiple of 4.
func (f *file) elementwiseLoop(name, parameters string, build func(*formula), words ...string) {
	f.function(name, "float32", parameters, words...)
	g := &formula{file: f, slices: strings.Split(parameters, ", "), constants: map[uint32]value{}}
	build(g)
	for r, s := range g.slices {
		f.base(s, r)
	}
	f.length(g.slices[0], counter)
	f.emit("LSR $2, R%d", counter)
	registers := map[value]int{}
	for r, in := range g.setup {
		registers[in.result] = r
		in.write(r, nil)
	}
	f.repeat("loop", counter, func() {
		for i, in := range g.body {
			inputs := make([]int, len(in.inputs))
			for j, v := range in.inputs {
				inputs[j] = registers[v]
			}
			registers[in.result] = g.freeRegister(registers, i)
			in.write(registers[in.result], inputs)
		}
		for r := range g.slices {
			f.emit("ADD $16, R%d", r)
		}
	})
	f.emit("RET")
}

// freeRegister returns the first register that no instruction from the i-th on will read.
func (g *formula) freeRegister(registers map[value]int, i int) int {
	var live []int
	for _, in := range g.body[i:] {
		for _, v := range in.inputs {
			if r, ok := registers[v]; ok {
				live = append(live, r)
			}
		}
	}
	r := len(g.setup)
	for slices.Contains(live, r) {
		r++
	}
	if r > 31 {
		panic("a formula needs more than 32 registers")
	}
	return r
}

func (g *formula) add(to *[]instruction, write func(result int, inputs []int), inputs ...value) value {
	g.count++
	*to = append(*to, instruction{g.count, inputs, write})
	return g.count
}

func (g *formula) bits(b uint32) value {
	if g.constants[b] == 0 {
		g.constants[b] = g.add(&g.setup, func(r int, _ []int) {
			g.emit("MOVD $%#x, R%d", b, scratch)
			g.emit("VDUP R%d, V%d.S4", scratch, r)
		})
	}
	return g.constants[b]
}

func (g *formula) constant(x float32) value { return g.bits(math.Float32bits(x)) }

// element returns the i-th single behind a pointer parameter, in every lane.
func (g *formula) element(pointer string, i int) value {
	return g.add(&g.setup, func(r int, _ []int) {
		g.word(pointer, scratch)
		g.emit("ADD $%d, R%d", 4*i, scratch)
		g.emit("VLD1R (R%d), [V%d.S4]", scratch, r)
	})
}

func (g *formula) load(slice string) value {
	return g.add(&g.body, func(r int, _ []int) { g.emit("VLD1 (R%d), [V%d.S4]", slices.Index(g.slices, slice), r) })
}

func (g *formula) store(slice string, x value) {
	g.add(&g.body, func(_ int, in []int) { g.emit("VST1 [V%d.S4], (R%d)", in[0], slices.Index(g.slices, slice)) }, x)
}

// do returns the result of an instruction with two inputs.
func (g *formula) do(name string, a, b value) value {
	lanes := singles
	if name == "AND" || name == "EOR" {
		lanes = "B16"
	}
	return g.add(&g.body, func(r int, in []int) { g.op(name, lanes, r, in[0], in[1]) }, a, b)
}

func (g *formula) mul(a, b value) value { return g.do("FMUL", a, b) }
func (g *formula) sub(a, b value) value { return g.do("FSUB", a, b) }
func (g *formula) div(a, b value) value { return g.do("FDIV", a, b) }

func (g *formula) sqrt(x value) value {
	return g.add(&g.body, func(r int, in []int) { g.op("FSQRT", singles, r, in[0], 0) }, x)
}

// fma returns a·b + c.
func (g *formula) fma(a, b, c value) value {
	return g.add(&g.body, func(r int, in []int) {
		g.emit("VMOV V%d.B16, V%d.B16", in[2], r)
		g.op("FMLA", singles, r, in[0], in[1])
	}, a, b, c)
}

// clamp bounds x by ±limit, and passes a NaN on.
func (g *formula) clamp(x value, limit float32) value {
	return g.do("FMAX", g.do("FMIN", x, g.constant(limit)), g.constant(-limit))
}

// polynomial returns the polynomial in x with the given coefficients, highest first.
func (g *formula) polynomial(x value, coefficients ...float32) value {
	p := g.constant(coefficients[0])
	for _, c := range coefficients[1:] {
		p = g.fma(p, x, g.constant(c))
	}
	return p
}
