package certify

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/surfmove/surfmove/pkg/lp"
)

type v = []float64

var inf = math.Inf(1)

// problem maximises over x ≥ 0, subject to rows of the form coefficients…, upper side.
func problem(costs v, rows ...v) *lp.Problem {
	p := &lp.Problem{Maximize: true}
	for _, cost := range costs {
		p.Columns = append(p.Columns, lp.Column{Cost: cost, Upper: inf})
	}
	for i, values := range rows {
		p.Rows = append(p.Rows, lp.Row{Lower: -inf, Upper: values[len(costs)]})
		for j := range costs {
			p.Rows[i].Terms = append(p.Rows[i].Terms, lp.Term{Column: j, Value: values[j]})
		}
	}
	return p
}

func TestEveryGuessLeadsToTheSameVerdict(t *testing.T) {
	for name, c := range map[string]struct {
		p         *lp.Problem
		status    Status
		objective float64
		exact     bool // the verdict holds for the float64 values, so it may be called exact
	}{
		"plain":                     {problem(v{3, 5}, v{1, 2, 14}, v{3, 1, 17}), Optimal, 37, true},
		"a row cuts by one bit":     {problem(v{1, 1}, v{1, 0, 1 << 51}, v{0, 1, 1 << 51}, v{1, 1, 1<<52 - 1}), Optimal, 1<<52 - 1, true},
		"a conflict of 1 at 1e15":   {problem(v{0, 1}, v{-1, 0, -1e15}, v{1, -1, -1}, v{0, 1, 1e15}), Infeasible, 0, true},
		"a ray that rises by 1e-15": {problem(v{1, -0.999999999999999}, v{1, -1, 1}), Unbounded, 0, true},
		"a ray that a row ends":     {problem(v{1, 0}, v{1, -1, 0}, v{-1, 1.00000000000001, 1}), Optimal, 1e14, false},
		"three tenths conflict":     {problem(v{1, 1}, v{-1, 0, -0.1}, v{0, -1, -0.2}, v{1, 1, 0.3}), Optimal, 0.3, false},
		"three tenths rise":         {problem(v{0.1, -0.3}, v{1, -3, 10}), Optimal, 1, false},
	} {
		var sides []Side
		for i := range c.p.Rows {
			sides = append(sides, Side{i, 1})
		}
		sides = append(sides, Side{len(sides), -1}, Side{len(sides) + 1, -1})
		var checker Checker
		for _, a := range sides {
			for _, b := range sides {
				got := checker.Prove(t.Context(), c.p, Guess{X: v{7, 1}, Binding: []Side{a, b}})
				if got.Status != c.status || c.status == Optimal && math.Abs(got.Objective-c.objective) > 2e-16*c.objective || got.Exact && !c.exact {
					t.Errorf("%s, from %v and %v: %+v", name, a, b, got)
				}
			}
		}
	}
}

// The optimum is 2⁴⁸ for the float64, and 1.3% less for its 17 digits, so neither may be given.
func TestAnOptimumThatRestsOnTheLastBitsGetsNoVerdict(t *testing.T) {
	var checker Checker
	got := checker.Prove(t.Context(), problem(v{1, 0}, v{1, -1, 0}, v{-1, 1 + 0x1p-48, 1}), Guess{X: v{7, 1}, Binding: []Side{{0, 1}, {1, 1}}})
	if got.Status == Optimal || got.Status == Unbounded || got.Status == Infeasible {
		t.Errorf("it gives %+v", got)
	}
}

func TestNoPivotsJudgesTheGuessAlone(t *testing.T) {
	p := problem(v{3, 5}, v{1, 2, 14}, v{3, 1, 17})
	if got := new(Checker).Prove(t.Context(), p, Guess{X: v{0, 7}, Binding: []Side{{0, 1}, {2, -1}}, NoPivots: true}); got.Status != Undecided {
		t.Errorf("%+v", got)
	}
}

func TestFeasibleSeesPastLargeTerms(t *testing.T) {
	p := problem(v{0, 0}, v{1, -1, -31})
	for _, c := range []struct {
		x    v
		want string
	}{
		{v{1.7e15, 1.7e15 + 31}, "nothing is violated"},
		{v{1.7e15, 1.7e15 + 30}, `row "r1" is violated by 1`},
		{v{-1e-20, 40}, `a bound of column "x1" is violated by 1e-20`},
		{v{0, math.NaN()}, `a bound of column "x2" is violated by NaN`},
	} {
		if got := Feasible(p, c.x).Describe(p); got != c.want {
			t.Errorf("at %v: %s", c.x, got)
		}
	}
}

