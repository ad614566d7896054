package main

import (
	"math/big"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/authority"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
)

func newPKICommand() *cobra.Command {
	return group("pki", "Make and maintain a test PKI", newPKIInitCommand(), newPKIShowCommand(), newPKIRevokeCommand(), newPKITSLCommand())
}

func onPKI(cmd *cobra.Command, run func(dir string, args []string) error) *cobra.Command {
	return onPath(cmd, "pki", "the PKI's `folder`", "the PKI's folder", run)
}

func newPKIInitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "init DIR",
		Short: "Make a test PKI",
		Long: "Init makes the roots, CAs, OCSP signers and test physician that build --pki\n" +
			"would make at first use. An existing CA takes the place of the eGK CA of its\n" +
			"key family; give the two flags twice for an RSA and a brainpool CA.",
		Example: "  tkpers pki init testpki\n" +
			"  tkpers pki init testpki --ca-key ca.key --ca-cert ca-and-root.pem",
	}
	keys := cmd.Flags().StringArray("ca-key", nil, "the `file` with an existing CA's private key, in PEM or DER")
	certificates := cmd.Flags().StringArray("ca-cert", nil, "the `file` with that CA's certificate, and any above it")
	return onPKI(cmd, func(dir string, args []string) error {
		if len(args) > 0 {
			return report.Usagef("name one folder")
		}
		if len(*keys) != len(*certificates) {
			return report.Usagef("give one --ca-cert for each --ca-key")
		}
		options := authority.InitOptions{Dir: dir}
		for i, key := range *keys {
			options.Existing = append(options.Existing, pki.ExistingCA{Key: key, Certificate: (*certificates)[i]})
		}
		return authority.Init(cmd.Context(), options, terminalUI(cmd))
	})
}

// selectionFlags adds --iccsn and --serial. An argument can be either: an ICCSN
// if it is one, and else a serial number.
func selectionFlags(cmd *cobra.Command) func(args []string) ([]pki.Selection, error) {
	cards := cmd.Flags().StringSlice("iccsn", nil, "the certificates of the card with this `number`")
	serials := cmd.Flags().StringSlice("serial", nil, "the certificate with this serial number, in `hex`")
	return func(args []string) (selections []pki.Selection, _ error) {
		for _, arg := range args {
			if _, err := iccsn.Parse(arg); err == nil || strings.HasPrefix(arg, "80276") {
				*cards = append(*cards, arg)
			} else {
				*serials = append(*serials, arg)
			}
		}
		for _, text := range *cards {
			n, err := iccsn.Parse(text)
			if err != nil {
				return nil, report.Usagef("%s: %v", text, err)
			}
			selections = append(selections, pki.Selection{ICCSN: n.String()})
		}
		for _, text := range *serials {
			serial, ok := new(big.Int).SetString(strings.TrimPrefix(strings.ReplaceAll(text, ":", ""), "0x"), 16)
			if !ok {
				return nil, report.Usagef("%q is neither an ICCSN nor a serial number in hex", text)
			}
			selections = append(selections, pki.Selection{Serial: serial})
		}
		return selections, nil
	}
}

func newPKIShowCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "show DIR [ICCSN|SERIAL...]",
		Short: "List a PKI's own certificates, or those it has issued",
		Example: "  tkpers pki show testpki\n" +
			"  tkpers pki show testpki 80276881230000000001\n" +
			"  tkpers pki show testpki --issued --format csv",
	}
	issued := cmd.Flags().Bool("issued", false, "list every certificate that the CAs have issued")
	format, selected := formatFlag(cmd), selectionFlags(cmd)
	return onPKI(cmd, func(dir string, args []string) error {
		selections, err := selected(args)
		if err != nil {
			return err
		}
		list, err := authority.Show(cmd.Context(), authority.ShowOptions{Dir: dir, Selections: selections, Issued: *issued}, terminalUI(cmd))
		if err != nil {
			return err
		}
		defer say(cmd, "%s: %v", dir, list.Summary())
		return printRows(cmd, *format, pki.RowHeader(), list.Rows)
	})
}

func newPKIRevokeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "revoke DIR ICCSN|SERIAL...",
		Short: "Revoke a card's certificates, or single ones",
		Long: "Revoke revokes all X.509 certificates of a card, or the one with a serial number.\n" +
			"It cannot be undone. A running responder answers accordingly at once.",
		Example: "  tkpers pki revoke testpki 80276881230000000001\n" +
			"  tkpers pki revoke testpki --serial 5C1D09A7E3B2460F8A71C4D2906BE513",
	}
	selected := selectionFlags(cmd)
	return onPKI(cmd, func(dir string, args []string) error {
		selections, err := selected(args)
		if err != nil {
			return err
		}
		result, err := authority.Revoke(cmd.Context(), authority.RevokeOptions{Dir: dir, Selections: selections}, terminalUI(cmd))
		if err == nil {
			say(cmd, "%s: %v", dir, result.Summary())
		}
		return err
	})
}

func newPKITSLCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "tsl DIR -o FILE [--ocsp-url URL]",
		Short: "Write a signed trust list, with which other software accepts the PKI's cards",
		Long: "Tsl writes a trust list (TSL) with the PKI's eGK CAs, OCSP signers and CV root.\n" +
			"It is valid for 30 days, and its number is one above the last list's. The PKI\n" +
			"gets the list's signer at first use. Give relying software the list, and\n" +
			"DIR/tsl/ca.pem as its trust anchor.",
		Example: "  tkpers pki tsl testpki -o tsl.xml\n" +
			"  tkpers pki tsl testpki -o tsl.xml --ocsp-url http://ocsp.lab.example:8080",
	}
	var options authority.TrustListOptions
	cmd.Flags().StringVarP(&options.File, "output", "o", "", "the list's `FILE`; an earlier list there is replaced")
	cmd.Flags().StringVar(&options.OCSPURL, "ocsp-url", pki.DefaultOCSPURL, "the `URL` at which relying software reaches the responder")
	return onPKI(cmd, func(dir string, args []string) error {
		if len(args) > 0 {
			return report.Usagef("name one folder")
		}
		options.Dir = dir
		written, err := authority.WriteTrustList(cmd.Context(), options, terminalUI(cmd))
		if err == nil {
			say(cmd, "%s: %v", options.File, written.Summary())
			say(cmd, "%v", written.Trust())
		}
		return err
	})
}
