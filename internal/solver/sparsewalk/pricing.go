package sparsewalk

import "math"

// pricing chooses the side to bind next.
type pricing struct {
	// watchList holds every loose constraint with a limit on its rate, and perhaps some that bind.
	// On a cone these are few.
	watchList []int
	watched   []bool
}

func (p *pricing) watchSide(k int) {
	if !p.watched[k] {
		p.watched[k], p.watchList = true, append(p.watchList, k)
	}
}

func (p *projector) watchLoose() {
	for _, k := range p.loose {
		p.watchSide(k)
	}
}

// mostExceeded returns the side that d exceeds most, or −1.
func (p *projector) mostExceeded() (worst int, sign float64) {
	worst = -1
	most, rates := p.tolerance(), p.unknowns
	floors, ceilings, places, kept := p.floors[:len(rates)], p.ceilings[:len(rates)], p.places[:len(rates)], p.watchList[:0]
	for _, k := range p.watchList {
		if places[k] < 0 {
			p.watched[k] = false
			continue
		}
		kept = append(kept, k)
		if excess := rates[k] - ceilings[k]; excess > most {
			worst, sign, most = k, 1, excess
		}
		if excess := floors[k] - rates[k]; excess > most {
			worst, sign, most = k, -1, excess
		}
	}
	p.watchList = kept
	return worst, sign
}

// measure finds the length of d.
func (p *projector) measure() {
	squares, _ := p.freeProducts(p.unknowns)
	p.length = math.Sqrt(squares)
	p.longest = max(p.longest, p.length)
}

// freeProducts returns ‖v‖² and ⟨v,d⟩ over the free variables.
func (f *face) freeProducts(v []float64) (squares, along float64) {
	free, unknowns := f.free[:len(v)], f.unknowns[:len(v)]
	for _, k := range f.loose {
		rest := free[k] * v[k]
		squares += float64(rest * rest)
		along += float64(rest * unknowns[k])
	}
	return squares, along
}
