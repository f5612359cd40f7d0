package rich

import (
	"encoding/json"
	"strings"
)

// separateScripts moves live charts from the HTML form to the JavaScript one, and leaves their static pictures.
// JupyterLab, Notebook and nbconvert's HTML prefer JavaScript if it is trusted. nbconvert's Markdown copies the HTML as it is.
func separateScripts(forms map[string]any) {
	live, _ := forms["text/html"].(string)
	if forms["application/javascript"] != nil || !strings.Contains(live, `class="sgnb-bundle"`) {
		return
	}
	static := withoutScripts(live)
	// The classes give it the look of an HTML output. Marshal escapes <, so no text can end a script element.
	literal, _ := json.Marshal(`<div class="jp-RenderedHTMLCommon rendered_html">` + live + "</div>")
	// The first line is a comment to a notebook, which runs all this with its output area as element.
	// nbconvert pastes it into a script element instead, so there it shows the pictures to a reader without scripts.
	forms["application/javascript"] = "//</script><noscript>" + strings.NewReplacer("\n", "&#10;", "\r", "", "\u2028", " ", "\u2029", " ").Replace(static) + `</noscript><script>
((html, script) => {
  const output = document.createRange().createContextualFragment(html);
  if (script?.previousElementSibling?.matches("noscript")) script.after(output);
  else (element.jquery ? element[0] : element).replaceChildren(output);
})(` + string(literal) + ", document.currentScript);"
	forms["text/html"] = static
}

func withoutScripts(html string) string {
	var kept strings.Builder
	for html != "" {
		before, script, _ := strings.Cut(html, "<script")
		kept.WriteString(before)
		_, html, _ = strings.Cut(script, "</script>")
	}
	return kept.String()
}
