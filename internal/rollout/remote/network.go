package remote

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash"
	"io"
	"slices"
	"sync"
	"time"

	"github.com/surfmove/surfmove/internal/remedy"
	"github.com/surfmove/surfmove/internal/rollout"
)

// Each walk under way holds an image, so large ones allow smaller batches.
const largestBatch, smallestBatch, batchPixels = 256, 2, 1 << 21

// Network is the other end of the protocol.
type Network struct {
	// Trained and Untrained ask the network and its untrained self.
	Trained, Untrained *rollout.Policy

	policies []*rollout.Policy
	options  rollout.Options
	timeout  time.Duration
	// turn is held during an exchange on the wire.
	turn sync.Mutex
	wire *wire
	// process is nil for a network that was attached.
	process *process
	// ctx ends with the first failure.
	ctx    context.Context
	cancel context.CancelCauseFunc
}

var errClosed = errors.New("the network is closed")

// Start runs a command with the system's shell. Close must be called, and ends all that it started.
// Of o it reads Field, Scores, Looks and Stateless. The timeout bounds each exchange, unless it is 0.
func Start(ctx context.Context, command string, stderr io.Writer, o rollout.Options, timeout time.Duration) (*Network, error) {
	n, err := Attach(ctx, nil, nil, o, timeout)
	if err != nil {
		return nil, err
	}
	n.process, err = startProcess(command, stderr)
	if err != nil {
		return nil, fmt.Errorf("the program could not be started: %w", err)
	}
	n.wire = newWire(n.process.stdout, n.process.stdin, o.Scores)
	return n, nil
}

// Attach talks to a program that is running. After Close, questions is free for other output.
func Attach(ctx context.Context, answers io.Reader, questions io.Writer, o rollout.Options, timeout time.Duration) (_ *Network, err error) {
	o.Shared, o.Doubtful, o.Batch = true, true, min(max(batchPixels/max(o.Field.ImageLen(), 1), smallestBatch), largestBatch)
	n := &Network{options: o, timeout: timeout, wire: newWire(answers, questions, o.Scores)}
	n.ctx, n.cancel = context.WithCancelCause(ctx)
	n.Trained, err = n.newPolicy(addressee{})
	if err == nil {
		n.Untrained, err = n.newPolicy(addressee{untrained: true})
	}
	return n, err
}

// Named returns the policy of a further network that the same program answers for.
func (n *Network) Named(name string) (*rollout.Policy, error) {
	return n.newPolicy(addressee{name: name})
}

// Digesting returns the trained network for one goroutine. It also writes each answer to digest.
func (n *Network) Digesting(digest hash.Hash) (*rollout.Policy, error) {
	ask := n.Trained.Network()
	return rollout.NewPolicy(n.options, func(int) rollout.Network {
		return func(questions []*rollout.Question) (time.Duration, error) {
			each, err := ask(questions)
			for i := 0; err == nil && i < len(questions); i++ {
				err = binary.Write(digest, binary.LittleEndian, questions[i].Answer)
			}
			return each, err
		}
	})
}

// Close ends the conversation, once nobody asks. It returns the failure that stopped it, if there was one.
func (n *Network) Close() error {
	n.cancel(errClosed)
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

// A round holds the questions that have come while the wire was busy.
type round struct {
	questions []*rollout.Question
	once      sync.Once
	each      time.Duration
}

// newPolicy joins the questions of all threads. The first to come to a round sends it, and the others wait.
func (n *Network) newPolicy(to addressee) (*rollout.Policy, error) {
	var mu sync.Mutex
	open := new(round)
	ask := func(questions []*rollout.Question) (time.Duration, error) {
		mu.Lock()
		r := open
		r.questions = append(r.questions, questions...)
		mu.Unlock()
		r.once.Do(func() {
			n.turn.Lock()
			defer n.turn.Unlock()
			mu.Lock()
			open = new(round)
			mu.Unlock()
			started := time.Now()
			for batch := range slices.Chunk(r.questions, n.options.Batch) {
				if err := n.exchange(batch, to); err != nil {
					n.cancel(err)
				}
			}
			r.each = time.Since(started) / time.Duration(len(r.questions))
		})
		return r.each, context.Cause(n.ctx)
	}
	policy, err := rollout.NewPolicy(n.options, func(int) rollout.Network { return ask })
	if err == nil {
		n.policies = append(n.policies, policy)
	}
	return policy, err
}

// VariedLate is [rollout.Policy.VariedLate] for any of the program's networks.
func (n *Network) VariedLate() bool {
	return slices.ContainsFunc(n.policies, (*rollout.Policy).VariedLate)
}

// exchange writes and reads at once, so that a program which prints before it reads blocks nothing.
func (n *Network) exchange(batch []*rollout.Question, to addressee) error {
	if err := n.ctx.Err(); err != nil {
		return err // the reading of a failed exchange may go on, so no other may begin
	}
	message, err := n.wire.encode(batch, to)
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
	if n.timeout > 0 {
		late = time.After(n.timeout)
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
			return fmt.Errorf("the program gave no answer within %v: it must flush its output after each batch, and a slow one %s", n.timeout, remedy.LongerTimeout)
		case <-n.ctx.Done():
			return context.Cause(n.ctx)
		}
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
