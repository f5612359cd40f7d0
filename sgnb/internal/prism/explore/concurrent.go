package explore

import (
	"encoding/binary"
	"maps"
	"slices"
	"sync"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/prism/expr"
	"github.com/sgnb/sgnb/sgnb/internal/prism/syntax"
	"github.com/sgnb/sgnb/sgnb/internal/suggest"
)

// concurrent is what a csg adds to a program. Its commands are sorted by module, the
// action of each is a list of moves, and that of a choice is a joint action.
type concurrent struct {
	// moves names the single actions, after the idle one, and movers gives their players.
	moves  []string
	movers []int32
	// globals lists the global variables that a command sets, if any.
	globals map[*command][]int
	// awaits gives, by assignment, the variables whose next values it reads. Such
	// assignments come last in their update. It ends with the last of them.
	awaits [][]int

	// joints has a move for each player in each joint action. The first is all idle.
	// Workers add to it in any order, until finish sorts it.
	mu      sync.Mutex
	joints  [][]int32
	numbers map[string]int32
}

// idle is the move of a player who has no other.
const idle = 0

func (c *compiler) refuseLists() {
	if len(c.model.Lists) > 0 {
		first := slices.Min(slices.Collect(maps.Keys(c.model.Lists)))
		c.model.Failf(first, "a list of actions needs a concurrent game, but the model's type is %s, not csg", c.program.modelType)
	}
}

// listAt returns the actions of the command or reward at pos, given its first.
func (c *compiler) listAt(pos input.Pos, first syntax.Name) []syntax.Name {
	if list := c.model.Lists[pos]; list != nil || first.Symbol == 0 {
		return list
	}
	return []syntax.Name{first}
}

// eachCommand visits the commands with their module's view set.
func (c *compiler) eachCommand(visit func(source syntax.Command, module int, player int32)) {
	for i, m := range c.modules {
		c.SetView(m.view)
		for _, source := range m.body.Commands {
			visit(source, i, c.playerOf(c.modulePlayer, m.Symbol))
		}
	}
	c.SetView(nil)
}

func (c *compiler) compileConcurrent() {
	p := c.program
	p.concurrent = &concurrent{moves: []string{""}, movers: []int32{nobody}, globals: map[*command][]int{}, numbers: map[string]int32{}}
	p.concurrent.number(make([]int32, len(p.players)))
	p.actions, p.guardReads = []action{{parts: 1}}, make([]expr.Reads, len(c.modules))
	c.actionNumbers, c.listNumbers = make([]int32, len(c.model.Names)), map[string]int32{"": 0}
	p.commands = input.Make[command](c.assignMoves())
	c.eachCommand(func(source syntax.Command, module int, player int32) {
		list := c.listAt(source.Pos, syntax.Name{Symbol: source.Action, Pos: source.Pos})
		for _, name := range list {
			c.checkMove(name, module, player)
		}
		p.commands = append(p.commands, command{pos: source.Pos, action: c.numberList(list), module: int32(module), player: player})
		compiled, updates := &p.commands[len(p.commands)-1], c.model.Updates[source.Updates.First:source.Updates.End]
		c.compileGuard(compiled, source.Guard)
		c.compileUpdates(compiled, updates)
		c.noteGlobals(compiled, updates)
	})
	for _, player := range c.model.Players {
		if player.Actions != nil {
			c.Warn(player.Actions[0].Pos, "the actions that a player lists are ignored in a csg: its moves are the first actions of its modules' commands")
			break
		}
	}
}

// assignMoves gives each player the first actions of its commands, and counts all commands.
func (c *compiler) assignMoves() (commands int) {
	p := c.program
	c.eachCommand(func(source syntax.Command, module int, player int32) {
		symbol := c.Renamed(source.Action)
		switch commands++; {
		case player == nobody:
		case symbol == 0:
			c.model.Failf(source.Pos, "this command needs an action, as the module %s belongs to the player %s in a csg", p.modules[module], p.players[player])
		case c.actionNumbers[symbol] == 0:
			c.addMove(symbol, player)
		case p.concurrent.movers[c.actionNumbers[symbol]] != player:
			c.model.Failf(source.Pos, "the action %s is a move of both %s and, in the module %s, %s; the players of a csg cannot share one",
				c.model.Names[symbol], p.players[p.concurrent.movers[c.actionNumbers[symbol]]], p.modules[module], p.players[player])
		}
	})
	return commands
}

