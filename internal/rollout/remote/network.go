package remote

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"time"
)

// A question is one image, and then its answer.
type question struct {
	image     []float32
	dim       int
	untrained bool
	// answer has the length that is wanted.
	answer []float64
	// share is its part of the time of its exchange.
	share time.Duration
	done  chan struct{}
}

// Network is the other end of the protocol.
type Network struct {
	options Options
	wire    *wire
	// process is nil for a network that was attached.
	process *process
	queue   chan *question
	// ctx ends with the first failure, and stopped is closed when the dispatcher has returned.
	ctx     context.Context
	cancel  context.CancelCauseFunc
	stopped chan struct{}
}

var errClosed = errors.New("the network is closed")

// Start runs a command with the system's shell. Close must be called, and ends all that it started.
func Start(ctx context.Context, command string, stderr io.Writer, o Options) (*Network, error) {
	if err := o.validate(); err != nil {
		return nil, err
	}
	p, err := startProcess(command, stderr)
	if err != nil {
		return nil, fmt.Errorf("the program could not be started: %w", err)
	}
	return connect(ctx, p, newWire(p.stdout, p.stdin, o.column()), o), nil
}

// Attach talks to a program that is running. After Close, questions is free for other output.
func Attach(ctx context.Context, answers io.Reader, questions io.Writer, o Options) (*Network, error) {
	if err := o.validate(); err != nil {
		return nil, err
	}
	return connect(ctx, nil, newWire(answers, questions, o.column()), o), nil
}

func connect(ctx context.Context, p *process, w *wire, o Options) *Network {
	n := &Network{options: o, wire: w, process: p, queue: make(chan *question, o.Walks()), stopped: make(chan struct{})}
	n.ctx, n.cancel = context.WithCancelCause(ctx)
	go func() {
		defer close(n.stopped)
		n.cancel(n.dispatch())
	}()
	return n
}

// Close ends the conversation. It returns the failure that stopped it, if there was one.
func (n *Network) Close() error {
	n.cancel(errClosed)
	<-n.stopped
	if n.process != nil {
		defer n.process.kill()
	}
	if err := context.Cause(n.ctx); !errors.Is(err, errClosed) {
		return err
	}
	if n.process == nil {
		return n.wire.end()
	}
	return n.process.finish(n.wire)
}

// ask blocks until q is answered.
func (n *Network) ask(q *question) error {
	select {
	case n.queue <- q:
	case <-n.stopped:
		return context.Cause(n.ctx)
	}
	select {
	case <-q.done:
		return nil
	case <-n.stopped:
		return context.Cause(n.ctx)
	}
}

func (n *Network) dispatch() error {
	var batch []*question
	// One batch is for one network, so the other's questions wait here.
	var trained, untrained []*question
	for {
		select {
		case q := <-n.queue:
			batch = n.gather(append(batch[:0], q))
		case <-n.ctx.Done():
			return nil
		}
		trained, untrained = trained[:0], untrained[:0]
		for _, q := range batch {
			if q.untrained {
				untrained = append(untrained, q)
			} else {
				trained = append(trained, q)
			}
		}
		if err := n.exchange(trained); err != nil {
			return err
		}
		if err := n.exchange(untrained); err != nil {
			return err
		}
	}
}

// gather adds questions for as long as the walks bring more. It takes half of the walks at most, so
// that the others move on while the program works.
func (n *Network) gather(batch []*question) []*question {
	for len(batch) < cap(n.queue)/2 {
		if len(n.queue) == 0 {
			runtime.Gosched()
		}
		if len(n.queue) == 0 {
			break
		}
		batch = append(batch, <-n.queue)
	}
	return batch
}

// exchange writes and reads at once, so that a program which prints before it reads blocks nothing.
func (n *Network) exchange(batch []*question) error {
	if len(batch) == 0 {
		return nil
	}
	started := time.Now()
	message, err := n.wire.encode(batch)
	if err != nil {
		return err
	}
	written, read := make(chan struct{}), make(chan error, 1)
	go func() { read <- n.wire.read(batch) }()
	go func() {
		defer close(written)
		_, _ = n.wire.out.Write(message) // a program that has gone shows in the reading
	}()
	var late <-chan time.Time
	if n.options.Timeout > 0 {
		late = time.After(n.options.Timeout)
	}
	for written != nil || read != nil {
		select {
		case <-written:
			written = nil
		case err := <-read:
			if err != nil {
				return n.explain(err)
			}
			read = nil
		case <-late:
			return fmt.Errorf("the program gave no answer within %v: it must flush its output after each batch, and a slow one needs a longer --timeout", n.options.Timeout)
		case <-n.ctx.Done():
			// The reading may go on, so no other exchange may begin.
			return context.Cause(n.ctx)
		}
	}
	share := time.Since(started) / time.Duration(len(batch))
	for _, q := range batch {
		q.share = share
		q.done <- struct{}{}
	}
	return nil
}

// explain adds how the program ended, if it has.
func (n *Network) explain(err error) error {
	if errors.Is(err, errNoAnswer) && n.process != nil && n.process.endsWithin(time.Second) {
		return fmt.Errorf("the program ended (%v) before it had answered", n.process.cmd.ProcessState)
	}
	return err
}
