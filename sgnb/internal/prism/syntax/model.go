package syntax

import (
	"context"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/suggest"
)

// ParseModel parses a model.
func ParseModel(ctx context.Context, source *input.Source, limits input.Limits) (_ *Model, err error) {
	defer input.NameMemory(&err, source.Name)
	defer input.Catch(&err)
	p := modelParser{newParser(ctx, source, limits), &Model{
		Updates:     input.Make[Update](room(source, 30)),
		Assignments: input.Make[Assignment](room(source, 30)),
	}}
	for p.primes = true; p.token != tokenEnd; {
		if !p.definition(&p.model.Definitions) {
			p.declaration()
		}
	}
	if len(p.model.Modules) == 0 {
		source.Failf(p.pos(), "the model has no module")
	}
	p.model.Tree = p.finish()
	return p.model, nil
}

type modelParser struct {
	*parser
	model *Model
}

// commandsAhead guesses how many more commands the module has, so that a huge
// one is not copied as it grows.
func (p modelParser) commandsAhead() int {
	const shortestCommand = len("[]b->true;")
	rest, _, _ := strings.Cut(p.tree.Text[p.start:], "endmodule")
	return min(strings.Count(rest, "->"), len(rest)/shortestCommand, p.commands.most)
}

func (p modelParser) declaration() {
	switch word, pos := p.word(), p.pos(); word {
	case "smg", "csg", "mdp", "dtmc":
		p.modelType(word)
	case "nondeterministic":
		p.modelType("mdp")
	case "probabilistic":
		p.modelType("dtmc")
	case "stochastic":
		p.unsupported(pos, "the model type stochastic (ctmc) has continuous time, which is")
	case "ctmc", "ctmdp", "ma", "pta", "popta", "tptg":
		p.unsupported(pos, "the model type "+word+" has continuous time, which is")
	case "idtmc", "imdp", "ipomdp", "ismg", "icsg":
		p.unsupported(pos, "the model type "+word+" has intervals of probabilities, which are")
	case "pomdp", "stpg", "lts":
		p.unsupported(pos, "the model type "+word+" is")
	case "system":
		p.unsupported(pos, "system...endsystem is")
	case "observables", "observable":
		p.unsupported(pos, "observables (pomdp) are")
	case "global":
		p.next()
		p.model.Globals = declare(p.parser, p.model.Globals, p.variable("the name of a variable"))
	case "module":
		p.module()
	case "player":
		p.player()
	case "rewards":
		p.rewards()
	case "init":
		if p.model.Init != 0 {
			p.tree.Failf(pos, "the model has a second init...endinit")
		}
		p.next()
		if p.model.Init = p.expression(); !p.acceptWord(wordEndInit) {
			p.expected("endinit")
		}
	default:
		keywords := []string{"smg", "csg", "mdp", "dtmc", "const", "global", "formula", "label", "module", "player", "rewards", "init"}
		if hint := suggest.Hint(word, keywords); hint != "" {
			p.tree.Failf(pos, "unknown keyword %q%s", word, hint)
		}
		p.expected("a model type, const, global, formula, label, module, player, rewards or init")
	}
}

func (p modelParser) modelType(name string) {
	if p.model.Type != "" {
		p.tree.Failf(p.pos(), "the model's type is already given as %s", p.model.Type)
	}
	p.model.Type = name
	p.next()
}

func (p modelParser) variable(what string) Variable {
	v := Variable{Name: p.identifier(what)}
	p.expect(':', `":" and the type of the variable`)
	switch p.word() {
	case "bool":
		v.Type = BoolType
		p.next()
	case "int":
		p.next()
	case "clock":
		p.unsupported(p.pos(), "clocks (pta) are")
	default:
		p.expect('[', "a range such as [0..9], int or bool")
		v.Low = p.expression()
		p.expect(tokenDots, `".."`)
		v.High = p.expression()
		p.expect(']', `"]"`)
	}
	if p.acceptWord(wordInit) {
		v.Init = p.expression()
	}
	p.semicolon()
	return v
}

func (p modelParser) module() {
	p.next()
	m := Module{Name: p.identifier("the name of a module")}
	if p.accept('=') {
		p.renamings(&m)
	}
	for !p.acceptWord(wordEndModule) {
		switch {
		case m.Base.Symbol != 0:
			p.expected("endmodule")
		case p.token == '[':
			if p.count(&p.commands); len(m.Commands) == cap(m.Commands) {
				m.Commands = input.Grow(m.Commands, max(len(m.Commands)+1, p.commandsAhead()))
			}
			m.Commands = append(m.Commands, p.command())
		case p.token == '<' && p.peek() == '>':
			p.unsupported(p.pos(), "commands with rates (Storm's <>) need continuous time, which is")
		case p.word() == "invariant" && p.peek() != ':':
			p.unsupported(p.pos(), "invariants (pta) are")
		default:
			m.Variables = declare(p.parser, m.Variables, p.variable("a variable, a command or endmodule"))
		}
	}
	m.End = input.Pos(p.lastEnd)
	p.model.Modules = declare(p.parser, p.model.Modules, m)
}

