//go:build unix

// Package worker is the process in which cells run. It loads each as a plugin,
// and offers the functions that the translated cells call.
package worker

import (
	"context"
	"encoding/json"
	"os"
	"plugin"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"syscall"

	"github.com/sgnb/sgnb/sgnb/internal/host"
	"github.com/sgnb/sgnb/sgnb/internal/kernel/wire"
)

// largestStack is a quarter of Go's limit, so that endless recursion is reported sooner.
const largestStack = 256 << 20

// Compiled cells reach the worker through functions, so its state is global.
var (
	current atomic.Pointer[Cell] // nil between cells

	eventMutex sync.Mutex
	events     *json.Encoder

	displayMutex sync.Mutex
	resumed      chan struct{}
)

// Main serves the kernel's requests. When the kernel is gone, it removes the
// kernel's temporary directory and ends its own process group.
func Main(tempDir string) {
	syscall.CloseOnExec(wire.RequestFD)
	syscall.CloseOnExec(wire.EventFD)
	events, resumed = json.NewEncoder(os.NewFile(wire.EventFD, "events")), make(chan struct{}, 1)
	debug.SetMaxStack(largestStack)
	host.Install(host.Host{Context: currentContext, Progress: reportProgress, Picture: reportPicture, Warn: warn})

	requests := json.NewDecoder(os.NewFile(wire.RequestFD, "requests"))
	for {
		var request wire.Request
		if requests.Decode(&request) != nil {
			break
		}
		switch request.Action {
		case wire.Load, wire.Run:
			start(func(c *Cell) { open(request, c) })
		case wire.Shell, wire.TryShell:
			start(func(c *Cell) { c.Check(c.shell(request)) })
		case wire.ChangeDir:
			start(func(c *Cell) { c.Check(c.changeDir(request.Text)) })
		case wire.Interrupt:
			if c := current.Load(); c != nil {
				c.interrupt()
			}
		case wire.Resume:
			resumed <- struct{}{}
		}
	}
	_ = os.RemoveAll(tempDir) // nobody is left to tell
	_ = syscall.Kill(-os.Getpid(), syscall.SIGKILL)
}

func open(request wire.Request, c *Cell) {
	loaded, err := plugin.Open(request.Plugin)
	if err != nil {
		panic(failure{err})
	}
	if request.Action == wire.Load {
		return
	}
	entry, err := loaded.Lookup(request.Entry)
	if err != nil {
		panic(failure{err})
	}
	c.began = clock()
	(*entry.(*func(*Cell)))(c)
}

func send(event wire.Event) {
	eventMutex.Lock()
	defer eventMutex.Unlock()
	_ = events.Encode(event) // if the kernel is gone, Main ends the process
}

func currentContext() context.Context {
	if c := current.Load(); c != nil {
		return c.ctx
	}
	return context.Background()
}
