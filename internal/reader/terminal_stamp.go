package reader

import (
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/codec/kvk"
	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/internal/report"
)

// The tags of gemLF_Impl_eGK Table 2.
const (
	tagStatus   = 0xA0
	tagDate     = 0x91
	tagApproval = 0x92
	tagChecksum = 0x93
)

// Stamp is what a mobile terminal adds to a card that it stores.
type Stamp struct {
	// Read is the day on which the terminal read the card, as YYYY-MM-DD.
	Read string `json:"read,omitempty"`
	// Approval is the terminal's Zulassungsnummer.
	Approval string `json:"approval,omitempty"`
}

// objects are data objects by their tag, since the guide only recommends their order.
type objects map[uint32]tlv.Object

// collect reads objects up to the end, or up to the first that is broken or a repeat.
func collect(data []byte) (objects, error) {
	found := objects{}
	for len(data) > 0 {
		o, rest, err := tlv.Next(data)
		if err != nil {
			return found, err
		}
		if found.has(o.Tag) {
			return found, report.Errorf("data object %02X comes twice", o.Tag)
		}
		found[o.Tag], data = o, rest
	}
	return found, nil
}

func (found objects) has(tag uint32) bool { return found[tag].Raw != nil }

// parseStatus splits a mobile terminal's EF.StatusVD into the card's own file and
// the stamp. With an error it still returns what it could read.
func parseStatus(data []byte) ([]byte, Stamp, error) {
	const of report.Phrase = "the mobile terminal's EF.StatusVD"
	found, err := collect(data)
	stamp, stampErr := found.stamp(of)
	switch {
	case err != nil:
		stampErr = report.Errorf("%s is not in the TLV form of gemLF_Impl_eGK 3.2.3: %w", of, err)
	case !found.has(tagStatus):
		stampErr = errors.Join(report.Errorf("%s lacks data object %02X", of, tagStatus), stampErr)
	}
	return found[tagStatus].Value, stamp, stampErr
}

// parseTrailer reads the stamp behind a KVK's checksum. The guide promises none.
func parseTrailer(data []byte) (Stamp, error) {
	found, _ := collect(data) // the card's unused memory has no form
	if !slices.ContainsFunc([]uint32{tagDate, tagApproval, tagChecksum}, found.has) {
		return Stamp{}, nil
	}
	return found.stamp("the mobile terminal's addition to the KVK")
}

func (found objects) stamp(of report.Phrase) (Stamp, error) {
	date, approval, checksum := found[tagDate], found[tagApproval], found[tagChecksum]
	s := Stamp{Approval: strings.TrimRight(string(approval.Value), " ")}
	day, err := time.Parse("02012006", string(date.Value))
	if err != nil {
		err = report.Errorf("%s has the date %q, which is not of the form DDMMYYYY", of, date.Value)
	} else {
		s.Read = day.Format(time.DateOnly)
	}
	for _, tag := range []uint32{tagDate, tagApproval, tagChecksum} {
		if !found.has(tag) {
			return s, report.Errorf("%s lacks data object %02X", of, tag)
		}
	}
	return s, errors.Join(kvk.CheckSum(string(of), slices.Concat(date.Raw, approval.Raw, checksum.Raw), checksum), err)
}
