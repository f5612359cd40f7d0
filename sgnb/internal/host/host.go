// Package host connects the library to the program that runs it: the notebook
// kernel or the command. The library never prints, so a host that wants
// interrupts or live progress installs itself here.
package host

import (
	"context"
	"sync/atomic"
)

// Host is what a hosting program offers. Any field may be nil.
type Host struct {
	// Context returns a context that ends when the user interrupts the current work.
	Context func() context.Context
	// Progress shows one line of text in place of the last; "" removes it.
	// It may be called often and concurrently. The host decides when to draw.
	Progress func(text string)
	// Picture shows an SVG picture below that line, until the next one or until the line is removed. "" shows none.
	Picture func(svg string)
	// Warn shows a warning of a call that has no other way to give one, such as Save.
	Warn func(text string)
}

var current atomic.Pointer[Host]

// Install makes h the host of this process.
func Install(h Host) { current.Store(&h) }

// Context returns the host's current context, or one that never ends.
func Context() context.Context {
	if h := current.Load(); h != nil && h.Context != nil {
		return h.Context()
	}
	return context.Background()
}

// Progress passes a line of progress to the host, if there is one.
func Progress(text string) {
	if h := current.Load(); h != nil && h.Progress != nil {
		h.Progress(text)
	}
}

// Picture passes a picture of progress to the host, and draws it only if the host shows pictures.
func Picture(draw func() (svg string)) {
	if h := current.Load(); h != nil && h.Picture != nil {
		h.Picture(draw())
	}
}

// Warn passes a warning to the host, if there is one.
func Warn(text string) {
	if h := current.Load(); h != nil && h.Warn != nil {
		h.Warn(text)
	}
}
