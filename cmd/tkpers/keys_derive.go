package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/cardkeys"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
)

func newKeysDeriveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "derive [ICCSN...]",
		Short: "Print each card's eight keys",
		Example: "  tkpers keys derive 80276883110761400005\n" +
			"  tkpers keys derive --from cards.txt --variant atos --format csv\n" +
			"  tkpers keys derive --examples --variant gd\n" +
			"  tkpers keys derive 80276883110761400005 --master-keys masters.txt --kcv",
	}
	var o cardkeys.DeriveOptions
	cmd.Flags().BoolVar(&o.Style.Declaration, "examples", false, "print an issuer's declaration: its keys for the example ICCSNs of gemSpec_TK_FD")
	cmd.Flags().BoolVar(&o.Style.CheckValues, "kcv", false, "print check values in place of keys: the first 3 bytes of AES over a zero block")
	keyFlags := addKeyFlags(cmd).withVariant(kdf.Gematik.String())
	from := fromFlag(cmd, "ICCSN")
	format := formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		o.Cards, o.From, o.Style.Format = args, from.source(cmd), *format
		if o.Keys, err = keyFlags.load(); err != nil {
			return err
		}
		listing, err := cardkeys.Derive(cmd.Context(), o, terminalUI(cmd))
		switch {
		case err != nil, listing.Heading.IsZero():
		case *format == report.Table:
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "# %s\n", report.Printable(terminal(cmd).Text(listing.Heading)))
		default:
			say(cmd, "%s", listing.Heading)
		}
		if err != nil {
			return err
		}
		return listing.Write(cmd.Context(), cmd.OutOrStdout())
	}
	return cmd
}
