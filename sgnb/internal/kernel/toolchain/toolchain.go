// Package toolchain builds and describes an installation: a directory with the
// kernel, its worker, and all that compiling a cell needs besides a C compiler.
package toolchain

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// The files of an installation.
const (
	Kernel   = "kernel"
	Worker   = "worker"
	Library  = "libsgnb.so" // the resident packages, if they are shared
	Loader   = "loader.o"   // goes into each plugin, if they are shared
	Driver   = "cc"         // runs the C compiler for such a plugin
	Compiler = "compile"
	Linker   = "link"
	Source   = "src"

	manifest = "installation.json"
)

// Package is a compiled package, as "go list" describes it.
type Package struct {
	ImportPath string
	Name       string
	Dir        string
	Doc        string
	Export     string // the archive
	BuildID    string
	Deps       []string                        `json:",omitempty"`
	Module     *struct{ Path, Version string } `json:",omitempty"`
}

// Installation is what Build made.
type Installation struct {
	Dir string `json:"-"`

	Go        string   // the go command, needed again only for other modules
	GoVersion string   // its version
	Env       []string // the settings that affect what it compiles
	CC        string

	// Shared is set if the resident packages are in a shared library that plugins
	// only refer to. Otherwise each plugin has to link what it uses again.
	Shared bool
	// Resident holds the packages that the worker starts with, by path.
	Resident map[string]Package
}

// Open reads the installation in dir.
func Open(dir string) (*Installation, error) {
	text, err := os.ReadFile(filepath.Join(dir, manifest))
	if err != nil {
		return nil, err
	}
	in := &Installation{Dir: dir}
	if err := json.Unmarshal(text, in); err != nil {
		return nil, fmt.Errorf("%s: %w", filepath.Join(dir, manifest), err)
	}
	return in, nil
}

// Path returns the path of one of the installation's files.
func (in *Installation) Path(name string) string { return filepath.Join(in.Dir, name) }

// CodeFlags returns the compiler's flags for code that is to run in the worker.
func (in *Installation) CodeFlags() []string {
	if sharable() {
		// With -linkshared, objects refer to symbols by name, not by their index in an archive.
		return []string{"-dynlink", "-linkshared"}
	}
	return []string{"-dynlink"}
}

// Run runs a tool in dir, with the installation's settings. The error holds what the tool complained of.
func (in *Installation) Run(ctx context.Context, dir, tool string, args ...string) ([]byte, error) {
	return in.RunOn(ctx, nil, dir, tool, args...)
}

// RunOn is Run for a tool that reads input.
func (in *Installation) RunOn(ctx context.Context, input io.Reader, dir, tool string, args ...string) ([]byte, error) {
	cmd := exec.CommandContext(ctx, tool, args...)
	cmd.Dir, cmd.Stdin = dir, input
	cmd.Env = append(cmd.Environ(), in.Env...)
	cmd.WaitDelay = 5 * time.Second // a busy machine can take a while to pass on the output of a tool that has ended
	endGroupOnCancel(cmd)
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	err := cmd.Run()
	switch complaint := strings.TrimSpace(stderr.String() + stdout.String()); {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil && complaint != "":
		return nil, errors.New(complaint)
	}
	return stdout.Bytes(), err
}

// Compile compiles packages with all that they import. Flags go to the go command.
func (in *Installation) Compile(ctx context.Context, flags []string, paths ...string) (map[string]Package, error) {
	code := strings.Join(in.CodeFlags(), " ")
	args := slices.Concat([]string{
		"list", "-trimpath", "-export", "-deps", "-json=ImportPath,Name,Dir,Doc,Export,BuildID,Deps,Module",
		"-gcflags=all=-dwarf=false " + code, "-asmflags=all=-D=GOBUILDMODE_shared=1 " + code,
	}, flags, []string{"--"}, paths)
	out, err := in.Run(ctx, in.Path(Source), in.Go, args...)
	if err != nil {
		return nil, err
	}
	packages := map[string]Package{}
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var pkg Package
		if err := decoder.Decode(&pkg); err != nil {
			return nil, err
		}
		if pkg.Export != "" { // unsafe has no archive
			packages[pkg.ImportPath] = pkg
		}
	}
	return packages, nil
}

// ImportConfig returns the text that tells the compiler and the linker where the packages are.
// If library is not empty, the linker is to find the resident ones there.
func (in *Installation) ImportConfig(packages map[string]Package, library string) []byte {
	var text bytes.Buffer
	for _, path := range slices.Sorted(maps.Keys(packages)) {
		if _, resident := in.Resident[path]; resident && library != "" {
			fmt.Fprintf(&text, "packageshlib %s=%s\n", path, library)
		} else {
			fmt.Fprintf(&text, "packagefile %s=%s\n", path, packages[path].Export)
		}
	}
	return text.Bytes()
}
