//go:build unix

package kernel_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sgnb/sgnb/charts/testdata/testenv"
)

func TestExportsAreCleanDocuments(t *testing.T) {
	t.Parallel()
	jupyter(t, "nbconvert")
	for _, tool := range []string{"xelatex", "pandoc", "pdftotext"} {
		if _, err := exec.LookPath(tool); err != nil {
			testenv.Lacks(t, tool+" on PATH")
		}
	}
	var cells []any
	for _, source := range []string{
		`g, err := sgnb.New("Coin").Max("a_1 & 5%").Prob(0.5, "won").Prob(0.5, "</script>").Target("won").Sink("</script>").Build(); g`,
		`g.Solve()`,
	} {
		cells = append(cells, map[string]any{"cell_type": "code", "source": source, "metadata": struct{}{}, "outputs": []any{}, "execution_count": nil})
	}
	dir := t.TempDir()
	writeFiles(t, dir, map[string]string{"n.ipynb": `{"nbformat":4,"nbformat_minor":4,"cells":` + string(must(json.Marshal(cells))) +
		`,"metadata":{"kernelspec":{"name":"sgnb","display_name":"Go"}}}`})
	for _, flags := range []string{"--execute --to=notebook --inplace", "--to=markdown", "--to=pdf --PDFExporter.latex_count=1"} {
		_, err := output(command(dir, "jupyter", strings.Fields("nbconvert n.ipynb "+flags)...))
		check(t, err)
	}

	markdown := string(must(os.ReadFile(filepath.Join(dir, "n.md"))))
	contains(t, markdown, `<img alt="Coin: state graph"`)
	contains(t, markdown, "<table")
	if strings.Contains(markdown, "<script") || len(markdown) > 20_000 {
		t.Errorf("the Markdown has scripts, or is too long at %d bytes", len(markdown))
	}
	pages := must(output(command(dir, "pdftotext", "-layout", "n.pdf", "-")))
	contains(t, pages, "Coin: state graph")
	contains(t, pages, "Value at a_1 & 5%")
}
