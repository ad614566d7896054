package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/verify"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
)

// verifyFlags are the flags of verify, for one card and for a set.
type verifyFlags struct {
	from   *reader.Source
	keys   *keyFlags
	format *report.Format
	probe  verify.Probe
	role   *roleFlags
	ocsp   bool
	batch  string
	set    setFlags
}

func newVerifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "verify",
		Short: "Check a card, or a delivered set, against the specifications",
		Long: "Verify prints one line a rule: pass, note, fail or not checked. Only a fail gives\n" +
			"exit status 1. With --batch it also says in which of its states the card is.\n" +
			"With --set it reads a stack of cards, or the folder that --image names, and\n" +
			"holds each card against the category in its KVNR. --pki or --hba opens NFD and\n" +
			"DPE. Only --ocsp uses the network: it asks the responder that a certificate names.",
		Example: `  tkpers verify --variant atos --pin
  tkpers verify --batch batch --unlock
  tkpers verify --batch batch --pki pki --ocsp
  tkpers verify --image card.xml --format json
  tkpers verify --ctapi ./libctapi.so --port 1
  tkpers verify --set ru --reader "Virtual PCD 00 00" -o report.xlsx
  tkpers verify --set tu --image images`,
		Args: cobra.NoArgs,
	}
	f := &verifyFlags{
		from:   sourceFlags(cmd),
		keys:   addKeyFlags(cmd).withList().withVariant("the batch's"),
		format: formatFlag(cmd),
		role:   addRoleFlags(cmd),
	}
	cmd.Flags().StringVar(&f.batch, "batch", "", "compare the card with its record in `BATCH`, and try the batch's keys")
	cmd.Flags().BoolVar(&f.probe.PIN, "pin", false, "try the test PIN 123456, once, and never as the last try")
	cmd.Flags().BoolVar(&f.probe.Unlock, "unlock", false, "unlock a locked test card with its keys, read it and lock it again")
	cmd.Flags().BoolVar(&f.ocsp, "ocsp", false, "ask the responder that each certificate names for its status")
	cmd.MarkFlagsMutuallyExclusive("hba", "image")
	f.set.add(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := cmp.Or(needCTAPI(cmd, "port"), f.set.check(cmd)); err != nil {
			return err
		}
		index, err := f.load()
		switch {
		case err != nil:
			return err
		case f.probe.Unlock && f.probe.Keys == nil && f.from.Image == "":
			return report.Usagef("--unlock needs the card's keys: give --variant, --keys or --batch")
		}
		if err := f.openPKI(cmd); err != nil {
			return err
		}
		defer f.probe.Role.Close()
		if f.set.delivery != nil {
			return f.verifySet(cmd)
		}
		return f.verifyCard(cmd, index)
	}
	return cmd
}

// load gives the probe its keys, and returns the batch's index if there is a batch.
func (f *verifyFlags) load() (*batch.Index, error) {
	options, err := f.keys.load()
	if err != nil {
		return nil, err
	}
	f.probe.Masters = options.Masters
	if !f.keys.cmd.Flags().Changed("batch") {
		// Master keys in the environment alone do not ask for a check of keys.
		if options.Variant != nil || options.List != nil || f.keys.masters != "" {
			f.probe.Keys, err = options.Source(kdf.Gematik)
		}
		return nil, err
	}
	b, err := batch.Open(f.batch)
	if err != nil {
		return nil, err
	}
	if f.probe.Keys, err = b.Keyring(options); err != nil {
		return nil, err
	}
	if err := f.probe.Trust.AddBatch(b); err != nil {
		return nil, err
	}
	f.probe.MastersUnknown = b.MasterKeys != nil && options.Masters == nil
	return b.Index()
}

// openPKI gives the probe its role, the CAs of --pki and the way to responders.
func (f *verifyFlags) openPKI(cmd *cobra.Command) (err error) {
	if f.ocsp {
		f.probe.Ask = verify.Responders(cmd.Context())
	}
	if f.role.PKI != "" {
		if err := f.probe.Trust.AddPKI(f.role.PKI); err != nil {
			return err
		}
	}
	f.probe.Role, err = f.role.open(cmd)
	f.from.HBA = f.probe.Role.Reader
	return err
}

func (f *verifyFlags) verifyCard(cmd *cobra.Command, index *batch.Index) error {
	var findings verify.Findings
	err := f.from.With(cmd.Context(), func(card reader.Opened) (err error) {
		findings, err = f.probe.Judge(card, index)
		return err
	})
	if err != nil {
		return err
	}
	if err := printRows(cmd, *f.format, verify.Header, findings); err != nil {
		return err
	}
	if say(cmd, "%s.", findings.Summary()); findings.Failed() {
		return errReported
	}
	return nil
}
