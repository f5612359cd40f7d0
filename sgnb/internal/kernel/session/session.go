//go:build unix

// Package session runs cells: it translates, builds and hands them to a worker
// process, which it replaces when it dies.
package session

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"go/token"
	"os"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/sgnb/sgnb/sgnb/internal/kernel/cell"
	"github.com/sgnb/sgnb/sgnb/internal/kernel/link"
	"github.com/sgnb/sgnb/sgnb/internal/kernel/toolchain"
	"github.com/sgnb/sgnb/sgnb/internal/kernel/wire"
)

// Stream names one of the two streams of text.
type Stream string

// The streams.
const (
	Stdout Stream = "stdout"
	Stderr Stream = "stderr"
)

// Output receives what cells show. It is called from several goroutines, between cells too.
type Output interface {
	Print(stream Stream, text string)
	Display(bundle *wire.Bundle)
	// Progress shows text, and an SVG picture unless that is empty, in place of the last progress. An empty text removes it.
	Progress(text, picture string)
}

// Result is how a cell ended.
type Result struct {
	Value   *wire.Bundle // its last value, or nil
	Failure *Failure
}

// Session is the state of one notebook. It is not safe for concurrent use.
type Session struct {
	in        *toolchain.Installation
	dir       string
	out       Output
	fset      *token.FileSet
	builder   *link.Builder
	namespace *cell.Namespace
	worker    *process
	running   atomic.Pointer[process] // the worker, for Abort
}

// Start starts a session, which must be closed.
func Start(in *toolchain.Installation, out Output) (*Session, error) {
	dir, err := os.MkdirTemp("", "sgnb-kernel-")
	if err != nil {
		return nil, err
	}
	s := &Session{in: in, dir: dir, out: out, fset: token.NewFileSet()}
	s.builder = link.NewBuilder(in, dir, s.fset)
	if err := s.restart(); err != nil {
		return nil, errors.Join(err, os.RemoveAll(dir))
	}
	return s, nil
}

func (s *Session) restart() error {
	worker, err := startProcess(s.in.Path(toolchain.Worker), s.dir, s.out)
	if err != nil {
		return fmt.Errorf("cannot start the process that runs cells: %w", err)
	}
	s.worker, s.namespace = worker, cell.NewNamespace(s.fset, s.builder)
	s.running.Store(worker)
	return nil
}

// Close ends the worker with all that it started, and removes the temporary files.
func (s *Session) Close() error {
	s.worker.kill()
	return os.RemoveAll(s.dir)
}

// Abort ends a running cell at once, at the cost of the worker. Any goroutine may call it.
func (s *Session) Abort() { s.running.Load().kill() }

// Namespace returns what the cells have declared.
func (s *Session) Namespace() *cell.Namespace { return s.namespace }

// Execute runs a cell with the given execution count. Cancelling ctx interrupts it.
func (s *Session) Execute(ctx context.Context, count int, code string) Result {
	return s.attempt(ctx, func() (*wire.Bundle, error) {
		parts, err := cell.Split(s.namespace.Label(count), code)
		if err != nil {
			return nil, err
		}
		return s.runParts(ctx, parts)
	})
}

// Evaluate returns the value of an expression that a client asks for, beside the cell with the given count.
func (s *Session) Evaluate(ctx context.Context, count int, expression string) Result {
	return s.attempt(ctx, func() (*wire.Bundle, error) {
		parsed, err := cell.Parse(s.namespace.Label(count), expression)
		if err != nil {
			return nil, err
		}
		if !parsed.IsExpression() {
			return nil, fmt.Errorf("%q is not an expression", expression)
		}
		return s.runGo(ctx, parsed, func([]string) {})
	})
}

