package format

import (
	"context"
	"errors"
	"math/big"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/sgnb/sgnb/sgnb/internal/input"
)

const smallCertificate = `{"format":"sgnb-certificate","version":1,"property":"P=? [ F x=1 ]","states":[["0","1",0,0,0]]}`

func TestBoundsAreReadExactly(t *testing.T) {
	var b boundReader
	for _, text := range []string{"0x1p0", "0x1.8p-3", "0xA.bp+4", "0x0p0", "0x1.p1", "0x1p-65536", "0x1." + strings.Repeat("0", 999) + "1p-2000"} {
		want, _, _ := big.ParseFloat(text, 0, 5000, big.ToZero)
		if got := b.parse(text); got == nil || got.Cmp(want) != 0 {
			t.Errorf("%.20s was read as %v", text, got)
		}
	}
	for _, text := range []string{"", "0.5", "2", "-0x1p0", "0x-1p0", "0x1", "0x1p", "0xp0", "0x.8p0", "0x1.2.3p0", "0x1_0p0", "0x1p100000", "NaN",
		"0x" + strings.Repeat("1", maxBoundDigits+1) + "p0"} {
		if got := b.parse(text); got != nil {
			t.Errorf("%.20s was read as %v", text, got)
		}
	}
}

func TestFaultsInACertificateAreNamed(t *testing.T) {
	for _, c := range [][3]string{
		{`{`, `[`, "c:1:1: not a certificate"},
		{`sgnb-certificate`, `sgnb-game`, `its "format" is "sgnb-game"`},
		{`"version":1`, `"version":2`, "version 2 of the format"},
		{`"version":1,`, ``, `no "version"`},
		{`"version":1`, `"version":1,"goal":[0]`, `no field "goal"`},
		{`"version":1`, `"version":1,"property":"a"`, "comes twice"},
		{`"version":1`, `"version":1,"objective":{"measure":"reward","maximizing":"minimizer"}`, "either"},
		{`"property":"P=? [ F x=1 ]"`, `"objective":{"measure":"mean","maximizing":"minimizer"}`, `needs a "measure"`},
		{`"0"`, `0`, "c:1:80: invalid character '0' in place of the lower bound"},
		{`"1"`, `"0.9"`, `the upper bound "0.9" is not`},
		{`,0]`, `,-1]`, "the level must be a whole number"},
		{`,0]`, `,4294967296]`, "the level must be a whole number"},
		{`,0]`, `,01]`, "the level must be a whole number"},
		{`,0]`, `]`, "in a state's row"},
		{`]]}`, `]`, "cut short"},
		{`]]}`, `]]}{}`, "after the certificate"},
	} {
		if _, err := parseCertificate(t.Context(), "c", strings.Replace(smallCertificate, c[0], c[1], 1), 10); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %s: got %v, want %q", c[1], err, c[2])
		}
	}
	if _, err := parseCertificate(t.Context(), "c", smallCertificate, 0); !errors.Is(err, input.ErrLimit) {
		t.Errorf("beyond the limit: got %v", err)
	}
}

// Whatever is read must be written so that it reads the same.
func FuzzCertificate(f *testing.F) {
	samples, _ := filepath.Glob("../../testdata/certificates/ferry-*.json")
	for _, path := range samples {
		text, _ := os.ReadFile(path)
		f.Add(string(text))
	}
	f.Add(`{"format":"sgnb-certificate","version":1,"objective":{"measure":"reward","maximizing":"maximizer","reach":["a"]},` +
		`"states":[["0x1.0000000000000000001p-1080","0x3p-1074",1,2,3]]}`)
	f.Fuzz(func(t *testing.T, text string) {
		c, err := parseCertificate(context.Background(), "c", text, 100)
		if err != nil {
			return
		}
		var written strings.Builder
		if err := c.write(&written); err != nil {
			t.Fatal(err)
		}
		again, err := parseCertificate(context.Background(), "c", written.String(), 100)
		if err != nil {
			// Writing moves the point, and so may take an exponent past the limit.
			if !strings.Contains(err.Error(), "exponent within") {
				t.Fatal(err)
			}
			return
		}
		for s, e := range c.Proof {
			if other := again.Proof[s]; e.Lower.Cmp(other.Lower) == 0 && e.Upper.Cmp(other.Upper) == 0 {
				c.Proof[s].Lower, c.Proof[s].Upper = other.Lower, other.Upper
			}
		}
		if !reflect.DeepEqual(c.Proof, again.Proof) {
			t.Fatalf("%s came back as %s", text, &written)
		}
	})
}
