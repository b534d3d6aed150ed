package main

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/problems"
)

// peerTolerance is relative. The peers stop at violations of about 1e-6, which move an optimum by more.
const peerTolerance = 1e-5

// A changingPeer solves the instances of one LP, each from its last answer.
type changingPeer struct {
	*peer
	name      string
	instances int
	// best is the turn with the least median.
	best reply
}

func (r *run) startChanging(name string, set *problems.Instances, ours []evaluation.Verdict) *changingPeer {
	return &changingPeer{peer: startPeer(r, "changing", r.changingRequest(name, set, ours)), name: name, instances: len(ours)}
}

func (p *changingPeer) side() float64 {
	turn := p.turn()
	if p.best.Seconds == 0 || turn.Seconds < p.best.Seconds {
		p.best = turn
	}
	return p.best.Seconds
}

func (r *run) newChangingTable(title string) *table {
	r.note("Python's part of a call to DAQP or HiGHS is what the same calls take on an LP of one variable, outside the peer's own clock.")
	return r.newTable(title, "Work", "Peer", "Its best form", "Median", "Of that, Python's", "Ratio without Python's", "Optima equal to ours")
}

// report sets our median beside the peer's.
func (p *changingPeer) report(details *table, work string, ours, target float64) {
	theirs, python, equal := p.best.Seconds, p.best.Each[0], int(p.best.Values[0])
	p.r.target(work, p.name, ours, theirs, target, duration)
	details.add(work, p.name, p.best.Library, duration(theirs), fmt.Sprintf("%s (%s)", duration(python), percent(python/theirs)),
		times((theirs-python)/ours), fmt.Sprint(equal, " of ", p.instances))
	if 100*equal < 99*p.instances {
		p.r.check(fmt.Errorf("%s: %s has our optimum on only %d instances", work, p.name, equal))
	}
}

// A changingRequest is for peers/changing.py.
type changingRequest struct {
	Peer          string
	Rows, Columns int
	// Path holds float64s: the dense matrix, and for each instance its offset, costs, lower limits and upper limits.
	Path string
	// Optima has nil where an instance has none.
	Optima    []*float64
	Tolerance float64
}

// changingRequest turns a maximum into a minimum.
func (r *run) changingRequest(peer string, set *problems.Instances, ours []evaluation.Verdict) changingRequest {
	rows, columns := len(set.Base.Rows), len(set.Base.Columns)
	request := changingRequest{peer, rows, columns, filepath.Join(r.dir, "instances.bin"), make([]*float64, len(ours)), peerTolerance}
	values, sign := make([]float64, rows*columns), 1.0
	if set.Base.Maximize {
		sign = -1
	}
	for i, row := range set.Base.Rows {
		for _, term := range row.Terms {
			values[i*columns+term.Column] += term.Value
		}
	}
	for i := range ours {
		p, err := set.Problem(i)
		if err != nil {
			r.check(err)
			break
		}
		var costs, lower, upper []float64
		for _, c := range p.Columns {
			costs, lower, upper = append(costs, sign*c.Cost), append(lower, c.Lower), append(upper, c.Upper)
		}
		for _, row := range p.Rows {
			lower, upper = append(lower, row.Lower), append(upper, row.Upper)
		}
		values = append(values, slices.Concat([]float64{sign * p.Offset}, costs, lower, upper)...)
		if ours[i].Status == alfamove.Optimal {
			optimum := sign * ours[i].Objective
			request.Optima[i] = &optimum
		}
	}
	data, err := binary.Append(nil, binary.LittleEndian, values)
	r.check(err)
	r.check(os.WriteFile(request.Path, data, 0o600))
	return request
}
