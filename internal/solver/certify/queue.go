package certify

import (
	"container/heap"
)

type queuedRow struct{ length, row int }

// rowQueue is a heap with the shortest row on top, and among those the first.
type rowQueue []queuedRow

func (q rowQueue) Len() int      { return len(q) }
func (q rowQueue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }

func (q rowQueue) Less(i, j int) bool {
	return q[i].length < q[j].length || q[i].length == q[j].length && q[i].row < q[j].row
}

func (q *rowQueue) Push(row any) { *q = append(*q, row.(queuedRow)) }

// Pop returns nothing, since the top is read in place.
func (q *rowQueue) Pop() any {
	*q = (*q)[:len(*q)-1]
	return nil
}

// queue lets the rows before end wait for their pivots.
func (e *eliminator[T]) queue(end int) {
	e.waiting, e.end = e.waiting[:0], end
	for i := range end {
		if !e.done[i] {
			e.waiting = append(e.waiting, queuedRow{len(e.rows[i]), i})
		}
	}
	heap.Init(&e.waiting)
}

// shortestRow returns the shortest waiting row that is not empty, or −1.
func (e *eliminator[T]) shortestRow() int {
	for len(e.waiting) > 0 {
		top := e.waiting[0]
		heap.Pop(&e.waiting)
		if !e.done[top.row] && top.length > 0 && top.length == len(e.rows[top.row]) {
			return top.row
		}
	}
	return -1
}

func (e *eliminator[T]) discard(i int) {
	e.done[i] = true
	for _, a := range e.rows[i] {
		e.forget(a.index)
	}
}
