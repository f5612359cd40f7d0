package solver

// TraceSettings chooses what a trace keeps. Its memory is bounded by the
// product of the two fields and the size of a Timeline, however long the run and large the game.
type TraceSettings struct {
	// States are the states to follow. Empty means all the states of a game
	// that has at most 64, and otherwise the initial state.
	States []int
	// MaxSteps bounds the number of iterations kept. Zero means 256.
	MaxSteps int
}

// Trace is the record of a run. A long run is thinned evenly; iteration 0 (the
// bounds after graph analysis) and the last iteration are always kept.
type Trace struct {
	// States are the states followed. The slices of a Step run parallel to it.
	States []int
	Steps  []Step
	// Timeline follows the same run by work, and a sample of all the states too.
	Timeline Timeline
}

// Step is the state of a run after one iteration.
type Step struct {
	Iteration int
	// Lower and Upper are the bounds of the followed states. Upper is nil under VI.
	Lower, Upper []float64
	// Gap is the widest upper − lower over all the states of the game: 0
	// where both are infinite, and +Inf where only the upper is. Under VI
	// it is the largest change in this iteration, which bounds nothing.
	Gap float64
	// Exit holds, for each followed state, the choice that was taken there as
	// the best exit of an end component, or -1. It is nil if there was none.
	Exit []int
	// Delayed marks the followed states that kept their old estimate because the
	// new one was worse. Only SVIPaper sets it, and it is nil if none did.
	Delayed []bool
	// Lines is set by SVIPaper only.
	Lines []Line
}

// Line holds SVIPaper's quantities for one state, whose value lies between
// Reach + Stay·L and Reach + Stay·U. Under a safety objective they describe the
// opponent's chance of spoiling it.
type Line struct {
	Reach, Stay float64
	// L and U bound the values of all undecided states or, with
	// Settings.PerSCC, of those that this state can reach.
	L, U float64
	// MinDecision and MaxDecision are the decision values that cap L and U.
	// They are 1 and 0 while no choice caps them.
	MinDecision, MaxDecision float64
}