func TestDoublesHave106BitsAndExactZeros(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		var d [3]double
		var r [3]rational
		for i := range d {
			value := math.Ldexp(rng.NormFloat64(), rng.IntN(200)-100)
			d[i], r[i] = from[double](value), from[rational](value)
		}
		got, want := d[0].subMul(d[1], d[2].inverse()), r[0].subMul(r[1], r[2].inverse())
		miss := new(big.Rat).SetFloat64(got.high)
		miss.Add(miss, new(big.Rat).SetFloat64(got.low)).Sub(miss, want.rat())
		if size, _ := miss.Float64(); math.Abs(size) > 0x1p-101*(math.Abs(d[0].high)+math.Abs(d[1].high/d[2].high)) {
			t.Fatalf("%v misses by %g", d, size)
		}
		// (a − b/c)·c − a·c + b is zero, whatever has been rounded away.
		if zero := d[1].subMul(d[0], d[2]).subMul(got.neg(), d[2]); zero != (double{}) || got.isZero() {
			t.Fatalf("%v leaves %v", d, zero)
		}
	}
	if tiny := from[double](5e-324); !from[double](0x1p-1000).subMul(tiny, from[double](0x1p74)).isZero() {
		t.Error("a subnormal number has the wrong residue")
	}
}

// The sum of the powers of 0.001 is built up and taken down again, which leaves the last one, 1e-600.
func TestWideArithmeticsKeepWhatADoubleLoses(t *testing.T) {
	power, rest := lastPower(from[double](1))
	if !math.IsNaN(relativeError(power)) || relativeError(rest) <= 1 {
		t.Errorf("a double trusts %v and %v", power, rest)
	}
	wide, blurred := lastPower(from[ranged](1))
	if !isLastPower(wide) || relativeError(blurred) < 1e-3 {
		t.Errorf("with a wide range: %v and %v", wide, blurred)
	}
	if _, rest := lastPower(preciseOne(1024)); relativeError(rest) < 1e-3 {
		t.Errorf("1024 bits trust %v", rest)
	}
	if _, rest := lastPower(preciseOne(4096)); !isLastPower(rest) {
		t.Errorf("4096 bits give %v", rest)
	}
}

func lastPower[T number[T]](one T) (power, rest T) {
	ratio, powers := newReader(reading{decimal: true}, one).read(0.001), []T{one}
	rest = one
	for k := range 200 {
		powers = append(powers, mul(powers[k], ratio))
		rest = sub(rest, powers[k+1].neg())
	}
	for _, p := range powers[:200] {
		rest = sub(rest, p)
	}
	return powers[200], rest
}

func isLastPower[T number[T]](a T) bool {
	value, _, exponent := a.parts()
	return Violation{amount: value, exponent: exponent}.size() == "1e-600" && relativeError(a) < 1e-25
}

func TestNumbersShowHowTheyAreToBeRead(t *testing.T) {
	for value, want := range map[float64]reading{
		0.375:               {decimal: true},
		0.1:                 {decimal: true, rounded: true},
		17000000000000.1:    {decimal: true, rounded: true},
		0x1p-17:             {decimal: true},
		1e30:                {decimal: true, rounded: true},
		1000.00000001:       {decimal: true, rounded: true},
		0.30000000000000004: {decimal: true, rounded: true},
		0.05000000000000004: {decimal: true, rounded: true},
		1.000000000000001:   {rounded: true, relErr: sumRelErr},
		0.333333333333:      {rounded: true, relErr: 5 * math.Pow10(-12)},
		1.0 / 3:             {rounded: true, relErr: leastComputedRelErr},
	} {
		var c constraints
		c.use(problem(v{1}, v{value, 1}))
		if got := c.classify(); got != want {
			t.Errorf("%v is read as %+v, want %+v", value, got, want)
		}
	}
}

// The chain xⱼ₊₁ ≤ xⱼ + 0.1, with every second link also implied, is degenerate throughout.
func TestALongSparseProblemIsProvedWithoutPivots(t *testing.T) {
	const n = 15000
	p, guess := &lp.Problem{Maximize: true, Columns: make([]lp.Column, n)}, Guess{X: make(v, n)}
	for j := 1; j < n; j++ {
		p.Columns[j] = lp.Column{Cost: float64(j % 2), Upper: inf}
		guess.Binding = append(guess.Binding, Side{len(p.Rows), 1})
		for back := 1; back <= min(2, j); back++ {
			p.Rows = append(p.Rows, lp.Row{Lower: -inf, Upper: 0.1 * float64(back), Terms: []lp.Term{{Column: j, Value: 1}, {Column: j - back, Value: -1}}})
		}
	}
	if got := new(Checker).Prove(t.Context(), p, guess); got.Status != Optimal || got.Pivots != 0 || math.Abs(got.Objective-0.1*n*n/4) > 1e-8 {
		t.Errorf("%v at %v after %d pivots", got.Status, got.Objective, got.Pivots)
	}
}
