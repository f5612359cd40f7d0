//go:build unix

package worker

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/sgnb/sgnb/sgnb"
	"github.com/sgnb/sgnb/sgnb/internal/kernel/wire"
)

// Cell is one run of a cell.
type Cell struct {
	ctx    context.Context
	cancel context.CancelFunc
	// No field has a generic type, whose methods the compiler would build again for every cell.
	identity atomic.Value
	passed   atomic.Int64
	result   *wire.Bundle
	// progress is the latest line of text, and picture what goes below it.
	progress, picture atomic.Value

	began, ran wire.Times
	dir        string // where it has changed to

	ended    chan struct{} // closed when the cell's goroutine ends
	reported sync.Once
	// stopped is set once some of the cell's work has been cut short or left behind.
	// The rest must not go on, as it would take partial results for whole ones.
	stopped atomic.Bool
}

// failure is a panic that ends the cell with an error, and no talk of a panic.
type failure struct{ error }

// start runs body in a goroutine of its own, and reports how it ends.
func start(body func(*Cell)) {
	c := &Cell{ended: make(chan struct{}), began: clock()}
	c.ctx, c.cancel = context.WithCancel(context.Background())
	current.Store(c)
	warned.Clear()
	go c.showProgress()
	go func() {
		c.identity.Store(newIdentity())
		defer func() {
			c.report(c.ending(recover()))
			close(c.ended)
		}()
		body(c)
	}()
}

// ending describes how the cell's goroutine is ending, given what it panicked with.
func (c *Cell) ending(panicked any) wire.Event {
	reason, isFailure := panicked.(failure)
	switch {
	case c.stopped.Load():
		return failed(wire.Interrupted, "the cell was stopped", stack())
	case isFailure && c.ctx.Err() != nil:
		return failed(wire.Interrupted, fmt.Sprint(reason.error), nil)
	case isFailure:
		return failed(wire.Error, fmt.Sprint(reason.error), nil)
	case panicked != nil:
		return failed(wire.Panic, fmt.Sprint(panicked), stack())
	}
	c.stopClock()
	return wire.Event{Bundle: c.result, Text: c.dir, Times: c.ran}
}

func failed(cause wire.Cause, message string, stack []wire.Frame) wire.Event {
	return wire.Event{Failure: &wire.Failure{Cause: cause, Message: message, Stack: stack}}
}

func (c *Cell) report(event wire.Event) {
	c.reported.Do(func() {
		current.CompareAndSwap(c, nil)
		event.Kind, event.Passed = wire.Done, int(c.passed.Load())
		send(event)
	})
}

func stack() (frames []wire.Frame) {
	counters := make([]uintptr, 200)
	callers := runtime.CallersFrames(counters[:runtime.Callers(2, counters)])
	for more := true; more; {
		var frame runtime.Frame
		frame, more = callers.Next()
		frames = append(frames, wire.Frame{Function: frame.Function, File: frame.File, Line: frame.Line})
	}
	return frames
}

// Passed records that the cell has finished so many steps, whose variables then outlive a failure.
func (c *Cell) Passed(steps int) {
	if c.stopped.Load() {
		runtime.Goexit()
	}
	c.passed.Store(int64(steps))
}

// Show makes values the cell's result.
func (c *Cell) Show(values ...any) {
	c.stopClock()
	bundle, err := encode(values)
	if err != nil {
		panic(failure{err})
	}
	c.result = bundle
}

// Discard takes the values of a last expression that is not to be shown.
func (*Cell) Discard(...any) {}

// Check fails the cell if the last result of a call is an error.
func (*Cell) Check(results ...any) {
	if err, ok := results[len(results)-1].(error); ok {
		panic(failure{err})
	}
}

// CheckAndShow is Check, then Show unless the error was the only result.
func (c *Cell) CheckAndShow(results ...any) {
	c.Check(results...)
	if len(results) > 1 {
		c.Show(results...)
	}
}

// Clear sets a variable to its zero value.
func Clear[T any](variable *T) {
	var zero T
	*variable = zero
}

// Model loads the text of a %%prism cell, given the names and values of constants in turn.
func Model(label, title, text string, constants ...any) *sgnb.Model {
	options := []sgnb.Option{sgnb.Title(title)}
	for i := 0; i < len(constants); i += 2 {
		options = append(options, sgnb.Const(constants[i].(string), constants[i+1]))
	}
	model, err := sgnb.Parse(text, options...)
	if err != nil {
		// Where Parse names its text, the text has the lines of the cell.
		place := regexp.MustCompile(`(?:\bmodel|` + regexp.QuoteMeta(title) + `):(\d+:\d+)`)
		panic(failure{errors.New(place.ReplaceAllString(err.Error(), label+":$1"))})
	}
	return model
}