func (c *compiler) addMove(symbol syntax.Symbol, player int32) {
	k := c.program.concurrent
	c.actionNumbers[symbol] = int32(len(k.moves))
	k.moves, k.movers = input.Append(k.moves, c.model.Names[symbol]), input.Append(k.movers, player)
}

// checkMove looks for an action that no player has. PRISM lets that pass in a player's module.
func (c *compiler) checkMove(name syntax.Name, module int, player int32) {
	k, symbol := c.program.concurrent, c.Renamed(name.Symbol)
	if move := c.actionNumbers[symbol]; move != 0 && (k.movers[move] != nobody || player != nobody) {
		return
	}
	text := c.model.Names[symbol]
	cause, hint := "no player has the move "+text, suggest.Hint(text, k.moves[1:])
	if player == nobody {
		c.model.Failf(name.Pos, "%s, and the module %s has no player, so it can only follow the moves of others%s", cause, c.program.modules[module], hint)
	}
	c.Warn(name.Pos, cause+", so this command never applies"+hint)
	c.addMove(symbol, nobody)
}

// numberList returns the action that stands for a list of known moves.
func (c *compiler) numberList(names []syntax.Name) int32 {
	p, list := c.program, make([]int32, len(names))
	for i, name := range names {
		list[i] = c.actionNumbers[c.Renamed(name.Symbol)]
	}
	name := p.concurrent.name(list)
	if _, known := c.listNumbers[name]; !known {
		c.listNumbers[name], p.actions = int32(len(p.actions)), input.Append(p.actions, action{name, 1, list})
	}
	return c.listNumbers[name]
}

func (c *compiler) noteGlobals(of *command, updates []syntax.Update) {
	globals := c.program.concurrent.globals
	for _, u := range updates {
		for _, a := range c.model.Assignments[u.Assignments.First:u.Assignments.End] {
			if v := c.VariableIndex(a.Name); v < len(c.model.Globals) && !slices.Contains(globals[of], v) {
				globals[of] = append(globals[of], v)
			}
		}
	}
}

func (k *concurrent) name(moves []int32) string {
	names := make([]string, len(moves))
	for i, move := range moves {
		names[i] = k.moves[move]
	}
	return model.JointName(names...)
}

// matches reports whether all the moves of a list are made in a joint action.
func (k *concurrent) matches(list, joint []int32) bool {
	for _, move := range list {
		if mover := k.movers[move]; mover == nobody || joint[mover] != move {
			return false
		}
	}
	return true
}

func appendKey(key []byte, numbers []int32) []byte {
	for _, n := range numbers {
		key = binary.AppendUvarint(key, uint64(n))
	}
	return key
}

// number returns the number of a joint action.
func (k *concurrent) number(joint []int32) int32 {
	key := appendKey(make([]byte, 0, 32), joint)
	k.mu.Lock()
	defer k.mu.Unlock()
	number, known := k.numbers[string(key)]
	if !known {
		number = int32(len(k.joints))
		k.numbers[string(key)], k.joints = number, input.Append(k.joints, slices.Clone(joint))
	}
	return number
}

// finish numbers the joint actions anew, in the order of the choices, and returns their moves and names.
func (k *concurrent) finish(choiceActions []int32) (_ *model.Joint, names []string) {
	found, places := k.joints, make([]int32, len(k.joints))
	joint := &model.Joint{Names: k.moves, Moves: allocate[int32](len(choiceActions) * len(found[0]))}
	k.joints, k.numbers, k.globals = nil, nil, nil
	for choice, action := range choiceActions {
		if places[action] == 0 {
			k.joints, names = input.Append(k.joints, found[action]), input.Append(names, k.name(found[action]))
			places[action] = int32(len(k.joints))
		}
		choiceActions[choice], joint.Moves = places[action]-1, append(joint.Moves, found[action]...)
	}
	return joint, names
}
