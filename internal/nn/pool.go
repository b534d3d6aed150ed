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
	job  func(worker int) // nil tells the workers to exit

	arrived, sleepers atomic.Int32
	barriers          atomic.Uint32
	wake              *sync.Cond
}

func newWorkerPool(size int) *workerPool {
	p := &workerPool{size: size, spin: size <= runtime.GOMAXPROCS(0), wake: sync.NewCond(new(sync.Mutex))}
	for worker := 1; worker < size; worker++ {
		go func() {
			for p.barrier(); p.job != nil; p.barrier() {
				p.job(worker)
				p.barrier()
			}
		}()
	}
	return p
}

// run calls job on every worker and waits for them all. job may call barrier.
func (p *workerPool) run(job func(worker int)) {
	p.job = job
	p.barrier()
	job(0)
	p.barrier()
}

func (p *workerPool) close() {
	p.job = nil
	p.barrier()
}

// barrier returns when every worker has called it.
func (p *workerPool) barrier() {
	before := p.barriers.Load()
	if int(p.arrived.Add(1)) == p.size {
		p.arrived.Store(0)
		p.barriers.Add(1)
		if p.sleepers.Load() > 0 {
			p.wake.L.Lock()
			p.wake.Broadcast()
			p.wake.L.Unlock()
		}
		return
	}
	for start := time.Now(); p.spin && time.Since(start) < spinTime; {
		if p.barriers.Load() != before {
			return
		}
	}
	p.wake.L.Lock()
	p.sleepers.Add(1)
	for p.barriers.Load() == before {
		p.wake.Wait()
	}
	p.sleepers.Add(-1)
	p.wake.L.Unlock()
}
