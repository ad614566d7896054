package image

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/internal/xmldoc"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
)

// otherCards names cards by the application identifier of their MF.
var otherCards = map[string]string{
	"\xD2\x76\x00\x01\x46\x01": "HBA",
	"\xD2\x76\x00\x01\x46\x06": "SMC-B",
}

// readCard reads the format <card>.
func (img *Image) readCard(root *xmldoc.Node) error {
	mf := attribute(root.Find("objectSystem"), "root").Find("child")
	if mf == nil {
		return errors.New("the image has no MF: objectSystem lacks the attribute root")
	}
	if folder, ok := folderOf(mf); !ok || folder != layout.MF {
		aid := aids(mf)[0]
		return notEGK(cmp.Or(otherCards[string(aid)], fmt.Sprintf("with the AID %X", aid)))
	}
	if err := img.readFolder(mf, layout.MF); err != nil {
		return err
	}
	img.Card.Generation = layout.DetectGeneration(img.Card.Files)
	return nil
}

func (img *Image) readFolder(n *xmldoc.Node, folder layout.Folder) error {
	if folder == layout.DFHCA {
		img.Card.Locked = property(n, "lifeCycleStatus") == "DEACTIVATED"
	}
	for _, child := range n.Find("children").All("child") {
		if err := img.readObject(child, folder); err != nil {
			return err
		}
	}
	return nil
}

func (img *Image) readObject(n *xmldoc.Node, parent layout.Folder) error {
	if folder, ok := folderOf(n); ok {
		return img.readFolder(n, folder)
	}
	switch objectType := n.Attr("objectType"); {
	case strings.HasSuffix(objectType, "ElementaryFile"):
		return img.addFile(n, parent, property(n, "fileIdentifier"), func(ef layout.EF) (layout.File, error) {
			if ef.Structure == layout.Transparent {
				return readBody(n)
			}
			return readRecords(n)
		})
	case parent == layout.MF && objectType == "SymmetricAutKey":
		return img.readKey(n)
	case parent == layout.MF && objectType == "PWD" && isHex(property(n, "pwdIdentifier"), int(layout.PINCH)):
		img.Secrets.PIN, img.Secrets.PUK = pinDigits(property(n, "secret")), pinDigits(property(n, "PUK"))
	}
	return nil
}

// readBody returns a transparent file up to its logical end.
func readBody(n *xmldoc.Node) (layout.File, error) {
	body, err := decodeHex(property(n, "body"))
	if err != nil {
		return layout.File{}, fmt.Errorf("the body is not hexadecimal: %w", err)
	}
	position := property(n, "positionLogicalEndOfFile")
	if unset(position) {
		return layout.File{Data: body}, nil
	}
	end, err := strconv.ParseUint(position, 16, 16)
	if err != nil || int(end) > len(body) {
		return layout.File{}, fmt.Errorf("the logical end %q is not within the body's %d bytes", position, len(body))
	}
	return layout.File{Data: body[:end]}, nil
}

func readRecords(n *xmldoc.Node) (file layout.File, err error) {
	for i, record := range n.Find("records").All("record") {
		value, err := decodeHex(attribute(record, "recordValue").Value())
		if err != nil {
			return file, fmt.Errorf("record %d is not hexadecimal: %w", i+1, err)
		}
		file.Records = append(file.Records, value)
	}
	return file, nil
}

func (img *Image) readKey(n *xmldoc.Node) error {
	for _, pair := range kdf.Pairs() {
		if isHex(property(n, "keyIdentifier"), int(layout.KeyRef(pair))) {
			return errors.Join(img.setKey(n, pair.ENC(), "encKey"), img.setKey(n, pair.MAC(), "macKey"))
		}
	}
	return nil
}

func (img *Image) setKey(n *xmldoc.Node, name kdf.Name, id string) error {
	value := property(n, id)
	if unset(value) {
		return nil
	}
	key, err := decodeHex(value)
	if err != nil {
		return n.Errorf("%v is not hexadecimal", name)
	}
	if err := img.Secrets.Keys.Set(name, key); err != nil {
		return n.Errorf("%w", err)
	}
	return nil
}

// pinDigits reads a format 2 PIN block: 2, the length, the digits, and F as
// padding. It returns "" for anything else.
func pinDigits(block string) string {
	if len(block) != 16 || block[0] != '2' {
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
