package main

// own measures what the Python package offers for a researcher's own loop and own problems.
func (r *run) own() {
	values := map[string][]float64{}
	side := func(task string) func() float64 {
		return func() float64 {
			answer := askOnce(r, "own", pythonTask{Task: task, Program: string(r.currentProgram())})
			values[task] = answer.Values
			return answer.Seconds
		}
	}
	best, pairs := r.race(side("exact"), side("noisy"), r.generator(crossData, 1)), rateOf("pairs")
	exact, noisy, gen := best[0], best[1], best[2]
	// Every exact walk returns 1, but for those that are still under way at the end.
	r.agree("surfmove.Env", []float64{1}, values["exact"], 0.02)
	r.target("`surfmove.Env`, 1,024 walks, n=10, `cross` η=5, exact actions", "`gen`", exact, gen, 0.5, pairs)

	best = r.race(side("solve"), side("warm"), side("cold"))
	solve, warm, cold := best[0], best[1], best[2]
	r.agree("highspy", values["solve"], values["warm"], 1e-6)
	r.target("`surfmove.solve`, 10,000 instances, n=10, 40 rows", "a loop over highspy, warm or cold, whichever is faster", solve, min(warm, cold), 10, duration)

	t := r.newTable("`surfmove.Env` and `surfmove.solve` on other terms", "Work", "surfmove", "Peer", "Peer's figure", "Ratio")
	t.add("`Env`, with noise of 0.1 on each coordinate of an action", pairs(noisy), "`gen`", pairs(gen), times(gen/noisy))
	t.add("`solve`", duration(solve), "highspy, cold", duration(cold), times(cold/solve))
}
