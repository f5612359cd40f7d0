package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
)

// measureCertificates prints, for each instance, the CPU time of solving without a certificate and with one, and of verifying that.
func (s *session) measureCertificates(ctx context.Context, chosen []instance, proof string) error {
	// A step bound has no certificate.
	chosen = slices.DeleteFunc(slices.Clone(chosen), func(in instance) bool { return strings.Contains(in.property, "F<=") })
	if len(chosen) == 0 {
		return errors.New("none of these instances has a certificate")
	}
	var ratios []float64
	fmt.Fprintf(s.stdout, "%-20s %9s %9s %11s %6s %9s %8s\n", "instance", "states", "solve s", "certified s", "ratio", "verify s", "file MB")
	for _, in := range chosen {
		seconds, err := s.medians(ctx, in,
			s.solveArguments(in), append(s.solveArguments(in), "--certificate", proof), s.arguments("verify", in, proof))
		if ctx.Err() != nil {
			return errors.New("interrupted")
		}
		file, missing := os.Stat(proof)
		if err = errors.Join(err, missing); err != nil {
			fmt.Fprintf(s.stdout, "%-20s %9d  FAIL: %v\n", in.name, in.states, err)
			continue
		}
		ratios = append(ratios, seconds[1]/seconds[0])
		fmt.Fprintf(s.stdout, "%-20s %9d %9.3f %11.3f %6.2f %9.3f %8s\n",
			in.name, in.states, seconds[0], seconds[1], seconds[1]/seconds[0], seconds[2], megabytes(file.Size()))
	}
	if len(ratios) < len(chosen) {
		return errors.New("not every answer is certified")
	}
	fmt.Fprintf(s.stdout, "\nWith a certificate: %.2f times as long in the geometric mean of %d, and %.2f at most\n",
		geometricMean(ratios), len(ratios), slices.Max(ratios))
	return nil
}

// medians runs command lines by turns, and returns the median CPU time of each.
func (s *session) medians(ctx context.Context, in instance, lines ...[]string) ([]float64, error) {
	runs := make([][]float64, len(lines))
	for range s.count {
		for i, args := range lines {
			seconds, err := s.cpuSeconds(ctx, in, args)
			if err != nil {
				return nil, err
			}
			runs[i] = append(runs[i], seconds)
		}
	}
	var medians []float64
	for _, seconds := range runs {
		slices.Sort(seconds)
		medians = append(medians, (seconds[(s.count-1)/2]+seconds[s.count/2])/2)
	}
	return medians, nil
}

func (s *session) cpuSeconds(ctx context.Context, in instance, args []string) (float64, error) {
	ctx, cancel := context.WithTimeout(ctx, s.timeout)
	defer cancel()
	var stderr strings.Builder
	cmd := exec.CommandContext(ctx, s.binary, args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	switch {
	case err != nil:
		return 0, fmt.Errorf("sgnb %s: %w: %.400s", args[0], err, strings.TrimSpace(stderr.String()))
	case strings.Contains(stderr.String(), "wider than was asked"):
		err = errors.New("the certified bounds are too wide")
	case args[0] == "solve":
		err = in.judge(out)
	}
	return (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(), err
}
