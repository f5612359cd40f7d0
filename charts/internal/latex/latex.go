// Package latex writes text so that pdfLaTeX and XeLaTeX set it as it is, without any package.
package latex

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// FitBox sets box 0. If the document has graphicx, it shrinks one that is wider than the line.
const FitBox = `\noindent\ifdefined\resizebox\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\box0}\fi\fi\box0`

// Escape returns LaTeX for one line of text. [Prelude] must come before it.
func Escape(text string) string {
	var b strings.Builder
	last := ' '
	for _, r := range norm.NFC.String(text) {
		// Fonts join pairs such as -- and ,, into one sign. At the start of a row, \\ would take [ or * as its own.
		if r == last && (r == '-' || r == ',' || r == '\'') || last == ' ' && (r == '[' || r == '*') {
			b.WriteString("{}")
		}
		b.WriteString(character(r))
		last = r
	}
	return b.String()
}

// Prelude returns the definitions that source, made with [Escape], needs. Mostly there are none.
func Prelude(source string) string {
	if !strings.Contains(source, `\sgnbchar{`) {
		return ""
	}
	return `% A character that the font lacks is written as its code point. Define \sgnbchar{CODE}{CHARACTER} to change that.
\providecommand\sgnbchar[2]{\ifdefined\Umathcode\iffontchar\font"#1 #2\else[U+#1]\fi\else[U+#1]\fi}%
`
}

func character(r rune) string {
	if command, ok := commands()[r]; ok {
		return command
	}
	if r >= ' ' && r <= '~' {
		return string(r)
	}
	if unicode.Is(unicode.Cf, r) {
		return ""
	}
	if parts := []rune(norm.NFD.String(string(r))); len(parts) == 2 && parts[0] < unicode.MaxASCII && unicode.IsLetter(parts[0]) {
		if i := slices.Index([]rune("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327"), parts[1]); i >= 0 {
			return fmt.Sprintf(`\%c{%c}`, "`'^~=u.\"rHvdc"[i], parts[0])
		}
	}
	if r == unicode.ReplacementChar || !unicode.IsGraphic(r) {
		return fmt.Sprintf(`\sgnbchar{%04X}{?}`, r)
	}
	return fmt.Sprintf(`\sgnbchar{%04X}{%c}`, r, r)
}

// Each word is a character and then its command. All of them work in the encodings OT1, T1 and TU.
const (
	inText = `#\# $\$ %\% &\& _\_ {\{ }\} \\textbackslash{} ^\textasciicircum{} ~\textasciitilde{} <\textless{} >\textgreater{} |\textbar{}
		"\texttt{\char34} …\dots{} –\textendash{} —\textemdash{} ‐{-} ‑{-} ‘\textquoteleft{} ’\textquoteright{} “\textquotedblleft{} ”\textquotedblright{}
		ß\ss{} æ\ae{} Æ\AE{} œ\oe{} Œ\OE{} ø\o{} Ø\O{} ł\l{} Ł\L{} ı\i{} £\pounds{} €\texteuro{} §\S{} ■\rule{1.2ex}{1.2ex}
		⁰\textsuperscript{0} ¹\textsuperscript{1} ²\textsuperscript{2} ³\textsuperscript{3} ⁴\textsuperscript{4} ⁵\textsuperscript{5}
		⁶\textsuperscript{6} ⁷\textsuperscript{7} ⁸\textsuperscript{8} ⁹\textsuperscript{9} ⁻\textsuperscript{--} ` + "`\\textasciigrave{}"
	inMath = `α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda μ\mu µ\mu ν\nu ξ\xi π\pi ρ\rho
		σ\sigma ς\varsigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Φ\Phi Ψ\Psi Ω\Omega
		∞\infty ≈\approx ≠\neq ≤\leq ≥\geq ≪\ll ≫\gg −- ±\pm ×\times ÷\div ·\cdot •\bullet ∗\ast °^\circ ′' ¬\neg ∧\wedge ∨\vee ∈\in ∅\emptyset ∩\cap ∪\cup
		⟨\langle ⟩\rangle ⟪\langle\!\langle ⟫\rangle\!\rangle ←\leftarrow →\rightarrow ↑\uparrow ↓\downarrow ↔\leftrightarrow ↖\nwarrow ↗\nearrow
		↘\searrow ↙\swarrow ⇒\Rightarrow ⇔\Leftrightarrow ▲\bigtriangleup ▼\bigtriangledown ◎\odot ✖\times ⊞\oplus ◇\diamond ●\bullet ○\circ ✓\surd`
)

var commands = sync.OnceValue(func() map[rune]string {
	all := map[rune]string{'\u00a0': "~"}
	for form, words := range map[string]string{"%s": inText, `\ensuremath{%s}`: inMath} {
		for word := range strings.FieldsSeq(words) {
			runes := []rune(word)
			all[runes[0]] = fmt.Sprintf(form, string(runes[1:]))
		}
	}
	return all
})
