package explore

import (
	"math"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/prism/expr"
	"github.com/sgnb/sgnb/sgnb/internal/prism/syntax"
	"github.com/sgnb/sgnb/sgnb/internal/suggest"
)

// program is a checked and compiled model. It needs no syntax tree.
type program struct {
	*layout
	source    *input.Source
	modelType string
	players   []string
	modules   []string
	// actions starts with the empty action.
	actions []action
	// commands is sorted by action, and then by module.
	commands    []command
	tests       []expr.Test
	updates     []update
	assignments []assignment
	rewards     []*rewards
	// guardReads has, for each module, the variables that its guards read.
	guardReads []expr.Reads
	// choiceActions gives the action of each choice, once the game is built.
	choiceActions []int32
	// varying counts the probabilities that depend on the state.
	varying  int
	warnings *expr.Warnings
	// concurrent is nil unless the model is a csg.
	concurrent *concurrent
}

// nobody is the player of a module or action that no player lists.
const nobody = -1

type action struct {
	name string
	// parts counts the modules that must take part.
	parts int32
	// list holds the moves that it names, in a csg.
	list []int32
}

// module is a module with its renaming worked out.
type module struct {
	*syntax.Module
	// body is the module whose text this one has.
	body *syntax.Module
	view *expr.View
}

// compiler makes a program. Its methods report errors by input.Abort.
type compiler struct {
	*expr.Compiler
	model   *syntax.Model
	program *program
	limits  input.Limits
	modules []module
	// copied counts the bytes of text that copying modules stands for.
	copied int
	// modulePlayer and actionPlayer give owners by name.
	modulePlayer, actionPlayer map[syntax.Symbol]int32
	// actionNumbers gives each action's place in the program by name, or 0. In a csg, that is its place among the moves.
	actionNumbers []int32
	// listNumbers gives the place in the program of each list of actions of a csg.
	listNumbers map[string]int32
	// assigned holds, for each variable, the number of the last update that set it.
	assigned []int
	serial   int
	// conjuncts is scratch space for one guard.
	conjuncts []expr.Test
}

func (c *compiler) text(name syntax.Name) string { return c.model.Names[name.Symbol] }

// compile checks the whole model. The variables marked wide get room for any int.
func (c *compiler) compile(constants map[string]string, wide map[int]bool) *expr.Scope {
	c.Declare(c.model.Definitions, constants)
	c.resolveModules()
	c.warnOfRenamedFormulas()
	c.declareVariables()
	c.RequireConstants()
	scope := c.Scope()
	c.program.layout = newLayout(c.variableRanges(), wide)
	c.resolvePlayers()
	if c.program.modelType == model.CSG {
		c.compileConcurrent()
	} else {
		c.refuseLists()
		c.compileCommands()
		c.warnOfUnlisted()
	}
	c.compileRewards()
	return scope
}

func (c *compiler) resolveModules() {
	const bytesEach = 128
	input.Reserve(bytesEach * len(c.model.Modules))
	byName := map[syntax.Symbol]*syntax.Module{}
	for i := range c.model.Modules {
		m := &c.model.Modules[i]
		if byName[m.Symbol] != nil {
			c.model.Failf(m.Pos, "there is already a module %s", c.text(m.Name))
		}
		byName[m.Symbol] = m
		c.program.modules = append(c.program.modules, c.text(m.Name))
	}
	for i := range c.model.Modules {
		m := module{Module: &c.model.Modules[i], body: &c.model.Modules[i]}
		for copies := 0; m.body.Base.Symbol != 0; copies++ {
			const longestChain, renamingBytes = 100, 4
			base := m.body.Base
			if copies > longestChain {
				c.model.Failf(m.Base.Pos, "the module %s is a copy of a copy without end", c.text(m.Name))
			}
			m.view = c.renameWithin(m.body.Renamings, m.view)
			c.copy(m.Pos, renamingBytes*(len(m.view.Renamed)+1))
			if m.body = byName[base.Symbol]; m.body == nil {
				c.model.Failf(base.Pos, "unknown module %q%s", c.text(base), suggest.Hint(c.text(base), c.program.modules))
			}
		}
		if m.view != nil {
			c.copy(m.Pos, int(m.body.End-m.body.Pos))
		}
		c.modules = input.Append(c.modules, m)
	}
}

