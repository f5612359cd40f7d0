// Package explore checks a PRISM model and builds its reachable states.
//
// States are numbered breadth first. Several goroutines expand blocks of
// states, but one numbers the successors, block after block, so the result does
// not depend on the number of cores.
package explore

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/prism/expr"
	"github.com/sgnb/sgnb/sgnb/internal/prism/syntax"
)

// Build returns the state space of a model, and its names for properties to use.
func Build(ctx context.Context, parsed *syntax.Model, options model.Options) (_ *model.Model, _ *expr.Scope, err error) {
	defer input.NameMemory(&err, parsed.Name)
	defer input.Catch(&err)
	options.Limits = options.Limits.WithDefaults()
	wide := map[int]bool{}
	for {
		p, scope, initial, err := prepare(ctx, parsed, options, wide)
		if err != nil {
			return nil, nil, err
		}
		// The syntax tree is garbage from here on, unless the caller keeps it.
		collectIfLarge(len(p.updates) * 4)
		e := newExplorer(ctx, p, options)
		if err = e.run(initial); err == nil {
			built, err := e.finish(initial.len())
			return built, scope, err
		}
		// An update outside a range is kept, and is rare enough to start again for.
		narrow, ok := errors.AsType[tooNarrow](err)
		if !ok {
			return nil, nil, err
		}
		wide[narrow.variable] = true
		if parsed, err = syntax.ParseModel(ctx, p.source, input.Limits{Nesting: math.MaxInt, Bytes: math.MaxInt32}); err != nil {
			return nil, nil, err
		}
	}
}

func prepare(ctx context.Context, parsed *syntax.Model, options model.Options, wide map[int]bool) (_ *program, _ *expr.Scope, _ keys, err error) {
	defer input.Catch(&err)
	c := &compiler{
		Compiler: expr.NewCompiler(ctx, parsed.Tree, nil, options.Limits),
		model:    parsed, program: &program{source: parsed.Source}, limits: options.Limits,
	}
	c.program.warnings = c.Warnings
	scope := c.compile(options.Constants, wide)
	return c.program, scope, c.initialStates(ctx), nil
}

type explorer struct {
	ctx       context.Context
	program   *program
	options   model.Options
	index     *index
	numbering *numbering
	stop      atomic.Bool
	// claimed counts the states that have been given to a block.
	claimed int
	// queue holds the claimed blocks in order, and jobs those that nobody has started.
	queue, spare []*block
	jobs         chan *block
	helpers      sync.WaitGroup
	idleHelpers  int
	output
	reportedAt          time.Time
	transitionsAtReport int
}

const (
	// A smaller block is not worth waking a helper for, and a larger one leaves the cache.
	smallestBlock, largestBlock = 128, 1024
	// More helpers would only wait for the goroutine that numbers.
	mostHelpers = 3
	queueLength = 6
)

func newExplorer(ctx context.Context, p *program, options model.Options) *explorer {
	return &explorer{
		ctx: ctx, program: p, options: options, index: newIndex(ctx, p), numbering: newNumbering(p.layout),
		jobs: make(chan *block, queueLength), idleHelpers: min(runtime.GOMAXPROCS(0)-1, mostHelpers),
		reportedAt: time.Now(),
	}
}

func (e *explorer) newWorker() *worker {
	const mostWordsOfOneState = 1 << 22
	p := e.program
	w := &worker{
		program: p, index: e.index, stop: &e.stop, recall: newRecall(p), isChain: p.modelType == model.DTMC,
		maxBranches: min(e.options.Limits.Transitions, mostWordsOfOneState/(1+p.tailWords)),
		// The slack keeps two workers' values out of one cache line.
		env:     expr.Env{Values: make([]int, len(p.fields), len(p.fields)+16)},
		enabled: input.Make[*command](e.index.longestLeaf), combination: make([]*command, 0, len(p.modules)),
		tailMask: make([]uint64, p.tailWords, p.tailWords+16), tailBits: make([]uint64, p.tailWords, p.tailWords+16),
	}
	if p.concurrent != nil {
		w.env.Next = make([]int, len(p.fields), len(p.fields)+16)
	}
	if p.varying > 0 {
		w.memo = make([]memoEntry, 1<<memoBits)
	}
	return w
}

