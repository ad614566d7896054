package tsl

import (
	"cmp"
	"crypto"
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"strconv"
	"time"

	"github.com/beevik/etree"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/xades"
)

// FirstSequence is the lowest number of a list that has brainpool keys.
const FirstSequence = 10000

const (
	version = 3
	// lifetime is the time from one list to the next (gemSpec_PKI Tab_PKI_294).
	lifetime = 30 * 24 * time.Hour
	// noSupplyPoint stands where the schema wants a URL that nobody asks.
	noSupplyPoint = "http://ocsp00.gematik.invalid/not-used"
	// nowhere takes the place of the addresses that a list must state, and that a test PKI lacks.
	nowhere = "tsl.invalid"
)

// The OIDs of the list's policy, and those that mark its two addresses.
const policyArc, primaryArc, backupArc = 163, 120, 121

func gematikOID(arc int) string { return "1.2.276.0.76.4." + strconv.Itoa(arc) }

// An Edition is a list as it is issued at one time.
type Edition struct {
	List
	// Operator names who keeps the list, and provides all its services.
	Operator string
	// Sequence is greater than that of every earlier edition.
	Sequence int
	Issued   time.Time
}

// NextUpdate is when the edition runs out.
func (e Edition) NextUpdate() time.Time { return e.Issued.Add(lifetime) }

// Sign returns the edition as a signed document. The signer's key is on brainpoolP256r1.
func (e Edition) Sign(signer *cert.Certificate, key crypto.Signer) ([]byte, error) {
	root := etree.NewElement("TrustServiceStatusList")
	root.CreateAttr("xmlns", Namespace)
	root.CreateAttr("Id", fmt.Sprintf("ID%d%d%s", version, e.Sequence, e.Issued.UTC().Format("20060102150405Z")))
	root.CreateAttr("TSLTag", "http://uri.etsi.org/02231/TSLTag")
	e.describe(element{root}.add("SchemeInformation"))
	provider := element{root}.add("TrustServiceProviderList", "TrustServiceProvider")
	about := provider.add("TSPInformation")
	about.add("TSPName", "Name").setGerman(e.Operator)
	about.add("TSPTradeName", "Name").setGerman(e.Operator)
	about.add("TSPAddress").setAddress()
	about.add("TSPInformationURI", "URI").setGerman("http://" + nowhere)
	services := provider.add("TSPServices")
	for _, s := range e.Services {
		s.describe(services.add("TSPService", "ServiceInformation"))
	}
	root.IndentWithSettings(&etree.IndentSettings{Spaces: 2})
	signed, err := xades.SignEnveloped(root, signer, key, e.Issued)
	if err != nil {
		return nil, err
	}
	return fmt.Appendf(nil, "%s%s\n", xml.Header, signed), nil
}

func (e Edition) describe(scheme element) {
	scheme.add("TSLVersionIdentifier").SetText(strconv.Itoa(version))
	scheme.add("TSLSequenceNumber").SetText(strconv.Itoa(e.Sequence))
	scheme.add("TSLType").SetText("http://uri.etsi.org/TrstSvc/TSLtype/generic")
	scheme.add("SchemeOperatorName", "Name").setGerman("TEST-ONLY " + e.Operator)
	scheme.add("SchemeOperatorAddress").setAddress()
	scheme.add("SchemeName", "Name").setGerman("TEST-ONLY " + e.Operator + " TSL Scheme")
	scheme.add("SchemeInformationURI", "URI").setGerman("http://" + nowhere)
	scheme.add("StatusDeterminationApproach").SetText("http://uri.etsi.org/TrstSvc/TSLType/StatusDetn/passive")
	scheme.add("PolicyOrLegalNotice", "TSLLegalNotice").setGerman("TEST-ONLY: nur zum Testen, nach der Policy mit der OID " + gematikOID(policyArc))
	scheme.add("HistoricalInformationPeriod").SetText("0")
	pointers := scheme.add("PointersToOtherTSL")
	pointers.addPointer("http://"+nowhere+"/TSL.xml", primaryArc)
	pointers.addPointer("http://backup."+nowhere+"/TSL.xml", backupArc)
	scheme.add("ListIssueDateTime").setTime(e.Issued)
	scheme.add("NextUpdate", "dateTime").setTime(e.NextUpdate())
}

func (s Service) describe(info element) {
	info.add("ServiceTypeIdentifier").SetText(string(s.Type))
	info.add("ServiceName", "Name").setGerman(s.Name)
	holder := []string{"X509Certificate"}
	if s.Type == CVC {
		holder = []string{"Other", "CVCertificate"}
	}
	info.add("ServiceDigitalIdentity", "DigitalId").add(holder...).SetText(base64.StdEncoding.EncodeToString(s.Certificate))
	info.add("ServiceStatus").SetText(string(s.Status))
	info.add("StatusStartingTime").setTime(s.Since)
	info.add("ServiceSupplyPoints", "ServiceSupplyPoint").SetText(cmp.Or(s.SupplyPoint, noSupplyPoint))
	extensions := info.add("ServiceInformationExtensions")
	for _, purpose := range s.Purposes {
		extension := extensions.add("Extension")
		extension.CreateAttr("Critical", "false")
		extension.add("ExtensionOID").SetText(gematikOID(purpose.arc))
		extension.add("ExtensionValue").SetText(purpose.name)
	}
}

// An element is part of a list that is being written.
type element struct{ *etree.Element }

// add appends elements, each inside the one before, and returns the innermost.
func (el element) add(path ...string) element {
	for _, name := range path {
		el.Element = el.CreateElement(name)
	}
	return el
}

func (el element) setGerman(text string) {
	el.CreateAttr("xml:lang", "DE")
	el.SetText(text)
}

func (el element) setTime(t time.Time) { el.SetText(t.UTC().Format(time.RFC3339)) }

func (el element) setAddress() {
	postal := el.add("PostalAddresses", "PostalAddress")
	postal.CreateAttr("xml:lang", "DE")
	postal.add("StreetAddress").SetText("NOT-VALID")
	postal.add("Locality").SetText("NOT-VALID")
	postal.add("PostalCode").SetText("00000")
	postal.add("CountryName").SetText("DE")
	el.add("ElectronicAddress", "URI").SetText("mailto:nobody@" + nowhere)
}

func (el element) addPointer(location string, arc int) {
	pointer := el.add("OtherTSLPointer")
	pointer.add("TSLLocation").SetText(location)
	pointer.add("AdditionalInformation", "TextualInformation").setGerman(gematikOID(arc))
}
