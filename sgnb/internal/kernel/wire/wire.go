// Package wire defines what the kernel and its worker say to each other, as a stream of JSON values each way.
package wire

import (
	"encoding/json"
	"time"
)

// The worker's file descriptors for requests and events.
const (
	RequestFD = 3
	EventFD   = 4
)

// Action is what a Request asks for.
type Action string

// The actions.
const (
	Load      Action = "load"      // initialise the packages in a plugin
	Run       Action = "run"       // run the cell in a plugin
	Shell     Action = "shell"     // run the command in Text, and fail if it does
	TryShell  Action = "try"       // run the command in Text, and fail if there is none such
	ChangeDir Action = "cd"        // go to the directory in Text; Done has its full path
	Interrupt Action = "interrupt" // stop the running cell
	Resume    Action = "resume"    // a Display event has been passed on
)

// Request goes from the kernel to the worker. All but Interrupt and Resume are answered by one Done event.
type Request struct {
	Action Action
	Plugin string `json:",omitempty"`
	Entry  string `json:",omitempty"`
	Text   string `json:",omitempty"`
}

// Kind is what an Event tells.
type Kind string

// The kinds of event.
const (
	Display  Kind = "display"  // show Bundle; the worker waits for Resume, which keeps it in order with printed text
	Progress Kind = "progress" // show Text and any Picture in place of the last progress
	Done     Kind = "done"
)

// Event goes from the worker to the kernel.
type Event struct {
	Kind    Kind
	Bundle  *Bundle  `json:",omitempty"` // with Done, the cell's last value
	Text    string   `json:",omitempty"`
	Picture string   `json:",omitempty"` // as SVG
	Passed  int      `json:",omitempty"` // how many of the cell's steps ended
	Times   Times    `json:",omitzero"`  // of a cell that reached its end
	Failure *Failure `json:",omitempty"`
}

// Times are how long something took.
type Times struct{ Wall, User, System time.Duration }

// Plus returns the sum.
func (t Times) Plus(u Times) Times {
	return Times{t.Wall + u.Wall, t.User + u.User, t.System + u.System}
}

// Minus returns the difference.
func (t Times) Minus(u Times) Times { return t.Plus(Times{-u.Wall, -u.User, -u.System}) }

// Bundle is something to show, as the content of Jupyter's message display_data.
type Bundle struct {
	Data      json.RawMessage `json:"data"` // MIME type → content
	Metadata  json.RawMessage `json:"metadata"`
	Transient json.RawMessage `json:"transient"`
}

// Cause is why a cell failed. It is shown as the name of the error.
type Cause string

// The causes.
const (
	Mistake     Cause = "CompileError"
	Error       Cause = "Error"
	Panic       Cause = "Panic"
	Interrupted Cause = "Interrupted"
	Crash       Cause = "Crash"
)

// Failure describes a cell that did not reach its end.
type Failure struct {
	Cause   Cause
	Message string
	Stack   []Frame `json:",omitempty"` // innermost first
}

// Frame is a call in a stack.
type Frame struct {
	Function string
	File     string
	Line     int
}
