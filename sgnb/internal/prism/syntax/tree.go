// Package syntax parses the PRISM modelling and property languages.
//
// Trees are flat arrays without pointers, and positions are byte offsets, so
// that generated files with a million nodes cost the collector nothing. A tree
// never changes once parsed, and goroutines may share it.
package syntax

import (
	"slices"

	"github.com/sgnb/sgnb/sgnb/internal/input"
)

// Symbol is a name, as an index into Tree.Names. The zero Symbol is "".
type Symbol int32

// Expr is an expression, as an index into Tree.Nodes. The zero Expr is absent.
type Expr int32

// Op says what a node is.
type Op uint8

// The nodes, with the meaning of their fields A and B. Operators keep their
// operands there.
const (
	_        Op = iota
	Int         // A is the value
	Double      // A is the length of the literal
	Bool        // A is 0 or 1
	Ident       // A is the Symbol
	Primed      // A is the Symbol of x in x'
	LabelRef    // A is the Symbol
	Call        // A is the function's Symbol; see Tree.Arguments
	Query       // A indexes Tree.Queries
	Temporal    // A indexes Tree.Temporals
	Filter      // A indexes Tree.Filters
	Not
	Negate
	Conditional // A is the condition, and B a node whose operands are the two values
	branches
	Implies
	Power
	// The operators from here on are binary and group to the left.
	Iff
	Or
	And
	Equal
	NotEqual
	Less
	LessEqual
	Greater
	GreaterEqual
	Add
	Subtract
	Multiply
	Divide
)

// String returns the spelling of an operator.
func (op Op) String() string {
	return [...]string{
		Not: "!", Negate: "-", Conditional: "?", Implies: "=>", Iff: "<=>", Or: "|", And: "&",
		Equal: "=", NotEqual: "!=", Less: "<", LessEqual: "<=", Greater: ">", GreaterEqual: ">=",
		Add: "+", Subtract: "-", Multiply: "*", Divide: "/", Power: "^",
	}[op]
}

// GroupsLeft reports whether op is a binary operator that groups to the left.
// Chains of them can be far deeper than the nesting limit.
func (op Op) GroupsLeft() bool { return op >= Iff }

// Node is one operator or operand. Pos is that of the operator.
type Node struct {
	Op Op
	// Bracketed says that the expression stands in brackets of its own.
	Bracketed bool
	// OfPaths says that the expression is a path operator, or joins one to others by !, &, |, => or <=>.
	OfPaths bool
	Pos     input.Pos
	A, B    int32
}

// Left returns the first operand.
func (n Node) Left() Expr { return Expr(n.A) }

// Right returns the second operand.
func (n Node) Right() Expr { return Expr(n.B) }

// Tree holds the expressions of one source.
type Tree struct {
	*input.Source
	Nodes     []Node
	Names     []string
	Queries   []QueryNode
	Temporals []TemporalNode
	Filters   []FilterNode
	// arguments holds each call's count, followed by its arguments.
	arguments []Expr
	// extents holds those of the expressions within path formulas, in order.
	extents []extent
}

type extent struct {
	of Expr
	Span
}

// TextOf returns an expression within a path formula as it is written, on one line and without brackets of its own.
func (t *Tree) TextOf(e Expr) string {
	i, _ := slices.BinarySearchFunc(t.extents, e, func(x extent, e Expr) int { return int(x.of - e) })
	return oneLine(t.Text[t.extents[i].First:t.extents[i].End])
}

// Arguments returns the arguments of a Call.
func (t *Tree) Arguments(call Node) []Expr {
	return t.arguments[call.B+1:][:t.arguments[call.B]]
}

// Start returns the position of the first operand or prefix of e.
func (t *Tree) Start(e Expr) input.Pos {
	for t.Nodes[e].Op >= Conditional {
		e = t.Nodes[e].Left()
	}
	return t.Nodes[e].Pos
}

// Type is the type of a value.
type Type uint8

// The types.
const (
	IntType Type = iota
	DoubleType
	BoolType
	// SymbolType is that of an enumeration, which only games made elsewhere have.
	SymbolType
)

