package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/vectors"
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
	var style keys.Style
	cmd.Flags().BoolVar(&style.Declaration, "examples", false, "print an issuer's declaration: its keys for the example ICCSNs of gemSpec_TK_FD")
	cmd.Flags().BoolVar(&style.CheckValues, "kcv", false, "print check values in place of keys: the first 3 bytes of AES over a zero block")
	keyFlags := addKeyFlags(cmd).withVariant(kdf.Gematik.String())
	from := fromFlag(cmd, "ICCSN")
	format := formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		switch named := len(args) > 0 || from.Path != ""; {
		case named && style.Declaration:
			return report.Usagef("--examples has its own ICCSNs: name no others")
		case !named && !style.Declaration:
			return report.Usagef("name an ICCSN, or a list of them with --from, or give --examples")
		}
		cardKeys, err := keyFlags.load()
		if err != nil {
			return err
		}
		source, err := cardKeys.Derivation(kdf.Gematik)
		if err != nil {
			return err
		}
		style.Format = *format
		var cards []iccsn.ICCSN
		if style.Declaration {
			cards, err = vectors.Cards(), declare(cmd, style, source)
		} else {
			cards, err = namedCards(cmd, args, from)
		}
		if err != nil {
			return err
		}
		if cardKeys.Masters != nil && !style.Declaration {
			say(cmd, "Deriving by %v.", source)
		}
		return keys.Write(cmd.Context(), cmd.OutOrStdout(), style, source.Deriver, cards)
	}
	return cmd
}

// declare prints the heading of a declaration, beside the list if that is CSV or JSON.
func declare(cmd *cobra.Command, style keys.Style, source keys.Derivation) error {
	what := "Keys"
	if style.CheckValues {
		what = "Key check values"
	}
	heading := terminal.Text(report.Msg("%s for the example ICCSNs of gemSpec_TK_FD (4.1), derived by %v", what, source))
	if keys.OwnCheckValues(source.Deriver) != nil {
		say(cmd, "warning: gematik can derive these keys only if it has your master keys")
	}
	if style.Format != report.Table {
		say(cmd, "%s", heading)
		return nil
	}
	_, err := fmt.Fprintf(cmd.OutOrStdout(), "# %s\n", report.Printable(heading))
	return err
}

// namedCards returns the ICCSNs of the arguments, and then those of --from.
func namedCards(cmd *cobra.Command, args []string, from *list) ([]iccsn.ICCSN, error) {
	cards, err := parseICCSNs(args)
	if from.Path == "" {
		return cards, err
	}
	listed, errList := keys.ReadCards(cmd.Context(), from.source(cmd))
	return append(cards, listed...), errors.Join(err, errList)
}

// parseICCSNs names every wrong argument in its error.
func parseICCSNs(args []string) ([]iccsn.ICCSN, error) {
	var cards []iccsn.ICCSN
	var faults []error
	for _, arg := range args {
		card, err := iccsn.Parse(arg)
		if err != nil {
			faults = append(faults, report.Errorf("%q: %w", arg, err))
		}
		cards = append(cards, card)
	}
	return cards, errors.Join(faults...)
}
