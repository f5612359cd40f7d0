package sgnb_test

import (
	"context"
	"strings"
	"testing"

	"github.com/sgnb/sgnb/sgnb"
	"github.com/sgnb/sgnb/sgnb/internal/host"
)

func TestProgressDoesNotPassAPartOffAsTheAnswer(t *testing.T) {
	defer host.Install(host.Host{})
	for property, isPart := range map[string]bool{
		`Pmax=? [ F "target" ]`: false, `1 - Pmax=? [ F "target" ]`: true, `Pmax=? [ X P>0.5 [ F "target" ] ]`: true,
	} {
		ctx, interrupt := context.WithCancel(t.Context())
		var line string
		host.Install(host.Host{Progress: func(text string) {
			if line == "" && strings.Contains(text, "value in") {
				line = text
				interrupt()
			}
		}})
		must(ladders(32).Check(property, sgnb.Method("bvi"), sgnb.Context(ctx)))
		if interrupt(); line == "" || strings.Contains(line, "a part of the property") != isPart {
			t.Errorf("%s shows %q", property, line)
		}
	}
}
