package syntax

import (
	"context"
	"errors"
	"math"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/input"
)

// maxFaults stops the parsing of a text that is no property file. A huge text
// gets fewer, as placing each takes a pass over it.
func maxFaults(text string) int { return min(1000, math.MaxInt32/(len(text)+1)) }

// ParseProperties parses a property file. An entry that cannot be parsed is
// listed with its error, and parsing goes on with the next.
func ParseProperties(ctx context.Context, source *input.Source, limits input.Limits) (_ *Properties, err error) {
	defer input.NameMemory(&err, source.Name)
	defer input.Catch(&err)
	p := newParser(ctx, source, limits)
	file := &Properties{}
	for faults := 0; p.token != tokenEnd; {
		if p.accept(';') {
			continue
		}
		start := p.cursor
		entry := Property{Name: Name{Pos: p.pos()}}
		body := start.start
		if entry.Err = p.entry(file, &entry, &body); entry.Err != nil {
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
			if faults++; faults > maxFaults(p.text) || p.exceeded || errors.Is(entry.Err, input.ErrMemory) {
				return nil, entry.Err
			}
			entry.Value = 0
			p.skipEntry(start, errors.Is(entry.Err, input.ErrUnsupported))
		}
		if entry.Value != 0 || entry.Err != nil {
			entry.Text = p.text[body:max(body, p.lastEnd)]
			if entry.Err != nil && len(entry.Text) > p.limits.Most(input.TokenBytes) {
				entry.Text = input.Shorten(entry.Text)
			}
			entry.Text = oneLine(entry.Text)
			file.List = declare(p, file.List, entry)
		}
	}
	file.Tree = p.finish()
	return file, nil
}

// entry parses a definition into file, or a property into entry. It moves body past the property's name.
func (p *parser) entry(file *Properties, entry *Property, body *int) (err error) {
	defer input.Catch(&err)
	p.depth, p.inProperty, p.inPath, p.inBound = 0, true, false, false
	isVariable := (p.word() == "rate" || p.word() == "prob") && p.peek() != tokenName || p.token == tokenName && p.beforeEquals()
	if !isVariable && p.definition(&file.Definitions) {
		return nil
	}
	if p.token == tokenString && p.peek() == ':' {
		entry.Name = p.take()
		p.next()
		*body = p.start
	}
	entry.Value = p.expression()
	if p.token != ';' && p.token != tokenEnd && !p.startsLine() && !p.atEntry() {
		p.expected(`";" or a new line`)
	}
	return nil
}

// atEntry reports whether the current token is a likely start of an entry.
func (p *parser) atEntry() bool {
	switch p.word() {
	case "P", "Pmin", "Pmax", "R", "Rmin", "Rmax", "S", "filter", "multi", "const", "label", "formula":
		return true
	}
	return p.token == tokenOpenCoalition || p.token == tokenString && p.peek() == ':' || p.atShield()
}

// skipEntry moves past the faulty entry at start. Semicolons are optional, so
// it goes by lines and brackets too. Those of a mistyped entry may not balance.
func (p *parser) skipEntry(start cursor, balanced bool) {
	fault, open := p.start, 0
	for p.cursor = start; p.token != tokenEnd && p.token != ';'; {
		last := p.token
		switch p.token {
		case '(', '[', '{':
			open++
		case ')', ']', '}':
			open--
		}
		if p.next(); p.start < fault || !p.startsLine() {
			continue
		}
		continued := infixes[last].level != 0 || last == tokenCloseCoalition || last == ':' || last == ',' ||
			infixes[p.token].level != 0 && !p.atShield()
		if open <= 0 && !continued || !balanced && p.atEntry() && (p.start == fault || p.text[p.start-1] == '\n') {
			return
		}
	}
}

// oneLine joins the lines of a property, without their comments.
func oneLine(text string) string {
	if !strings.Contains(text, "\n") {
		return text
	}
	// It takes two passes, so that comments cost no memory.
	eachLine := func(visit func(string)) {
		for line := range strings.Lines(text) {
			if line = strings.TrimSpace(withoutComment(line)); line != "" {
				visit(line)
			}
		}
	}
	size := 0
	eachLine(func(line string) { size += len(line) + 1 })
	var joined strings.Builder
	input.Reserve(size)
	joined.Grow(size)
	eachLine(func(line string) {
		joined.WriteByte(' ')
		joined.WriteString(line)
	})
	return strings.TrimPrefix(joined.String(), " ")
}

// withoutComment cuts a line at the first // outside quotes.
func withoutComment(line string) string {
	quoted := false
	for i := range len(line) {
		if quoted = quoted != (line[i] == '"'); !quoted && strings.HasPrefix(line[i:], "//") {
			return line[:i]
		}
	}
	return line
}
