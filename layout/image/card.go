package image

import (
	"cmp"
	"encoding/hex"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
)

// otherCards names cards by the application identifier of their MF.
var otherCards = map[string]string{
	"\xD2\x76\x00\x01\x46\x01": "HBA",
	"\xD2\x76\x00\x01\x46\x06": "SMC-B",
}

// The values of lifeCycleStatus.
const activated, deactivated = "ACTIVATED", "DEACTIVATED"

// objects are the elements of a <card> that a [Template] changes or names. One
// that the image lacks is nil.
type objects struct {
	iccsn8, hca, pin, can *xmldoc.Node
	anchor, pointInTime   *xmldoc.Node
	files                 map[layout.Name]*xmldoc.Node
	keys                  map[kdf.Pair]*xmldoc.Node
	// privateKeys are indexed by their certificates.
	privateKeys map[layout.Name]*xmldoc.Node
	// all has every object, also those that package layout does not know, except its folders.
	all []namedObject
}

type namedObject struct {
	name layout.Name
	node *xmldoc.Node
}

// readCard reads the format <card>.
func (d *decoder) readCard(root *xmldoc.Node) error {
	system := root.Find("objectSystem")
	mf := attribute(system, "root").Find("child")
	if mf == nil {
		return report.Errorf("the image has no MF: objectSystem lacks the attribute root")
	}
	if folder, ok := folderOf(mf); !ok || folder != layout.MF {
		aid := aids(mf)[0]
		if name, known := otherCards[string(aid)]; known {
			return notEGK(name)
		}
		return report.Errorf("the image is of the card type with the AID %X, %w", aid, ErrNotEGK)
	}
	d.objects.iccsn8 = attribute(system, "iccsn8")
	d.readPointInTime(attribute(system, "pointInTime"))
	d.readFolder(mf, layout.MF)
	d.readStates(mf, layout.MF, true)
	d.Card.Generation = layout.DetectGeneration(d.Card.Files)
	return nil
}

func (d *decoder) readFolder(n *xmldoc.Node, folder layout.Folder) {
	if folder == layout.DFHCA {
		d.objects.hca, d.Card.Locked = n, property(n, "lifeCycleStatus") == deactivated
	}
	for _, child := range n.Find("children").All("child") {
		if inner, ok := folderOf(child); ok {
			d.readFolder(child, inner)
		} else {
			d.objects.list(child, d.readObject(child, folder))
		}
	}
}

// list notes an object and those below it. An object without a name is listed under its id.
func (o *objects) list(n *xmldoc.Node, name layout.Name) {
	o.all = append(o.all, namedObject{cmp.Or(name, layout.Name(n.Attr("id"))), n})
	for _, child := range n.Find("children").All("child") {
		o.list(child, "")
	}
}

// readObject returns the object's name if it is a known file or private key.
func (d *decoder) readObject(n *xmldoc.Node, parent layout.Folder) layout.Name {
	switch objectType := n.Attr("objectType"); {
	case strings.HasSuffix(objectType, "ElementaryFile"):
		return d.addFile(n, parent, property(n, "fileIdentifier"), func(ef layout.EF) (layout.File, error) {
			if ef.Structure == layout.Transparent {
				return readBody(n)
			}
			return readRecords(n)
		})
	case objectType == rsaKey || objectType == ecKey:
		return d.readPrivateKey(n, parent)
	case parent != layout.MF:
	case objectType == "PublicElcVerificationKey":
		d.readAnchor(n)
	case objectType == "SymmetricAutKey":
		d.readKey(n)
	case objectType == "SymmetricConnectionKey":
		d.objects.can, d.CAN = n, pinDigits(property(n, "can"))
		d.Secrets.CAN = d.CAN
	case objectType == "PWD" && isHex(property(n, "pwdIdentifier"), int(layout.PINCH)):
		d.objects.pin = n
		d.Secrets.PIN, d.Secrets.PUK = pinDigits(property(n, "secret")), pinDigits(property(n, "PUK"))
	}
	return ""
}

