package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/sgnb/sgnb/sgnb"
)

func verifyCommand() *cobra.Command {
	var load loadFlags
	var propertyFile string
	cmd := &cobra.Command{
		Use:   "verify MODEL FILE",
		Short: "Check a certificate in exact arithmetic, without trusting the solver",
		Long: `Check a certificate in exact arithmetic, without trusting the solver.

FILE comes from sgnb solve --certificate. The model is built again, and gives the
goal, the players and the rewards of the certificate's question. That question
is printed with what is proved of it: see that it is the one you care about.

Exit status: 0 proved, 1 not proved or bad input, 2 bad usage, 3 stopped by Ctrl-C.`,
		Example: `  sgnb verify robot.prism proof.json --const N=5`,
		Args:    arguments("a model", "a certificate"),
		RunE: func(cmd *cobra.Command, args []string) error {
			options, err := load.options()
			if err != nil {
				return err
			}
			ctx, release := hostLibrary(cmd.Context(), cmd.ErrOrStderr())
			defer release()
			heap.watch()
			proof, err := sgnb.LoadCertificate(args[1], sgnb.Context(ctx), sgnb.MaxStates(load.maxStates), sgnb.MaxBytes(load.maxBytes))
			if err == nil {
				err = verify(ctx, cmd, args[0], append(options, sgnb.PropertyFile(propertyFile)), proof)
			}
			if isStop(err) {
				fmt.Fprintln(cmd.ErrOrStderr(), "sgnb: stopped before the certificate was checked")
				return exitStatus(exitStopped)
			}
			return err
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVar(&propertyFile, "props", "", "take the constants, formulas and labels of the property from `FILE`")
	load.register(cmd)
	return cmd
}

func verify(ctx context.Context, cmd *cobra.Command, path string, options []sgnb.Option, proof *sgnb.Certificate) error {
	model, err := sgnb.Load(path, append(options, sgnb.Context(ctx))...)
	if err != nil {
		return err
	}
	heap.modelBuilt()
	warn(cmd.ErrOrStderr(), model.Warnings())
	claim, err := model.Verify(proof, sgnb.Context(ctx))
	if err != nil {
		return err
	}
	warn(cmd.ErrOrStderr(), claim.Warnings)
	claim.Warnings = nil
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "%v\nproved: %v\n", model, claim)
	return err
}
