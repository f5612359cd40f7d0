package format

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/sgnb/sgnb/sgnb/internal/host"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/textfile"
)

// Content is what can be written: a Model, Values or a Strategy.
type Content interface {
	// writer returns the function that writes the content as one stream in the named format.
	writer(ctx context.Context, name string) (func(io.Writer) error, error)
}

// Model is a model as Content.
type Model struct {
	*model.Model
	// Sides asks for the two sides of its game as the players, where a format cannot hold both.
	Sides bool
}

// prepared returns the model as a format's writer takes it. A reward structure with a fault is left out, with a warning.
func (m Model) prepared(ctx context.Context, f *Format) (_ *model.Model, err error) {
	if m.Game.Concurrent() && !f.concurrent {
		return nil, fmt.Errorf("%w: the format %s gives each state one owner, and so cannot hold a concurrent game; use %s",
			errors.ErrUnsupported, f.Name(), Names("", func(f *Format) bool { return f.concurrent }))
	}
	if m.Sides && !f.keepsSides {
		if m.Model, err = m.TwoSided(ctx); err != nil {
			return nil, err
		}
	}
	rewards, warnings, err := m.AllRewards(ctx)
	if err != nil {
		return nil, err
	}
	for _, warning := range warnings {
		host.Warn(warning)
	}
	prepared := *m.Model
	prepared.Warnings = warnings
	prepared.Game, err = m.Game.WithRewards(rewards...)
	return &prepared, err
}

func (m Model) writer(ctx context.Context, name string) (func(io.Writer) error, error) {
	f := named(name)
	if f.write == nil {
		return nil, fmt.Errorf("the format %q is not %s, or %s for a file", name,
			Names("", func(f *Format) bool { return f.write != nil }), Names("", func(f *Format) bool { return f.save != nil }))
	}
	return m.packedWriter(ctx, f, f.packing), nil
}

func (m Model) packedWriter(ctx context.Context, f *Format, packing string) func(io.Writer) error {
	return func(w io.Writer) error {
		prepared, err := m.prepared(ctx, f)
		if err != nil {
			return err
		}
		return textfile.Pack(w, packing, func(w io.Writer) error { return f.write(ctx, stoppingWriter{ctx, w}, prepared) })
	}
}

// Save writes content in the format that the extension of path names, whole or not at all.
func Save(ctx context.Context, path string, content Content) error {
	m, isModel := content.(Model)
	if _, _, packing := textfile.SplitPath(path); isModel && packing != "" && Of(path).packing != "" {
		return textfile.Write(path, m.packedWriter(ctx, Of(path), ""))
	}
	if isModel && Of(path).save != nil {
		prepared, err := m.prepared(ctx, Of(path))
		if err != nil {
			return err
		}
		return Of(path).save(ctx, path, prepared)
	}
	write, err := content.writer(ctx, extensionOf(path))
	if err != nil {
		return fmt.Errorf("saving %s: %w", path, err)
	}
	return textfile.Write(path, write)
}

// Write writes content to w in the named format.
func Write(ctx context.Context, w io.Writer, name string, content Content) error {
	write, err := content.writer(ctx, name)
	if err != nil {
		return err
	}
	if w == nil {
		return errors.New("the writer is nil")
	}
	return write(w)
}

// stoppingWriter fails once its context ends.
type stoppingWriter struct {
	ctx context.Context
	out io.Writer
}

func (w stoppingWriter) Write(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.out.Write(p)
}