// readBody returns a transparent file up to its logical end.
func readBody(n *xmldoc.Node) (layout.File, error) {
	text := property(n, "body")
	if unset(text) {
		text = ""
	}
	body, err := decodeHex(text)
	if err != nil {
		return layout.File{}, report.Errorf("the body is not hexadecimal: %w", err)
	}
	position := property(n, "positionLogicalEndOfFile")
	if unset(position) {
		return layout.File{Data: body}, nil
	}
	end, err := strconv.ParseUint(position, 16, 16)
	if err != nil || int(end) > len(body) {
		return layout.File{}, report.Errorf("the logical end %q is not within the body's %d bytes", position, len(body))
	}
	return layout.File{Data: body[:end]}, nil
}

func readRecords(n *xmldoc.Node) (file layout.File, err error) {
	for i, record := range n.Find("records").All("record") {
		value, err := decodeHex(attribute(record, "recordValue").Value())
		if err != nil {
			return file, report.Errorf("record %d is not hexadecimal: %w", i+1, err)
		}
		file.Records = append(file.Records, value)
		if attribute(record, "recordLifeCycleStatus").Value() == deactivated {
			file.Inactive = append(file.Inactive, i+1)
		}
	}
	return file, nil
}

func (d *decoder) readKey(n *xmldoc.Node) {
	for _, pair := range kdf.Pairs() {
		if isHex(property(n, "keyIdentifier"), int(layout.KeyRef(pair))) {
			d.objects.keys[pair] = n
			d.setKey(n, pair.ENC(), "encKey")
			d.setKey(n, pair.MAC(), "macKey")
		}
	}
}

func (d *decoder) setKey(n *xmldoc.Node, name kdf.Name, id string) {
	value := property(n, id)
	if unset(value) {
		return
	}
	if key, err := decodeHex(value); err != nil {
		d.KeyFaults = append(d.KeyFaults, n.Errorf("%v is not hexadecimal", name))
	} else if err := d.Secrets.Keys.Set(name, key); err != nil {
		d.KeyFaults = append(d.KeyFaults, n.Errorf("%w", err))
	}
}

const pinBlockDigits = 16

// pinDigits reads a format 2 PIN block: 2, the length, the digits, and F as
// padding. It returns "" for anything else.
func pinDigits(block string) string {
	if len(block) != pinBlockDigits || block[0] != '2' {
		return ""
	}
	digits := strings.TrimRight(block[2:], "Ff")
	if !isHex(block[1:2], len(digits)) || strings.Trim(digits, "0123456789") != "" {
		return ""
	}
	return digits
}

func folderOf(n *xmldoc.Node) (layout.Folder, bool) {
	for _, aid := range aids(n) {
		if folder, ok := layout.FolderByAID(aid); ok {
			return folder, true
		}
	}
	return layout.MF, false
}

// aids reads a set such as {d27600000102}. It returns at least one entry, which
// is empty if the identifier is missing or faulty.
func aids(n *xmldoc.Node) (all [][]byte) {
	for text := range strings.SplitSeq(strings.Trim(property(n, "applicationIdentifier"), "{}"), ",") {
		aid, err := decodeHex(text)
		if err != nil {
			aid = nil
		}
		all = append(all, aid)
	}
	return all
}

// unset reports whether a value is one that the manufacturer has yet to choose.
func unset(value string) bool {
	return value == "" || value == "Wildcard" || value == "AttributeNotSet"
}

func decodeHex(s string) ([]byte, error) { return hex.DecodeString(withoutSpace(s)) }

func withoutSpace(s string) string { return strings.Join(strings.Fields(s), "") }

// property returns the value of one of an object's attributes, or "".
func property(object *xmldoc.Node, id string) string {
	return attribute(object.Find("attributes"), id).Value()
}

func attribute(parent *xmldoc.Node, id string) *xmldoc.Node {
	for _, n := range parent.All("attribute") {
		if n.Attr("id") == id {
			return n
		}
	}
	return nil
}
