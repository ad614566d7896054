package cvc

import (
	"bytes"
	"encoding/binary"
	"slices"
	"time"

	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/internal/report"
)

const (
	tagCertificate = 0x7F21
	tagBody        = 0x7F4E
	tagProfile     = 0x5F29
	tagIssuer      = 0x42
	tagKey         = 0x7F49
	tagOID         = 0x06
	tagPoint       = 0x86
	tagHolder      = 0x5F20
	tagRights      = 0x7F4C
	tagFlags       = 0x53
	tagNotBefore   = 0x5F25
	tagNotAfter    = 0x5F24
	tagSignature   = 0x5F37

	profile        = 0x70
	flagsSize      = 7
	signerNameSize = 8
	cardNameSize   = 12
	dateLayout     = "20060102"
	century        = "20"
)

// Parse reads a certificate as a card's file holds it, where zeros may follow
// it. It does not check the signature.
func Parse(file []byte) (*Certificate, error) {
	o, rest, err := tlv.Next(file)
	switch {
	case err != nil:
		return nil, report.Errorf("not a CV certificate: %w", err)
	case o.Tag != tagCertificate:
		return nil, report.Errorf("not a CV certificate: it starts with tag %X, not %X", o.Tag, tagCertificate)
	case len(bytes.TrimLeft(rest, "\x00")) > 0:
		return nil, report.Errorf("%d bytes follow the CV certificate", len(rest))
	}
	return ParseContent(o.Value)
}

// ParseContent reads a certificate without its 7F21, as PSO VERIFY CERTIFICATE
// carries it. It does not check the signature.
func ParseContent(content []byte) (*Certificate, error) {
	raw := tlv.Encode(tagCertificate, content)
	c := &Certificate{Raw: raw, Content: raw[len(raw)-len(content):]}
	if err := c.decode(); err != nil {
		return nil, report.Errorf("damaged CV certificate: %w", err)
	}
	return c, nil
}

func (c *Certificate) decode() error {
	outer, err := objects(c.Content, tagBody, tagSignature)
	if err != nil {
		return err
	}
	body, err := objects(outer[0].Value, tagProfile, tagIssuer, tagKey, tagHolder, tagRights, tagNotBefore, tagNotAfter)
	if err != nil {
		return err
	}
	key, err := objects(body[2].Value, tagOID, tagPoint)
	if err != nil {
		return err
	}
	rights, err := objects(body[4].Value, tagOID, tagFlags)
	if err != nil {
		return err
	}
	c.body, c.signature = outer[0].Raw, outer[1].Value
	c.Issuer, c.Name = Name(body[1].Value), Name(body[3].Value)
	c.Purpose, c.FlagsOID = OID(key[0].Value), OID(rights[0].Value)
	flags := rights[1].Value
	switch {
	case !bytes.Equal(body[0].Value, []byte{profile}):
		return report.Errorf("its profile is %X, not %X", body[0].Value, profile)
	case len(c.Issuer) != signerNameSize:
		return report.Errorf("its CAR has %d bytes, not %d", len(c.Issuer), signerNameSize)
	case len(c.Name) != signerNameSize && len(c.Name) != cardNameSize:
		return report.Errorf("its CHR has %d bytes, not %d or %d", len(c.Name), signerNameSize, cardNameSize)
	case len(flags) != flagsSize:
		return report.Errorf("its flag list has %d bytes, not %d", len(flags), flagsSize)
	case len(c.signature) != SignatureSize:
		return report.Errorf("its signature has %d bytes, not %d", len(c.signature), SignatureSize)
	}
	c.Flags = binary.BigEndian.Uint64(append([]byte{0}, flags...))
	if c.Public, err = ParsePoint(key[1].Value); err != nil {
		return err
	}
	if c.NotBefore, err = ParseDate(body[5].Value); err != nil {
		return err
	}
	c.NotAfter, err = ParseDate(body[6].Value)
	return err
}

// objects reads b as objects with exactly these tags, in this order.
func objects(b []byte, tags ...uint32) ([]tlv.Object, error) {
	list, err := tlv.Split(b)
	if err != nil {
		return nil, err
	}
	found := make([]uint32, len(list))
	for i, o := range list {
		found[i] = o.Tag
	}
	if !slices.Equal(found, tags) {
		return nil, report.Errorf("it has the tags %X in place of %X", found, tags)
	}
	return list, nil
}

// ParseDate reads YYMMDD with one digit a byte.
func ParseDate(b []byte) (time.Time, error) {
	digits := []byte(century)
	for _, digit := range b {
		digits = append(digits, '0'+digit)
	}
	t, err := time.Parse(dateLayout, string(digits))
	if err != nil {
		return time.Time{}, report.Errorf("%X is not a date of the form YYMMDD, one digit a byte", b)
	}
	return t, nil
}

// EncodeDate returns t's day in UTC as YYMMDD with one digit a byte.
func EncodeDate(t time.Time) ([]byte, error) {
	digits, ok := bytes.CutPrefix(t.UTC().AppendFormat(nil, dateLayout), []byte(century))
	if !ok {
		return nil, report.Errorf("a CV certificate's dates lie in the years 2000 to 2099, unlike %s", t.Format(time.DateOnly))
	}
	for i := range digits {
		digits[i] -= '0'
	}
	return digits, nil
}

// EncodeFlags returns a flag list's seven bytes.
func EncodeFlags[F ~uint64](f F) []byte {
	return binary.BigEndian.AppendUint64(nil, uint64(f))[8-flagsSize:]
}
