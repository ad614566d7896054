package station

import (
	"fmt"

	"github.com/tkpers/tkpers/internal/autcert"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
)

// checkCertificate notes in e what the card's AUT certificate lacks for its category.
func checkCertificate(session *writer.Session, rule *batch.CertificateRule, e *Event) error {
	if rule == nil {
		return nil
	}
	card, err := session.ReadFiles(layout.AUTR2048)
	if err != nil {
		return err
	}
	if lack := lacks(card, rule); lack != "" {
		e.lacks = append(e.lacks, fmt.Sprintf("category %s needs an AUT certificate that is %v, and %s", e.Category, rule, lack))
	}
	return nil
}

func lacks(card layout.Card, rule *batch.CertificateRule) string {
	certificate, err := autcert.Parse(card)
	switch {
	case err != nil:
		return "the card has none that can be read"
	case !rule.FitsDates(certificate.NotBefore, certificate.NotAfter):
		return "the card's is " + autcert.Validity(certificate)
	case rule.Revoked:
		return "a card does not show that"
	}
	return ""
}
