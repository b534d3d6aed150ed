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

// A Driver runs tasks on one goroutine. A task runs until it has a question. When all are waiting,
// a network answers its questions. The zero value is ready.
type Driver struct {
	// Threads is the number of drivers that run at once.
	Threads int

	tasks  []*Task
	queues []*queue
}

// A Task is a series of walks, of which one at a time may wait for an answer.
type Task struct {
	driver *Driver
	number int
	askers []*queuedAsker
}

// A queue holds the questions that wait for one network.
type queue struct {
	policy    *Policy
	network   Network
	askers    []*queuedAsker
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
		o := &q.policy.options
		if o.Shared {
			// There are walks for two batches, so that some move on while the network works.
			return min(o.Batch, min(2*o.Batch-1, sharedValues/max(values, 1))/max(d.Threads, 1)+1)
		}
		size = min(size, o.Batch)
	}
	return size
}

// Add returns a new task. They are numbered from 0, and must all be added before the first Run.
func (d *Driver) Add() *Task {
	t := &Task{driver: d, number: len(d.tasks)}
	d.tasks = append(d.tasks, t)
	return t
}

// NewWalk returns a walk of the task. It waits for the driver if policy is a [*Policy] that batches.
func (t *Task) NewWalk(policy surface.Policy) *Walk {
	w := &Walk{Walker: surface.Walker{Policy: policy}}
	p, ok := policy.(*Policy)
	if !ok || p.options.Batch == 0 {
		return w
	}
	d := t.driver
	q := slices.IndexFunc(d.queues, func(q *queue) bool { return q.policy == p })
	if q < 0 {
		q, d.queues = len(d.queues), append(d.queues, &queue{policy: p})
	}
	a := slices.IndexFunc(t.askers, func(a *queuedAsker) bool { return a.policy == p })
	if a < 0 {
		a, t.askers = len(t.askers), append(t.askers, &queuedAsker{asker: newAsker(p), task: t.number, queue: d.queues[q]})
	}
	w.asker = t.askers[a]
	return w
}

// NewProblem must be called before the task's first walk on each problem. Within one problem, a
// stateless network is asked about the same image only once.
func (t *Task) NewProblem() {
	for _, a := range t.askers {
		a.answers = a.answers[:0]
	}
}

// Run calls advance with the number of each task, and again whenever that task has its answer.
// advance must return as soon as one of the task's walks waits. If none does, the task has ended.
// After an error the driver is of no further use.
func (d *Driver) Run(advance func(task int) error) error {
	ready := make([]int, len(d.tasks))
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
			if err := q.answer(min(len(d.tasks), q.policy.options.Batch)); err != nil {
				return err
			}
			for _, a := range q.askers {
				ready = append(ready, a.task)
			}
			q.askers = q.askers[:0]
		}
	}
	return nil
}

// due returns the queues to answer next. The longest goes first, so that the others fill up. Those
// of a shared network go last and together, since a walk that fell behind would cost it extra calls.
func (d *Driver) due() []*queue {
	due, longest := d.queues, 0
	for i, q := range d.queues {
		if !q.policy.options.Shared && len(q.askers) > longest {
			due, longest = d.queues[i:i+1], len(q.askers)
		}
	}
	return due
}

// answer asks the network, in batches of up to room.
func (q *queue) answer(room int) error {
	for batch := range slices.Chunk(q.askers, room) {
		if q.network == nil {
			q.network = q.policy.newNetwork(room)
		}
		q.questions = q.questions[:0]
		for _, a := range batch {
			q.questions = append(q.questions, &a.Question)
		}
		each, err := q.network(q.questions)
		if err != nil {
			return err
		}
		for _, a := range batch {
			a.share = each
		}
	}
	return nil
}
