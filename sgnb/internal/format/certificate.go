package format

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/textfile"
	"github.com/sgnb/sgnb/solver/certificate"
)

const (
	certificateFormat  = "sgnb-certificate"
	certificateVersion = 1
)

// Certificate is a question and a proof, as docs/certificates.md describes them. It has either a Property or an Objective.
type Certificate struct {
	Property  string              `json:"property,omitempty"`
	Objective *Objective          `json:"objective,omitempty"`
	Proof     []certificate.Entry `json:"-"`
}

// Objective is a question that came as options. Its states are given by selectors.
type Objective struct {
	// Measure is one of Measures.
	Measure    string   `json:"measure"`
	Rewards    string   `json:"rewards,omitempty"`
	Reach      []string `json:"reach,omitempty"`
	Avoid      []string `json:"avoid,omitempty"`
	Never      []string `json:"never,omitempty"`
	Maximizing string   `json:"maximizing"`
}

// Measures and Sides are the words of an Objective, in the order of solver.Measure and game.Player.
var (
	Measures = []string{"probability", "reward", "total reward"}
	Sides    = []string{"maximizer", "minimizer"}
)

// Save writes the certificate whole or not at all. It is JSON, whatever the file's name.
func (c *Certificate) Save(ctx context.Context, path string) error {
	return textfile.Write(path, func(w io.Writer) error { return c.write(stoppingWriter{ctx, w}) })
}

func (c *Certificate) write(w io.Writer) error {
	const batch = 1 << 16
	var head bytes.Buffer
	encoder := json.NewEncoder(&head)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(struct {
		formatHeader
		*Certificate
	}{formatHeader{certificateFormat, certificateVersion}, c}); err != nil {
		return err
	}
	text := append(bytes.TrimSuffix(head.Bytes(), []byte("\n}\n")), ",\n  \"states\": ["...)
	var numbers boundWriter
	for s, e := range c.Proof {
		if s > 0 {
			text = append(text, ',')
		}
		text = numbers.append(append(text, "\n[\""...), e.Lower)
		text = append(numbers.append(append(text, `","`...), e.Upper), '"')
		for _, n := range [...]uint32{e.Choice, e.Rank, e.Level} {
			text = strconv.AppendUint(append(text, ','), uint64(n), 10)
		}
		if text = append(text, ']'); len(text) >= batch {
			if _, err := w.Write(text); err != nil {
				return err
			}
			text = text[:0]
		}
	}
	_, err := w.Write(append(text, "\n  ]\n}\n"...))
	return err
}

// OpenCertificate reads a certificate, and checks only its form.
func OpenCertificate(ctx context.Context, path string, limits input.Limits) (*Certificate, error) {
	limits = limits.WithDefaults()
	text, err := textfile.Read(ctx, path, limits.Bytes)
	if err != nil {
		return nil, err
	}
	return parseCertificate(ctx, path, text, limits.States)
}

type certificateReader struct {
	jsonScanner
	numbers boundReader
}

func parseCertificate(ctx context.Context, name, text string, maxStates int) (_ *Certificate, err error) {
	defer input.Catch(&err)
	r, c := &certificateReader{jsonScanner: jsonScanner{ctx: ctx, name: name, text: text}}, &Certificate{}
	if r.peek() != '{' {
		r.failf(r.at, "not a certificate, which is a JSON object")
	}
	seen := r.object("certificate", map[string]func(){
		"format":    r.format,
		"version":   r.version,
		"property":  func() { c.Property = strings.Clone(r.str("property")) },
		"objective": func() { c.Objective = r.objective() },
		"states":    func() { c.Proof = r.rows(maxStates) },
	})
	if r.peek(); r.at < len(text) {
		r.invalid("after the certificate")
	}
	for _, field := range []string{"format", "version", "states"} {
		if !seen[field] {
			return nil, fmt.Errorf("%s: not a certificate: it has no %q", name, field)
		}
	}
	if (c.Property == "") == (c.Objective == nil) {
		return nil, fmt.Errorf(`%s: a certificate must have either a "property" or an "objective"`, name)
	}
	return c, nil
}

// object reads each field by its function. One that is unknown or repeated could mean something else to another reader.
func (r *certificateReader) object(name string, read map[string]func()) (seen map[string]bool) {
	seen = map[string]bool{}
	for key, at := range r.fields(name) {
		if read[key] == nil {
			r.failf(at, "the %s has no field %q", name, input.Shorten(key))
		} else if seen[key] {
			r.failf(at, "the field %q comes twice", key)
		}
		seen[key] = true
		read[key]()
	}
	return seen
}

func (r *certificateReader) format() {
	if at, format := r.at, r.str("format"); format != certificateFormat {
		r.failf(at, `not a certificate: its "format" is %q, not %q`, input.Shorten(format), certificateFormat)
	}
}

func (r *certificateReader) version() {
	at := r.at
	if version := r.whole("version"); version != certificateVersion {
		r.failf(at, "the certificate is in version %d of the format, and this release reads version %d", version, certificateVersion)
	}
}

func (r *certificateReader) objective() *Objective {
	o, at := &Objective{}, r.at
	text := func(field string, into *string) func() { return func() { *into = strings.Clone(r.str(field)) } }
	list := func(field string, into *[]string) func() {
		return func() {
			for range r.items(field) {
				*into = append(*into, strings.Clone(r.str(field)))
			}
		}
	}
	r.object("objective", map[string]func(){
		"measure": text("measure", &o.Measure), "rewards": text("rewards", &o.Rewards), "maximizing": text("maximizing", &o.Maximizing),
		"reach": list("reach", &o.Reach), "avoid": list("avoid", &o.Avoid), "never": list("never", &o.Never),
	})
	if !slices.Contains(Measures, o.Measure) || !slices.Contains(Sides, o.Maximizing) {
		r.failf(at, `the objective needs a "measure" out of %q, and "maximizing" out of %q`, Measures, Sides)
	}
	return o
}

func (r *certificateReader) rows(maxStates int) []certificate.Entry {
	const shortest = len(`["0","1",0,0,0],`)
	rest := r.text[r.at:]
	proof := make([]certificate.Entry, 0, min(strings.Count(rest, "["), len(rest)/shortest, maxStates))
	for state := range r.items("states") {
		if state == maxStates {
			r.failf(r.at, "%w: the certificate has more than %d states", input.ErrLimit, maxStates)
		}
		var e certificate.Entry
		r.expect('[')
		e.Lower = r.bound("lower")
		r.expect(',')
		e.Upper = r.bound("upper")
		r.expect(',')
		e.Choice = r.whole("choice")
		r.expect(',')
		e.Rank = r.whole("rank")
		r.expect(',')
		e.Level = r.whole("level")
		r.expect(']')
		proof = append(proof, e)
	}
	return proof
}

func (r *certificateReader) expect(c byte) {
	if !r.accept(c) {
		r.invalid(`in a state's row, which is ["lower", "upper", choice, rank, level]`)
	}
}

func (r *certificateReader) whole(field string) uint32 {
	if r.peek() == 0 {
		r.invalid("in place of the " + field)
	}
	at, word := r.at, r.word()
	n, err := strconv.ParseUint(word, 10, 32)
	if err != nil || word != "0" && word[0] == '0' {
		r.failf(at, "the %s must be a whole number from 0 to 4294967295", field)
	}
	return uint32(n)
}
