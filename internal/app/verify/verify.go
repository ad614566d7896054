package verify

import (
	"cmp"
	"context"
	"errors"

	"github.com/tkpers/tkpers/internal/app/signoff"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/reader/role"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/writer"
)

// These are phrases for which a front end has its own words.
const (
	FindVariant    = "identify the card's keys to find its variant"
	ReadKVK        = "read the card to see its data and check its checksum"
	LockIt         = "read the card to see its lock, and write it from its batch, or ask its issuer, to lock it"
	ExtendedLength = "that takes a reader with extended length"
	FeedCards      = "Put the cards into %s, one after the other. Stop to get the report."
)

// Options say which card is verified, and what is tried on it. Keys, the PIN, the PUK,
// a role and unlocking are tried only on test cards. The CAN that the source gives
// is checked, or else that of the batch.
type Options struct {
	Source reader.Source
	// Batch is the folder of a batch. The card is compared with its record, and its keys and CAs are used.
	Batch string
	// Keys are tried if any are given.
	Keys keys.Options
	// MastersAreDefault says that Keys.Masters were not chosen for this run, and so do not ask for a trial of keys.
	MastersAreDefault bool
	// Role opens NFD and DPE. The CAs of its test PKI are trusted.
	Role role.Options
	// PIN asks to try the test PIN, once, and never as the last try.
	PIN bool
	// PUK asks to check the test PUK. A chip gets it once, and only after the UI has agreed, since that costs one of its uses.
	PUK bool
	// Unlock asks to unlock a locked card, to read it, and to lock it again.
	Unlock bool
	// OCSP asks the responder that each certificate names. Nothing else uses the network.
	OCSP bool
	// Protect, if set, is called before a card is unlocked, and release when it
	// is locked again. A front end must not let the program end in between.
	Protect func() (release func())
	// Report says where the report to sign goes, if anywhere.
	Report signoff.Options
}

// Check refuses options that do not go together.
func (o Options) Check() error {
	switch {
	case o.Role.HBA != "" && o.Source.Image != "":
		return report.Usagef("an image needs no role: give %s or %s", option.HBA, option.Image)
	case o.Unlock && o.Source.Image == "" && o.Batch == "" && !o.asksForKeys():
		return report.Usagef("%s needs the card's keys: give %s, %s or %s", option.Unlock, option.Variant, option.Keys, option.Batch)
	}
	return cmp.Or(o.Source.CAN.Check(), o.Keys.Check(), o.Role.Check(), o.Report.Check())
}

func (o Options) asksForKeys() bool {
	if o.MastersAreDefault {
		o.Keys.Masters = nil
	}
	return o.Keys.Given()
}

// Card applies the rules to one card: a chip, an image, or a mobile terminal's copy.
// A rule that fails is not an error. A card that is unlocked for reading is locked again even if ctx ends.
// The findings are there even if their report could not be written.
func Card(ctx context.Context, o Options, ui report.UI) (Findings, error) {
	found, _, err := o.card(ctx, ui)
	return found.Findings, err
}

func (o Options) card(ctx context.Context, ui report.UI) (found CardReport, signed signoff.Report, err error) {
	if err := o.Check(); err != nil {
		return found, signed, err
	}
	p, err := o.newProbe(ctx, ui)
	if err != nil {
		return found, signed, err
	}
	defer p.Role.Close()
	o.Source.HBA, o.Source.CAN.Shared = p.Role.Reader, o.sharedCAN
	err = o.Source.Use(ctx, ui, func(card reader.Opened) (err error) {
		found, err = p.judge(card)
		return err
	})
	if errors.Is(err, writer.ErrWrongCAN) {
		found.Findings, err = judgeClosed(err), nil
	}
	if err != nil {
		return found, signed, err
	}
	found.Result = found.Findings.Verdict()
	signed = o.paper(p, found)
	if o.Report.Path != "" {
		err = o.Report.Write(signed)
	}
	return found, signed, err
}

// sharedCAN returns the CAN that all cards of the batch have, if there is such a batch.
func (o Options) sharedCAN() (string, error) {
	if o.Batch == "" {
		return "", nil
	}
	b, err := batch.Open(o.Batch)
	if err != nil {
		return "", err
	}
	return b.SharedCAN()
}

func (p *probe) judge(card reader.Opened) (found CardReport, err error) {
	if reader.HoldsRecord(card.Terminal) {
		record, err := reader.ReadRecord(card.Terminal)
		if err != nil {
			return found, err
		}
		found.Findings, err = p.judgeRecord(record)
		return found, err
	}
	e, err := p.examine(card)
	if err != nil {
		return found, err
	}
	s := decode(e)
	s.classify()
	found.ICCSN, found.KVNR, found.Category = s.number, s.kvnr, s.code()
	found.Findings, err = judgeCard(e, p.index)
	return found, err
}

// newProbe chooses the keys and the trust, and opens the role, which the caller closes.
func (o Options) newProbe(ctx context.Context, ui report.UI) (p *probe, err error) {
	p = &probe{Masters: o.Keys.Masters, CAN: o.Source.CAN.Given, PIN: o.PIN, Unlock: o.Unlock, Protect: o.Protect}
	if o.PUK {
		p.MayTryPUK = askForPUK(ctx, ui)
	}
	if o.Batch != "" {
		err = p.useBatch(o.Batch, o.Keys)
	} else if o.asksForKeys() {
		p.Keys, err = o.Keys.Source(kdf.Gematik)
	}
	if err == nil && o.Role.PKI != "" {
		err = p.Trust.addPKI(o.Role.PKI)
	}
	if err != nil {
		return nil, err
	}
	if o.OCSP {
		p.Ask = responders(ctx)
	}
	p.Role, err = o.Role.Open(ctx, ui)
	return p, err
}

func (p *probe) useBatch(dir string, given keys.Options) error {
	b, err := batch.Open(dir)
	if err != nil {
		return err
	}
	keyring, err := b.Keyring(given)
	if err != nil {
		return err
	}
	p.Keys = keyring
	if err := keyring.CheckDamage(); err != nil {
		return err
	}
	if p.index, err = b.Index(); err != nil {
		return err
	}
	p.MastersUnknown = b.MasterKeys != nil && given.Masters == nil
	return p.Trust.addBatch(b)
}
