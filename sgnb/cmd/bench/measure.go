package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// width is how far apart converged bounds may be, at the default precision of sgnb solve.
const width = 2e-6

var (
	errWrong   = errors.New("wrong answer")
	errTimeout = errors.New("no answer in time")
)

// measurement describes a whole process, from its start to its end.
type measurement struct {
	time      time.Duration
	peakBytes int64 // 0 where the system does not tell
	err       error // why there is no right answer
}

// measure runs the two programs by turns, so that a change in the machine's load touches both.
func (s *session) measure(ctx context.Context, in instance) (own, baseline measurement) {
	var ownRuns, baselineRuns series
	for range s.count {
		if !ownRuns.failed() {
			ownRuns = append(ownRuns, s.solve(ctx, s.binary, in))
		}
		if s.baseline != "" && !ownRuns.failed() && !baselineRuns.failed() {
			baselineRuns = append(baselineRuns, s.solve(ctx, s.baseline, in))
		}
	}
	return ownRuns.summary(), baselineRuns.summary()
}

// series is the runs of one program on one instance. It ends at the first that fails.
type series []measurement

func (runs series) failed() bool { return len(runs) > 0 && runs[len(runs)-1].err != nil }

// summary returns the run that failed, or else the median time and the highest peak.
func (runs series) summary() (m measurement) {
	if len(runs) == 0 {
		return m
	}
	if runs.failed() {
		return runs[len(runs)-1]
	}
	slices.SortFunc(runs, func(a, b measurement) int { return cmp.Compare(a.time, b.time) })
	m.time = (runs[(len(runs)-1)/2].time + runs[len(runs)/2].time) / 2
	for _, r := range runs {
		m.peakBytes = max(m.peakBytes, r.peakBytes)
	}
	return m
}

// arguments returns a command line for the model of an instance.
func (s *session) arguments(command string, in instance, rest ...string) []string {
	args := append([]string{command, filepath.Join(s.checkouts[in.repository], in.path)}, rest...)
	if in.constants != "" {
		args = append(args, "--const", in.constants)
	}
	return args
}

func (s *session) solveArguments(in instance) []string {
	args := s.arguments("solve", in, "--prop", in.property, "--json")
	if in.rare() {
		args = append(args, "--relative")
	}
	return args
}

func (s *session) solve(ctx context.Context, program string, in instance) measurement {
	args := s.solveArguments(in)
	ctx, cancel := context.WithTimeout(ctx, s.timeout)
	defer cancel()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	cmd.WaitDelay = time.Second // the program may be a script, whose children outlive it
	began := time.Now()
	err := cmd.Run()
	m := measurement{time: time.Since(began)}
	if cmd.ProcessState != nil {
		m.peakBytes = peakBytes(cmd.ProcessState)
	}
	switch m.err = in.judge(stdout.Bytes()); {
	case err == nil || errors.Is(m.err, errWrong):
	case ctx.Err() != nil:
		m.time, m.err = s.timeout, fmt.Errorf("%w: the limit is %v", errTimeout, s.timeout)
	case stdout.Len() == 0 || m.err == nil:
		m.err = fmt.Errorf("%w: %.400s", err, strings.Join(strings.Fields(stderr.String()), " "))
	}
	return m
}

// judge checks what sgnb solve printed. Bounds must hold even if they did not converge.
func (in instance) judge(output []byte) error {
	var answer struct {
		States       *int
		Lower, Upper *float64
		Converged    bool
		Status       string
	}
	if err := json.Unmarshal(output, &answer); err != nil || answer.States == nil || answer.Lower == nil || answer.Upper == nil {
		return fmt.Errorf("no bounds in the output %.200q", output)
	}
	switch lower, upper := *answer.Lower, *answer.Upper; {
	case *answer.States != in.states:
		return fmt.Errorf("%w: %d states instead of %d", errWrong, *answer.States, in.states)
	case lower > upper || lower > in.value+in.tolerance || upper < in.value-in.tolerance:
		return fmt.Errorf("%w: [%v, %v] does not hold %v", errWrong, lower, upper, in.value)
	case !answer.Converged:
		return fmt.Errorf("not converged: %s", answer.Status)
	case upper-lower > width || in.rare() && upper-lower > width*lower:
		return fmt.Errorf("%w: [%v, %v] is wider than %v", errWrong, lower, upper, width)
	}
	return nil
}
