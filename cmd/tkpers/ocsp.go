package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/authority"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
)

func newOCSPCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "ocsp --pki DIR [--listen ADDR]",
		Short: "Answer OCSP requests for the certificates of a test PKI",
		Long: `Ocsp prints its URL, and says over HTTP whether a certificate is good, revoked
or unknown, until Ctrl-C. It sees new and revoked certificates at once.

Other machines reach it only if --listen names an address that is not loopback.`,
		Example: `  tkpers ocsp --pki pki
  tkpers ocsp --pki pki --listen 0.0.0.0:8080 --log`,
		Args: noArgs,
	}
	var options authority.ServeOptions
	cmd.Flags().StringVar(&options.Dir, "pki", "", "the PKI's folder, `DIR`")
	cmd.Flags().StringVar(&options.Listen, "listen", pki.DefaultOCSPAddress, "listen at `HOST:PORT`; port 0 takes a free one")
	cmd.Flags().BoolVar(&options.LogAnswers, "log", false, "print a line for each answer")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		return runServer(cmd, func(ctx context.Context, ui report.UI) error { return authority.Serve(ctx, options, ui) })
	}
	return cmd
}
