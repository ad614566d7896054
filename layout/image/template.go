package image

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
)

// A Template is a <card> image of which other cards' images are made. It is
// safe for concurrent use.
type Template struct {
	// Image is the card that the template itself describes.
	Image
	source  source
	objects *objects
}

// ReadTemplate reads a <card> image. Unlike [Read] it refuses a damaged one,
// since every copy would inherit the damage.
func ReadTemplate(r io.Reader) (*Template, error) {
	data, root, err := parse(r)
	if err != nil {
		return nil, err
	}
	d, err := decode(root)
	if err != nil {
		return nil, err
	}
	if root.Name.Local == "cardImage" {
		return nil, report.Errorf("this is a <cardImage>, and a template must be a <card>, which has the whole object system")
	}
	if err := errors.Join(d.Findings()...); err != nil {
		return nil, report.Errorf("the template is damaged: %w", err)
	}
	source, err := locate(data, root)
	if err != nil {
		return nil, err
	}
	return &Template{d.Image, source, &d.objects}, nil
}

// Fill returns the template with the ICCSN, files, lock, secrets and CAN that img
// has. Every other byte stays. A file or private key for which the template has
// no place is an error, unless [Template.Omits] names it; an AES key or a CAN is
// left out, since a card need not have all.
func (t *Template) Fill(img Image) ([]byte, error) {
	number, err := img.Card.ICCSN()
	if err != nil {
		return nil, err
	}
	f := filling{source: t.source}
	for _, name := range slices.Sorted(maps.Keys(img.Card.Files)) {
		if t.lacksFolderOf(name) {
			continue
		}
		if err := f.setFile(t.objects.files[name], name, img.Card.Files[name]); err != nil {
			return nil, err
		}
	}
	if n := t.objects.iccsn8; n != nil {
		f.set(n, fmt.Sprintf("%X", number[len(number)-8:]))
	}
	state := activated
	if img.Card.Locked {
		state = deactivated
	}
	f.setProperty(t.objects.hca, "lifeCycleStatus", state)
	for _, pair := range kdf.Pairs() {
		if enc, mac, ok := img.Secrets.Keys.Pair(pair); ok {
			f.setProperty(t.objects.keys[pair], "encKey", fmt.Sprintf("%X", enc))
			f.setProperty(t.objects.keys[pair], "macKey", fmt.Sprintf("%X", mac))
		}
	}
	if err := errors.Join(f.setPKI(t, img.Secrets), f.setDigits(t.objects.pin, "secret", img.Secrets.PIN),
		f.setDigits(t.objects.pin, "PUK", img.Secrets.PUK), f.setDigits(t.objects.can, "can", img.CAN)); err != nil {
		return nil, err
	}
	return t.source.apply(f.edits), nil
}

// Omits names the files of card that [Template.Fill] leaves out with their keys,
// since they lie in an optional folder that the template lacks.
func (t *Template) Omits(card layout.Card) (names []string) {
	for _, name := range slices.Sorted(maps.Keys(card.Files)) {
		if t.lacksFolderOf(name) {
			names = append(names, string(name))
		}
	}
	return names
}

func (t *Template) lacksFolderOf(name layout.Name) bool {
	return fileFolder(name).Optional() && t.objects.files[name] == nil
}

// impersonal are the files that are alike on all cards of a product.
var impersonal = []layout.Name{layout.ATR, layout.DIR, layout.Version, layout.Version2, layout.CVCA, layout.CardAccess, layout.CIAInfo}

// Leftovers names the template's files and private keys that still belong to its
// own card and holder after it was filled with img.
func (t *Template) Leftovers(img Image) (names []string) {
	settled := slices.AppendSeq(slices.Clone(impersonal), maps.Keys(img.Card.Files))
	for _, row := range knownKeys() {
		if img.Secrets.PrivateKeys[row.Certificate] != nil {
			settled = append(settled, layout.Name(row.Name))
		}
	}
	for _, o := range t.objects.all {
		if !slices.Contains(settled, o.name) && isUsed(o.node) {
			names = append(names, string(o.name))
		}
	}
	return names
}

