//go:build unix

package session

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"sync"
	"syscall"
	"time"

	"github.com/sgnb/sgnb/sgnb/internal/kernel/wire"
)

// patience is how long a worker may ignore an interrupt. It normally answers even if the cell does not.
const patience = 15 * time.Second

// A process is a running worker.
type process struct {
	cmd            *exec.Cmd
	stdout, stderr *pipe
	requestMutex   sync.Mutex
	requests       *os.File
	done           chan wire.Event
	dead           chan struct{}

	// These are set once dead is closed.
	lastWords string // the runtime's crash report
	ending    string // the exit status or signal

	mourned     bool     // the user has been told of its death
	initialised []string // the imports that it did not start with
	plugins     int
	dir         string     // where %cd has taken it
	spent       wire.Times // on cells and commands
}

func startProcess(program, tempDir string, out Output) (_ *process, err error) {
	// The pipes are stdout, stderr, events and requests.
	var ours, theirs [4]*os.File
	defer func() {
		for i := range ours {
			_ = theirs[i].Close()
			if err != nil {
				_ = ours[i].Close()
			}
		}
	}()
	for i := range ours {
		if ours[i], theirs[i], err = os.Pipe(); err != nil {
			return nil, err
		}
	}
	ours[3], theirs[3] = theirs[3], ours[3]

	cmd := exec.Command(program, tempDir)
	cmd.Stdout, cmd.Stderr, cmd.ExtraFiles = theirs[0], theirs[1], []*os.File{theirs[3], theirs[2]}
	// In a group of its own it misses the signals meant for the kernel, and its children can be ended with it.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	p := &process{
		cmd: cmd, stdout: newPipe(ours[0], Stdout, out), stderr: newPipe(ours[1], Stderr, out),
		requests: ours[3], done: make(chan wire.Event, 1), dead: make(chan struct{}),
	}
	go p.listen(ours[2], out)
	return p, nil
}

// listen passes on the worker's events until it dies, and then clears up after it.
func (p *process) listen(events *os.File, out Output) {
	for decoder := json.NewDecoder(events); ; {
		var event wire.Event
		if decoder.Decode(&event) != nil {
			break
		}
		if event.Kind == wire.Progress {
			out.Progress(event.Text, event.Picture)
			continue
		}
		p.stdout.flush()
		p.stderr.flush()
		if event.Kind == wire.Done {
			p.done <- event
			continue
		}
		out.Display(plainBundle(event.Bundle))
		p.send(wire.Request{Action: wire.Resume})
	}
	p.signal()
	_ = p.cmd.Wait() // ProcessState says the same
	p.ending = p.cmd.ProcessState.String()
	if status, ok := p.cmd.ProcessState.Sys().(syscall.WaitStatus); ok && status.Signal() == syscall.SIGKILL {
		p.ending = "it was killed, perhaps for lack of memory"
	}
	p.stdout.close()
	p.lastWords = p.stderr.close()
	_ = errors.Join(events.Close(), p.requests.Close())
	close(p.dead)
}

func (p *process) send(request wire.Request) {
	p.requestMutex.Lock()
	defer p.requestMutex.Unlock()
	_ = json.NewEncoder(p.requests).Encode(request) // listen notices a dead worker
}

// run has the worker carry out a request, and then removes its plugin, if any. It returns the Done event, or no event if the worker died.
func (p *process) run(ctx context.Context, request wire.Request) wire.Event {
	defer os.Remove(request.Plugin) //nolint:errcheck // at worst it goes with the directory
	p.send(request)
	var ignored <-chan time.Time
	for interrupt := ctx.Done(); ; {
		select {
		case event := <-p.done:
			return event
		case <-p.dead:
			return wire.Event{}
		case <-interrupt:
			interrupt, ignored = nil, time.After(patience)
			p.send(wire.Request{Action: wire.Interrupt})
		case <-ignored:
			p.kill()
			p.ending = "it did not answer the interrupt"
		}
	}
}

func (p *process) signal() { _ = syscall.Kill(-p.cmd.Process.Pid, syscall.SIGKILL) } // fails only if all have ended

func (p *process) kill() {
	if !p.isDead() {
		p.signal()
		<-p.dead
	}
}

func (p *process) isDead() bool {
	select {
	case <-p.dead:
		return true
	default:
		return false
	}
}
