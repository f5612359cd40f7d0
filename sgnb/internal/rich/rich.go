// Package rich finds the forms in which a notebook can show a value, by the rules of gophernotes.
package rich

import (
	"fmt"
	"maps"
	"reflect"

	"github.com/sgnb/sgnb/charts"
)

// Data is the content of a Jupyter display message. It has no name in
// gophernotes, so that libraries can return it without an import.
type Data = struct{ Data, Metadata, Transient map[string]any }

// The display methods that gophernotes knows, besides Render.
type (
	simpleRenderer     interface{ SimpleRender() map[string]any }
	htmlRenderer       interface{ HTML() string }
	svgRenderer        interface{ SVG() string }
	markdownRenderer   interface{ Markdown() string }
	latexRenderer      interface{ Latex() string }
	javaScriptRenderer interface{ JavaScript() string }
	jsonRenderer       interface{ JSON() map[string]any }
	pngRenderer        interface{ PNG() []byte }
	jpegRenderer       interface{ JPEG() []byte }
	pdfRenderer        interface{ PDF() []byte }
)

// Of is [Merge] as the kernel sends it, with the scripts of live charts in a form of their own.
func Of(value any) (Data, bool) {
	shown, ok := Merge(value)
	separateScripts(shown.Data)
	return shown, ok
}

// Merge merges all that value's display methods give, and reports whether that is anything.
// If so, the maps are new, and the forms include text/plain.
func Merge(value any) (Data, bool) {
	own := rendered(value)
	forms := map[string]any{}
	shown := Data{forms, maps.Clone(own.Metadata), maps.Clone(own.Transient)}
	maps.Copy(forms, own.Data)
	if v, ok := value.(simpleRenderer); ok {
		maps.Copy(forms, v.SimpleRender())
	} else if view, ok := charts.ViewOf(value); ok && len(forms) == 0 {
		maps.Copy(forms, view.SimpleRender())
	}
	offer(forms, "text/html", value, htmlRenderer.HTML)
	offer(forms, "image/svg+xml", value, svgRenderer.SVG)
	offer(forms, "text/markdown", value, markdownRenderer.Markdown)
	offer(forms, "text/latex", value, latexRenderer.Latex)
	offer(forms, "application/javascript", value, javaScriptRenderer.JavaScript)
	offer(forms, "application/json", value, jsonRenderer.JSON)
	offer(forms, "image/png", value, pngRenderer.PNG)
	offer(forms, "image/jpeg", value, jpegRenderer.JPEG)
	offer(forms, "application/pdf", value, pdfRenderer.PDF)
	if forms["image/png"] == nil {
		addPicture(&shown, value)
	}
	if len(forms) == 0 {
		return Data{}, false
	}
	if forms["text/plain"] == nil {
		forms["text/plain"] = fmt.Sprint(value)
	}
	return shown, true
}

// rendered returns value if it is Data under any name, or else what its method Render gives if that is.
func rendered(value any) Data {
	data, v := reflect.TypeFor[Data](), reflect.ValueOf(value)
	if !v.IsValid() || isNilPointer(v) {
		return Data{}
	}
	if render := v.MethodByName("Render"); render.IsValid() {
		if t := render.Type(); t.NumIn() == 0 && t.NumOut() == 1 && t.Out(0).AssignableTo(data) {
			v = render.Call(nil)[0]
		}
	}
	if v = reflect.Indirect(v); !v.Type().AssignableTo(data) {
		return Data{}
	}
	return v.Convert(data).Interface().(Data)
}

func isNilPointer(v reflect.Value) bool { return v.Kind() == reflect.Pointer && v.IsNil() }

// offer adds what method makes of value, if value has it and the forms lack that type.
func offer[Renderer any, Content string | []byte | map[string]any](forms map[string]any, mime string, value any, method func(Renderer) Content) {
	if renderer, ok := value.(Renderer); ok && forms[mime] == nil {
		if content := method(renderer); len(content) > 0 {
			forms[mime] = content
		}
	}
}