// copy bounds the text that copying modules adds to a small file.
func (c *compiler) copy(pos input.Pos, bytes int) {
	const most, pollEvery = 64 << 20, 1 << 16
	if c.copied += bytes; c.copied > most {
		c.model.Failf(pos, "%w: written out, the copied modules would take more than %d MB", input.ErrLimit, most>>20)
	}
	if c.copied%pollEvery < bytes {
		input.Reserve(0)
	}
}

// renameWithin returns the view that applies renamings first and outer second.
func (c *compiler) renameWithin(renamings []syntax.Renaming, outer *expr.View) *expr.View {
	renamed := map[syntax.Symbol]syntax.Symbol{}
	c.SetView(outer)
	defer c.SetView(nil)
	for _, r := range renamings {
		if _, twice := renamed[r.From.Symbol]; twice {
			c.model.Failf(r.From.Pos, "%s is renamed twice", c.text(r.From))
		}
		renamed[r.From.Symbol] = c.Renamed(r.To.Symbol)
	}
	if outer != nil {
		for from, to := range outer.Renamed {
			if _, ok := renamed[from]; !ok {
				renamed[from] = to
			}
		}
	}
	return &expr.View{Renamed: renamed}
}

func (c *compiler) warnOfRenamedFormulas() {
	for _, m := range c.modules {
		for _, r := range m.Renamings {
			if c.IsFormula(r.From.Symbol) {
				c.Warn(r.From.Pos, "the formula "+c.text(r.From)+" is not renamed, as formulas expand before renaming; PRISM refuses this")
			}
		}
	}
}

// eachVariable visits the variables in PRISM's order, with their module's view set.
func (c *compiler) eachVariable(visit func(v syntax.Variable, module int)) {
	for _, v := range c.model.Globals {
		visit(v, nobody)
	}
	for i, m := range c.modules {
		c.SetView(m.view)
		for _, v := range m.body.Variables {
			if m.view != nil {
				if c.Renamed(v.Symbol) == v.Symbol {
					c.model.Failf(m.Pos, "the module %s must rename the variable %s", c.text(m.Name), c.text(v.Name))
				}
				v.Name = syntax.Name{Symbol: c.Renamed(v.Symbol), Pos: m.Pos}
			}
			visit(v, i)
		}
	}
	c.SetView(nil)
}

func (c *compiler) declareVariables() {
	c.eachVariable(func(v syntax.Variable, _ int) {
		c.DeclareVariable(v.Name, len(c.assigned), v.Type == syntax.BoolType)
		c.assigned = append(c.assigned, 0)
	})
}

func (c *compiler) variableRanges() []variable {
	var variables []variable
	constant := func(e syntax.Expr, t syntax.Type, what string) int {
		value := c.Constant(e, t, what)
		return value.IntValue()
	}
	c.eachVariable(func(declared syntax.Variable, module int) {
		v := variable{module: module}
		v.Name, v.Bool = c.text(declared.Name), declared.Type == syntax.BoolType
		switch {
		case v.Bool:
			v.high = 1
		case declared.Low == 0:
			v.low, v.high = math.MinInt32, math.MaxInt32
		default:
			v.low = constant(declared.Low, syntax.IntType, "the bound of a range")
			v.high = constant(declared.High, syntax.IntType, "the bound of a range")
			if v.initial = v.low; v.low > v.high {
				c.model.Failf(declared.Pos, "the range [%d..%d] of %s is empty", v.low, v.high, v.Name)
			}
		}
		if declared.Init != 0 {
			pos := c.model.Start(declared.Init)
			if c.model.Init != 0 {
				c.model.Failf(pos, "%s cannot have an initial value of its own in a model with init...endinit", v.Name)
			}
			v.initial = constant(declared.Init, declared.Type, "the initial value of "+v.Name)
			if v.initial < v.low || v.initial > v.high {
				c.model.Failf(pos, "the initial value %d of %s is outside its range [%d..%d]", v.initial, v.Name, v.low, v.high)
			}
		}
		variables = input.Append(variables, v)
	})
	return variables
}
