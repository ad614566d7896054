package image

import (
	"cmp"
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// fileLabels are the names of the files in gematik's <cardImage>.
var fileLabels = map[layout.Name]string{
	layout.ATR: "ATR", layout.Version: "VERSION", layout.Version2: "VERSION2", layout.CVCA: "CVC_EC_CA", layout.CVCard: "CVC_EC_AUT",
	layout.PD: "PD", layout.VD: "VD", layout.GVD: "GVD", layout.StatusVD: "STATUS_VD", layout.Pruefungsnachweis: "PN",
	layout.NFD: "EF_NFD", layout.StatusNFD: "EF_STATUS_NFD", layout.DPE: "EF_DPE", layout.StatusDPE: "EF_STATUS_DPE",
	layout.AUTR2048: "CERT_AUT", layout.AUTNR2048: "CERT_AUTN", layout.ENCR2048: "CERT_ENC", layout.ENCVR2048: "CERT_ENCV",
	layout.AUTE256: "CERT_AUT_EC", layout.AUTNE256: "CERT_AUTN_EC", layout.ENCE256: "CERT_ENC_EC", layout.ENCVE256: "CERT_ENCV_EC",
	layout.AMTS: "EF_AMTS", layout.StatusAMTS: "EF_STATUS_AMTS",
	layout.QESR2048: "CERT_QES", layout.QESE256: "CERT_QES_EC",
}

// The elements of a <cardImage>, in gematik's order.
type (
	cardImageXML struct {
		XMLName       xml.Name         `xml:"cardImage"`
		Applications  []applicationXML `xml:"ehc>applications>application"`
		Generation    string           `xml:"ehc>cardGeneration"`
		CommonName    string           `xml:"ehc>commonName,omitempty"`
		Expires       string           `xml:"ehc>expirationDate,omitempty"`
		ICCSN         string           `xml:"ehc>iccsn"`
		KeyDerivation string           `xml:"ehc>keyDerivation,omitempty"`
		ObjectSystem  string           `xml:"ehc>objectSystemIds"`
		CardType      string           `xml:"cardType"`
		ID            string           `xml:"id"`
		Label         string           `xml:"label"`
	}
	applicationXML struct {
		ID          string    `xml:"applicationId"`
		Deactivated bool      `xml:"deactivated"`
		Files       []fileXML `xml:"containers>file"`
		Records     []fileXML `xml:"containers>record"`
		Keys        []keyXML  `xml:"containers>key"`
		PINs        []pinXML  `xml:"containers>pin"`
	}
	fileXML struct {
		FID  string   `xml:"fileId,attr"`
		Name string   `xml:"name,attr"`
		Data []string `xml:"data"`
	}
	pinXML struct {
		Name         string     `xml:"name,attr"`
		Ref          layout.PIN `xml:"pinRef,attr"`
		PIN          string     `xml:"PIN"`
		PINTries     int        `xml:"PINRetryCounter"`
		PUK          string     `xml:"PUK"`
		PUKTries     int        `xml:"PUKRetryCounter"`
		Suppressible bool       `xml:"pinVerificationSuppressible"`
		Status       string     `xml:"status"`
	}
)

// CardImage returns img as a <cardImage>, a format without AES keys and CAN. Of the
// passwords it gets the counters of PIN.CH and its PUK. A transport PIN is an error,
// since no published image has a name for that status.
func (img *Image) CardImage() ([]byte, error) {
	number, err := img.Card.ICCSN()
	if err != nil {
		return nil, err
	}
	generation, ok := nameOf(generations, img.Card.Generation)
	if !ok {
		return nil, report.Errorf("a <cardImage> has no name for the generation %v", img.Card.Generation)
	}
	if img.Secrets.Passwords.PIN.Transport != layout.RegularPIN {
		return nil, report.Msg("a <cardImage> has no known status for a transport PIN").Advise("write a <card>")
	}
	for name, file := range img.Card.Files {
		if _, err := writable(name, file); err != nil {
			return nil, err
		}
	}
	doc := cardImageXML{
		Generation: generation, CommonName: img.CommonName, ICCSN: number.String(), KeyDerivation: img.KeyDerivation,
		ObjectSystem: "EHC_" + generation, CardType: "EHC", ID: "ehc-" + number.String(), Label: "eGK " + number.String(),
	}
	if aut, err := cert.Parse(img.Card.Files[layout.AUTR2048].Data); err == nil {
		doc.Expires = aut.NotAfter.UTC().Format(time.RFC3339)
	}
	for _, id := range slices.Sorted(maps.Keys(applications)) {
		a := img.application(id)
		if a.Deactivated || len(a.Files)+len(a.Records)+len(a.Keys)+len(a.PINs) > 0 {
			doc.Applications = append(doc.Applications, a)
		}
	}
	text, err := xml.MarshalIndent(doc, "", "    ")
	if err != nil {
		return nil, err
	}
	return fmt.Appendf(nil, "%s%s\n", xml.Header, text), nil
}

func (img *Image) application(id string) applicationXML {
	folder := applications[id]
	a := applicationXML{ID: id, Deactivated: isSwitchedOff(img.Card, folder), Keys: img.keyElements(folder)}
	for _, ef := range knownFiles() {
		file, ok := img.Card.Files[ef.Name]
		if !ok || ef.Folder != folder || ef.Name == layout.GDO { // for which <iccsn> stands
			continue
		}
		x := fileXML{FID: fmt.Sprintf("%04X", ef.FID), Name: cmp.Or(fileLabels[ef.Name], string(ef.Name))}
		if ef.Structure == layout.Transparent {
			x.Data = []string{base64.StdEncoding.EncodeToString(file.Data)}
			a.Files = append(a.Files, x)
			continue
		}
		for _, record := range file.Records {
			x.Data = append(x.Data, base64.StdEncoding.EncodeToString(record))
		}
		a.Records = append(a.Records, x)
	}
	if folder == layout.MF && img.Secrets.PIN != "" {
		a.PINs = []pinXML{img.pin("PIN_CH", layout.PINCH), img.pin("MRPIN_HOME", layout.MRPINHome)}
	}
	return a
}

func (img *Image) pin(name string, ref layout.PIN) pinXML {
	s := img.Secrets
	return pinXML{
		Name: name, Ref: ref, PIN: s.PIN, PINTries: s.Passwords.PIN.TriesLeft(),
		PUK: s.PUK, PUKTries: s.Passwords.PUKUsesLeft(), Status: retryCounter,
	}
}

// nameOf looks a table of names up backwards.
func nameOf[T comparable](table map[string]T, value T) (string, bool) {
	for name, v := range table {
		if v == value {
			return name, true
		}
	}
	return "", false
}
