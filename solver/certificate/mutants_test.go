package certificate_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

var mutate = flag.Bool("mutate", false, "take each check out of the checker in turn, and require that a test fails")

// mutant replaces the text of a node.
type mutant struct {
	from, to token.Pos
	text     string
}

// mutantsOf makes each condition false, drops each operand of && and ||, and moves the edge of each comparison.
func mutantsOf(file *ast.File, source func(ast.Node) string) (mutants []mutant) {
	force := func(e ast.Expr, value bool) {
		text := map[bool]string{false: "(false && (%s))", true: "(true || (%s))"}[value]
		mutants = append(mutants, mutant{e.Pos(), e.End(), fmt.Sprintf(text, source(e))})
	}
	edges := map[token.Token]string{token.LSS: "<=", token.LEQ: "<", token.GTR: ">=", token.GEQ: ">"}
	ast.Inspect(file, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.IfStmt:
			force(n.Cond, false)
		case *ast.SwitchStmt:
			for _, clause := range n.Body.List {
				if conditions := clause.(*ast.CaseClause).List; n.Tag == nil && conditions != nil {
					force(conditions[0], false)
				}
			}
		case *ast.BinaryExpr:
			if n.Op == token.LAND || n.Op == token.LOR {
				force(n.X, n.Op == token.LAND)
				force(n.Y, n.Op == token.LAND)
			} else if edge, ok := edges[n.Op]; ok {
				mutants = append(mutants, mutant{n.OpPos, n.OpPos + token.Pos(len(n.Op.String())), edge})
			}
		case *ast.BasicLit:
			if n.Value == "0x1p-49" {
				mutants = append(mutants, mutant{n.Pos(), n.End(), "0x1p-50"})
			}
		}
		return true
	})
	return mutants
}

// harmless is the one line on which a mutant only does needless work.
const harmless = "if reward > 0 {"

func TestEveryMutantFailsATest(t *testing.T) {
	if !*mutate {
		t.Skip("it builds the package once for each mutant; pass -mutate")
	}
	check := func(err error) {
		if t.Helper(); err != nil {
			t.Fatal(err)
		}
	}
	killed, changed, overlay := 0, filepath.Join(t.TempDir(), "mutant.go"), filepath.Join(t.TempDir(), "overlay.json")
	for _, name := range []string{"certificate.go", "balance.go"} {
		raw, err := os.ReadFile(name)
		check(err)
		text, files := string(raw), token.NewFileSet()
		file, err := parser.ParseFile(files, name, text, 0)
		check(err)
		replacement, err := json.Marshal(map[string]any{"Replace": map[string]string{name: changed}})
		check(err)
		check(os.WriteFile(overlay, replacement, 0o600))
		for _, m := range mutantsOf(file, func(n ast.Node) string { return text[n.Pos()-1 : n.End()-1] }) {
			check(os.WriteFile(changed, []byte(text[:m.from-1]+m.text+text[m.to-1:]), 0o600))
			out, err := exec.CommandContext(t.Context(), "go", "test", "-vet=off", "-overlay", overlay, ".").CombinedOutput()
			place := files.Position(m.from)
			switch line := strings.TrimSpace(strings.Split(text, "\n")[place.Line-1]); {
			case strings.Contains(string(out), "--- FAIL"):
				killed++
			case err != nil:
				t.Errorf("%v: the mutant %s did not run: %s", place, m.text, out)
			case line != harmless:
				t.Errorf("%v: no test fails with %s", place, m.text)
			}
		}
	}
	t.Logf("%d mutants failed a test", killed)
}
