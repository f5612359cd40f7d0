// Package link compiles cells and links them as plugins.
//
// An ordinary plugin holds a copy of every package that it imports, and takes
// a second or two to link. Where the worker's packages are a shared library,
// a plugin holds the cell alone, and the linker is shown only the few symbols of
// the library that the cell refers to.
package link

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/sgnb/sgnb/sgnb/internal/kernel/toolchain"
)

// runtimeImports gives the linker the fingerprints of the packages that it adds to
// every plugin. It cannot read them from the library, and the worker checks them.
const runtimeImports = "package main\nimport _ \"runtime\"\nimport _ \"runtime/cgo\"\n"

// Builder makes plugins in a temporary directory. It is not safe for concurrent use.
type Builder struct {
	types.Importer

	in       *toolchain.Installation
	dir      string
	packages map[string]toolchain.Package // resident or fetched
	library  func() (*library, error)
	names    map[string][]string // what the archives of fetched packages refer to
}

// NewBuilder returns a builder that works in dir, and records the positions of imported declarations in fset.
func NewBuilder(in *toolchain.Installation, dir string, fset *token.FileSet) *Builder {
	b := &Builder{in: in, dir: dir, packages: maps.Clone(in.Resident), names: map[string][]string{}}
	b.Importer = importer.ForCompiler(fset, "gc", b.openArchive)
	if !in.Shared {
		return b
	}
	b.library = sync.OnceValues(func() (*library, error) { return openLibrary(in.Path(toolchain.Library)) })
	go b.library() //nolint:errcheck // the first cell gets the same result
	return b
}

func (b *Builder) path(name string) string { return filepath.Join(b.dir, name) }

// CompileError is the compiler's complaint about a program.
type CompileError struct{ Output string }

func (e *CompileError) Error() string { return e.Output }

// Cell builds a cell's program and returns the plugin's file, which the caller must remove.
// The plugin initialises no package.
func (b *Builder) Cell(ctx context.Context, name, source string, imports []string) (string, error) {
	return b.build(ctx, "main", name, source, imports)
}

// Initializer builds a plugin that initialises a package, which must precede any cell that uses it.
func (b *Builder) Initializer(ctx context.Context, name, path string) (string, error) {
	return b.build(ctx, name, name, fmt.Sprintf("package main\nimport _ %q\nfunc main() {}\n", path), []string{path})
}

func (b *Builder) build(ctx context.Context, packagePath, name, source string, imports []string) (string, error) {
	args := []string{"-buildmode=plugin", "-pluginpath", name, "-tmpdir", b.dir, "-s", "-w", "-compressdwarf=false", "-o", name + ".so"}
	compile := func() error { return b.compile(ctx, packagePath, source, imports) }
	if b.in.Shared {
		return b.path(name + ".so"), b.linkShared(ctx, compile, args, imports)
	}
	if err := compile(); err != nil {
		return "", err
	}
	return b.path(name + ".so"), b.run(ctx, nil, toolchain.Linker, append(args, "-importcfg=importcfg", "-extld", b.in.CC, "cell.a")...)
}

// compile leaves the archive cell.a for the linker.
func (b *Builder) compile(ctx context.Context, packagePath, source string, imports []string) error {
	if err := errors.Join(b.write("cell.go", []byte(source)), b.write("runtime.go", []byte(runtimeImports)), b.write("importcfg", b.in.ImportConfig(b.packages, ""))); err != nil {
		return err
	}
	args := append(b.in.CodeFlags(), "-p", packagePath, "-importcfg=importcfg", "-trimpath", b.dir, "-dwarf=false", "-pack", "-o", "cell.a", "cell.go", "runtime.go")
	if err := b.run(ctx, nil, toolchain.Compiler, args...); err != nil {
		return cmp.Or[error](ctx.Err(), &CompileError{err.Error()})
	}
	archive, err := os.ReadFile(b.path("cell.a"))
	if err != nil {
		return err
	}
	// The linker exports "static temporaries", which all cells number from zero. By another name they stay private.
	archive = bytes.ReplaceAll(archive, []byte("main..stmp_"), []byte("main..cell_"))
	if b.in.Shared {
		if err := b.share(&archive, imports); err != nil {
			return err
		}
	}
	return b.write("cell.a", archive)
}

// linkShared lets the linker start up while the compiler runs. It then waits for its configuration, before it reads any archive.
func (b *Builder) linkShared(ctx context.Context, compile func() error, args, imports []string) error {
	args = append(args, "-importcfg=/dev/stdin", "-linkshared", "-E", toolchain.LoaderRoot, "-checklinkname=0", "-extld", `"`+b.in.Path(toolchain.Driver)+`"`)
	if len(b.Foreign(imports)) == 0 { // so there is no C in it
		args = append(args, "-extldflags=-nostdlib")
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	config, feed := io.Pipe()
	linked := make(chan error)
	go func() {
		err := b.run(ctx, config, toolchain.Linker, append(args, "cell.a")...)
		_ = config.Close()
		linked <- err
	}()
	err := compile()
	if err == nil {
		_, _ = feed.Write(b.in.ImportConfig(b.packages, b.path(toolchain.Library))) // A linker that has ended says why.
	} else {
		cancel()
	}
	_ = feed.Close()
	return cmp.Or(err, <-linked)
}

// run runs the compiler or the linker. They end before their garbage matters, so they collect it only if it grows large.
func (b *Builder) run(ctx context.Context, input io.Reader, tool string, args ...string) error {
	in := *b.in
	in.Env = append(slices.Clip(in.Env), "GOGC=off", "GOMEMLIMIT=768MiB")
	_, err := in.RunOn(ctx, input, b.dir, in.Path(tool), args...)
	return err
}

// share prepares to link an archive against the library.
func (b *Builder) share(archive *[]byte, imports []string) error {
	lib, err := b.library()
	if err != nil {
		return err
	}
	loader, err := os.ReadFile(b.in.Path(toolchain.Loader))
	if err != nil {
		return err
	}
	*archive = appendMember(*archive, toolchain.Loader, loader)
	names, err := references(*archive)
	if err != nil {
		return err
	}
	for _, path := range b.Foreign(imports) {
		more, err := b.referencesOf(path)
		if err != nil {
			return err
		}
		names = slices.Concat(names, more)
	}
	stub, err := lib.excerpt(names)
	if err != nil {
		return err
	}
	return b.write(toolchain.Library, stub)
}

func (b *Builder) referencesOf(path string) ([]string, error) {
	if b.names[path] == nil {
		archive, err := os.ReadFile(b.packages[path].Export)
		if err != nil {
			return nil, err
		}
		if b.names[path], err = references(archive); err != nil {
			return nil, err
		}
	}
	return b.names[path], nil
}

func (b *Builder) write(name string, content []byte) error {
	return os.WriteFile(b.path(name), content, 0o600)
}
