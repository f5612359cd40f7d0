package sgnb

import (
	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb/internal/query"
	"github.com/sgnb/sgnb/sgnb/internal/words"
)

// Table lists the bounds and the best action of each state. It takes the
// options Title, Focus, MaxRows and Context.
func (r *Result) Table(options ...Option) (*charts.Table, error) {
	c, focus, err := r.view("Table", "Title Focus MaxRows Context", options)
	if err != nil {
		return nil, err
	}
	best, err := r.bestPlay(c.ctx)
	if err != nil {
		return nil, err
	}
	return r.table(charts.TableOptions{Title: c.title, States: focus, MaxRows: c.maxRows}, best)
}

func (r *Result) table(o charts.TableOptions, best bestPlay) (*charts.Table, error) {
	o.Choice, o.Mix = best.choice, best.mix
	if o.Title == "" {
		o.Title = r.heading()
	}
	list := r.computedTable
	if !r.isComputed() && !r.isCondition() {
		list = func(o charts.TableOptions) (*charts.Table, error) { return charts.ResultTable(r.raw, o) }
	}
	table, err := list(o)
	if err != nil {
		return nil, err
	}
	if _, checked := r.answer.Question.(query.Property); checked && r.Coalition() == Minimizer && r.game.model.IsGame() {
		table.Notes = append(table.Notes, "The property's coalition plays Minimizer.")
	}
	if len(r.fixed) > 0 {
		table.Notes = append(table.Notes, "The action was fixed in "+words.Count(len(r.fixed), "state")+".")
	}
	if initial := r.initialSummary(); initial != "" {
		table.Notes = append(table.Notes, "This is the "+initial+".")
	}
	table.Notes = append(table.Notes, r.memoryNotes()...)
	table.Notes = append(table.Notes, warningNotes(r.allWarnings())...)
	return table, nil
}

func (r *Result) heading() string {
	if r.Verdict() != "" {
		return r.Property() + " is " + string(r.Verdict())
	}
	return r.Property()
}