func (e *explorer) run(initial keys) (err error) {
	defer func() {
		if errors.Is(err, input.ErrMemory) {
			err = fmt.Errorf("%w, after %d states and %d transitions", err, e.numbering.states.len(), e.successors.length)
		}
	}()
	defer input.Catch(&err)
	defer context.AfterFunc(e.ctx, func() { e.stop.Store(true) })()
	defer func() {
		e.stop.Store(true)
		close(e.jobs)
		e.helpers.Wait()
	}()
	e.numbering.number(&initial, allocate[int32](initial.len())[:initial.len()])
	e.start()
	own := e.newWorker()
	for e.claimed < e.numbering.states.len() || len(e.queue) > 0 {
		b := e.nextBlock(own)
		for {
			if err := e.commit(b); err != nil {
				return err
			}
			if b.next == b.end {
				break
			}
			own.expand(b)
		}
		e.spare = append(e.spare, b)
	}
	return nil
}

// nextBlock returns the first block that is not yet numbered, expanded.
func (e *explorer) nextBlock(own *worker) *block {
	e.dispatch()
	if len(e.queue) == 0 {
		b := e.claim(min(e.numbering.states.len()-e.claimed, largestBlock))
		own.expand(b)
		return b
	}
	first := e.queue[0]
	e.queue = append(e.queue[:0], e.queue[1:]...)
	for len(first.done) == 0 {
		select {
		case <-first.done:
			return first
		case b := <-e.jobs:
			own.expand(b)
			b.done <- struct{}{}
		}
	}
	<-first.done
	return first
}

// dispatch offers the waiting states to the helpers, if there are enough.
func (e *explorer) dispatch() {
	for len(e.queue) < queueLength {
		waiting := e.numbering.states.len() - e.claimed
		if waiting < smallestBlock || len(e.queue) == 0 && waiting < 2*smallestBlock {
			return
		}
		b := e.claim(min(max(waiting/4, smallestBlock), largestBlock))
		e.queue = append(e.queue, b)
		e.jobs <- b
		if e.idleHelpers > 0 {
			e.idleHelpers--
			w := e.newWorker()
			e.helpers.Go(func() { e.help(w) })
		}
	}
}

func (e *explorer) help(w *worker) {
	for b := range e.jobs {
		func() {
			defer input.Catch(&b.err)
			w.expand(b)
		}()
		b.done <- struct{}{}
	}
}

func (e *explorer) claim(states int) *block {
	if len(e.spare) == 0 {
		e.spare = append(e.spare, &block{successors: keys{tailWords: e.program.tailWords}, done: make(chan struct{}, 1)})
	}
	b := e.spare[len(e.spare)-1]
	e.spare = e.spare[:len(e.spare)-1]
	// The numbering only appends, so the block can read its states while it grows.
	b.states, b.next, b.end = e.numbering.states, e.claimed, e.claimed+states
	e.claimed = b.end
	return b
}

// commit numbers the successors of a block, and adds it to the output.
func (e *explorer) commit(b *block) error {
	if err := e.ctx.Err(); err != nil {
		return err
	}
	if b.err != nil {
		return b.err
	}
	limits := e.options.Limits
	if e.successors.length+b.successors.len() > limits.Transitions {
		return input.TooMany(e.program.source.Name, limits.Transitions, "transitions")
	}
	// A choice of a csg holds a move for each player, and four moves take about the room of a transition.
	if most := limits.Transitions / max(len(e.program.players)/4, 1); e.program.concurrent != nil && e.actions.length+len(b.actions) > most {
		return input.TooMany(e.program.source.Name, most, "choices, which have so many players that each counts as several transitions")
	}
	e.numbering.number(&b.successors, e.add(b))
	e.report()
	return e.program.checkStates(e.numbering.states.len(), limits)
}

// checkStates counts a state of more than 64 bytes as several.
func (p *program) checkStates(states int, limits input.Limits) error {
	weight := 1 + p.tailWords/8
	if states <= limits.States/weight {
		return nil
	}
	if weight > 1 {
		return input.TooMany(p.source.Name, limits.States/weight, "states, which are so large that each counts as several")
	}
	return input.TooMany(p.source.Name, limits.States, "states")
}

func (e *explorer) report() {
	const interval, transitionsPerLook = 100 * time.Millisecond, 4096
	if e.options.Progress == nil || e.successors.length < e.transitionsAtReport+transitionsPerLook {
		return
	}
	if e.transitionsAtReport = e.successors.length; time.Since(e.reportedAt) >= interval {
		e.options.Progress(e.numbering.states.len(), e.successors.length)
		e.reportedAt = time.Now()
	}
}
