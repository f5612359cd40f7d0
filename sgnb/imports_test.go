package sgnb_test

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

const (
	helpers = "sgnb/internal/host sgnb/internal/input sgnb/internal/suggest sgnb/internal/textfile sgnb/internal/words "
	shared  = "solver/internal/graph solver/internal/interval solver/internal/method solver/internal/pages " +
		"solver/internal/chain solver/internal/component solver/internal/direct solver/internal/fraction "
)

// mayImport holds the rules of docs/architecture.md. A row covers the packages below
// its own too, unless they have a row, and those may import each other. So does
// an entry that ends in "/".
var mayImport = map[string]string{
	"solver/game":                 "",
	"solver/certificate":          "solver/game",
	"solver/internal/certify":     shared + "solver/certificate",
	"solver":                      "solver/game solver/certificate solver/internal/",
	"solver/internal":             "solver/game " + shared,
	"solver/internal/paper":       "solver/internal/graph solver/internal/interval solver/internal/method",
	"solver/internal/topological": shared,
	"solver/internal/vi":          shared,
	"solver/internal/exact":       shared,
	"solver/internal/concurrent":  shared + "solver/game solver/internal/matrix",
	"solver/internal/induction":   shared + "solver/game",
	"charts":                      "solver solver/game",

	"sgnb/internal":           helpers,
	"sgnb/internal/model":     helpers + "solver/game",
	"sgnb/internal/adapt":     "solver/game",
	"sgnb/internal/build":     helpers + "solver/game sgnb/internal/model",
	"sgnb/internal/prism":     helpers + "solver/game sgnb/internal/model",
	"sgnb/internal/format":    helpers + "solver/game solver/certificate sgnb/internal/model sgnb/internal/build sgnb/internal/prism/",
	"sgnb/internal/query":     helpers + "solver/game solver/certificate sgnb/internal/model solver sgnb/internal/prism/",
	"sgnb/internal/play":      helpers + "solver/game sgnb/internal/model solver",
	"sgnb/internal/rich":      "charts",
	"sgnb/internal/modeltest": "solver/game solver sgnb/internal/",
	"sgnb/internal/kernel":    helpers + "solver/game solver charts sgnb sgnb/internal/rich",
	"sgnb": helpers + "solver/game solver/certificate solver charts sgnb/internal/model sgnb/internal/adapt sgnb/internal/build " +
		"sgnb/internal/prism sgnb/internal/format sgnb/internal/query sgnb/internal/play sgnb/internal/rich",
	"sgnb/cmd": helpers + "solver/game solver charts sgnb sgnb/internal/prism sgnb/internal/format sgnb/internal/query sgnb/internal/kernel/",
}

func rowOf(path string) string {
	for _, listed := mayImport[path]; !listed && strings.Contains(path, "/"); _, listed = mayImport[path] {
		path = path[:strings.LastIndexByte(path, '/')]
	}
	return path
}

func TestImportsPointOneWay(t *testing.T) {
	loaded := must(packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedImports}, module+"..."))
	checked := 0
	for _, p := range loaded {
		from, below := strings.CutPrefix(p.PkgPath, module)
		for path := range p.Imports {
			to, ours := strings.CutPrefix(path, module)
			if !below || !ours {
				continue
			}
			checked++
			allowed := slices.ContainsFunc(strings.Fields(mayImport[rowOf(from)]), func(entry string) bool {
				return to == entry || strings.HasSuffix(entry, "/") && strings.HasPrefix(to+"/", entry)
			})
			if !allowed && rowOf(to) != rowOf(from) || strings.Contains(to, "/testdata/") {
				t.Errorf("%s must not import %s; see docs/architecture.md", from, to)
			}
		}
	}
	if checked < len(mayImport) {
		t.Errorf("only %d imports were found", checked)
	}
}
