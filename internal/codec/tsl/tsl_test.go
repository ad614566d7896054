package tsl

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv"
)

func TestParseReadsThePublishedList(t *testing.T) {
	doc, err := os.ReadFile(testenv.Refdata(t, "tsl/TSL_default.xml"))
	if err != nil {
		t.Fatal(err)
	}
	list, err := Parse(doc)
	if want := bytes.Count(doc, []byte("<TSPService>")); err != nil || len(list.Services) != want {
		t.Fatalf("got %d services and %v, want %d", len(list.Services), err, want)
	}
	if got := len(list.Trusted(CVC)); got != 13 {
		t.Errorf("got %d CV certificates, want 13", got)
	}
}

func listOf(status Status, certificate string) []byte {
	return []byte(`<TrustServiceStatusList xmlns="` + Namespace + `"><TrustServiceProviderList><TrustServiceProvider><TSPServices><TSPService>
<ServiceInformation><ServiceTypeIdentifier>` + string(CVC) + `</ServiceTypeIdentifier><ServiceStatus>` + string(status) + `</ServiceStatus>
<ServiceDigitalIdentity><DigitalId><Other><CVCertificate>` + certificate + `</CVCertificate></Other></DigitalId></ServiceDigitalIdentity>
</ServiceInformation></TSPService></TSPServices></TrustServiceProvider></TrustServiceProviderList></TrustServiceStatusList>`)
}

func TestOnlyServicesInAccordAreTrusted(t *testing.T) {
	for status, want := range map[Status]int{InAccord: 1, "http://uri.etsi.org/TrstSvc/Svcstatus/revoked": 0} {
		list, err := Parse(listOf(status, "fy\n\t EA"))
		if got := len(list.Trusted(CVC)); err != nil || got != want {
			t.Errorf("%s: got %d services and %v, want %d", status, got, err, want)
		}
	}
}

func TestParseRefuses(t *testing.T) {
	for doc, want := range map[string]string{
		"":                              "not a trust list",
		"<card/>":                       "not a trust list",
		"<TrustServiceStatusList/>":     "namespace",
		string(listOf(InAccord, "f?A")): "not in base64",
	} {
		if _, err := Parse([]byte(doc)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %v, want %q", doc, err, want)
		}
	}
}