// attempt runs work with a live worker, and puts its error in the user's terms.
func (s *Session) attempt(ctx context.Context, work func() (*wire.Bundle, error)) Result {
	if s.worker.isDead() {
		if !s.worker.mourned {
			s.out.Print(Stderr, "Since the last cell, "+s.crash().Error()+"\n")
		}
		if err := s.restart(); err != nil {
			return Result{Failure: &Failure{Cause: wire.Crash, Message: err.Error()}}
		}
	}
	value, err := work()
	var failure *Failure
	switch {
	case err == nil:
		return Result{Value: value}
	case errors.As(err, &failure):
	case ctx.Err() != nil:
		failure = &Failure{Cause: wire.Interrupted, Message: "the cell was stopped before it began"}
	default:
		failure = &Failure{Cause: wire.Mistake, Message: s.hidePaths(err.Error())}
	}
	return Result{Failure: failure}
}

func (s *Session) hidePaths(text string) string {
	return strings.NewReplacer(s.dir+"/", "", s.in.Dir+"/", "").Replace(text)
}

// note prints warnings and notes.
func (s *Session) note(notes []string) {
	for _, note := range notes {
		s.out.Print(Stderr, note+"\n")
	}
}

// runGo builds and runs some Go, and gives its warnings and notes to tell.
func (s *Session) runGo(ctx context.Context, parsed *cell.Cell, tell func(notes []string)) (*wire.Bundle, error) {
	if err := parsed.Imports(func(path string) error { return s.load(ctx, path) }); err != nil {
		if s.worker.isDead() {
			return nil, s.crash()
		}
		return nil, err
	}
	program, err := s.namespace.Translate(parsed)
	if err != nil {
		return nil, err
	}
	if program.Source == "" {
		tell(append(program.Warnings, program.Commit(0)...))
		return nil, nil
	}
	plugin, err := s.builder.Cell(ctx, program.Name, program.Source, program.Imports)
	if complaint, ok := errors.AsType[*link.CompileError](err); ok {
		return nil, program.Explain(complaint.Output)
	} else if err != nil {
		return nil, err
	}
	tell(program.Warnings)
	done := s.worker.run(ctx, wire.Request{Action: wire.Run, Plugin: plugin, Entry: cell.Entry})
	if notes := program.Commit(done.Passed); done.Kind == wire.Done {
		tell(notes)
	}
	return plainBundle(done.Bundle), s.conclude(done)
}

// ask has the worker carry out a command.
func (s *Session) ask(ctx context.Context, request wire.Request) (wire.Event, error) {
	done := s.worker.run(ctx, request)
	return done, s.conclude(done)
}

// conclude counts the time of a request, and returns its failure, if any.
func (s *Session) conclude(done wire.Event) error {
	s.worker.spent = s.worker.spent.Plus(done.Times)
	switch {
	case done.Kind != wire.Done:
		return s.crash()
	case done.Failure != nil:
		return s.describe(done.Failure)
	}
	return nil
}

func plainBundle(bundle *wire.Bundle) *wire.Bundle {
	if bundle != nil {
		bundle.Data = json.RawMessage(cell.Plain(string(bundle.Data)))
	}
	return bundle
}

// load makes a package ready for cells: compiled, and initialised in the worker.
func (s *Session) load(ctx context.Context, path string) error {
	if err := link.CheckImport(path); err != nil {
		return err
	}
	defer s.announce("Fetching and compiling " + path)()
	if !s.builder.Has(path) {
		if err := s.builder.Fetch(ctx, path); err != nil {
			return err
		}
	}
	if len(s.builder.Foreign([]string{path})) == 0 || slices.Contains(s.worker.initialised, path) {
		return nil
	}
	s.worker.plugins++
	plugin, err := s.builder.Initializer(ctx, fmt.Sprint("import", s.worker.plugins), path)
	if err != nil {
		return err
	}
	// A package that is left half initialised would wreck any later use, so the worker cannot go on.
	done := s.worker.run(ctx, wire.Request{Action: wire.Load, Plugin: plugin})
	if done.Kind != wire.Done || done.Failure != nil {
		s.worker.kill()
		if done.Failure != nil {
			s.worker.lastWords = fmt.Sprintf("initialising %s: %s", path, done.Failure.Message)
		}
		return errors.New("its initialisation failed")
	}
	s.worker.initialised = append(s.worker.initialised, path)
	return nil
}
