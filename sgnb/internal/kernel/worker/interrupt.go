//go:build unix

package worker

import (
	"bytes"
	"context"
	"runtime"
	"runtime/pprof"
	"slices"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/sgnb/sgnb/sgnb/internal/kernel/wire"
)

const (
	// blockedGrace is how long an interrupted cell has to reach a checkpoint before it is left behind.
	blockedGrace = 300 * time.Millisecond
	// libraryGrace is the same for a cell inside sgnb, which sees the interrupt and has bounds to return.
	libraryGrace = 5 * time.Second
	// stragglerGrace is how long checkpoints go on stopping the goroutines of a cell that has ended.
	stragglerGrace = 2 * time.Second
)

// Stopping is set while some goroutines should end. Cells test it in every loop, and then call Checkpoint.
var Stopping atomic.Bool

var (
	stoppingMutex sync.Mutex
	stoppingCells atomic.Pointer[[]*Cell]
)

// An identity tells a cell's goroutines from those that earlier cells left running.
type identity struct {
	labels    unsafe.Pointer // profiler labels, the only state that goroutines inherit
	goroutine []byte         // "goroutine 7 [", as the cell's own appears in a dump
}

//go:linkname profilerLabels runtime/pprof.runtime_getProfLabel
func profilerLabels() unsafe.Pointer

func (c *Cell) id() *identity {
	id, _ := c.identity.Load().(*identity)
	return id
}

func newIdentity() *identity {
	pprof.SetGoroutineLabels(pprof.WithLabels(context.Background(), pprof.Labels("sgnb", "cell")))
	return &identity{profilerLabels(), goroutineHeader()}
}

func goroutineHeader() []byte {
	header := make([]byte, 64)
	header = header[:runtime.Stack(header, false)]
	return header[:bytes.IndexByte(header, '[')+1]
}

// inCell reports whether the caller is the running cell's own goroutine, the only one whose panic is caught.
func inCell() bool {
	c := current.Load()
	return c != nil && c.id() != nil && bytes.Equal(c.id().goroutine, goroutineHeader())
}

// Checkpoint ends the calling goroutine if an interrupted cell started it.
// Unlike a panic, that runs deferred calls, cannot be recovered, and is safe in any goroutine.
func Checkpoint() {
	if c := interruptedCell(); c != nil {
		c.stopped.Store(true)
		runtime.Goexit()
	}
}

// interruptedCell returns the interrupted cell that started the calling goroutine, or nil.
func interruptedCell() *Cell {
	labels := profilerLabels()
	for _, c := range *stoppingCells.Load() {
		if id := c.id(); id != nil && id.labels == labels {
			return c
		}
	}
	return nil
}

func changeStopping(change func([]*Cell) []*Cell) {
	stoppingMutex.Lock()
	defer stoppingMutex.Unlock()
	var cells []*Cell
	if old := stoppingCells.Load(); old != nil {
		cells = slices.Clone(*old)
	}
	cells = change(cells)
	stoppingCells.Store(&cells)
	Stopping.Store(len(cells) > 0)
}

func (c *Cell) interrupt() {
	if c.ctx.Err() != nil {
		return
	}
	// In this order, so that a call that the cancelling ends finds its cell among them.
	changeStopping(func(cells []*Cell) []*Cell { return append(cells, c) })
	c.cancel()
	go func() {
		if !c.endsInTime() {
			c.stopped.Store(true)
			c.report(failed(wire.Interrupted, "the cell was stopped; a call that it was waiting for goes on in the background", nil))
			// A cell that waits for ever must not slow all later loops.
			select {
			case <-c.ended:
			case <-time.After(time.Minute):
			}
		}
		time.Sleep(stragglerGrace)
		changeStopping(func(cells []*Cell) []*Cell {
			return slices.DeleteFunc(cells, func(other *Cell) bool { return other == c })
		})
	}()
}

func (c *Cell) endsInTime() bool {
	deadline := time.Now().Add(libraryGrace)
	for {
		select {
		case <-c.ended:
			return true
		case <-time.After(blockedGrace):
		}
		if !c.inLibrary() || time.Now().After(deadline) {
			return false
		}
	}
}

// inLibrary reports whether the cell's goroutine is in this module's code, and not in a callback from it.
func (c *Cell) inLibrary() bool {
	id := c.id()
	if id == nil {
		return true
	}
	dump := make([]byte, 1<<20)
	_, trace, found := bytes.Cut(dump[:runtime.Stack(dump, true)], id.goroutine)
	if !found {
		return true
	}
	trace, _, _ = bytes.Cut(trace, []byte("\n\n"))
	innermost, _, _ := bytes.Cut(trace, []byte("In[")) // the first frame in a cell
	return bytes.Contains(innermost, []byte("\ngithub.com/sgnb/sgnb/"))
}
