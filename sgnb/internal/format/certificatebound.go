package format

import (
	"encoding/hex"
	"hash/maphash"
	"math/big"
	"strconv"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/input"
)

// boundWriter writes the bounds of a certificate. Neighbours often share theirs, so it remembers the last two.
type boundWriter struct {
	last [2]*big.Float
	text [2][]byte
	next int
}

func (w *boundWriter) append(text []byte, x *big.Float) []byte {
	switch {
	case x.Sign() == 0:
		return append(text, '0')
	case x.IsInf():
		return append(text, "inf"...)
	}
	for i, last := range w.last {
		if x == last {
			return append(text, w.text[i]...)
		}
	}
	i := w.next
	w.last[i], w.next = x, 1-i
	if short, accuracy := x.Float64(); accuracy != big.Exact || short < 0x1p-1022 {
		w.text[i] = x.Append(w.text[i][:0], 'x', -1)
	} else if short == 1 {
		w.text[i] = append(w.text[i][:0], '1')
	} else {
		w.text[i] = strconv.AppendFloat(w.text[i][:0], short, 'x', -1, 64)
	}
	return append(text, w.text[i]...)
}

// boundReader lets the bounds that come up again and again share their memory.
type boundReader struct {
	recent [1 << 12]struct {
		text  string
		value *big.Float
	}
	digits, bytes []byte
	whole         big.Int
}

var boundSeed = maphash.MakeSeed()

func (r *certificateReader) bound(field string) *big.Float {
	if r.peek() != '"' {
		r.invalid("in place of the " + field + " bound, which is a string")
	}
	at, text := r.at, r.quoted()
	slot := &r.numbers.recent[maphash.String(boundSeed, text)%uint64(len(r.numbers.recent))]
	if slot.value == nil || slot.text != text {
		if slot.text, slot.value = text, r.numbers.parse(text); slot.value == nil {
			r.failf(at, `the %s bound %q is not "0", "1", "inf" or a hexadecimal float such as "0x1.8p-3", `+
				"of at most %d digits and with an exponent within ±%d", field, input.Shorten(text), maxBoundDigits, maxBoundExponent)
		}
	}
	return slot.value
}

// The limits admit any number that the checker does.
const maxBoundDigits, maxBoundExponent = 20_000, 99_999

// parse returns the exact value of a bound, or nil.
func (b *boundReader) parse(text string) *big.Float {
	switch text {
	case "0":
		return new(big.Float)
	case "1":
		return big.NewFloat(1)
	case "inf":
		return new(big.Float).SetInf(false)
	}
	text, isHex := strings.CutPrefix(text, "0x")
	mantissa, power, _ := strings.Cut(text, "p")
	before, after, _ := strings.Cut(mantissa, ".")
	exponent, err := strconv.Atoi(power)
	if !isHex || err != nil || exponent < -maxBoundExponent || exponent > maxBoundExponent || before == "" || len(before)+len(after) > maxBoundDigits {
		return nil
	}
	b.digits = append(append(append(b.digits[:0], "0"[:(len(before)+len(after))%2]...), before...), after...)
	if b.bytes, err = hex.AppendDecode(b.bytes[:0], b.digits); err != nil {
		return nil
	}
	x := new(big.Float).SetInt(b.whole.SetBytes(b.bytes))
	return x.SetMantExp(x, exponent-4*len(after))
}
