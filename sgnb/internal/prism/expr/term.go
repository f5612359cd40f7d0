// Package expr checks the types of PRISM expressions and compiles them to
// functions of a state, with their constant parts folded.
//
// A double has two values: the one that PRISM's floating-point arithmetic
// gives, for comparisons and rounding, and the exact one, for probabilities.
// In a property, a number that depends on a result has Bounds instead.
package expr

import (
	"math"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/prism/syntax"
)

// Env is the state in which terms are evaluated. Each goroutine needs its own.
type Env struct {
	// Values holds the variables, with 0 and 1 for false and true.
	Values []int
	// Next holds the values that an update reads as x'.
	Next []int
	// State is the state's number, once it has one.
	State int
	// Fault is the first failure of an evaluation, whose result then means nothing.
	Fault *Fault
	// Loose lists the sources whose bounds may have kept the last Enclosure from being exact.
	Loose []Source

	assumed []assumption
	recent  map[calculation]Rational
}

// Fault is an operation without a result, such as an overflow.
type Fault struct {
	Source  *input.Source
	Pos     input.Pos
	Message string
}

// site is the place of an operation that can fail.
type site struct {
	source *input.Source
	pos    input.Pos
}

func (s site) fail(env *Env, message string) int {
	if env.Fault == nil {
		env.Fault = &Fault{s.source, s.pos, message}
	}
	return 0
}

// Reads is a set of variables, by number. Its last bit stands for all the
// variables from 63 on, and for anything else that a term may depend on.
type Reads uint64

// ReadsOthers is the last bit of Reads.
const ReadsOthers Reads = 1 << 63

// Has reports whether variable may be in the set.
func (r Reads) Has(variable int) bool { return r>>min(variable, 63)&1 != 0 }

// Test holds when a variable lies between two bounds, both included.
type Test struct {
	Variable  int
	Low, High int
}

// Holds reports whether the test holds for the given values. It needs Low ≤ High.
func (t Test) Holds(values []int) bool { return uint(values[t.Variable]-t.Low) <= uint(t.High-t.Low) }

type form uint8

const (
	constantForm form = iota
	// variableForm is an int variable.
	variableForm
	// testForm is a bool that one Test decides.
	testForm
	codeForm
)

// Term is a compiled expression. Constants, variables and tests of a variable
// need no allocation, which keeps huge generated files cheap.
type Term struct {
	Type syntax.Type
	form form
	// test.Low doubles as the value of a constant int or bool.
	test Test
	// double and exact are the values of a constant double.
	double float64
	exact  Rational
	code   *code
}

// code evaluates a term that depends on the state. Its type says which functions are set.
type code struct {
	reads Reads
	// cost counts the operations of one evaluation.
	cost    int
	boolean func(*Env) bool
	integer func(*Env) int
	double  func(*Env) float64
	exact   func(*Env) Rational
	// bounds takes the place of those for a number that depends on a Source, and source is set if it is one.
	bounds func(*Env) Bounds
	source Source
	// A conjunction keeps its parts: the tests, and the rest if there is any.
	tests []Test
	rest  func(*Env) bool
	// symbols is set for a variable whose values have texts, whatever its form.
	symbols *symbols
}

// IntConstant returns a constant int.
func IntConstant(value int) Term { return Term{test: Test{Low: value}} }

// BoolConstant returns true or false.
func BoolConstant(value bool) Term {
	if value {
		return Term{Type: syntax.BoolType, test: Test{Low: 1}}
	}
	return Term{Type: syntax.BoolType}
}

func doubleConstant(double float64, exact Rational) Term {
	return Term{Type: syntax.DoubleType, double: double, exact: exact}
}

// Variable returns the term for an entry of Env.Values.
func Variable(index int, isBool bool) Term {
	if isBool {
		return testTerm(Test{index, 1, math.MaxInt})
	}
	return Term{form: variableForm, test: Test{Variable: index}}
}

func testTerm(t Test) Term {
	if t.Low > t.High {
		return BoolConstant(false)
	}
	return Term{Type: syntax.BoolType, form: testForm, test: t}
}

// Predicate returns a bool that depends on the state's number, but on no variable.
func Predicate(holds func(state int) bool) Term {
	return Term{Type: syntax.BoolType, form: codeForm, code: &code{
		cost: 1, boolean: func(env *Env) bool { return holds(env.State) },
	}}
}

// IsConstant reports whether the term has one value in all states.
func (t *Term) IsConstant() bool { return t.form == constantForm }

