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
// has, and with its hidden folders and the states of those passwords that are not as on
// a new card. Every other byte stays. A file, private key or state for which the template
// has no place is an error, unless [Template.Omits] names it; an AES key or a CAN is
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
		f.set(n, iccsn8(number))
	}
	for _, pair := range kdf.Pairs() {
		if enc, mac, ok := img.Secrets.Keys.Pair(pair); ok {
			f.setAll(t.objects.keys[pair], aesSettings(enc, mac))
		}
	}
	can, err := digitSettings("can", img.can())
	f.setAll(t.objects.can, can)
	if err := errors.Join(err, f.setFolders(t, img.Card), f.setPKI(t, img.Secrets), f.setPasswords(t, img.Secrets)); err != nil {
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

func (f *filling) setAll(object *xmldoc.Node, settings []setting) {
	for _, s := range settings {
		f.setProperty(object, s.ID, s.Value)
	}
}

func errNoObject(name string) error {
	return report.Msg("the template has no %s", name).Advise("use the image of a card that has one")
}

// setFolders stores the lock, and deactivates the hidden folders.
func (f *filling) setFolders(t *Template, card layout.Card) error {
	f.setProperty(t.objects.hca, "lifeCycleStatus", lifeCycle(card.Locked))
	children := t.objects.hca.Find("children").All("child")
	for _, hidden := range slices.Compact(slices.Sorted(slices.Values(card.Hidden))) {
		i := slices.IndexFunc(children, func(n *xmldoc.Node) bool {
			folder, ok := folderOf(n)
			return ok && folder == hidden
		})
		if i < 0 {
			return errNoObject(hidden.String())
		}
		f.setProperty(children[i], "lifeCycleStatus", deactivated)
	}
	return nil
}

func (f *filling) setPasswords(t *Template, s layout.Secrets) error {
	for _, p := range layout.Passwords(layout.G2) { // G2 has all passwords of G2.1.
		object := t.password(p)
		values, valuesErr := valueSettings(p, s)
		state, stateErr := stateSettings(p, s.Passwords)
		if err := errors.Join(valuesErr, stateErr); err != nil {
			return err
		}
		f.setAll(object, values)
		if delivered, _ := stateSettings(p, layout.PasswordStates{}); slices.Equal(state, delivered) {
			continue
		}
		if object == nil {
			return errNoObject(p.Name)
		}
		f.setAll(object, state)
	}
	return nil
}

// password returns the object of a password, or nil.
func (t *Template) password(p layout.Password) *xmldoc.Node {
	if p.ID() == layout.PINCH { // PIN.QES has the same identifier.
		return t.objects.pin
	}
	for _, o := range t.objects.all {
		if isHex(property(o.node, "pwdIdentifier"), int(p.ID())) {
			return o.node
		}
	}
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
		f.setRecords(object, file)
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
	f.setAll(object, bodySettings(file.Data))
	return nil
}

func (f *filling) setRecords(object *xmldoc.Node, file layout.File) {
	list := object.Find("records")
	old := list.All("record")
	incomplete := func(record *xmldoc.Node) bool {
		return attribute(record, "recordValue") == nil || attribute(record, "recordLifeCycleStatus") == nil
	}
	if len(old) == len(file.Records) && !slices.ContainsFunc(old, incomplete) {
		for i, record := range old {
			for _, s := range recordSettings(file, i) {
				f.set(attribute(record, s.ID), s.Value)
			}
		}
		return
	}
	var text strings.Builder
	for i := range file.Records {
		fmt.Fprintf(&text, `<record id="%d">`, i+1)
		for _, s := range recordSettings(file, i) {
			text.WriteString(attributeXML(s.ID, s.Value))
		}
		text.WriteString("</record>")
	}
	if list != nil {
		f.edits = append(f.edits, f.source.replaceContent(list, text.String()))
	} else {
		f.edits = append(f.edits, f.source.insertAfter(object.Find("attributes"), "<records>"+text.String()+"</records>"))
	}
}
