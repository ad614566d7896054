package image

import (
	"bytes"
	"crypto/rsa"
	"encoding/asn1"
	"errors"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

const (
	anchorName = "PuK.RCA.CS.E256"
	// flagsTI starts the CHAT of a key that grants roles, and not administration.
	flagsTI = "cvc_FlagList_TI:"
	rsaKey  = "PrivateRsaKey"
	ecKey   = "PrivateElcKey"
)

var brainpoolP256r1 = asn1.ObjectIdentifier{1, 3, 36, 3, 3, 2, 8, 1, 1, 7}

// readPrivateKey returns the key's name if it belongs to a known certificate.
func (d *decoder) readPrivateKey(n *xmldoc.Node, folder layout.Folder) layout.Name {
	row, ok := privateKeyIn(folder, func(row layout.PrivateKey) bool { return isHex(property(n, "keyIdentifier"), int(row.ID)) })
	if !ok {
		return ""
	}
	d.objects.privateKeys[row.Certificate] = n
	secret, read := "privateKey", readECKey
	if n.Attr("objectType") == rsaKey {
		secret, read = "d", readRSAKey
	}
	if isUsed(n) && !unset(property(n, secret)) {
		der, err := read(n)
		d.addPrivateKey(n, row, der, err)
	}
	return layout.Name(row.Name)
}

func readECKey(n *xmldoc.Node) ([]byte, error) {
	scalar, err := decodeHex(property(n, "privateKey"))
	if err != nil {
		return nil, report.Errorf("privateKey is not hexadecimal")
	}
	sec1, err := asn1.Marshal(struct {
		Version int
		Scalar  []byte
		Curve   asn1.ObjectIdentifier `asn1:"explicit,tag:0"`
	}{1, scalar, brainpoolP256r1})
	if err != nil {
		return nil, err
	}
	key, err := cert.ParseKey(sec1)
	if err != nil {
		return nil, err
	}
	return cert.MarshalKey(key)
}

func readRSAKey(n *xmldoc.Node) ([]byte, error) {
	var numbers [5]*big.Int
	for i, id := range []string{"n", "e", "d", "p", "q"} {
		value, err := decodeHex(property(n, id))
		if err != nil {
			return nil, report.Errorf("%s is not hexadecimal", id)
		}
		numbers[i] = new(big.Int).SetBytes(value)
	}
	return cert.MarshalKey(&rsa.PrivateKey{
		PublicKey: rsa.PublicKey{N: numbers[0], E: int(numbers[1].Int64())}, D: numbers[2], Primes: numbers[3:],
	})
}

func (d *decoder) readAnchor(n *xmldoc.Node) {
	flags, grantsRoles := strings.CutPrefix(property(n, "CHAT"), flagsTI)
	if !grantsRoles || d.objects.anchor != nil {
		return
	}
	d.objects.anchor = n
	if unset(property(n, "P")) {
		return
	}
	var anchor layout.TrustAnchor
	name, errName := decodeHex(property(n, "keyIdentifier"))
	bits, errFlags := strconv.ParseUint(flags, 16, 56)
	point, _ := decodeHex(property(n, "P"))
	_, errPoint := cvc.ParsePoint(point)
	expires, errDate := readDate(property(n, "expirationDate"))
	if errors.Join(errName, errFlags, errPoint, errDate) != nil || len(name) != len(anchor.Name) {
		d.KeyFaults = append(d.KeyFaults, n.Errorf("%s has a faulty keyIdentifier, P, CHAT or expirationDate", anchorName))
		return
	}
	d.Secrets.TrustAnchor = &layout.TrustAnchor{Name: [8]byte(name), Point: point, Flags: layout.Flags(bits), Expires: expires}
}

func (d *decoder) readPointInTime(n *xmldoc.Node) {
	d.objects.pointInTime = n
	if unset(n.Value()) {
		return
	}
	var err error
	if d.Secrets.PointInTime, err = readDate(n.Value()); err != nil {
		d.KeyFaults = append(d.KeyFaults, n.Errorf("pointInTime: %w", err))
	}
}

func readDate(text string) (time.Time, error) {
	digits, err := decodeHex(text)
	if err != nil {
		return time.Time{}, err
	}
	return cvc.ParseDate(digits)
}

// setPKI stores the private keys, the trust anchor and the date that s has.
func (f *filling) setPKI(t *Template, s layout.Secrets) error {
	for _, row := range knownKeys() {
		der := s.PrivateKeys[row.Certificate]
		if der == nil || t.lacksFolderOf(row.Certificate) || bytes.Equal(der, t.Secrets.PrivateKeys[row.Certificate]) {
			continue
		}
		if err := f.setPrivateKey(t.objects.privateKeys[row.Certificate], der); err != nil {
			return report.Errorf("%s: %w", row.Name, err)
		}
	}
	if n := t.objects.pointInTime; n != nil && !s.PointInTime.IsZero() {
		date, err := dateDigits(s.PointInTime)
		if err != nil {
			return err
		}
		f.set(n, date)
	}
	return f.setAnchor(t.objects.anchor, s.TrustAnchor)
}

var errNoKeyObject = report.Msg("the template has no object for this key").Advise("use the image of a card that has one")

func (f *filling) setPrivateKey(object *xmldoc.Node, der []byte) error {
	objectType, settings, err := keySettings(der)
	if err != nil {
		return err
	}
	if object.Attr("objectType") != objectType {
		return errNoKeyObject
	}
	if attribute(object.Find("attributes"), publicPoint) == nil {
		settings = withoutPoint(settings)
	}
	f.setAll(object, settings)
	return nil
}

func (f *filling) setAnchor(object *xmldoc.Node, anchor *layout.TrustAnchor) error {
	if anchor == nil {
		return nil
	}
	if object == nil {
		return report.Errorf("%s: %w", anchorName, errNoKeyObject)
	}
	settings, err := anchorSettings(anchor)
	f.setAll(object, settings)
	return err
}