func (t *Term) isNumber() bool { return t.Type == syntax.IntType || t.Type == syntax.DoubleType }

// IntValue returns the value of a constant int, or of a constant bool as 0 or 1.
func (t *Term) IntValue() int { return t.test.Low }

// ExactValue returns the value of a constant number.
func (t *Term) ExactValue() Rational {
	if t.Type == syntax.IntType {
		return whole(t.IntValue())
	}
	return t.exact
}

func (t *Term) doubleValue() float64 {
	if t.Type == syntax.IntType {
		return float64(t.IntValue())
	}
	return t.double
}

// Reads returns the variables that the term depends on.
func (t *Term) Reads() Reads {
	switch t.form {
	case constantForm:
		return 0
	case codeForm:
		return t.code.reads
	}
	return 1 << min(t.test.Variable, 63)
}

func (t *Term) cost() int {
	if t.form == codeForm {
		return t.code.cost
	}
	return 1
}

// Bool returns the function of a bool.
func (t *Term) Bool() func(*Env) bool {
	switch test := t.test; t.form {
	case constantForm:
		return func(*Env) bool { return test.Low != 0 }
	case testForm:
		return func(env *Env) bool { return test.Holds(env.Values) }
	}
	return t.code.boolean
}

// Int returns the function of an int, or of a bool as 0 or 1.
func (t *Term) Int() func(*Env) int {
	switch value, variable := t.test.Low, t.test.Variable; {
	case t.form == constantForm:
		return func(*Env) int { return value }
	case t.form == variableForm:
		return func(env *Env) int { return env.Values[variable] }
	case t.Type == syntax.IntType:
		return t.code.integer
	}
	holds := t.Bool()
	return func(env *Env) int {
		if holds(env) {
			return 1
		}
		return 0
	}
}

func (t *Term) float() func(*Env) float64 {
	switch {
	case t.form == constantForm:
		value := t.doubleValue()
		return func(*Env) float64 { return value }
	case t.Type == syntax.DoubleType:
		return t.code.double
	}
	integer := t.Int()
	return func(env *Env) float64 { return float64(integer(env)) }
}

// Exact returns the function of a number's exact value.
func (t *Term) Exact() func(*Env) Rational {
	switch {
	case t.form == constantForm:
		value := t.ExactValue().reduced()
		return func(*Env) Rational { return value }
	case t.Type == syntax.DoubleType:
		return t.code.exact
	}
	integer := t.Int()
	return func(env *Env) Rational { return whole(integer(env)) }
}

func (t *Term) toDouble() Term {
	switch {
	case t.Type == syntax.DoubleType:
		return *t
	case t.form == constantForm:
		return doubleConstant(t.doubleValue(), t.ExactValue())
	case t.isComputed():
		return Term{Type: syntax.DoubleType, form: codeForm, code: t.code}
	}
	return derive(syntax.DoubleType, code{double: t.float(), exact: t.Exact()}, t)
}

// Conjuncts splits a bool into tests, at most one for each variable, which it
// appends to tests, and the rest, which is nil if the tests say it all.
func (t *Term) Conjuncts(tests []Test) (_ []Test, rest func(*Env) bool) {
	switch {
	case t.form == testForm:
		return append(tests, t.test), nil
	case t.form == codeForm && t.code.tests != nil:
		return append(tests, t.code.tests...), t.code.rest
	case t.form == constantForm && t.IntValue() != 0:
		return tests, nil
	}
	return tests, t.Bool()
}

// derive returns the term of an operation. It is folded if the operands are
// constant, unless it fails: the failure may lie on a branch that is never taken.
func derive(typ syntax.Type, c code, operands ...*Term) Term {
	constant := true
	for _, operand := range operands {
		c.reads |= operand.Reads()
		c.cost += operand.cost()
		constant = constant && operand.IsConstant()
	}
	c.cost++
	t := Term{Type: typ, form: codeForm, code: &c}
	if constant {
		if value, fault := t.evaluate(); fault == nil {
			return value
		}
	}
	return t
}

// evaluate returns the value of a term that reads no variable.
func (t *Term) evaluate() (Term, *Fault) {
	var env Env
	var value Term
	switch t.Type {
	case syntax.BoolType:
		value = BoolConstant(t.Bool()(&env))
	case syntax.IntType:
		value = IntConstant(t.Int()(&env))
	default:
		value = doubleConstant(t.float()(&env), t.Exact()(&env))
	}
	return value, env.Fault
}
