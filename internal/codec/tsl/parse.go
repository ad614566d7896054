package tsl

import (
	"cmp"
	"encoding/base64"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
)

// Parse reads the services of a list. It checks neither the list's signature nor its dates.
func Parse(doc []byte) (List, error) {
	doc, err := xmldoc.FromFile(doc)
	if err != nil {
		return List{}, err
	}
	root, err := xmldoc.Parse(doc)
	if err == nil {
		err = root.Expect(Namespace, "TrustServiceStatusList")
	}
	if err != nil {
		return List{}, report.Errorf("not a trust list: %w", err)
	}
	var list List
	for _, provider := range root.Find("TrustServiceProviderList").All("TrustServiceProvider") {
		for _, entry := range provider.Find("TSPServices").All("TSPService") {
			service, err := parseService(entry.Find("ServiceInformation"))
			if err != nil {
				return List{}, err
			}
			list.Services = append(list.Services, service)
		}
	}
	return list, nil
}

func parseService(info *xmldoc.Node) (Service, error) {
	s := Service{
		Type:   Type(info.Find("ServiceTypeIdentifier").Value()),
		Name:   info.Find("ServiceName", "Name").Value(),
		Status: Status(info.Find("ServiceStatus").Value()),
	}
	var text string
	for _, id := range info.Find("ServiceDigitalIdentity").All("DigitalId") {
		text = cmp.Or(text, id.Find("X509Certificate").Value(), id.Find("Other", "CVCertificate").Value())
	}
	certificate, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(text), ""))
	if err != nil {
		return Service{}, report.Errorf("the certificate of the entry %q is not in base64", s.Name)
	}
	s.Certificate = certificate
	return s, nil
}
