package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
)

// certificateFlags adds the flags with which cards get certificates, and their check.
func certificateFlags(cmd *cobra.Command, options *build.Options) (check func() error) {
	flags := cmd.Flags()
	flags.StringVar(&options.PKI, "pki", "", "issue certificates from the test PKI in this `folder`, which build creates at first use")
	flags.BoolVar(&options.QES, "qes", false, "with --pki: also issue pseudo-QES certificates")
	flags.StringVar(&options.OCSPURL, "ocsp-url", pki.DefaultOCSPURL, "with --pki: the `URL` of the responder that the certificates name")
	return func() error {
		if options.PKI == "" && (flags.Changed("pki") || options.QES || flags.Changed("ocsp-url")) {
			return report.Usagef("certificates need a PKI: name its folder with --pki")
		}
		if err := pki.CheckOCSPURL(options.OCSPURL); err != nil {
			return report.Usagef("--ocsp-url: %v", err)
		}
		return nil
	}
}
