package main

import (
	"math"
	"slices"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// A pool is one file's table of 32-bit constants. It starts with eight words
// of ones and eight of zeros, a window of which is an AVX2 mask.
type pool struct {
	name  string
	words []uint32
}

func newPool(stem string) *pool {
	return &pool{stem + "_constants", append(slices.Repeat([]uint32{math.MaxUint32}, 8), make([]uint32, 8)...)}
}

// at returns the address of the i-th word.
func (p *pool) at(i int) operand.Mem {
	return operand.NewDataAddr(operand.NewStaticSymbol(p.name), 4*i)
}

// word returns the address of a word with the given bits.
func (p *pool) word(bits uint32) operand.Mem {
	if !slices.Contains(p.words, bits) {
		p.words = append(p.words, bits)
	}
	return p.at(slices.Index(p.words, bits))
}

func (p *pool) emit(ctx *build.Context) {
	ctx.StaticGlobal(p.name)
	ctx.DataAttributes(attr.RODATA | attr.NOPTR)
	for _, w := range p.words {
		ctx.AppendDatum(operand.U32(w))
	}
}
