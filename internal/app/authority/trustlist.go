package authority

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/tkpers/tkpers/internal/codec/tsl"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// TrustListOptions describe a PKI's next trust list.
type TrustListOptions struct {
	Dir string
	// File gets the list. It is missing, empty, or an earlier trust list.
	File string
	// OCSPURL is where relying software reaches the responder.
	OCSPURL string
}

// Check demands the folder, the file and a well-formed URL.
func (o TrustListOptions) Check() error {
	if o.File == "" {
		return report.Usagef("%v must name the file for the trust list", option.Output)
	}
	if err := pki.CheckOCSPURL(o.OCSPURL); err != nil {
		return report.Usagef("%v: %v", option.OCSPURL, err)
	}
	return checkDir(o.Dir)
}

// A TrustList is a list that has been written.
type TrustList struct{ pki.TrustList }

// Summary says which list it is, and how long it serves.
func (l TrustList) Summary() report.Message {
	return report.Msg("wrote trust list %s, which is valid until %s", strconv.Itoa(l.Sequence), l.NextUpdate().UTC().Format(time.DateOnly))
}

// Trust names the certificate without which nobody accepts the list.
func (l TrustList) Trust() report.Message {
	return report.Msg("relying software must trust %s (%s) as the CA of the list's signer", l.AnchorFile, l.Anchor.Subject.CommonName())
}

// WriteTrustList writes a signed list of a PKI's CAs. The PKI gets the list's signer at first use.
func WriteTrustList(ctx context.Context, o TrustListOptions, ui report.UI) (written TrustList, err error) {
	if err := o.Check(); err != nil {
		return written, err
	}
	p, err := pki.Open(o.Dir)
	if err != nil {
		return written, err
	}
	if err := checkReplaceable(o.File); err != nil {
		return written, err
	}
	if err := os.MkdirAll(filepath.Dir(o.File), durable.Folder); err != nil {
		return written, err
	}
	err = p.IssueTrustList(ctx, o.OCSPURL, func(list pki.TrustList) error {
		if list.NewAnchor {
			ui.Notice(report.Msg("%s: created the signer of its trust lists", o.Dir))
		}
		written = TrustList{list}
		return durable.Rewrite(o.File, list.Document, durable.Public)
	})
	return written, err
}

// checkReplaceable keeps a slip of the hand from costing a key or an order.
func checkReplaceable(path string) error {
	refusal := report.Msg("%s exists, and is not a trust list", path).Advise("choose another name")
	switch info, err := os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return refusal
	case info.Size() == 0:
		return nil
	}
	data, err := os.ReadFile(path)
	if _, parseErr := tsl.Parse(data); parseErr != nil {
		return cmp.Or[error](err, refusal)
	}
	return nil
}
