package station

import (
	"crypto/x509"
	"fmt"
	"time"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/tlv"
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
	if lack := lacks(card.Files[layout.AUTR2048].Data, rule); lack != "" {
		e.lacks = append(e.lacks, fmt.Sprintf("category %s needs an AUT certificate that is %v, and %s", e.Category, rule, lack))
	}
	return nil
}

func lacks(file []byte, rule *batch.CertificateRule) string {
	// A file that was not cut to its certificate has zeros after it.
	der, _, _ := tlv.Next(file)
	certificate, err := x509.ParseCertificate(der.Raw)
	switch {
	case err != nil:
		return "the card has none that can be read"
	case !rule.FitsDates(certificate.NotBefore, certificate.NotAfter):
		return fmt.Sprintf("the card's is valid from %s until %s",
			certificate.NotBefore.Format(time.DateOnly), certificate.NotAfter.Format(time.DateOnly))
	case rule.Revoked:
		return "a card does not show that"
	}
	return ""
}
