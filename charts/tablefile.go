package charts

// SimpleRender returns the table as HTML and plain text, by MIME type.
func (t *Table) SimpleRender() map[string]any {
	return map[string]any{"text/html": t.HTML(), "text/plain": t.String()}
}
