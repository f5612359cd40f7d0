package charts

import (
	"compress/gzip"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/charts/internal/atomicfile"
	"github.com/sgnb/sgnb/charts/internal/convert"
	"github.com/sgnb/sgnb/charts/internal/svg"
)

func extensionOf(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

func (f figure) save(path string) error {
	extension := extensionOf(path)
	switch {
	case extension == "svg" || extension == "svgz" || strings.HasSuffix(strings.ToLower(path), ".svg.gz"):
		return f.saveSVG(path)
	case extension == "png":
		return f.write(path, "PNG", convert.PNG)
	case extension == "pdf":
		return f.write(path, "PDF", convert.PDF)
	case extension == "tex" || extension == "tikz":
		return f.write(path, "TikZ", convert.TikZ)
	case f.table != nil && (extension == "csv" || extension == "md" || extension == "markdown"):
		return f.table.Save(path)
	}
	return fmt.Errorf("writing %s: the name of a picture must end in .svg, .png, .pdf, .tex or .tikz", path)
}

// otherFormats are the extensions under which no program would expect to find SVG.
const otherFormats = "pdf png jpg jpeg gif webp bmp tif tiff eps ps emf wmf tex tikz pgf csv json dot docx pptx zip xz bz2"

func (f figure) saveSVG(path string) error {
	extension := extensionOf(path)
	if slices.Contains(strings.Fields(otherFormats), extension) {
		return fmt.Errorf("writing %s: the picture is SVG, not %s; end its name in .svg, or use Save for PNG, PDF and TikZ", path, strings.ToUpper(extension))
	}
	return f.write(path, "SVG", func(picture string) (string, error) {
		if picture += "\n"; extension != "svgz" && extension != "gz" {
			return picture, nil
		}
		var packed strings.Builder
		w := gzip.NewWriter(&packed)
		_, _ = io.WriteString(w, picture) // Close reports any failure.
		err := w.Close()
		return packed.String(), err
	})
}

func (f figure) write(path, format string, fromSVG func(string) (string, error)) error {
	chart, err := f.read()
	if err != nil {
		return cannotDraw("the chart", "%v", err)
	}
	picture := svg.Draw(chart)
	if picture.Lacking != "" {
		return cannotDraw("the chart as "+format, "%s", picture.Lacking)
	}
	content, err := fromSVG(picture.String())
	if err != nil {
		return cannotDraw("the chart as "+format, "%v", err)
	}
	return atomicfile.Write(path, content)
}
