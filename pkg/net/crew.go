package net

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// spinTime is how long a worker polls for the others before it sleeps. A step
// has several meetings less than a millisecond apart, and waking a sleeping
// thread takes about as long as this.
const spinTime = 200 * time.Microsecond

// A crew is a fixed group of goroutines that work in lockstep. The caller of
// run is its member 0.
type crew struct {
	size int
	spin bool
	job  func(member int) // nil tells the members to leave

	arrived, sleepers atomic.Int32
	meetings          atomic.Uint32
	wake              *sync.Cond
}

func newCrew(size int) *crew {
	c := &crew{size: size, spin: size <= runtime.GOMAXPROCS(0), wake: sync.NewCond(new(sync.Mutex))}
	for member := 1; member < size; member++ {
		go func() {
			for c.meet(); c.job != nil; c.meet() {
				c.job(member)
				c.meet()
			}
		}()
	}
	return c
}

// run calls job on every member and waits for them all. job may call meet.
func (c *crew) run(job func(member int)) {
	c.job = job
	c.meet()
	job(0)
	c.meet()
}

func (c *crew) dismiss() {
	c.job = nil
	c.meet()
}

// meet returns when every member has called it.
func (c *crew) meet() {
	before := c.meetings.Load()
	if int(c.arrived.Add(1)) == c.size {
		c.arrived.Store(0)
		c.meetings.Add(1)
		if c.sleepers.Load() > 0 {
			c.wake.L.Lock()
			c.wake.Broadcast()
			c.wake.L.Unlock()
		}
		return
	}
	for start := time.Now(); c.spin && time.Since(start) < spinTime; {
		if c.meetings.Load() != before {
			return
		}
	}
	c.wake.L.Lock()
	c.sleepers.Add(1)
	for c.meetings.Load() == before {
		c.wake.Wait()
	}
	c.sleepers.Add(-1)
	c.wake.L.Unlock()
}
