// Package tsl codes the trust list of the Telematikinfrastruktur (gemSpec_TSL 7,
// after ETSI TS 102 231).
package tsl

import "time"

// Namespace is that of a list's elements.
const Namespace = "http://uri.etsi.org/02231/v2#"

// A Type says what kind of service an entry describes.
type Type string

// The types of service (gemSpec_TSL 7.3, 7.7).
const (
	// CA issues X.509 certificates.
	CA Type = "http://uri.etsi.org/TrstSvc/Svctype/CA/PKC"
	// OCSP signs the answers of a responder.
	OCSP Type = "http://uri.etsi.org/TrstSvc/Svctype/Certstatus/OCSP"
	// CVC is a CV root's own certificate, or a cross certificate.
	CVC Type = "http://uri.telematik/TrstSvc/Svctype/CA/CVC"
)

// A Status says whether a service is trusted.
type Status string

// The statuses.
const (
	// InAccord is the status of a service that is trusted.
	InAccord Status = "http://uri.etsi.org/TrstSvc/Svcstatus/inaccord"
	// Expired is the status of a CA whose certificate has run out.
	Expired Status = "http://uri.etsi.org/TrstSvc/Svcstatus/expired"
)

// A List is a TrustServiceStatusList.
type List struct {
	// Services are those of all providers, in the list's order.
	Services []Service
}

// A Service is one entry of a list.
type Service struct {
	Type   Type
	Name   string
	Status Status
	// Certificate is an X.509 certificate in DER, or a CV certificate from its tag
	// 7F21 on. It is empty if the entry has neither.
	Certificate []byte

	// Since is when the status began. [Parse] reads neither it nor the fields below.
	Since time.Time
	// SupplyPoint is the URL of a CA's responder. Other services have none.
	SupplyPoint string
	Purposes    []Purpose
}

// A Purpose is an extension of an entry: a type of certificate that the service stands for.
type Purpose struct {
	// arc is the last number of an OID under gematik's.
	arc  int
	name string
}

// Trusted returns the services of one type that are in accord.
func (l List) Trusted(t Type) (found []Service) {
	for _, s := range l.Services {
		if s.Type == t && s.Status == InAccord {
			found = append(found, s)
		}
	}
	return found
}
