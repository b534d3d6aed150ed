package lpsets

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"

	"github.com/surfmove/surfmove/pkg/lp"
)

// The columns of MATPOWER's tables.
const (
	busID, busType, busLoad                            = 0, 1, 2
	genBus, genOn, genMost, genLeast                   = 0, 7, 8, 9
	lineFrom, lineTo, lineR, lineX, lineRating, lineOn = 0, 1, 2, 3, 5, 10
	referenceBus                                       = 3
)

// Dispatch is the DC optimal power flow of a MATPOWER case in per-unit values, with an angle and a balance for
// each bus. Loads vary by one factor in [0.8, 1] and each by its own in [0.9, 1.1], and costs by one in [0.8, 1.2].
func Dispatch(text string) (Set, error) {
	g, err := readCase(text)
	if err != nil {
		return Set{}, err
	}
	p, places := &lp.Problem{Name: "dispatch"}, map[float64]int{}
	for i, bus := range g.buses {
		limit, load := inf, bus[busLoad]/g.base
		if bus[busType] == referenceBus {
			limit = 0
		}
		places[bus[busID]] = addColumn(p, fmt.Sprint("angle", i), 0, 0-limit, limit)
		p.Rows = append(p.Rows, lp.Row{Name: fmt.Sprint("balance", i), Lower: load, Upper: load})
	}
	for i, gen := range g.generators {
		if gen[genOn] > 0 {
			linear := g.costs[i][len(g.costs[i])-2]
			column := addColumn(p, fmt.Sprint("power", i), linear*g.base, gen[genLeast]/g.base, gen[genMost]/g.base)
			addTerm(&p.Rows[places[gen[genBus]]], column, 1)
		}
	}
	for i, line := range g.lines {
		if line[lineOn] == 0 {
			continue
		}
		from, to, r, x := places[line[lineFrom]], places[line[lineTo]], line[lineR], line[lineX]
		b := x / (float64(r*r) + float64(x*x))
		flow := []lp.Term{{Column: from, Value: b}, {Column: to, Value: -b}}
		for _, t := range flow {
			addTerm(&p.Rows[from], t.Column, -t.Value)
			addTerm(&p.Rows[to], t.Column, t.Value)
		}
		if rating := line[lineRating] / g.base; rating > 0 {
			p.Rows = append(p.Rows, lp.Row{Name: fmt.Sprint("line", i), Lower: -rating, Upper: rating, Terms: flow})
		}
	}
	return Set{p, func(p *lp.Problem, rng *rand.Rand) {
		level := uniform(rng, 0.8, 1)
		for i := range g.buses {
			load := p.Rows[i].Lower * level * uniform(rng, 0.9, 1.1)
			p.Rows[i].Lower, p.Rows[i].Upper = load, load
		}
		for j := len(g.buses); j < len(p.Columns); j++ {
			p.Columns[j].Cost *= uniform(rng, 0.8, 1.2)
		}
	}}, nil
}

type grid struct {
	base                            float64
	buses, generators, lines, costs [][]float64
}

func readCase(text string) (g grid, err error) {
	text = regexp.MustCompile(`%.*`).ReplaceAllString(text, "")
	table := func(name string, width int) (rows [][]float64) {
		match := regexp.MustCompile(`mpc\.` + name + `\s*=\s*(?:\[([^\]]*)|([^;]*))`).FindStringSubmatch(text)
		if match == nil {
			match = []string{"", "", ""}
		}
		for _, line := range strings.FieldsFunc(match[1]+match[2], func(r rune) bool { return r == ';' || r == '\n' }) {
			var row []float64
			for word := range strings.FieldsSeq(line) {
				v, bad := strconv.ParseFloat(word, 64)
				if bad != nil {
					err = fmt.Errorf("mpc.%s: %w", name, bad)
				}
				row = append(row, v)
			}
			if len(row) >= width {
				rows = append(rows, row)
			} else if len(row) > 0 {
				err = fmt.Errorf("mpc.%s has a row of %d numbers, and needs %d", name, len(row), width)
			}
		}
		if rows == nil && err == nil {
			err = fmt.Errorf("the case has no mpc.%s", name)
		}
		return rows
	}
	base := table("baseMVA", 1)
	g.buses, g.generators, g.lines, g.costs = table("bus", busLoad+1), table("gen", genLeast+1), table("branch", lineOn+1), table("gencost", 2)
	if err != nil {
		return g, err
	}
	if len(g.costs) < len(g.generators) {
		return g, fmt.Errorf("the case has %d costs for %d generators", len(g.costs), len(g.generators))
	}
	g.base = base[0][0]
	return g, nil
}
