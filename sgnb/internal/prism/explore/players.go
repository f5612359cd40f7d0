package explore

import (
	"fmt"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/prism/syntax"
	"github.com/sgnb/sgnb/sgnb/internal/suggest"
)

func (c *compiler) resolvePlayers() {
	p, players := c.program, c.model.Players
	switch p.modelType = c.model.Type; {
	case p.modelType == "" && players != nil:
		p.modelType = model.SMG
	case p.modelType == "":
		p.modelType = model.MDP
	case p.modelType == model.CSG && players == nil:
		c.model.Failf(c.modules[0].Pos, "a csg needs players; give each its modules, as in: player p1 %s endplayer", p.modules[0])
	case p.modelType != model.SMG && p.modelType != model.CSG && players != nil:
		c.Warn(players[0].Pos, "players are ignored, as the model's type is "+p.modelType+", not smg")
		players = nil
	}
	c.modulePlayer, c.actionPlayer = map[syntax.Symbol]int32{}, map[syntax.Symbol]int32{}
	isModule, isPlayer := map[syntax.Symbol]bool{}, map[syntax.Symbol]bool{}
	for _, m := range c.modules {
		isModule[m.Symbol] = true
	}
	for i, player := range players {
		if isPlayer[player.Symbol] {
			c.model.Failf(player.Pos, "there is already a player %s", c.text(player.Name))
		} else if i == model.MaxPlayers {
			c.model.Failf(player.Pos, "a model can have at most %d players", model.MaxPlayers)
		}
		isPlayer[player.Symbol], p.players = true, append(p.players, c.text(player.Name))
		for _, name := range player.Modules {
			if !isModule[name.Symbol] {
				c.model.Failf(name.Pos, "unknown module %q (an action needs square brackets)%s", c.text(name), suggest.Hint(c.text(name), p.modules))
			}
			c.own(c.modulePlayer, name, int32(i))
		}
		const bytesEach = 32
		input.Reserve(bytesEach * len(player.Actions))
		for _, name := range player.Actions {
			c.own(c.actionPlayer, name, int32(i))
		}
	}
	if p.players == nil {
		p.players = []string{"1"}
	}
}

func (c *compiler) own(owners map[syntax.Symbol]int32, name syntax.Name, player int32) {
	if other, ok := owners[name.Symbol]; ok && other != player {
		c.model.Failf(name.Pos, "%s already belongs to the player %s", c.text(name), c.program.players[other])
	}
	owners[name.Symbol] = player
}

func (c *compiler) playerOf(owners map[syntax.Symbol]int32, name syntax.Symbol) int32 {
	if kind := c.program.modelType; kind != model.SMG && kind != model.CSG {
		return 0
	}
	if player, ok := owners[name]; ok {
		return player
	}
	return nobody
}

// warnOfUnlisted compares the actions that players list with those that commands have.
func (c *compiler) warnOfUnlisted() {
	p := c.program
	if p.modelType != model.SMG {
		return
	}
	const mostNamed = 50
	var unlisted []string
	var first input.Pos
	last := int32(0)
	for i := range p.commands {
		if command := &p.commands[i]; command.action != last && command.player == nobody {
			if unlisted == nil {
				first = command.pos
			}
			last, unlisted = command.action, input.Append(unlisted, p.actions[command.action].name)
		}
	}
	if unlisted != nil {
		c.Warn(first, fmt.Sprintf("no player lists [%s]; such a choice goes to the player who can move in its state, or else to %s",
			input.Shorten(strings.Join(unlisted[:min(len(unlisted), mostNamed)], "], [")), p.players[0]))
	}
	for _, player := range c.model.Players {
		for _, action := range player.Actions {
			if c.actionNumbers[action.Symbol] == 0 {
				c.Warn(action.Pos, fmt.Sprintf("the player %s lists [%s], which no command has%s",
					c.text(player.Name), c.text(action), suggest.Hint(c.text(action), unlisted)))
				return
			}
		}
	}
}
