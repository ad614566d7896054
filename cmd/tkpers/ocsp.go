package main

import (
	"cmp"
	"fmt"
	"net"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/pki/ocsp"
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
		Args: cobra.NoArgs,
	}
	dir := cmd.Flags().String("pki", "", "the PKI's folder, `DIR`")
	listen := cmd.Flags().String("listen", pki.DefaultOCSPAddress, "listen at `HOST:PORT`; port 0 takes a free one")
	logAll := cmd.Flags().Bool("log", false, "print a line for each answer")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *dir == "" {
			return report.Usagef("--pki must name the folder that 'build --pki' or 'pki init' has made")
		}
		address, err := listenAddress(*listen)
		if err != nil {
			return err
		}
		p, err := pki.Open(*dir)
		if err != nil {
			return err
		}
		listener, err := new(net.ListenConfig).Listen(cmd.Context(), "tcp", address)
		if err != nil {
			return report.Errorf("%w: choose another address with --listen", err)
		}
		defer listener.Close()
		responder := ocsp.NewResponder(p, func(line string, failed bool) {
			if failed || *logAll {
				say(cmd, "%s %s", time.Now().Format(time.RFC3339), line)
			}
		})
		if _, err := fmt.Fprintf(cmd.OutOrStdout(), "http://%s\n", listener.Addr()); err != nil {
			return err
		}
		say(cmd, "The responder of %s listens at %s. Ctrl-C ends it.", *dir, listener.Addr())
		return responder.Serve(cmd.Context(), listener)
	}
	return cmd
}

// listenAddress checks the value of --listen. A port alone is one on loopback.
func listenAddress(flag string) (string, error) {
	address := flag
	if !strings.Contains(flag, ":") {
		address = ":" + flag
	}
	host, port, err := net.SplitHostPort(address)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil {
		return "", report.Usagef("--listen: %q is not HOST:PORT, such as %s", flag, pki.DefaultOCSPAddress)
	}
	return net.JoinHostPort(cmp.Or(host, "127.0.0.1"), port), nil
}