// isUsed reports whether an object is a private key with a value, or a file with more than zeros.
func isUsed(object *xmldoc.Node) bool {
	if strings.HasPrefix(object.Attr("objectType"), "Private") {
		return property(object, "keyAvailable") != "FALSE"
	}
	var values []string
	for _, record := range object.Find("records").All("record") {
		values = append(values, attribute(record, "recordValue").Value())
	}
	if len(values) > 1 && len(slices.Compact(slices.Clone(values))) == 1 {
		return false // one filler in every record, as the files of DF.GDD start out
	}
	values = append(values, property(object, "body"))
	return slices.ContainsFunc(values, func(v string) bool { return !unset(v) && strings.Trim(v, "0"+xmldoc.Space) != "" })
}

// filling collects the edits for one card.
type filling struct {
	source source
	edits  []edit
}

func (f *filling) set(n *xmldoc.Node, value string) {
	if !strings.EqualFold(n.Value(), value) {
		f.edits = append(f.edits, f.source.replaceContent(n, value))
	}
}

// setProperty sets or adds an attribute of an object, if there is the object.
func (f *filling) setProperty(object *xmldoc.Node, id, value string) {
	list := object.Find("attributes")
	if n := attribute(list, id); n != nil {
		f.set(n, value)
	} else if all := list.All("attribute"); len(all) > 0 {
		f.edits = append(f.edits, f.source.insertAfter(all[len(all)-1], attributeXML(id, value)))
	}
}

func attributeXML(id, value string) string {
	return `<attribute id="` + id + `">` + value + `</attribute>`
}

// setDigits stores a format 2 PIN block.
func (f *filling) setDigits(object *xmldoc.Node, id, digits string) error {
	if digits == "" {
		return nil
	}
	block := fmt.Sprintf("2%X%s", len(digits), digits)
	block += strings.Repeat("F", max(0, pinBlockDigits-len(block)))
	if pinDigits(block) != digits {
		return report.Errorf("the %s must be at most %d digits", id, pinBlockDigits-2)
	}
	f.setProperty(object, id, block)
	return nil
}

func (f *filling) setFile(object *xmldoc.Node, name layout.Name, file layout.File) error {
	ef, err := writable(name, file)
	switch {
	case err != nil:
		return err
	case object == nil:
		return report.Msg("the template has no %s", name).Advise("use the image of a card that has this file")
	case ef.Structure != layout.Transparent:
		f.setRecords(object, file.Records)
		return nil
	}
	size := len(file.Data)
	if room, err := strconv.ParseUint(property(object, "numberOfOctet"), 16, 16); err == nil && size > int(room) {
		// The manufacturer makes some files of G2 just as long as their content.
		if g2, ok := layout.Lookup(layout.G2, name); !ok || g2.Size != 0 {
			return report.Errorf("%s has %d bytes, and the template has room for %d", name, size, room)
		}
		f.setProperty(object, "numberOfOctet", hexNumber(size))
	}
	f.setProperty(object, "body", fmt.Sprintf("%X", file.Data))
	f.setProperty(object, "positionLogicalEndOfFile", hexNumber(size))
	return nil
}

func (f *filling) setRecords(object *xmldoc.Node, records [][]byte) {
	list := object.Find("records")
	if old := list.All("record"); len(old) == len(records) {
		values := make([]*xmldoc.Node, len(old))
		for i, record := range old {
			values[i] = attribute(record, "recordValue")
		}
		if !slices.Contains(values, nil) {
			for i, n := range values {
				f.set(n, fmt.Sprintf("%X", records[i]))
			}
			return
		}
	}
	var text strings.Builder
	for i, record := range records {
		fmt.Fprintf(&text, `<record id="%d">%s%s</record>`, i+1,
			attributeXML("recordLifeCycleStatus", activated), attributeXML("recordValue", fmt.Sprintf("%X", record)))
	}
	if list != nil {
		f.edits = append(f.edits, f.source.replaceContent(list, text.String()))
	} else {
		f.edits = append(f.edits, f.source.insertAfter(object.Find("attributes"), "<records>"+text.String()+"</records>"))
	}
}

// hexNumber writes a number in whole bytes.
func hexNumber(n int) string {
	digits := fmt.Sprintf("%X", n)
	return strings.Repeat("0", len(digits)%2) + digits
}
