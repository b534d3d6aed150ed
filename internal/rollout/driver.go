package rollout

import (
	"slices"

	"github.com/surfmove/surfmove/pkg/surface"
)

const (
	// mostTasks is where larger batches save less than their walks cost in cache misses.
	mostTasks = 64
	// threadValues bounds what the tasks of one thread hold. With larger problems the walks take more
	// time than the network, and a batch would only cost memory. A call of a shared network costs
	// far more, so sharedValues, which is for all threads together, allows more.
	threadValues, sharedValues = 1 << 21, 1 << 25
)

// A Driver runs tasks on one goroutine. A task is a series of walks, and runs until one of them has
// a question. When all are waiting, a network answers. The zero value is ready.
type Driver struct {
	// Threads is the number of drivers that run at once.
	Threads int

	queues []*queue
	// memories holds those of each task, by policy.
	memories []map[surface.Policy]*memory
}

// A queue holds the questions that wait for one network, and an asker for each task.
type queue struct {
	policy    *Policy
	network   Network
	askers    []*asker
	questions []*Question
}

// Size returns how many tasks suit the policies so far, if each task holds so many float64 values.
// It is 1 if no policy batches.
func (d *Driver) Size(values int) int {
	if len(d.queues) == 0 {
		return 1
	}
	size := min(mostTasks, threadValues/max(values, 1)+1)
	for _, q := range d.queues {
		if q.policy.Shared {
			// There are walks for two batches, so that some move on while the network works.
			return min(q.policy.Batch, min(2*q.policy.Batch-1, sharedValues/max(values, 1))/max(d.Threads, 1)+1)
		}
		size = min(size, q.policy.Batch)
	}
	return size
}

// NewAdviser returns an adviser of a task, before the first Run. It waits if policy is a [*Policy] that batches.
func (d *Driver) NewAdviser(task int, policy surface.Policy) *Adviser {
	ad := &Adviser{Policy: policy, memory: d.memoryOf(task, policy)}
	p, ok := policy.(*Policy)
	if !ok || p.Batch == 0 {
		return ad
	}
	i := slices.IndexFunc(d.queues, func(q *queue) bool { return q.policy == p })
	if i < 0 {
		i, d.queues = len(d.queues), append(d.queues, &queue{policy: p})
	}
	q := d.queues[i]
	for len(q.askers) <= task {
		q.askers = append(q.askers, &asker{Question: Question{task: len(q.askers)}, policy: p, reader: p.reader})
	}
	ad.queue, ad.asker = q, q.askers[task]
	return ad
}

// memoryOf returns what a task's advisers with the policy share, or nil if its advice cannot be remembered.
func (d *Driver) memoryOf(task int, policy surface.Policy) *memory {
	var m memory
	switch p := policy.(type) {
	case *Local:
		m.adapts = p.Adapts
	case *Policy:
		// The image of a field of radius 0 follows from the active rows. Any other is compared, where
		// it is the only question of its point and the walk gets to see it.
		m.byImage = p.Field.Radius != 0
		if !p.Stateless || m.byImage && (p.Scores || p.Batch == 0) {
			return nil
		}
		if p.Doubtful {
			m.trust = &p.trust
		}
	default:
		return nil
	}
	for len(d.memories) <= task {
		d.memories = append(d.memories, map[surface.Policy]*memory{})
	}
	if d.memories[task][policy] == nil {
		d.memories[task][policy] = &m
	}
	return d.memories[task][policy]
}

// NewProblem must be called before a task's first walk on each problem. Within one problem, a [Local]
// policy or a stateless network is asked the same question only once.
func (d *Driver) NewProblem(task int) {
	if task < len(d.memories) {
		for _, m := range d.memories[task] {
			m.forget()
		}
	}
}

// Run calls advance with the number of each task, and again whenever that task has its answer. All
// tasks must have the same policies. advance must return as soon as one of the task's advisers waits:
// if none does, the task has ended. After an error the driver is of no further use.
func (d *Driver) Run(tasks int, advance func(task int) error) error {
	ready := make([]int, tasks)
	for task := range ready {
		ready[task] = task
	}
	for len(ready) > 0 {
		for _, task := range ready {
			if err := advance(task); err != nil {
				return err
			}
		}
		ready = ready[:0]
		for _, q := range d.due() {
			room := min(len(q.askers), q.policy.Batch)
			if q.network == nil {
				q.network = q.policy.newNetwork(room)
			}
			for batch := range slices.Chunk(q.questions, room) {
				each, err := q.network(batch)
				if err != nil {
					return err
				}
				for _, question := range batch {
					question.share, ready = each, append(ready, question.task)
				}
			}
			q.questions = q.questions[:0]
		}
	}
	return nil
}

// due returns the queues to answer next. The longest goes first, so that the others fill up. Those
// of a shared network go last and together, since a walk that fell behind would cost it extra calls.
func (d *Driver) due() []*queue {
	due, longest := d.queues, 0
	for i, q := range d.queues {
		if !q.policy.Shared && len(q.questions) > longest {
			due, longest = d.queues[i:i+1], len(q.questions)
		}
	}
	return due
}
