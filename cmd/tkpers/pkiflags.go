package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
)

// certificateFlags adds the flags with which cards get certificates. It returns
// what must run once they are parsed. An empty one is refused, since a script
// with an unset variable would otherwise make cards without certificates.
func certificateFlags(cmd *cobra.Command, options *build.Options) (parsed func() error) {
	flags := cmd.Flags()
	flags.StringVar(&options.PKI, "pki", "", "issue certificates from the test PKI in this `folder`, which build creates at first use; none overrules the workbook")
	flags.StringVar(&options.OCSPURL, "ocsp-url", pki.DefaultOCSPURL, "with a PKI: the `URL` of the responder that the certificates name")
	return func() error {
		switch {
		case flags.Changed("pki") && options.PKI == "":
			return report.Usagef("certificates need a PKI: name its folder with --pki")
		case options.OCSPURL == "":
			return report.Usagef("--ocsp-url: %v", pki.CheckOCSPURL(""))
		case !flags.Changed("ocsp-url"):
			options.OCSPURL = ""
		}
		return nil
	}
}
