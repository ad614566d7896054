package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/registry"
	"github.com/tkpers/tkpers/internal/batch/register"
	"github.com/tkpers/tkpers/internal/report"
)

func newRegisterCommand() *cobra.Command {
	return group("register", "Show and maintain the register of issued numbers",
		newRegisterListCommand(), newRegisterAddCommand(), newRegisterReleaseCommand())
}

// onRegister makes cmd call run with the register's path and count further
// arguments. The path is that of --register, or else the first argument.
func onRegister(cmd *cobra.Command, count int, run func(path string, args []string) error) *cobra.Command {
	cmd.Args = rangeArgs(count, count+1)
	return onPath(cmd, "register", "the register's `file`", "the register's file", func(path string, args []string) error {
		if len(args) != count {
			return report.Usagef("name the register once: with --register, or as the first argument")
		}
		return run(path, args)
	})
}

func newRegisterListCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "list --register FILE",
		Short:   "List the registered cards",
		Example: "  tkpers register list --register register.sqlite",
	}
	format := formatFlag(cmd)
	return onRegister(cmd, 0, func(path string, _ []string) error {
		entries, err := registry.List(cmd.Context(), path)
		if err != nil {
			return err
		}
		return printRows(cmd, *format, register.EntryHeader(entries), entries)
	})
}

func newRegisterAddCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "add LIST --register FILE",
		Short: "Register the numbers of an earlier delivery",
		Long: "Add reads a batch, or an xlsx or CSV file with the columns ICCSN and KVNR, and\n" +
			"registers all its cards or none. No build reuses their numbers.",
		Example: "  tkpers register add delivery-2024.xlsx --register register.sqlite",
	}
	var delivery list
	encodingFlag(cmd, &delivery.Encoding)
	return onRegister(cmd, 1, func(path string, args []string) error {
		delivery.Path = args[0]
		added, err := registry.Add(cmd.Context(), registry.AddOptions{Register: path, Delivery: delivery.source(cmd)}, terminalUI(cmd))
		if err != nil {
			return err
		}
		say(cmd, "%s: added %s, %d already registered", path, report.Counted(added.New, "card"), added.Known)
		return nil
	})
}

func newRegisterReleaseCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "release BATCH --register FILE",
		Short: "Free the numbers of a batch that was never delivered",
		Long: "Release frees the numbers that no other batch holds. It refuses a batch from\n" +
			"which a card was written. The folder stays, and must no longer be used.",
		Example: "  tkpers register release trial --register register.sqlite",
	}
	deleted := cmd.Flags().Bool("deleted", false, "the folder was deleted, not moved: release the last batch that was built there")
	return onRegister(cmd, 1, func(path string, args []string) error {
		options := registry.ReleaseOptions{Register: path, Batch: args[0], Deleted: *deleted}
		released, err := registry.Release(cmd.Context(), options, terminalUI(cmd))
		if err != nil {
			return err
		}
		say(cmd, "%s: released %s, %d kept for other batches", args[0], report.Counted(released.Freed, "card"), released.Kept)
		return nil
	})
}
