// Package tsl codes the trust list of the Telematikinfrastruktur (gemSpec_TSL 7,
// after ETSI TS 102 231).
package tsl

// Namespace is that of a list's elements.
const Namespace = "http://uri.etsi.org/02231/v2#"

// A Type says what kind of service an entry describes.
type Type string

// CVC is the type of a CV root's own certificate, and of a cross certificate (gemSpec_TSL 7.7).
const CVC Type = "http://uri.telematik/TrstSvc/Svctype/CA/CVC"

// A Status says whether a service is trusted.
type Status string

// InAccord is the status of a service that is trusted.
const InAccord Status = "http://uri.etsi.org/TrstSvc/Svcstatus/inaccord"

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
