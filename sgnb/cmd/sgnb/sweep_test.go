package main

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func sweepRelay(constants string, args ...string) outcome {
	return runLine(append([]string{"solve", relayModel, "--const", constants, "--prop", delivery}, args...)...)
}

func TestRangesOfConstantsMakeASweep(t *testing.T) {
	values, page := filepath.Join(t.TempDir(), "sweep.csv"), filepath.Join(t.TempDir(), "sweep.html")
	objects := sweepRelay("p=0.25:0.25:0.75, N = 2:3", "--json", "--values", values, "--html", page).want(t, exitOK).objects(t, 6)
	for _, object := range objects {
		constants := object["constants"].(map[string]any)
		wantBounds(t, object, 1-math.Pow(1-constants["p"].(float64), constants["N"].(float64)-1), true)
	}
	for path, part := range map[string]string{values: "p,N,property,value,lower,upper,verdict,status,states,error\n0.25,2,", page: "sgnb-chart"} {
		if text, err := os.ReadFile(path); err != nil || !strings.Contains(string(text), part) {
			t.Errorf("%s lacks %q: %v", path, part, err)
		}
	}
	sweepRelay("N=2:3,p=1/2").want(t, exitOK, "N  "+delivery, "3  [0.749999")
	sweepRelay("N=true?3:4,p=1/2").want(t, exitOK, "value    [0.749999")
}

func TestASweepSaysWhatIsWrong(t *testing.T) {
	sweepRelay("N=2:0.5:3,p=1/2").want(t, exitBadInput, "N=2.5: ", "is an int", "failed", "[0.749999")
	sweepRelay("N=2:x,p=1/2").want(t, exitBadUsage, "N=2:x is no range")
	sweepRelay("N=3:2,p=1/2").want(t, exitBadUsage, "do not take N from 3 to 2")
	sweepRelay("n=2:3,p=1/2").want(t, exitBadUsage, `"n" is not among the open constants`)
	sweepRelay("N=2:3").want(t, exitBadInput, "the constant p has no value")
	sweepRelay("N=2:3,p=0:1,q=1:2").want(t, exitBadUsage, "3 ranges")
	sweepRelay("N=2:3,p=1/2", "--strategy", "s.csv").want(t, exitBadUsage, "--strategy is for one model")
	sweepRelay("N=2:3,p=1/2", "--values", "v.json").want(t, exitBadUsage, "must end in .csv")
	sweepRelay("N=2:3,p=1/2", "--timeout", "1ns").want(t, exitStopped)
	runLine("export", relayModel, filepath.Join(t.TempDir(), "m.tra"), "--const", "N=2:3,p=1/2").want(t, exitBadUsage, "only sgnb solve takes")
}
