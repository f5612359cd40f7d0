//go:build unix

package main

import "testing"

func TestCertificatesMustBeWrittenAndVerified(t *testing.T) {
	const solves = `for last; do :; done; case "$*" in *--certificate*) echo proof > "$last";; esac; ` + rightAnswer
	certify := func(status int, script string) string {
		return bench(t, coins[:1], status, "--certify", "--count", "2", "--binary", program(t, script))
	}
	contains(t, certify(exitOK, solves), "own-coin", "in the geometric mean of 1")
	contains(t, certify(exitFailed, solves+`; [ "$1" = solve ]`), "FAIL: sgnb verify: exit status 1")
	contains(t, certify(exitFailed, solves+`; echo wider than was asked >&2`), "too wide")
	contains(t, certify(exitFailed, wrongAnswer), "wrong answer")
}
