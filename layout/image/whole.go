package image

import (
	"encoding/xml"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// The elements of a <card>.
type (
	cardXML struct {
		XMLName xml.Name    `xml:"card"`
		Version int         `xml:"version,attr"`
		Name    string      `xml:"name,attr"`
		System  []systemXML `xml:"objectSystem>attribute"`
		Commons []commonXML `xml:"commons>common"`
	}
	systemXML struct {
		ID           string     `xml:"id,attr"`
		Manufacturer bool       `xml:"herstellerspezifisch,attr,omitempty"`
		Value        string     `xml:",chardata"`
		Root         *objectXML `xml:"child"`
	}
	commonXML struct {
		ID    string `xml:"id,attr"`
		Type  string `xml:"type,attr"`
		Value string `xml:",chardata"`
	}
	objectXML struct {
		ID          string        `xml:"id,attr"`
		Type        string        `xml:"objectType,attr"`
		Contactless bool          `xml:"optionKontaktloseSchnittstelle,attr,omitempty"`
		Settings    []setting     `xml:"attributes>attribute"`
		Records     *[]recordXML  `xml:"records>record"`
		Children    *[]*objectXML `xml:"children>child"`
	}
	recordXML struct {
		ID       string    `xml:"id,attr"`
		Settings []setting `xml:"attribute"`
	}
)

// set replaces the settings that the object has, and appends the others.
func (o *objectXML) set(settings ...setting) {
	for _, s := range settings {
		if i := slices.IndexFunc(o.Settings, func(old setting) bool { return old.ID == s.ID }); i >= 0 {
			o.Settings[i] = s
		} else {
			o.Settings = append(o.Settings, s)
		}
	}
}

// number gives an object and those below it the uniqueID of version 2. It returns the next free one.
func (o *objectXML) number(id int) int {
	o.set(setting{"uniqueID", strconv.Itoa(id)})
	id++
	if o.Children != nil {
		for _, child := range *o.Children {
			id = child.number(id)
		}
	}
	return id
}

// heads have the version and the product that gematik's image of a generation states.
var heads = map[layout.Generation]cardXML{
	layout.G2: {Version: 2, Name: "eGK, E02_init, PTV_4.3.2", Commons: []commonXML{
		{"specVersion", "STRING", "V3.8.1"},
		{"OPTION_CRYPTOBOX", "BOOLEAN", "FALSE"},
		{"OPTION_USB", "BOOLEAN", "FALSE"},
		{"imageVersion", "STRING", "E02_init;tkpers;gemSpec_eGK_ObjSys_V3.8.1;Produkttypversion_V4.3.2"},
		{"objectSystemId", "STRING", "EGKG2"},
		{"OPTION_CONTACTLESS", "BOOLEAN", "FALSE"},
	}},
	layout.G21: {Version: 3, Name: "eGK G2.1, PTV_4.5.2", Commons: []commonXML{
		{"OPTION_CRYPTOBOX", "BOOLEAN", "FALSE"},
		{"OPTION_USB", "BOOLEAN", "FALSE"},
		{"imageVersion", "STRING", "E03xxxxxxx;tkpers;gemSpec_eGK_ObjSys G2.1 V4.5.0;PTV 4.5.2"},
		{"objectSystemId", "STRING", "EGK_G2.1"},
	}},
}

// warmATR is the same on gematik's cards of both generations.
const warmATR = "3B909581B1FE451F0392"

// firstDay is the earliest date that a card can hold, at which nothing has expired.
var firstDay = time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)

// WholeCard returns img as a <card>, with the object system of package layout. It needs no
// [Template], but a card of G2 or G2.1 with every file outside the optional folders, such as a
// virtual card's content. A key that img lacks is empty. Without a CAN there is no SK.CAN, and
// without a trust anchor no public key.
func (img *Image) WholeCard() ([]byte, error) {
	g := img.Card.Generation
	doc, ok := heads[g]
	if !ok {
		return nil, report.Errorf("a <card> has no form for the generation %v", g)
	}
	number, err := img.Card.ICCSN()
	if err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(img.Card.Files)) {
		if _, ok := layout.Lookup(g, name); !ok {
			return nil, report.Errorf("a card of %v has no file %q", g, name)
		}
	}
	mf, err := img.folderObject(layout.MF)
	if err != nil {
		return nil, err
	}
	if g == layout.G2 {
		mf.number(1)
	}
	today := img.Secrets.PointInTime
	if today.IsZero() {
		today = firstDay
	}
	pointInTime, err := dateDigits(today)
	if err != nil {
		return nil, err
	}
	doc.System = []systemXML{
		{ID: "root", Root: mf},
		{ID: "warmAnswerToReset", Manufacturer: true, Value: warmATR},
		{ID: "coldAnswerToReset", Manufacturer: true, Value: hexBytes(layout.AnswerToReset(g))},
		{ID: "pointInTime", Value: pointInTime},
		{ID: "iccsn8", Value: iccsn8(number)},
		{ID: "lifeCycleStatus", Value: activated},
		{ID: "publicKeyList"},
		{ID: "reservedPersistentCacheSlots", Value: "05"},
	}
	text, err := xml.MarshalIndent(doc, "", "  ")
	if err != nil {
		return nil, err
	}
	return fmt.Appendf(nil, "%s%s\n", xml.Header, text), nil
}
