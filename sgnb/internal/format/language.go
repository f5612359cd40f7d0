package format

import (
	"context"
	"io"
	"slices"

	"github.com/sgnb/sgnb/sgnb/internal/format/explicit"
	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/prism"
	"github.com/sgnb/sgnb/sgnb/internal/words"
	"github.com/sgnb/sgnb/solver/game"
)

var languageFormat = Format{
	Extensions: []string{"prism", "pm", "nm", "smg"},
	About:      "the PRISM language, one command for each choice",
	concurrent: true,
	recognise:  startsLanguage,
	read:       readLanguage,
	write:      writeLanguage,
}

// startsLanguage wants a word after the first keyword: in Storm's explicit files, a number follows the type.
var startsLanguage = input.Pattern(`^(\s*//.*\n)*\s*(dtmc|mdp|smg|ctmc|csg|pomdp|pta|probabilistic|nondeterministic|stochastic|` +
	`const|formula|global|module|player|label|rewards)(\s|//.*\n)+[A-Za-z_"]`)

func readLanguage(ctx context.Context, f *file) (model.Source, error) {
	text, err := f.source(ctx)
	if err != nil {
		return nil, err
	}
	return prism.Parse(ctx, text, f.limits)
}

func writeLanguage(ctx context.Context, to io.Writer, m *model.Model) error {
	w, err := newPRISMWriter(ctx, m)
	if err != nil {
		return err
	}
	return w.Language(to)
}

func newPRISMWriter(ctx context.Context, m *model.Model) (*explicit.Writer, error) {
	labels, err := exportedLabels(ctx, m)
	if err != nil {
		return nil, err
	}
	return explicit.NewWriter(m, labels), nil
}

// exportedLabels gives the targets of a two-sided game the label "target". Where
// the game has another set of that name, they become "target_2", so that neither is lost.
func exportedLabels(ctx context.Context, m *model.Model) (map[string]game.Set, error) {
	g, err := m.Labelled(ctx)
	if err != nil {
		return nil, err
	}
	labels := map[string]game.Set{}
	for _, name := range g.Labels() {
		labels[name], _ = g.Label(name)
	}
	if targets, builtIn := m.BuiltInLabels()[model.TargetLabel]; builtIn {
		if own, taken := labels[model.TargetLabel]; !taken || m.Targeted && !slices.Equal(own.States(), targets.States()) {
			names := words.Distinct(append(g.Labels(), model.TargetLabel), "_")
			labels[names[len(names)-1]] = targets
		}
	}
	return labels, nil
}
