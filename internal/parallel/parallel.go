// Package parallel spreads independent items over goroutines, and gives each its own scratch space.
package parallel

import (
	"context"
	"os"
	"runtime"
	"strconv"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// Threads returns asked if it is positive, and otherwise the CPUs that this process may use,
// within what Slurm has granted.
func Threads(asked int) int {
	if asked > 0 {
		return asked
	}
	cpus := runtime.GOMAXPROCS(0)
	if granted, err := strconv.Atoi(os.Getenv("SLURM_CPUS_PER_TASK")); err == nil && granted > 0 {
		return min(cpus, granted)
	}
	return cpus
}

// Each hands the items 0 to n−1 to Threads(threads) workers, each made by newWorker on its own
// goroutine. It returns the first error, and then starts no further item.
func Each(ctx context.Context, n, threads int, newWorker func() func(ctx context.Context, item int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	var next atomic.Int64
	for range min(Threads(threads), n) {
		group.Go(func() error {
			work := newWorker()
			for item := int(next.Add(1) - 1); item < n; item = int(next.Add(1) - 1) {
				if err := ctx.Err(); err != nil {
					return err
				}
				if err := work(ctx, item); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}

// Pooled makes one function that is safe for concurrent use from functions that hold scratch space,
// such as the Advise of a policy or the Rank of a ranker.
func Pooled[A, B any](newFunc func() func(A, B) error) func(A, B) error {
	pool := sync.Pool{New: func() any { return newFunc() }}
	return func(a A, b B) error {
		f := pool.Get().(func(A, B) error)
		defer pool.Put(f)
		return f(a, b)
	}
}
