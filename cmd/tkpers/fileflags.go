package main

import (
	"bytes"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/file"
)

// openInput opens the one file that paths may name, or else standard input.
func openInput(cmd *cobra.Command, paths []string) (io.ReadCloser, error) {
	if len(paths) == 0 || paths[0] == "-" {
		return io.NopCloser(cmd.InOrStdin()), nil
	}
	return os.Open(paths[0])
}

// withOutputFile adds -o to cmd, which then saves what it would print, unless
// it fails. describe tells what the result is made from.
func withOutputFile(cmd *cobra.Command, describe func(args []string) file.Output) *cobra.Command {
	path := "-"
	cmd.Flags().FuncP("output", "o", "make or replace this `FILE`, in place of standard output", nonEmpty(&path))
	run := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if path == "-" {
			return run(cmd, args)
		}
		var result bytes.Buffer
		cmd.SetOut(&result)
		if err := run(cmd, args); err != nil {
			return err
		}
		output := describe(args)
		output.Path = path
		return output.Save(result.Bytes())
	}
	return cmd
}

// conversion describes the result of a command with the arguments EF.NAME [FILE].
func conversion(args []string) file.Output { return file.Output{From: args[0], Inputs: args[1:]} }
