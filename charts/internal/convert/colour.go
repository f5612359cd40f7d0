package convert

import (
	"encoding/hex"
	"image/color"
	"math"
	"strconv"
	"strings"

	"golang.org/x/image/colornames"
)

// parseColour reads a colour of CSS: a name, hexadecimal digits, rgb(…) or hsl(…).
func parseColour(text string) (c color.NRGBA, ok bool) {
	text = strings.ToLower(strings.TrimSpace(text))
	if digits, found := strings.CutPrefix(text, "#"); found {
		if len(digits) <= 4 {
			short := digits
			digits = ""
			for _, digit := range short {
				digits += string([]rune{digit, digit})
			}
		}
		b, err := hex.DecodeString(digits + "ff")
		if err != nil || len(b) < 4 || len(b) > 5 {
			return c, false
		}
		return color.NRGBA{b[0], b[1], b[2], b[3]}, true
	}
	words := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune("(), ", r) })
	if len(words) != 4 && len(words) != 5 {
		named, ok := colornames.Map[text]
		return color.NRGBA(named), ok || text == "" || text == "none" || text == "transparent"
	}
	model := strings.TrimSuffix(words[0], "a")
	wholes, ok := map[string][4]float64{"rgb": {255, 255, 255, 1}, "hsl": {360, 100, 100, 1}}[model]
	shares := [4]float64{3: 1}
	for i, word := range words[1:] {
		number, percent := strings.CutSuffix(word, "%")
		x, err := strconv.ParseFloat(number, 64)
		if percent {
			wholes[i] = 100
		}
		shares[i], ok = x/wholes[i], ok && err == nil
	}
	if model == "hsl" {
		hue, lightness := shares[0]-math.Floor(shares[0]), shares[2]
		reach := shares[1] * min(lightness, 1-lightness)
		for i, offset := range []float64{0, 8, 4} {
			k := math.Mod(offset+12*hue, 12)
			shares[i] = lightness - reach*max(-1, min(k-3, 9-k, 1))
		}
	}
	level := func(i int) uint8 { return uint8(math.Round(255 * min(max(shares[i], 0), 1))) }
	return color.NRGBA{level(0), level(1), level(2), level(3)}, ok
}
