package image

import (
	"encoding/base64"
	"fmt"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/layout"
)

// keyXML is a private key in PKCS #8, or the certificate of the CV root.
type keyXML struct {
	Ref         string `xml:"keyRef,attr"`
	Name        string `xml:"name,attr"`
	PrivateKey  string `xml:"privateKey,omitempty"`
	Certificate string `xml:"certificate,omitempty"`
}

// rootRef is the keyRef of the root in gematik's image. It is not the root's name.
const rootRef = "0202020202020202"

// keyLabel spells a key's name as a <cardImage> does.
func keyLabel(name string) string {
	return strings.ToUpper(strings.NewReplacer(".eGK.", "_", ".", "_").Replace(name))
}

func keyRef(row layout.PrivateKey) int {
	const local = 0x80
	if fileFolder(row.Certificate) == layout.MF {
		return int(row.ID)
	}
	return local | int(row.ID)
}

func (d *decoder) readKeyElement(n *xmldoc.Node, folder layout.Folder) {
	if folder == layout.MF && n.Attr("name") == keyLabel(anchorName) {
		if err := d.readRoot(n.Find("certificate")); err != nil {
			d.KeyFaults = append(d.KeyFaults, n.Errorf("%s: %w", anchorName, err))
		}
		return
	}
	row, ok := privateKeyIn(folder, func(row layout.PrivateKey) bool { return isHex(n.Attr("keyRef"), keyRef(row)) })
	if text := n.Find("privateKey").Value(); ok && text != "" {
		der, err := decodeBase64(text)
		if err == nil {
			_, err = cert.ParseKey(der)
		}
		d.addPrivateKey(n, row, der, err)
	}
}

func (d *decoder) readRoot(n *xmldoc.Node) error {
	data, err := decodeBase64(n.Value())
	if err != nil {
		return err
	}
	root, err := cvc.Parse(data)
	if err != nil {
		return err
	}
	if d.Secrets.TrustAnchor, err = TrustAnchor(root.Raw); err != nil {
		return err
	}
	d.Root = root.Raw
	return nil
}

// TrustAnchor returns the key that a card holds of a root's CV certificate, such as [Image.Root].
func TrustAnchor(root []byte) (*layout.TrustAnchor, error) {
	certificate, err := cvc.Parse(root)
	if err != nil {
		return nil, err
	}
	key, err := certificate.RootAnchor()
	if err != nil {
		return nil, err
	}
	return &layout.TrustAnchor{Name: [8]byte([]byte(key.Name)), Point: cvc.Point(key.Public), Flags: layout.Flags(key.Flags), Expires: key.NotAfter}, nil
}

func (img *Image) keyElements(folder layout.Folder) (keys []keyXML) {
	for _, row := range knownKeys() {
		if der := img.Secrets.PrivateKeys[row.Certificate]; der != nil && fileFolder(row.Certificate) == folder {
			keys = append(keys, keyXML{
				Ref: fmt.Sprintf("%02X", keyRef(row)), Name: keyLabel(row.Name), PrivateKey: base64.StdEncoding.EncodeToString(der),
			})
		}
	}
	if folder == layout.MF && img.Root != nil {
		keys = append(keys, keyXML{Ref: rootRef, Name: keyLabel(anchorName), Certificate: base64.StdEncoding.EncodeToString(img.Root)})
	}
	return keys
}
