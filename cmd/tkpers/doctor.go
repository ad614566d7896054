package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/reader/doctor"
	"github.com/tkpers/tkpers/internal/report"
)

func newDoctorCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "doctor",
		Short: "Check library, daemon, readers and cards, and say what to fix",
		Long: `Doctor checks the PC/SC library, its daemon, the readers and the card in each,
and says what to fix. It only reads from a card, and tries no key and no PIN.
It ends with status 1 if a check fails. An empty reader is only a note, and so
is a contactless card whose CAN is neither given nor entered.`,
		Example: "  tkpers doctor\n  tkpers doctor --reader \"Virtual PCD 00 00\" --format json",
		Args:    noArgs,
	}
	format := formatFlag(cmd)
	var o doctor.Options
	cmd.Flags().StringArrayVar(&o.Readers, "reader", nil, "a reader, or a part of its `NAME`; may be repeated (default: all)")
	canFlag(cmd, &o.CAN)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		findings, err := doctor.Run(cmd.Context(), o, terminalUI(cmd))
		if err != nil {
			return err
		}
		var rows []doctorRow
		for _, f := range findings {
			m := f.Message.In(terminal(cmd))
			rows = append(rows, doctorRow{f.Check, f.Reader, f.Result, m.Cause(), m.Advice()})
		}
		err = printRows(cmd, *format, []string{"check", "reader", "result", "detail", "fix"}, rows)
		if err == nil && doctor.Failed(findings) {
			return errReported
		}
		return err
	}
	return cmd
}

type doctorRow struct {
	Check  string         `json:"check"`
	Reader string         `json:"reader,omitempty"`
	Result report.Verdict `json:"result"`
	Detail string         `json:"detail"`
	Fix    string         `json:"fix,omitempty"`
}

func (r doctorRow) Cells() []string {
	return []string{r.Check, r.Reader, r.Result.String(), r.Detail, r.Fix}
}
