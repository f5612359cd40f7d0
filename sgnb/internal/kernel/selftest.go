//go:build unix

package kernel

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/sgnb/sgnb/sgnb/internal/kernel/session"
	"github.com/sgnb/sgnb/sgnb/internal/kernel/toolchain"
	"github.com/sgnb/sgnb/sgnb/internal/kernel/wire"
)

// SelfTest checks that an installation runs cells, and that they share variables, types and the library's packages.
func SelfTest(ctx context.Context, in *toolchain.Installation) (err error) {
	s, err := session.Start(in, terminal{})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.Close()) }()
	var result session.Result
	for i, code := range []string{
		`type pair struct{ a, b int }; var kept any = pair{1, 2}; m := mat.NewDense(1, 1, []float64{3}); []int{7, 7, 7, 7, 7, 7}`,
		`runtime.GC(); fmt.Sprintf("%+v %v %v", kept.(pair), mat.Sum(m), []int{4, 4, 4, 4, 4, 4})`,
	} {
		if result = s.Execute(ctx, i+1, code); result.Failure != nil {
			return result.Failure
		}
	}
	if want := `{"text/plain":"{a:1 b:2} 3 [4 4 4 4 4 4]"}`; result.Value == nil || string(result.Value.Data) != want {
		return fmt.Errorf("a test cell gave %s instead of %s", result.Value, want)
	}
	return nil
}

type terminal struct{}

func (terminal) Print(_ session.Stream, text string) { fmt.Fprint(os.Stderr, text) }
func (terminal) Display(*wire.Bundle)                {}
func (terminal) Progress(_, _ string)                {}
