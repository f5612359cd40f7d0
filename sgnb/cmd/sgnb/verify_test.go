package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSolveWritesWhatVerifyChecks(t *testing.T) {
	proof := filepath.Join(t.TempDir(), "proof.json")
	verify := func(constants string) outcome { return runLine("verify", relayModel, "--const", constants, proof) }
	solveRelay("--prop", delivery, "--certificate", proof).want(t, exitOK, "proved   [0.7499")
	verify("N=3,p=1/2").want(t, exitOK, "proved: "+delivery+": the value is in [0.7499")
	verify("N=4,p=1/2").want(t, exitBadInput, "the constants that it was made with")
	if o := verify("N=3,p=0.49").want(t, exitBadInput, `state "tries=`, "lower ≤ expected lower after the step fails"); o.stdout != "" {
		t.Errorf("a failed check printed %s", o.stdout)
	}
	runLine("verify", relayModel).want(t, exitBadUsage, "a model and a certificate")
	runLine("verify", proof, relayModel).want(t, exitBadInput, "not a certificate")

	runLine("solve", savedGame, "--certificate", proof, "--json").want(t, exitOK).objects(t, 1)
	runLine("verify", savedGame, proof).want(t, exitOK, "proved: reach a target")
	solveRelay("--prop", delivery, "--certificate", relayModel).want(t, exitBadUsage, "would replace the input")
}

func TestEachPropertyOfAFileGetsItsCertificateOrARefusal(t *testing.T) {
	folder := t.TempDir()
	solveRelay("--props", relayProperties, "--const", "k=4", "--certificate", filepath.Join(folder, "p.json")).
		want(t, exitBadInput, "a certificate for a step bound")
	files, _ := os.ReadDir(folder)
	var names []string
	for _, file := range files {
		names = append(names, file.Name())
	}
	if got := strings.Join(names, " "); got != "p-1.json p-4.json" {
		t.Errorf("the files are %s", got)
	}
	runLine("verify", relayModel, filepath.Join(folder, "p-4.json"), "--const", "N=3,p=1/2,k=4", "--props", relayProperties).
		want(t, exitOK, `P>=0.7 [ F "delivered" ]: true`)
}

func TestWholeGameReachesTheSolver(t *testing.T) {
	solveRelay("--prop", delivery, "--whole-game").want(t, exitOK, "converged")
	if o := solveRelay("--prop", delivery, "--whole-game", "--method", "exact"); o.status != exitBadUsage {
		t.Errorf("exit status %d: %s", o.status, o.stderr)
	}
}
