package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/file"
	"github.com/tkpers/tkpers/layout"
)

const prescriptionExampleFiles = " --tickets tickets.bin --container container.bin"

func newPrescriptionCommand() *cobra.Command {
	return group("prescription", "Keep prescriptions in the two files of a generation 1 card",
		newPrescriptionAddCommand(), newPrescriptionListCommand(), newPrescriptionDeleteCommand(), newPrescriptionDefragmentCommand())
}

// onStore adds the flags for the two files to cmd, and makes it call run.
func onStore(cmd *cobra.Command, store *file.Store, run func() error) *cobra.Command {
	cmd.Flags().StringVar(&store.Tickets, "tickets", "", "the `FILE` with the bytes of EF.eVerordnungTickets")
	cmd.Flags().StringVar(&store.Container, "container", "", "the `FILE` with the bytes of EF.eVerordnungsContainer")
	cmd.Args = noArgs
	cmd.RunE = func(*cobra.Command, []string) error { return run() }
	return cmd
}

func newPrescriptionAddCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "add --tickets FILE --container FILE --ticket FILE --data FILE --certificate FILE",
		Short: "Store a prescription, and print its slot",
		Long: `Store a prescription in the lowest free slot, and print the slot. The first call makes the two files.

The ticket is JSON, such as {"issued": "2008-03-18", "medication": "ASS 100", "algorithm": 2}.
The prescription and the certificate are stored as they are: tkpers does not encrypt.`,
		Example: "  tkpers file prescription add" + prescriptionExampleFiles + " --ticket ticket.json --data rx.bin --certificate doctor.der",
	}
	var options file.AddOptions
	cmd.Flags().StringVar(&options.Ticket, "ticket", "", "the `FILE` with the new ticket, in JSON")
	cmd.Flags().StringVar(&options.Data, "data", "", "the `FILE` with the prescription, compressed and encrypted")
	cmd.Flags().StringVar(&options.Certificate, "certificate", "", "the `FILE` with the prescriber's certificates")
	return onStore(cmd, &options.Store, func() error {
		slot, err := file.AddPrescription(cmd.Context(), options, terminalUI(cmd))
		if err != nil {
			return err
		}
		_, err = fmt.Fprintln(cmd.OutOrStdout(), slot)
		return err
	})
}

func newPrescriptionListCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "list --tickets FILE --container FILE",
		Short:   "List the prescriptions; as JSON, with their keys and bytes",
		Example: "  tkpers file prescription list" + prescriptionExampleFiles,
	}
	format := formatFlag(cmd)
	var store file.Store
	onStore(cmd, &store, func() error {
		list, err := file.ListPrescriptions(cmd.Context(), store, terminalUI(cmd))
		if err != nil {
			return err
		}
		defer say(cmd, "%v", list.Summary())
		return printRows(cmd, *format, file.PrescriptionHeader, list.Rows)
	})
	return withOutputFile(cmd, func([]string) file.Output {
		return file.Output{From: string(layout.EVerordnungTickets), Inputs: []string{store.Tickets, store.Container}}
	})
}

func newPrescriptionDeleteCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "delete --tickets FILE --container FILE --slot N",
		Short:   "Delete a prescription by erasing its ticket",
		Example: "  tkpers file prescription delete" + prescriptionExampleFiles + " --slot 1",
	}
	var options file.DeleteOptions
	cmd.Flags().IntVar(&options.Slot, "slot", 0, "the slot's number `N`, as list shows it")
	return onStore(cmd, &options.Store, func() error { return file.DeletePrescription(cmd.Context(), options, terminalUI(cmd)) })
}

func newPrescriptionDefragmentCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "defragment --tickets FILE --container FILE",
		Short:   "Join the container's free space, never moving a block onto itself",
		Example: "  tkpers file prescription defragment" + prescriptionExampleFiles,
	}
	var store file.Store
	return onStore(cmd, &store, func() error {
		room, err := file.Defragment(cmd.Context(), store, terminalUI(cmd))
		if err == nil {
			say(cmd, "%v", room)
		}
		return err
	})
}
