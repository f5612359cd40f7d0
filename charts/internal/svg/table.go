package svg

import "github.com/sgnb/sgnb/charts/internal/style"

// drawTable adds rows of text below the picture, the first in bold. A row of one cell runs across the columns.
func (c *canvas) drawTable(rows [][]string) {
	const lineHeight, gap = 18, 16
	var widths []float64
	for _, row := range rows {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			if len(row) > 1 {
				widths[i] = max(widths[i], style.Width(cell, style.NameSize)+gap)
			}
		}
	}
	for n, row := range rows {
		f, x := fontOf(nil, style.TextSize, style.Ink).anchored("start"), float64(gap)
		f.bold = n == 0
		c.path(rect{0, c.height, c.width, lineHeight}.outline(), solid(c.paper))
		for i, cell := range row {
			c.text(point{X: x, Y: c.height + lineHeight/2}, cell, f)
			c.width = max(c.width, x+style.Width(cell, style.TextSize)+gap)
			x += widths[i]
		}
		c.height += lineHeight
	}
}
