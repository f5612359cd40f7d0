// Package solver computes probabilities and expected rewards in stochastic games,
// with lower and upper bounds that hold the true value, and strategies that achieve them.
//
// The games may be turn-based or concurrent.
// It knows nothing of files, charts or notebooks; package sgnb adds those.
// docs/algorithm.md says why the bounds hold.
package solver
