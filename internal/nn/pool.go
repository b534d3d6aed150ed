package nn

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// spinTime is how long a worker polls for the others before it sleeps. A step
// has several barriers less than a millisecond apart, and waking a sleeping
// thread takes about as long as this.
const spinTime = 200 * time.Microsecond

// A workerPool is a fixed group of goroutines that work in lockstep. The caller of
// run is its worker 0.
type workerPool struct {
	size int
	spin bool
	job  func(worker int) // nil tells the workers to leave

	arrived, sleepers atomic.Int32
	barriers          atomic.Uint32
	wake              *sync.Cond
}

func newWorkerPool(size int) *workerPool {
	c := &workerPool{size: size, spin: size <= runtime.GOMAXPROCS(0), wake: sync.NewCond(new(sync.Mutex))}
	for worker := 1; worker < size; worker++ {
		go func() {
			for c.barrier(); c.job != nil; c.barrier() {
				c.job(worker)
				c.barrier()
			}
		}()
	}
	return c
}

// run calls job on every worker and waits for them all. job may call barrier.
func (c *workerPool) run(job func(worker int)) {
	c.job = job
	c.barrier()
	job(0)
	c.barrier()
}

func (c *workerPool) close() {
	c.job = nil
	c.barrier()
}

// barrier returns when every worker has called it.
func (c *workerPool) barrier() {
	before := c.barriers.Load()
	if int(c.arrived.Add(1)) == c.size {
		c.arrived.Store(0)
		c.barriers.Add(1)
		if c.sleepers.Load() > 0 {
			c.wake.L.Lock()
			c.wake.Broadcast()
			c.wake.L.Unlock()
		}
		return
	}
	for start := time.Now(); c.spin && time.Since(start) < spinTime; {
		if c.barriers.Load() != before {
			return
		}
	}
	c.wake.L.Lock()
	c.sleepers.Add(1)
	for c.barriers.Load() == before {
		c.wake.Wait()
	}
	c.sleepers.Add(-1)
	c.wake.L.Unlock()
}
