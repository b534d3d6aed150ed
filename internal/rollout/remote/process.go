package remote

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"
)

// exitGrace is how long a program may take to end once it has given all its answers.
const exitGrace = 10 * time.Second

// process is a shell's command, with all that it starts.
type process struct {
	cmd           *exec.Cmd
	stdin, stdout *os.File
	ended         chan struct{}
}

// startProcess makes its own pipes, since Wait would close exec's before they have been read.
func startProcess(command string, stderr io.Writer) (*process, error) {
	itsStdin, stdin, errIn := os.Pipe()
	stdout, itsStdout, errOut := os.Pipe()
	defer closeAll(itsStdin, itsStdout)
	p := &process{cmd: shell(command), stdin: stdin, stdout: stdout, ended: make(chan struct{})}
	p.cmd.Stdin, p.cmd.Stdout, p.cmd.Stderr, p.cmd.WaitDelay = itsStdin, itsStdout, stderr, time.Second
	err := errors.Join(errIn, errOut)
	if err == nil {
		err = p.cmd.Start()
	}
	if err != nil {
		closeAll(stdin, stdout)
		return nil, err
	}
	go func() {
		defer close(p.ended)
		_ = p.cmd.Wait() // ProcessState tells
		// Its workers may live on, and would hold its output open.
		killTree(p.cmd)
	}()
	return p, nil
}

func closeAll(files ...*os.File) {
	for _, f := range files {
		_ = f.Close() // nothing is lost with a pipe
	}
}

func (p *process) endsWithin(d time.Duration) bool {
	select {
	case <-p.ended:
		return true
	case <-time.After(d):
		return false
	}
}

// finish ends the questions, and reports a program that then fails or turns out to have printed.
func (p *process) finish(w *wire) error {
	rest := make(chan error, 1)
	go func() {
		_ = w.end() // it may have gone after its last answer
		closeAll(p.stdin)
		rest <- w.rest()
	}()
	if !p.endsWithin(exitGrace) {
		return nil
	}
	if !p.cmd.ProcessState.Success() {
		return fmt.Errorf("the program failed (%v) after its last answer", p.cmd.ProcessState)
	}
	select {
	case err := <-rest:
		return err
	case <-time.After(time.Second):
		return nil
	}
}

func (p *process) kill() {
	select {
	case <-p.ended:
	default:
		killTree(p.cmd)
		<-p.ended
	}
	closeAll(p.stdin, p.stdout)
}
