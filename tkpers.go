// Package tkpers makes and checks test cards of the German health card (eGK).
//
// [Build] turns an order into a batch, which is a folder, and [Open] opens one
// again. [Batch.Virtual] gives a card of a batch in software. [Write], [Read]
// and [Verify] work on any card behind an [apdu.Transport]: a virtual one, or
// one in a reader through package [github.com/tkpers/tkpers/writer/pcsc].
//
// The functions do what the commands of the same names do, and share their
// files. The packages below this one hold the parts: numbers, keys, file
// layouts, and the procedures on a card.
package tkpers

import (
	"context"

	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

// Keys says where the AES keys of cards come from. With the zero value they are
// derived from the master keys that gemSpec_TK_FD publishes.
type Keys struct {
	// MasterKeys is the path of a file with an issuer's own master keys.
	MasterKeys string
	// List is the path of a key list or a card image. It wins over MasterKeys.
	List string
}

func (k Keys) load(ctx context.Context) (o keys.Options, err error) {
	switch {
	case k.List != "":
		o.List, err = keys.Load(ctx, table.Source{Path: k.List})
	case k.MasterKeys != "":
		o.Masters, err = keys.LoadMasters(k.MasterKeys, option.MasterKeys)
	}
	return o, err
}

// wording makes messages name the fields of this package.
var wording = report.NewWording(report.Phrases{
	option.AllowFiles:    "AllowFiles",
	option.Batch:         "Batch",
	option.Encoding:      "Encoding",
	option.Profiles:      "Profiles",
	option.Transliterate: "Transliterate",
	option.CAN:           "CAN",
	option.FirstSerial:   "FirstSerial",
	option.Generation:    "Generation",
	option.IK:            "IK",
	option.IssuerID:      "IssuerID",
	option.IssuerName:    "IssuerName",
	option.Keys:          "Keys.List",
	option.KVNRPrefix:    "KVNRPrefix",
	option.MasterKeys:    "MasterKeys",
	option.MaxAPDU:       "MaxAPDU",
	option.OCSP:          "OCSP",
	option.OCSPURL:       "OCSPURL",
	option.PIN:           "PIN",
	option.PKI:           "PKI",
	option.Register:      "Register",
	option.Time:          "Time",
	option.Unlock:        "Unlock",
	option.Variant:       "Variant",
})

// worded returns an error in this package's wording, or nil.
func worded(err error) error {
	if err == nil {
		return nil
	}
	return report.Msg("%w", err).In(wording)
}

func texts[T report.Teller](items []T) (all []string) {
	for _, item := range items {
		all = append(all, wording.Text(item.Tell()))
	}
	return all
}
