package file

import (
	"fmt"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// certificate is the file of an X.509 or CV certificate.
type certificate struct {
	facts
	// DER is empty in a file that has no certificate yet.
	DER layout.Hex `json:"der"`
	padded
}

// facts are read from a certificate. They cannot be changed, as it is signed.
type facts struct {
	Subject   string `json:"subject,omitempty"`
	Issuer    string `json:"issuer,omitempty"`
	Serial    string `json:"serial,omitempty"`
	Flags     string `json:"flags,omitempty"`
	NotBefore string `json:"not_before,omitempty"`
	NotAfter  string `json:"not_after,omitempty"`
}

func describeX509(data []byte) (certificate, error) {
	c, err := cert.Parse(data)
	if err != nil {
		return certificate{}, err
	}
	return certificate{DER: c.Raw, facts: facts{
		Subject: c.Subject.String(), Issuer: c.Issuer.String(), Serial: c.Serial.String(),
		NotBefore: c.NotBefore.UTC().Format(time.RFC3339), NotAfter: c.NotAfter.UTC().Format(time.RFC3339),
	}}, nil
}

func describeCV(data []byte) (certificate, error) {
	c, err := cvc.Parse(data)
	if err != nil {
		return certificate{}, err
	}
	return certificate{DER: c.Raw, facts: facts{
		Subject: c.Name.String(), Issuer: c.Issuer.String(), Flags: fmt.Sprintf("%X", cvc.EncodeFlags(c.Flags)),
		NotBefore: c.NotBefore.Format(time.DateOnly), NotAfter: c.NotAfter.Format(time.DateOnly),
	}}, nil
}

// certificates codes the files whose certificate describe reads. The example is a file without one.
func certificates(size int, describe func([]byte) (certificate, error)) coding {
	parse := func(f cardFile, data []byte) (c certificate, err error) {
		if len(trimZeros(data)) > 0 {
			c, err = describe(data)
		}
		c.padded = paddingOf(f, data, len(c.DER))
		return c, err
	}
	build := func(f cardFile, c certificate) ([]byte, error) {
		actual, err := parse(f, c.DER)
		switch {
		case err != nil:
			return nil, report.Errorf("der: %w", err)
		case len(actual.DER) != len(c.DER):
			return nil, report.Errorf("der: the certificate ends after %d of %d bytes", len(actual.DER), len(c.DER))
		case c.facts != facts{} && c.facts != actual.facts:
			return nil, report.Msg("the other fields differ from the certificate in der, which is signed").Advise("give only der and length")
		}
		return c.fill(f, c.DER)
	}
	return typed[certificate]{parse: parse, build: build, sample: certificate{padded: padded{new(size)}}}
}
