package sparse

import "github.com/surfmove/surfmove/internal/numeric/vec"

// buckets sorts items by a count, in doubly linked lists that end in −1.
type buckets struct {
	heads                  []int // for each count
	next, previous, counts []int // for each item
}

func (b *buckets) reset(n int) {
	b.heads, b.next, b.previous, b.counts = vec.Resize(b.heads, n+1), vec.Resize(b.next, n), vec.Resize(b.previous, n), vec.Resize(b.counts, n)
	for count := range b.heads {
		b.heads[count] = -1
	}
}

func (b *buckets) add(item, count int) {
	head := b.heads[count]
	b.next[item], b.previous[item], b.counts[item], b.heads[count] = head, -1, count, item
	if head >= 0 {
		b.previous[head] = item
	}
}

func (b *buckets) remove(item int) {
	next, previous := b.next[item], b.previous[item]
	if next >= 0 {
		b.previous[next] = previous
	}
	if previous >= 0 {
		b.next[previous] = next
	} else {
		b.heads[b.counts[item]] = next
	}
}

func (b *buckets) move(item, count int) {
	if count != b.counts[item] {
		b.remove(item)
		b.add(item, count)
	}
}

// pool hands out slices of one block, which the next factorisation uses again.
type pool[T Entry | int] struct{ block []T }

func (p *pool[T]) reset() { p.block = p.block[:0] }

// take returns an empty slice with room for n values.
func (p *pool[T]) take(n int) []T {
	if len(p.block)+n > cap(p.block) {
		p.block = make([]T, 0, 2*cap(p.block)+n+256)
	}
	used := len(p.block)
	p.block = p.block[:used+n]
	return p.block[used : used : used+n]
}

// grow returns s with room for n more values.
func (p *pool[T]) grow(s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return append(p.take(2*len(s)+n), s...)
}
