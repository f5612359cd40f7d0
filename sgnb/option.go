package sgnb

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/host"
	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/query"
	"github.com/sgnb/sgnb/solver"
)

// ErrOption is wrapped by every error that reports an option that is out of
// range, contradicts another, or means nothing to the call that it was given to.
var ErrOption = errors.New("invalid option")

// Option adjusts a call. The zero Option does nothing. Options that take
// states or name constants add up; of other repeated options the last counts.
type Option struct {
	name  string
	apply func(*config) error
}

// String returns the name of the function that made the option.
func (o Option) String() string { return o.name }

// config is what the options of one call add up to.
type config struct {
	ctx context.Context

	constants    map[string]string
	maxStates    int
	limits       input.Limits
	propertyPath string

	event    query.Event
	instant  int
	settings solver.Settings
	trace    []string
	noTrace  bool
	fixed    []query.FixedAction
	methods  []solver.Method

	viewConfig
	sweepConfig

	runs, maxSteps int
	seed           uint64
	from           *string
	step           int

	verdictOnly bool

	// quiet leaves progress to a caller that runs many solves.
	quiet bool
}

// The groups of options, as names that configure looks up.
const (
	objectiveOptions = "Reach Avoid Never Next Within Maximizing "
	rewardOptions    = "Reward TotalReward InstantReward "
	solverOptions    = "Context Method Epsilon Relative MaxIterations TimeLimit PerSCC NoDelay WholeGame Fix "
	loadOptions      = "Const PropertyFile MaxStates MaxTransitions MaxNesting MaxBytes "
	traceOptions     = "Trace NoTrace Named "
	verdictOptions   = "VerdictOnly "
)

// configure applies the options of call, which takes those named in allowed.
func configure(call, allowed string, options []Option) (*config, error) {
	c := &config{ctx: host.Context()}
	names := strings.Fields(allowed)
	for _, o := range options {
		if o.apply == nil {
			continue
		}
		if !slices.Contains(names, o.name) {
			return nil, optionErrorf("%s does not take %s; it takes %s", call, o.name, strings.Join(names, ", "))
		}
		if err := o.apply(c); err != nil {
			return nil, fmt.Errorf("%w: %w", ErrOption, err)
		}
	}
	return c, nil
}

func optionErrorf(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrOption, fmt.Sprintf(format, args...))
}

func setting(name string, set func(*config)) Option {
	return Option{name, func(c *config) error { set(c); return nil }}
}

// atLeast makes an option that stores a number in field, if it is large enough.
func atLeast[N int | int64](name string, n, least N, field func(*config) *N) Option {
	return Option{name, func(c *config) error {
		if n < least {
			return fmt.Errorf("%s is %d; it must be at least %d", name, n, least)
		}
		*field(c) = n
		return nil
	}}
}

// selecting makes an option that adds selectors to field.
func selecting(name string, selectors []string, field func(*config) *[]string) Option {
	selectors = slices.Clone(selectors)
	return Option{name, func(c *config) error {
		if len(selectors) == 0 {
			return fmt.Errorf("%s needs at least one state, label or expression", name)
		}
		*field(c) = append(*field(c), selectors...)
		return nil
	}}
}

// Context lets ctx stop a long call. A stopped solve returns its bounds so far;
// other calls return the context's error. Without this option, a notebook's
// interrupt button stops the call.
func Context(ctx context.Context) Option {
	return Option{"Context", func(c *config) error {
		if ctx == nil {
			return errors.New("the context is nil")
		}
		c.ctx = ctx
		return nil
	}}
}

// MaxStates limits the states that loading or Explore may find, or that a graph draws.
func MaxStates(n int) Option {
	return atLeast("MaxStates", n, 1, func(c *config) *int { return &c.maxStates })
}
