package alfamove

import (
	"math"
	"math/big"
	"strconv"

	"github.com/surfmove/surfmove/pkg/lp"
)

// dictionary is a textbook simplex tableau in rational numbers, which shares nothing with the solver.
// Row i reads basic[i] = cells[i][0] + Σ cells[i][j]·nonbasic[j], and every variable is ≥ 0.
type dictionary struct {
	cells           [][]*big.Rat
	basic, nonbasic []int
}

// The first two rows are the objectives of the two phases. Column 1 begins as the artificial variable.
const (
	trueObjective = iota
	auxiliaryObjective
	firstConstraint
	artificial = -1
)

func asFloat(v float64) *big.Rat { return new(big.Rat).SetFloat64(v) }

// asDecimal reads 0.1 as one tenth.
func asDecimal(v float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(v, 'g', -1, 64))
	return r
}

// referee solves p exactly, with each variable as the difference of two that are not negative.
func referee(p *lp.Problem, read func(float64) *big.Rat) verdict {
	n := len(p.Columns)
	d := dictionary{nonbasic: []int{0, artificial}}
	for j := range 2 * n {
		d.nonbasic = append(d.nonbasic, j)
	}
	add := func(constant, relief, sign float64, terms []lp.Term) {
		if math.IsInf(constant, 0) {
			return
		}
		row := make([]*big.Rat, 2+2*n)
		for j := range row {
			row[j] = new(big.Rat)
		}
		row[0] = read(constant)
		row[1].SetFloat64(relief)
		for _, t := range terms {
			plus, minus := row[2+2*t.Column], row[3+2*t.Column]
			minus.Neg(plus.Add(plus, read(sign*t.Value)))
		}
		d.cells, d.basic = append(d.cells, row), append(d.basic, 2*n+len(d.basic))
	}
	sense, costs := -1.0, []lp.Term{}
	if p.Maximize {
		sense = 1
	}
	for j, column := range p.Columns {
		costs = append(costs, lp.Term{Column: j, Value: column.Cost})
	}
	add(sense*p.Offset, 0, sense, costs)
	add(0, -1, 0, nil)
	for j, column := range p.Columns {
		add(column.Upper, 1, -1, []lp.Term{{Column: j, Value: 1}})
		add(-column.Lower, 1, 1, []lp.Term{{Column: j, Value: 1}})
	}
	for _, row := range p.Rows {
		add(row.Upper, 1, -1, row.Terms)
		add(-row.Lower, 1, 1, row.Terms)
	}

	if !d.findFeasible() {
		return verdict{status: Infeasible}
	}
	if !d.maximise(trueObjective) {
		return verdict{status: Unbounded}
	}
	value, _ := d.cells[trueObjective][0].Float64()
	return verdict{Optimal, sense * value}
}

func (d *dictionary) findFeasible() bool {
	worst := auxiliaryObjective // whose constant is 0
	for i := firstConstraint; i < len(d.cells); i++ {
		if d.cells[i][0].Cmp(d.cells[worst][0]) < 0 {
			worst = i
		}
	}
	if worst != auxiliaryObjective {
		d.pivot(worst, 1)
		d.maximise(auxiliaryObjective)
	}
	// The artificial variable has the least index, so it leaves as soon as it can be zero.
	for j, variable := range d.nonbasic {
		if variable == artificial {
			for _, row := range d.cells {
				row[j].SetInt64(0)
			}
			return true
		}
	}
	return false
}

// maximise follows Bland's rule, and reports whether the objective is bounded.
func (d *dictionary) maximise(objective int) bool {
	for {
		entering, leaving, least := 0, 0, new(big.Rat)
		for j := 1; j < len(d.nonbasic); j++ {
			if d.cells[objective][j].Sign() > 0 && (entering == 0 || d.nonbasic[j] < d.nonbasic[entering]) {
				entering = j
			}
		}
		if entering == 0 {
			return true
		}
		for i := firstConstraint; i < len(d.cells); i++ {
			if row := d.cells[i]; row[entering].Sign() < 0 {
				ratio := new(big.Rat).Quo(row[0], row[entering])
				if order := ratio.Neg(ratio).Cmp(least); leaving == 0 || order < 0 || order == 0 && d.basic[i] < d.basic[leaving] {
					leaving, least = i, ratio
				}
			}
		}
		if leaving == 0 {
			return false
		}
		d.pivot(leaving, entering)
	}
}

func (d *dictionary) pivot(i, j int) {
	row, scale := d.cells[i], new(big.Rat).Inv(d.cells[i][j])
	scale.Neg(scale)
	row[j].SetInt64(-1)
	for _, cell := range row {
		cell.Mul(cell, scale)
	}
	for k, other := range d.cells {
		if k == i || other[j].Sign() == 0 {
			continue
		}
		factor := other[j]
		other[j] = new(big.Rat)
		for l, cell := range row {
			if cell.Sign() != 0 {
				other[l].Add(other[l], new(big.Rat).Mul(factor, cell))
			}
		}
	}
	d.basic[i], d.nonbasic[j] = d.nonbasic[j], d.basic[i]
}
