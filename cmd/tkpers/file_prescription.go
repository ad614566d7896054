package main

import (
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/file"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/g1/prescription"
)

const prescriptionExampleFiles = " --tickets tickets.bin --container container.bin"

func newPrescriptionCommand() *cobra.Command {
	return group("prescription", "Keep prescriptions in the two files of a generation 1 card",
		newPrescriptionAddCommand(), newPrescriptionListCommand(), newPrescriptionDeleteCommand(), newPrescriptionDefragmentCommand())
}

// onPrescriptions adds the flags for the two files to cmd, and makes it call run with them.
func onPrescriptions(cmd *cobra.Command, run func(file.Paths) error) *cobra.Command {
	var paths file.Paths
	cmd.Flags().StringVar(&paths.Tickets, "tickets", "", "the `FILE` with the bytes of EF.eVerordnungTickets")
	cmd.Flags().StringVar(&paths.Container, "container", "", "the `FILE` with the bytes of EF.eVerordnungsContainer")
	cmd.Args = cobra.NoArgs
	cmd.RunE = func(*cobra.Command, []string) error {
		if paths.Tickets == "" || paths.Container == "" {
			return report.Usagef("name the two files with --tickets and --container")
		}
		return run(paths)
	}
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
	var source file.Source
	cmd.Flags().StringVar(&source.Ticket, "ticket", "", "the `FILE` with the new ticket, in JSON")
	cmd.Flags().StringVar(&source.Data, "data", "", "the `FILE` with the prescription, compressed and encrypted")
	cmd.Flags().StringVar(&source.Certificate, "certificate", "", "the `FILE` with the prescriber's certificates")
	return onPrescriptions(cmd, func(paths file.Paths) error {
		if source.Ticket == "" || source.Data == "" || source.Certificate == "" {
			return report.Usagef("name the prescription's parts with --ticket, --data and --certificate")
		}
		p, err := source.Read()
		if err != nil {
			return err
		}
		var slot int
		if _, err := paths.Change(true, func(f prescription.Files) (writes []prescription.Write, err error) {
			slot, writes, err = f.Add(p)
			return writes, err
		}); err != nil {
			return err
		}
		_, err = fmt.Fprintln(cmd.OutOrStdout(), slot)
		return err
	})
}

type prescriptionRow prescription.Entry

func (r prescriptionRow) Cells() []string {
	offsets := func(b prescription.Block) string { return fmt.Sprintf("%d-%d", b.Start, b.End) }
	return []string{
		strconv.Itoa(r.Slot), string(r.Ticket.Issued), r.Ticket.Medication, r.Ticket.Practitioner,
		r.Ticket.DelMark, offsets(r.DataAt), offsets(r.CertificateAt),
	}
}

func newPrescriptionListCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "list --tickets FILE --container FILE",
		Short:   "List the prescriptions; as JSON, with their keys and bytes",
		Example: "  tkpers file prescription list" + prescriptionExampleFiles,
	}
	format := formatFlag(cmd)
	return onPrescriptions(cmd, func(paths file.Paths) error {
		f, err := paths.Read()
		if err != nil {
			return err
		}
		entries, err := f.List()
		if err != nil {
			return err
		}
		room, err := f.Room()
		if err != nil {
			return err
		}
		rows := make([]prescriptionRow, len(entries))
		for i, e := range entries {
			rows[i] = prescriptionRow(e)
		}
		header := []string{"slot", "issued", "medication", "practitioner", "del_mark", "data_at", "certificate_at"}
		if err := printRows(cmd, *format, header, rows); err != nil {
			return err
		}
		say(cmd, "%d of %d slots in use; %v", len(rows), prescription.Slots, room)
		return nil
	})
}

func newPrescriptionDeleteCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "delete --tickets FILE --container FILE --slot N",
		Short:   "Delete a prescription by erasing its ticket",
		Example: "  tkpers file prescription delete" + prescriptionExampleFiles + " --slot 1",
	}
	slot := cmd.Flags().Int("slot", 0, "the slot's number `N`, as list shows it")
	return onPrescriptions(cmd, func(paths file.Paths) error {
		if *slot < 1 || *slot > prescription.Slots {
			return report.Usagef("give --slot a number from 1 to %d", prescription.Slots)
		}
		_, err := paths.Change(false, func(f prescription.Files) ([]prescription.Write, error) { return f.Delete(*slot) })
		return err
	})
}

func newPrescriptionDefragmentCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "defragment --tickets FILE --container FILE",
		Short:   "Join the container's free space, never moving a block onto itself",
		Example: "  tkpers file prescription defragment" + prescriptionExampleFiles,
	}
	return onPrescriptions(cmd, func(paths file.Paths) error {
		f, err := paths.Change(false, prescription.Files.Defragment)
		if err != nil {
			return err
		}
		room, err := f.Room()
		if err != nil {
			return err
		}
		say(cmd, "%v", room)
		if room.Largest < room.Free {
			say(cmd, "warning: the free space stays in pieces, since no gap takes the blocks between them")
		}
		return nil
	})
}
