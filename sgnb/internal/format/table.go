// Package format reads and writes files. Each format has a file here that fills
// in one Format, and a row in the table, which all callers choose from.
package format

import (
	"context"
	"io"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/textfile"
	"github.com/sgnb/sgnb/sgnb/internal/words"
)

// Format says how to know, read and write one kind of file. What it cannot do is nil.
type Format struct {
	// Extensions are in lower case, without the dot. The first is the format's name.
	Extensions []string
	// About describes it in the command's help.
	About string
	// Targets says that its models can have targets, and so need no property.
	Targets bool

	// keepsSides says that it holds the sides of a game as well as its players.
	keepsSides bool
	// concurrent says that it can be written for a concurrent game.
	concurrent bool
	// packing is the extension of the compression that the format has unless a file's name asks for another.
	packing string
	// recognise reports whether a file that starts with head is sure to be in this format.
	recognise func(head string) bool
	read      func(ctx context.Context, f *file) (model.Source, error)
	// write writes a model as one stream, and save as several files that belong together.
	// The model's game has the rewards to write, and its warnings are about those that were left out.
	write func(ctx context.Context, w io.Writer, m *model.Model) error
	save  func(ctx context.Context, path string, m *model.Model) error

	writeValues   func(w io.Writer, v *Values) error
	writeStrategy func(w io.Writer, s *Strategy) error
}

// table lists the formats, in the order in which messages do, and in which they are tried on a file.
var table = []*Format{
	&csvFormat, &jsonFormat, &languageFormat, &explicitFormat, &combinedFormat, &explicitParts, &drnFormat, &umbFormat, &janiFormat, &dotFormat,
}

// Name returns what Write calls the format.
func (f *Format) Name() string { return f.Extensions[0] }

// named returns the format with the given name or extension. An unknown one can do nothing.
func named(name string) *Format {
	for _, f := range table {
		if slices.Contains(f.Extensions, name) {
			return f
		}
	}
	return &Format{}
}

// Of returns the format that the extension of path names, looking past a final .gz or .xz.
func Of(path string) *Format { return named(extensionOf(path)) }

func extensionOf(path string) string {
	_, extension, _ := textfile.SplitPath(path)
	return strings.TrimPrefix(extension, ".")
}

// detect goes by the content of a file, and then by its name. What neither gives away is the PRISM language.
func detect(name, head string) *Format {
	for _, f := range table {
		if f.recognise != nil && f.recognise(head) {
			return f
		}
	}
	if f := Of(name); f.read != nil {
		return f
	}
	return &languageFormat
}

// Those returns the formats that pass a test, such as (*Format).SavesModels.
func Those(test func(*Format) bool) []*Format {
	return slices.DeleteFunc(slices.Clone(table), func(f *Format) bool { return !test(f) })
}

// SavesModels reports whether a model can be saved in the format.
func (f *Format) SavesModels() bool { return f.write != nil || f.save != nil }

// SavesAnswers reports whether values and strategies can be saved in the format.
func (f *Format) SavesAnswers() bool { return f.writeValues != nil && f.writeStrategy != nil }

// Names lists the formats that pass a test, each after prefix, as in ".csv or .json".
func Names(prefix string, test func(*Format) bool) string {
	var names []string
	for _, f := range Those(test) {
		names = append(names, prefix+f.Name())
	}
	return words.Either(names)
}
