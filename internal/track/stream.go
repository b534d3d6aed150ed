package track

import (
	"context"
	"io"
	"strings"

	"github.com/surfmove/surfmove/internal/textfile"
	"github.com/surfmove/surfmove/pkg/lp"
)

// A Reply is what a line of a stream gets: an answer, or the error of a bad line.
type Reply struct {
	// Line is 0 for the problem as it was given.
	Line int
	Answer
	// Problem is the problem as it stands, for its names.
	Problem *lp.Problem
	Err     error
}

// Stream follows p through the changes, which messages call name, and replies to each line before it
// reads the next. A bad line changes nothing. The figures hold even if there is an error.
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
	lines, e := textfile.NewScanner(patient{ctx, changes}, name), newEditor(m.Tracker)
	for lines.Scan() {
		if text := strings.TrimSpace(lines.Text()); strings.HasPrefix(text, "#") || strings.HasPrefix(text, "//") {
			continue
		}
		r := Reply{Line: lines.Line(), Problem: m.Problem()}
		c, err := parseChange(lines.Text())
		if err == nil {
			err = e.plan(c)
		}
		if err != nil {
			r.Err = lines.Errorf("%w", err)
		} else {
			r.Answer, err = m.update(ctx, e.apply)
			if err != nil {
				return lines.Errorf("%w", err)
			}
		}
		if err := reply(r); err != nil {
			return err
		}
	}
	return lines.Err()
}

// A patient reader waits for input only until its context ends.
type patient struct {
	ctx context.Context
	r   io.Reader
}

func (p patient) Read(b []byte) (int, error) {
	var n int
	// The read may outlive this call, so it gets memory of its own.
	own, done := make([]byte, len(b)), make(chan error, 1)
	go func() {
		var err error
		n, err = p.r.Read(own)
		done <- err
	}()
	select {
	case err := <-done:
		return copy(b, own[:n]), err
	case <-p.ctx.Done():
		return 0, p.ctx.Err()
	}
}