// String returns the keyword of the type.
func (t Type) String() string { return [...]string{"int", "double", "bool", "enumeration"}[t] }

// Name is a name where it is written.
type Name struct {
	Symbol Symbol
	Pos    input.Pos
}

// Definition is a constant, a formula or a label.
type Definition struct {
	Name
	// Type is set for constants only.
	Type Type
	// Value is absent if a constant is left open.
	Value Expr
}

// Definitions are what models and property files have in common.
type Definitions struct {
	Constants, Formulas, Labels []Definition
}

// Model is a parsed model file.
type Model struct {
	*Tree
	Definitions
	// Type is "smg", "csg", "mdp", "dtmc", or "" if the file does not say.
	Type    string
	Globals []Variable
	Modules []Module
	Players []Player
	Rewards []Rewards
	Init    Expr
	// Updates and Assignments hold the parts of all commands.
	Updates     []Update
	Assignments []Assignment
	// Lists holds the lists of several actions, by the position of their command or reward. Its Action is the first.
	Lists map[input.Pos][]Name
}

// Variable is a declaration. Low and High are absent for a bool or an unbounded int.
type Variable struct {
	Name
	Type            Type
	Low, High, Init Expr
}

// Module has either variables and commands, or a base and renamings.
type Module struct {
	Name
	End       input.Pos
	Variables []Variable
	Commands  []Command
	Base      Name
	Renamings []Renaming
}

// Renaming replaces one name in a copied module.
type Renaming struct{ From, To Name }

// Span is a run of an array: First up to, but not including, End.
type Span struct{ First, End int32 }

// Command is a guarded command.
type Command struct {
	Pos     input.Pos
	Action  Symbol
	Guard   Expr
	Updates Span
}

// Update is one outcome of a command. Probability is absent if it is the only one.
type Update struct {
	Probability Expr
	Assignments Span
}

// Assignment gives a variable its next value.
type Assignment struct {
	Name
	Value Expr
}

// Player lists what a player controls.
type Player struct {
	Name
	Modules, Actions []Name
}

// Rewards is a reward structure, whose name may be empty.
type Rewards struct {
	Name
	Items []Reward
}

// Reward is one line of a reward structure.
type Reward struct {
	Pos input.Pos
	// OnAction tells "[]", whose Action is empty, from a reward for states.
	OnAction     bool
	Action       Name
	Guard, Value Expr
}

// Direction says whether a P operator names min or max.
type Direction uint8

// The directions.
const (
	Unstated Direction = iota
	Min
	Max
)

// QueryNode is a P or R operator with its coalition.
type QueryNode struct {
	// Coalition is nil if there is none.
	Coalition *Coalition
	Direction Direction
	// Relation is Equal for =?, and otherwise compares with Threshold.
	Relation  Op
	Threshold Expr
	// Path is absent if Reward says all.
	Path Expr
	// Reward is nil for P.
	Reward *RewardNode
	// Text is the operator as it is written, up to the end of its path formula.
	Text string
}

// RewardNode is what an R operator has beyond a P operator.
type RewardNode struct {
	// The structure has the Name, or is the one at Place. With neither, it is the first.
	Name  Name
	Place Expr
	// Operator is "Fc", "C" or "I", or "" if Path says what to reach. Fc has a Target, and C may have Steps, as I must.
	Operator      string
	Target, Steps Expr
}

// Coalition is <<players>> or, if ForAll, [[players]].
type Coalition struct {
	ForAll, Everyone bool
	// Players holds names, or numbers as written.
	Players []Name
}

// TemporalNode is a path operator.
type TemporalNode struct {
	// Operator is one of X, F, G, U, W and R. Only the last three have a Left.
	Operator    byte
	Left, Right Expr
	Low, High   StepBound
}

// StepBound limits a path operator, unless Steps is absent.
type StepBound struct {
	Steps  Expr
	Strict bool
}

// Properties is a parsed property file.
type Properties struct {
	*Tree
	Definitions
	List []Property
}

// Property is one entry of a property file. If it could not be parsed, Err says why.
type Property struct {
	Name
	Text  string
	Value Expr
	Err   error
}
