package track

import (
	"context"
	"io"

	"github.com/surfmove/surfmove/internal/files/textfile"
	"github.com/surfmove/surfmove/pkg/lp"
)

// A Reply is what a change of a stream gets: an answer, or the error of a bad change.
type Reply struct {
	// Line is where the change begins, and 0 for the problem as it was given.
	Line int
	Answer
	// Problem is the problem as it stands, for its names.
	Problem *lp.Problem
	Err     error
}

// Stream follows p through the changes, which messages call name, and replies to each before it
// reads the next line. A bad change has no effect. The figures hold even if there is an error.
func Stream(ctx context.Context, p *lp.Problem, changes io.Reader, name string, settings Settings, reply func(Reply) error) (Figures, error) {
	s, err := newMonitor(p, settings)
	if err == nil {
		err = s.follow(ctx, changes, name, reply)
	}
	return s.figures(), err
}

func (m *monitor) follow(ctx context.Context, changes io.Reader, name string, reply func(Reply) error) error {
	first, err := m.begin(ctx)
	if err != nil {
		return err
	}
	if err := reply(Reply{Answer: first, Problem: m.Problem()}); err != nil {
		return err
	}
	lines, e := textfile.NewScanner(contextReader{ctx, changes}, name), newEditor(m.Tracker)
	for piece := range pieces(lines) {
		r, c, err := Reply{Line: piece.line, Problem: m.Problem()}, change{}, piece.err
		if err == nil {
			c, err = parseChange(piece.text)
		}
		if err == nil {
			err = e.plan(c)
		}
		if err != nil {
			r.Err = lines.ErrorAt(r.Line, "%w", err)
		} else {
			r.Answer, err = m.update(ctx, e.apply)
			if err != nil {
				return lines.ErrorAt(r.Line, "%w", err)
			}
		}
		if err := reply(r); err != nil {
			return err
		}
	}
	return lines.Err()
}

// A contextReader waits for input only until its context ends.
type contextReader struct {
	ctx context.Context
	r   io.Reader
}

func (c contextReader) Read(b []byte) (int, error) {
	var n int
	// The read may outlive this call, so it gets memory of its own.
	const maxRead = 64 << 10 // what a pipe holds
	own, done := make([]byte, min(len(b), maxRead)), make(chan error, 1)
	go func() {
		var err error
		n, err = c.r.Read(own)
		done <- err
	}()
	select {
	case err := <-done:
		return copy(b, own[:n]), err
	case <-c.ctx.Done():
		return 0, c.ctx.Err()
	}
}
