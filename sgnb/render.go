package sgnb

import "github.com/sgnb/sgnb/sgnb/internal/rich"

// Render returns the MIME bundle that shows value in a notebook, and whether it
// has one. Any go-echarts chart, gonum matrix, gonum plot and image.Image has
// one, as has any value with a method Render, SimpleRender, HTML, SVG, Markdown,
// Latex, JavaScript, JSON, PNG, JPEG or PDF, in the manner of gophernotes. The
// bundle always holds text/plain.
func Render(value any) (map[string]any, bool) {
	shown, ok := rich.Merge(value)
	return shown.Data, ok
}