func (p modelParser) renamings(m *Module) {
	m.Base = p.identifier("the name of the module to copy")
	p.expect('[', `"[" and the renamings`)
	for more := p.token != ']'; more; more = p.accept(',') {
		from := p.identifier("a name to replace")
		p.expect('=', `"="`)
		m.Renamings = declare(p.parser, m.Renamings, Renaming{from, p.identifier("the new name")})
	}
	p.expect(']', `"," or "]"`)
}

// action parses "[name]" or "[]". Of a list, it returns the first.
func (p modelParser) action() Name {
	start := p.pos()
	name := Name{Pos: start}
	if p.next(); p.token != ']' {
		name = p.identifier(`an action or "]"`)
	}
	switch p.token {
	case ',':
		p.list(start, name)
	case '!', '?':
		p.unsupported(p.pos(), "input and output actions (system...endsystem) are")
	}
	p.expect(']', `"]"`)
	return name
}

func (p modelParser) list(start input.Pos, first Name) {
	list := []Name{first}
	for p.accept(',') {
		p.count(&p.listed)
		list = input.Append(list, p.identifier("an action"))
	}
	if p.model.Lists == nil {
		p.model.Lists = map[input.Pos][]Name{}
	}
	p.model.Lists[start] = list
}

func (p modelParser) command() Command {
	c := Command{Pos: p.pos()}
	c.Action = p.action().Symbol
	c.Guard = p.expression()
	p.expect(tokenArrow, `"->"`)
	c.Updates.First = int32(len(p.model.Updates))
	if p.atAssignments() {
		p.update(0)
	} else {
		for more := true; more; more = p.accept('+') {
			if p.token == '[' {
				p.unsupported(p.pos(), "intervals of probabilities are")
			}
			// A prime here is an update that lacks its brackets or its probability.
			p.primes = false
			probability := p.expression()
			if p.primes = true; p.token == '\'' || p.token == ';' {
				p.tree.Failf(p.pos(), "expected updates such as (x'=1), or 0.5:(x'=1) + 0.5:(x'=2)")
			}
			p.expect(':', `":" after the probability`)
			p.update(probability)
		}
	}
	c.Updates.End = int32(len(p.model.Updates))
	p.semicolon()
	return c
}

// atAssignments tells an update from a probability, as both may start with a bracket.
func (p modelParser) atAssignments() bool {
	if p.token != '(' {
		return p.isWord(wordTrue) && p.peek() != '?'
	}
	saved := p.cursor
	p.next()
	primed := p.accept(tokenName) && p.token == '\''
	p.cursor = saved
	return primed
}

func (p modelParser) update(probability Expr) {
	m := p.model
	first := len(m.Assignments)
	for more := !p.acceptWord(wordTrue); more; more = p.accept('&') {
		p.expect('(', "an assignment such as (x'=1)")
		name := p.identifier("a variable")
		p.expect('\'', "a prime (') after the variable")
		p.expect('=', `"="`)
		if len(m.Assignments) == cap(m.Assignments) {
			m.Assignments = grown(p.parser, m.Assignments, input.Assignments)
		}
		m.Assignments = append(m.Assignments, Assignment{name, p.expression()})
		p.expect(')', `")"`)
	}
	if len(m.Updates) == cap(m.Updates) {
		m.Updates = grown(p.parser, m.Updates, input.Updates)
	}
	m.Updates = append(m.Updates, Update{probability, Span{int32(first), int32(len(m.Assignments))}})
}

func (p modelParser) player() {
	p.next()
	player := Player{Name: p.identifier("the name of a player")}
	for more := !p.isWord(wordEndPlayer); more; more = p.accept(',') {
		if p.count(&p.listed); p.token != '[' {
			player.Modules = input.Append(player.Modules, p.identifier("a module or an [action]"))
		} else if start, action := p.pos(), p.action(); p.model.Lists[start] != nil {
			p.tree.Failf(start, "a player lists each action in brackets of its own, as in [a], [b]")
		} else if action.Symbol != 0 {
			player.Actions = input.Append(player.Actions, action)
		} else {
			p.tree.Failf(action.Pos, "a player owns unlabelled commands through their module; name that instead of []")
		}
	}
	if !p.acceptWord(wordEndPlayer) {
		p.expected(`"," or endplayer`)
	}
	p.model.Players = declare(p.parser, p.model.Players, player)
}

func (p modelParser) rewards() {
	p.next()
	var r Rewards
	if p.token == tokenString {
		r.Name = p.take()
	}
	for !p.acceptWord(wordEndRewards) {
		item := Reward{Pos: p.pos(), OnAction: p.token == '['}
		if item.OnAction {
			item.Action = p.action()
		} else if p.token == tokenEnd || p.token == tokenName && Symbol(p.value) > wordFalse && Symbol(p.value) <= lastReserved {
			p.expected("a reward or endrewards")
		}
		item.Guard = p.expression()
		p.expect(':', `":" and the reward`)
		item.Value = p.expression()
		p.semicolon()
		p.count(&p.commands)
		r.Items = input.Append(r.Items, item)
	}
	p.model.Rewards = declare(p.parser, p.model.Rewards, r)
}
