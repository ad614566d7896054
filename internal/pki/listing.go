package pki

import (
	"context"
	"errors"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cert"
)

// A Row describes a certificate for a listing.
type Row struct {
	// File is the certificate's, in the PKI's folder or on its card.
	File    string `json:"file"`
	ICCSN   string `json:"iccsn"`
	Subject string `json:"subject"`
	// Serial is empty for a CV certificate.
	Serial    string `json:"serial"`
	NotBefore string `json:"not_before"`
	NotAfter  string `json:"not_after"`
	// Revoked is a time in RFC 3339, or empty.
	Revoked string `json:"revoked"`
}

// RowHeader names the values of [Row.Cells].
func RowHeader() []string {
	return []string{"file", "iccsn", "subject", "serial", "not_before", "not_after", "revoked"}
}

// Cells returns the row as a line of a table.
func (r Row) Cells() []string {
	return []string{r.File, r.ICCSN, r.Subject, r.Serial, r.NotBefore, r.NotAfter, r.Revoked}
}

func newRow(file, subject, serial string, valid cert.Validity) Row {
	return Row{File: file, Subject: subject, Serial: serial, NotBefore: valid.NotBefore.Format(time.DateOnly), NotAfter: valid.NotAfter.Format(time.DateOnly)}
}

// Members describes the PKI's own certificates.
func (p *PKI) Members(ctx context.Context) ([]Row, error) {
	members := p.Credentials()
	switch service, err := p.ListService(); {
	case err != nil:
		return nil, err
	case service != nil:
		members = append(members, service.credentials()...)
	}
	var rows []Row
	for _, c := range members {
		entry, err := p.Lookup(ctx, c.Serial)
		if err != nil && !errors.Is(err, ErrNotIssued) {
			return nil, err
		}
		row := newRow(c.Name+x509Extension, c.Subject.CommonName(), serialText(c.Serial), c.Validity)
		row.Revoked = entry.revokedText()
		rows = append(rows, row)
	}
	for _, c := range p.CVCredentials() {
		rows = append(rows, newRow(c.File+cvExtension, c.Name.String(), "", period(c.NotBefore, c.NotAfter)))
	}
	return rows, nil
}

// List describes certificates that the CAs have issued. It fails if one of the selections finds none.
func (p *PKI) List(ctx context.Context, selections ...Selection) ([]Row, error) {
	var entries []Entry
	for _, s := range selections {
		selected, err := p.Issued(ctx, s)
		if err != nil {
			return nil, err
		}
		entries = append(entries, selected...)
	}
	rows := make([]Row, len(entries))
	for i, e := range entries {
		c, err := cert.Parse(e.DER)
		if err != nil {
			return nil, p.damaged(ledgerFile, err)
		}
		rows[i] = newRow(e.Name, c.Subject.CommonName(), e.Serial, c.Validity)
		rows[i].ICCSN, rows[i].Revoked = e.ICCSN, e.revokedText()
	}
	return rows, nil
}

func (e Entry) revokedText() string {
	if e.Revoked.IsZero() {
		return ""
	}
	return e.Revoked.Format(time.RFC3339)
}
