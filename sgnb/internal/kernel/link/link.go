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
	if err := errors.Join(b.write("cell.go", []byte(source)), b.write("runtime.go", []byte(runtimeImports)), b.write("importcfg", b.in.ImportConfig(b.packages, ""))); err != nil {
		return "", err
	}
	args := append(b.in.CodeFlags(), "-p", packagePath, "-importcfg=importcfg", "-trimpath", b.dir, "-dwarf=false", "-pack", "-o", "cell.a", "cell.go", "runtime.go")
	if err := b.run(ctx, toolchain.Compiler, args...); err != nil {
		return "", cmp.Or[error](ctx.Err(), &CompileError{err.Error()})
	}
	archive, err := os.ReadFile(b.path("cell.a"))
	if err != nil {
		return "", err
	}
	// The linker exports "static temporaries", which all cells number from zero. By another name they stay private.
	archive = bytes.ReplaceAll(archive, []byte("main..stmp_"), []byte("main..cell_"))

	args = []string{"-buildmode=plugin", "-pluginpath", name, "-importcfg=importcfg", "-tmpdir", b.dir, "-s", "-w", "-compressdwarf=false", "-o", name + ".so"}
	if b.in.Shared {
		flags, err := b.share(&archive, imports)
		if err != nil {
			return "", err
		}
		args = append(args, flags...)
	} else {
		args = append(args, "-extld", b.in.CC)
	}
	if err := b.write("cell.a", archive); err != nil {
		return "", err
	}
	if err := b.run(ctx, toolchain.Linker, append(args, "cell.a")...); err != nil {
		return "", err
	}
	return b.path(name + ".so"), nil
}

// run runs the compiler or the linker. They end before their garbage matters, so they collect it only if it grows large.
func (b *Builder) run(ctx context.Context, tool string, args ...string) error {
	in := *b.in
	in.Env = append(slices.Clip(in.Env), "GOGC=off", "GOMEMLIMIT=768MiB")
	_, err := in.Run(ctx, b.dir, in.Path(tool), args...)
	return err
}

// share prepares to link an archive against the library, and returns the linker's flags for that.
func (b *Builder) share(archive *[]byte, imports []string) ([]string, error) {
	lib, err := b.library()
	if err != nil {
		return nil, err
	}
	loader, err := os.ReadFile(b.in.Path(toolchain.Loader))
	if err != nil {
		return nil, err
	}
	*archive = appendMember(*archive, toolchain.Loader, loader)
	names, err := references(*archive)
	if err != nil {
		return nil, err
	}
	fetched := b.Foreign(imports)
	for _, path := range fetched {
		more, err := b.referencesOf(path)
		if err != nil {
			return nil, err
		}
		names = slices.Concat(names, more)
	}
	stub, err := lib.excerpt(names)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(b.write(toolchain.Library, stub), b.write("importcfg", b.in.ImportConfig(b.packages, b.path(toolchain.Library)))); err != nil {
		return nil, err
	}
	flags := []string{"-linkshared", "-E", toolchain.LoaderRoot, "-checklinkname=0", "-extld", `"` + b.in.Path(toolchain.Driver) + `"`}
	if len(fetched) == 0 { // so there is no C in it
		flags = append(flags, "-extldflags=-nostdlib")
	}
	return flags, nil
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
