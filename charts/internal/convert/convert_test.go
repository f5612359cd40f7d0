package convert

import (
	"image/color"
	"image/png"
	"strings"
	"testing"
)

func picture(body string) string { return `<svg width="20" height="20">` + body + "</svg>" }

func TestColours(t *testing.T) {
	for text, want := range map[string]color.NRGBA{
		"#0072B2": {0, 0x72, 0xb2, 255}, "#f008": {255, 0, 0, 0x88}, "#11223344": {0x11, 0x22, 0x33, 0x44}, "Teal": {0, 128, 128, 255},
		"rgba(1, 2, 3, 0.5)": {1, 2, 3, 128}, "rgb(100%,0%,300%)": {255, 0, 255, 255}, "hsl(210, 50%, 40%)": {51, 102, 153, 255}, "transparent": {},
	} {
		if got, ok := parseColour(text); !ok || got != want {
			t.Errorf("%s is %v, want %v", text, got, want)
		}
	}
	for _, text := range []string{"#12", "#12345", "blurple", "rgb(1,2)", "lab(1,2,3)", "rgb(a,b,c)"} {
		if _, ok := parseColour(text); ok {
			t.Errorf("%s passes for a colour", text)
		}
	}
}

func TestOutlines(t *testing.T) {
	for data, want := range map[string]string{
		"m1 2 3-1h.5v1e1zl1 1":       "(1,2) -- (4,1) -- (4.5,1) -- (4.5,11) -- cycle -- (2,3);",
		"M0 0Q3 3 6 0T12 0":          "(0,0) .. controls (2,2) and (4,2) .. (6,0) .. controls (8,-2) and (10,-2) .. (12,0);",
		"M0 0C0 1 1 2 2 2s2-1 2-2":   "(2,2) .. controls (3,2) and (4,1) .. (4,0);",
		"M0 10A10 10 0 0 1 10 0":     "(0,10) .. controls (0,4.48) and (4.48,0) .. (10,0);",
		"M0 10A10 10 0 1 0 10 0":     "(10,20) .. controls (15.52,20) and (20,15.52) .. (20,10)",
		"M0 0L100000 50000":          "(0,0) -- (1020,510) -- (1020,1020) -- (1020,1020);",
		"M1 1L2 2L3 nonsense L4 4 z": "(1,1) -- (2,2);",
	} {
		if got, err := TikZ(picture(`<path d="` + data + `" stroke="red"/>`)); err != nil || !strings.Contains(got, want) {
			t.Errorf("%s lacks %s: %v\n%s", data, want, err, got)
		}
	}
}

func TestPNGBlendsClipsAndDashes(t *testing.T) {
	file, err := PNG(picture(`<path d="M0 0h20v20h-20z" fill="#fff"/>` +
		`<svg x="0" y="0" width="10" height="10"><circle cx="10" cy="5" r="4" fill="#000" opacity="0.5"/></svg>` +
		`<path d="M0 15H20" stroke="#000" stroke-width="2" stroke-dasharray="8 4"/>`))
	if err != nil {
		t.Fatal(err)
	}
	drawn, err := png.Decode(strings.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	for at, want := range map[[2]int]uint32{{8, 5}: 127, {12, 5}: 255, {4, 15}: 0, {10, 15}: 255, {14, 15}: 0} {
		if red, _, _, _ := drawn.At(3*at[0], 3*at[1]).RGBA(); red>>8 != want {
			t.Errorf("the level at %v is %d, want %d", at, red>>8, want)
		}
	}
}

// FuzzOutline checks that no symbol of a user's makes a format panic or write what is not a number.
func FuzzOutline(f *testing.F) {
	f.Add("M50 50C50 29 38 22 23 6A30 30 0 1 1 77 6Q1 2 3 4z")
	f.Add("M0 0A1e300 1e-300 0 1 1 1e308 0z5")
	f.Fuzz(func(t *testing.T, data string) {
		svg := picture(`<path d="` + strings.NewReplacer("<", "", `"`, "").Replace(data) + `" fill="red" stroke="red"/>`)
		if tikz, _ := TikZ(svg); strings.Contains(tikz, "NaN") || strings.Contains(tikz, "Inf") {
			t.Error(tikz)
		}
		_, _ = PNG(svg)
		_, _ = PDF(svg)
	})
}
