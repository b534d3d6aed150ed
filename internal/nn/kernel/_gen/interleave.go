package main

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// eachOf is each for a body that is one long chain of dependent instructions, with no branch. A
// processor cannot look far enough ahead to overlap such turns, so ways of them are written in step.
func (v *vec) eachOf(ways int, n reg.Register, body func(c cursor)) {
	loop, rest := v.label("loop"), v.label("rest")
	index, left, step := v.GP64(), v.copyOf(n), operand.U8(ways*v.lanes)
	v.XORQ(index, index)
	v.Label(loop)
	v.CMPQ(left, step)
	v.JL(to(rest))
	v.interleave(ways, func(way int) { body(cursor{v: v, index: index, skip: way * v.lanes}) })
	v.ADDQ(step, index)
	v.SUBQ(step, left)
	v.JMP(to(loop))
	v.Label(rest)
	v.eachFrom(index, left, body)
}

// interleave writes the first instruction of each way, then the second of each, and so on.
func (v *vec) interleave(ways int, write func(way int)) {
	file, _ := v.Result() // main reports the error
	function := file.Functions()[len(file.Functions())-1]
	start := len(function.Nodes)
	for way := range ways {
		write(way)
	}
	written := slices.Clone(function.Nodes[start:])
	length := len(written) / ways
	for i, node := range written {
		function.Nodes[start+i%length*ways+i/length] = node
	}
}
