package main

import (
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/vectors"
)

func newKeysSelftestCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "selftest",
		Short:   "Derive every key that gemSpec_TK_FD publishes, and compare",
		Example: "  tkpers keys selftest",
		Args:    cobra.NoArgs,
	}
	format := formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		var rows []selftestRow
		agree := 0
		for _, r := range vectors.Check(vectors.Published()) {
			rows = append(rows, selftestRow{r.Variant.String(), r.ICCSN.String(), r.Key.String(), r.OK(), fmt.Sprintf("%X", r.Derived)})
			if r.OK() {
				agree++
			}
		}
		if err := printRows(cmd, *format, []string{"variant", "iccsn", "key", "ok", "derived"}, rows); err != nil {
			return err
		}
		summary := fmt.Sprintf("%d of %d published values agree.\n"+
			"Variant 3 (gd, gd-mk128) has no published values, so this test says nothing about it.", agree, len(rows))
		if *format != report.Table {
			say(cmd, "%s", summary)
		} else if _, err := fmt.Fprintf(cmd.OutOrStdout(), "\n%s\n", summary); err != nil {
			return err
		}
		if agree != len(rows) {
			return errReported
		}
		return nil
	}
	return cmd
}

type selftestRow struct {
	Variant string `json:"variant"`
	ICCSN   string `json:"iccsn"`
	Key     string `json:"key"`
	OK      bool   `json:"ok"`
	Derived string `json:"derived"`
}

func (r selftestRow) Cells() []string {
	return []string{r.Variant, r.ICCSN, r.Key, strconv.FormatBool(r.OK), r.Derived}
}
