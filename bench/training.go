package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A trainingCase describes an architecture's BenchmarkStep.
type trainingCase struct {
	arch, sizes string
	batch       int
	shapes      []shape
	// target is for the ratio to PyTorch, and peakTarget, unless it is 0, for the share of the sgemm peak.
	target, peakTarget float64
	// check gives a request that the peer must answer with the scores. Without one, the peer must
	// answer with the sizes of its weight matrices.
	check func(*run) (request torchRequest, scores []float64)
}

var trainingCases = []trainingCase{
	{"mlp", "121-256-256-256-16", 256, mlpShapes, 1, 0.9, nil},
	{"cnn", "on 5×5×5", 256, cnnShapes, 1.5, 0, nil},
	{"facet", "with k=32 and 32 rounds", 32, facetShapes, 3, 0, (*run).facetCase},
	{"graph", "with k=20 and 16 layers of width 32", 32, graphShapes, 3, 0, (*run).graphCase},
}

func (r *run) train() {
	shares := r.newTable("Training beside the sgemm peak", "Network", "A step's products, over its whole time", "Peak", "Share", "Our sgemm on the step's shapes", "Share")
	variants := r.newTable("PyTorch's ways to train", "Network", "Way", "Figure")
	for _, c := range trainingCases {
		if slices.Contains(r.trained, c.arch) {
			r.trainOne(c, shares, variants)
		}
	}
	if slices.Contains(r.trained, "attention") {
		r.check(r.trainAttention(variants))
	}
}

// trainOne times the products in the same turns as the steps, since the machine's speed drifts.
func (r *run) trainOne(c trainingCase, shares, variants *table) {
	request, scores := torchRequest{Arch: c.arch}, weightSizes(c.shapes)
	if c.check != nil {
		request, scores = c.check(r)
	}
	products, multiply, blas := r.products(slices.Concat(c.shapes, squares))
	defer blas.close()
	work := fmt.Sprintf("`train` `%s` %s, batch %d", c.arch, c.sizes, c.batch)
	ours := r.raceTorch(work, c.target, r.benchmark("./internal/nn/arch/"+c.arch, "Step/threads=1", ""), request, scores, variants, multiply)
	r.addShares(c, work, ours, products, shares)
}

// raceTorch adds the row of our training beside PyTorch's, whose results must be want, and returns our seconds for a sample.
func (r *run) raceTorch(work string, target float64, side func() float64, request torchRequest, want []float64, variants *table, alongside ...func() float64) float64 {
	request.Compile = slices.Contains(r.compiled, request.Arch)
	torch := startPeer(r, "networks", request)
	defer torch.close()
	ours, theirs := r.raceWays(side, torch, want, 1e-4, alongside...)

	name, show, modes := "`"+request.Arch+"`", rateOf("samples"), ways{}
	for _, way := range slices.Sorted(maps.Keys(theirs)) {
		mode, _, _ := strings.Cut(way, ",")
		modes.record(mode, theirs[way])
		variants.add(name, way, show(theirs[way]))
	}
	seconds, mode := modes.fastest(show)
	met := verdict(seconds/ours >= target)
	if len(modes) == 1 {
		mode += map[bool]string{false: " (`torch.compile` was not tried)", true: " (**`torch.compile` failed**)"}[request.Compile]
		if seconds/ours >= target {
			met = unknown
		}
	}
	r.addTarget(work, show(ours), "PyTorch, "+mode, show(seconds), times(seconds/ours), times(target), met)
	return ours
}

// stockOps times the networks that the tests also build from Gorgonia's stock ops.
func (r *run) stockOps() {
	t, show := r.newTable("Training beside Gorgonia's stock ops", "Network", "Our ops", "Stock ops", "Ratio"), rateOf("samples")
	for _, c := range trainingCases {
		if c.arch == "mlp" || c.arch == "cnn" {
			pkg := "./internal/nn/arch/" + c.arch
			best := r.race(r.benchmark(pkg, "Step/threads=1", ""), r.benchmark(pkg, "StockOps", ""))
			t.add(fmt.Sprintf("`%s` %s, batch %d", c.arch, c.sizes, c.batch), show(best[0]), show(best[1]), times(best[1]/best[0]))
		}
	}
}

// addShares sets a step's products, over the time of the whole step, beside the rates of sgemm.
func (r *run) addShares(c trainingCase, work string, secondsPerSample float64, products *productTimes, shares *table) {
	flops, alone, _ := products.total(c.shapes)
	rate := flops / (secondsPerSample * float64(c.batch))
	peak, whose := products.peak()
	shares.add("`"+c.arch+"`", gigaflops(rate), gigaflops(peak), percent(rate/peak), gigaflops(flops/alone), percent(rate*alone/flops))
	met := verdict(rate/peak >= c.peakTarget)
	if rate > peak {
		r.note("Training was faster than the sgemm peak, so the machine was busy while the peak was taken. Measure again.")
		met = unknown
	}
	if c.peakTarget > 0 {
		r.addTarget(work, gigaflops(rate), "the sgemm peak: "+whose, gigaflops(peak), percent(rate/peak), percent(c.peakTarget), met)
	}
}
