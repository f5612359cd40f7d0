package sgnb

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb/internal/prism"
	"github.com/sgnb/sgnb/sgnb/internal/suggest"
)

// Also adds properties to the sweep of a model, each as a band of its own.
func Also(properties ...string) Option {
	properties = slices.Clone(properties)
	return setting("Also", func(c *config) { c.also = append(c.also, properties...) })
}

const modelSweepOptions = sweepOptions + verdictOptions + "Also "

// Sweep checks a property for each value of one constant, or each pair of two,
// in parallel. The other constants keep the values that the model was loaded
// with. A point that cannot be built or checked fails alone.
//
// Over or OverRange gives each constant. Sweep also takes Also, Workers, Title, and
// the options of Check but for Trace and NoTrace. The property "" stands for all those of
// the model's PropertyFile. SweepFile needs no model to be loaded first.
func (m *Model) Sweep(property string, options ...Option) (*SweepResult, error) {
	c, err := configure("Sweep", modelSweepOptions, options)
	if err != nil {
		return nil, err
	}
	if m.missing() {
		return nil, errNoModel
	}
	if err := m.checkParameters(c); err != nil {
		return nil, err
	}
	return m.sweep(property, c)
}

func (m *Model) checkParameters(c *config) error {
	open := m.openConstants()
	for _, axis := range c.axes {
		if !slices.Contains(open, axis.Name) {
			return optionErrorf("%q is not among the open constants, %v%s", axis.Name, open, suggest.Hint(axis.Name, open))
		}
	}
	return nil
}

// SweepFile is Model.Sweep for a model that is not loaded yet, so the constants
// to sweep need no value of their own. Const sets the other open constants.
// It takes the options of both Load and Model.Sweep.
func SweepFile(path, property string, options ...Option) (*SweepResult, error) {
	c, err := configure("SweepFile", modelSweepOptions+loadOptions, options)
	if err != nil {
		return nil, err
	}
	m, err := openModel(c, openFile(path))
	if err == nil {
		err = m.checkParameters(c)
	}
	if err != nil {
		return nil, err
	}
	open := m.source.OpenConstants()
	rebuilds := slices.ContainsFunc(c.axes, func(a charts.Axis) bool { return slices.Contains(open, a.Name) })
	if m.constants = c.constants; !rebuilds {
		// All the points share one set of states.
		defer c.progress("")
		if m, err = m.withConstants(c, c.constants); err != nil {
			return nil, explained(err)
		}
	}
	s, err := m.sweep(property, c)
	if err != nil {
		return nil, err
	}
	// A constant without a value is a fault of the call, unless some property can do without it.
	for _, p := range s.Points[:s.properties] {
		if _, missing := errors.AsType[*prism.MissingConstantsError](p.Err); !missing {
			return s, nil
		}
	}
	return nil, s.Points[0].Err
}

// sweptProperties refuses a faulty property at once, unless it is one of a whole file's.
func (m *Model) sweptProperties(texts []string) (properties []Property, _ error) {
	for _, text := range texts {
		if text == "" && len(m.listed()) > 0 {
			for _, p := range m.listed() {
				properties = append(properties, Property{p.Name, p.Text})
			}
			continue
		}
		p, err := m.property(text)
		if err != nil {
			return nil, err
		}
		properties = append(properties, Property{p.Name, p.Text})
	}
	return properties, nil
}

// sweep checks the properties at each point.
func (m *Model) sweep(property string, c *config) (*SweepResult, error) {
	properties, err := m.sweptProperties(append([]string{property}, c.also...))
	if err != nil {
		return nil, err
	}
	if c.title == "" && len(properties) == 1 {
		c.title = cmp.Or(property, properties[0].Text)
	}
	return sweep(c, false, properties, func(x, y float64) (*Model, error) {
		constants := map[string]string{}
		maps.Copy(constants, m.constants)
		for i, axis := range c.axes {
			constants[axis.Name], _ = prism.ConstantText([]float64{x, y}[i])
		}
		point, err := m.withConstants(c, constants)
		return point, explained(err)
	}, func(point *Model, property string) (*Result, error) { return point.check(property, c) })
}
