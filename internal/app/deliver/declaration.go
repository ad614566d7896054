package deliver

import (
	"fmt"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/paper"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/vectors"
)

func (d *delivery) variant() report.Message {
	return map[kdf.Variant]report.Message{
		kdf.Gematik: report.Msg("Variant 1, gematik (gemSpec_TK_FD 4.3.2)"),
		kdf.Atos:    report.Msg("Variant 2, Atos (gemSpec_TK_FD 4.3.3)"),
		kdf.GD:      report.Msg("Variant 3, G&D (gemSpec_TK_FD 4.3.4), with master keys of 32 bytes throughout (gd)"),
		kdf.GDMK128: report.Msg("Variant 3, G&D (gemSpec_TK_FD 4.3.4), with master keys of 16 bytes for AES-128 (gd-mk128)"),
	}[d.batch.Settings.Variant]
}

// declaration names the variant, and has the issuer's keys for the example ICCSNs (gemSpec_TK_FD 4.1).
func (d *delivery) declaration() paper.Document {
	masters := report.Msg("the published ones (gemSpec_TK_FD 4.2)")
	if d.batch.MasterKeys != nil {
		masters = report.Msg("the issuer's own, without which the keys cannot be derived")
	}
	body := []paper.Block{
		paper.Paragraph{Text: report.Msg("We declare that the symmetric keys of our test cards are derived by the following variant (gemSpec_TK_FD 4.1, Card-G2-A_3533). " +
			"The tables have the keys that we have computed with it for the example ICCSNs of that specification. They have no key of a delivered card.")},
		paper.Facts{
			{Label: report.Msg("Insurer"), Value: d.issuers()},
			{Label: report.Msg("Key derivation"), Value: d.variant()},
			{Label: report.Msg("Master keys"), Value: masters},
		},
		paper.Signature{},
	}
	if d.batch.MasterKeys != nil {
		t := paper.Table{Header: []report.Message{report.Msg("Master key for"), paper.Plain("KCV")}}
		for _, name := range kdf.Names() {
			t.Rows = append(t.Rows, paper.Row{Cells: plain(name.String(), d.deriver.MasterCheckValue(name).String())})
		}
		body = append(body, paper.Heading{Text: report.Msg("Check values of the master keys")}, t)
	}
	for _, example := range vectors.Cards() {
		body = append(body, paper.Heading{Text: report.Msg("Example ICCSN %v", example)}, d.keyTable(example))
	}
	body = append(body, paper.Paragraph{Small: true, Text: report.Msg("KCV: the first three bytes of a block of zeros, enciphered with AES under the key.")})
	return d.letter(report.Msg("Declaration of the key derivation"), body...)
}

// keyTable has only the check values of an example that is also a card of the batch.
func (d *delivery) keyTable(example iccsn.ICCSN) paper.Table {
	_, inBatch := d.replaced[example]
	inBatch = inBatch || slices.ContainsFunc(d.cards, func(c *card) bool { return c.ICCSN == example })
	t := paper.Table{Header: []report.Message{report.Msg("Key"), report.Msg("Value"), paper.Plain("KCV")}}
	keys := d.deriver.Derive(example)
	for _, name := range kdf.Names() {
		value := paper.Plain(fmt.Sprintf("%X", keys.Get(name)))
		if inBatch {
			value = report.Msg("not shown, since a delivered card has this ICCSN")
		}
		checkValue, _ := keys.CheckValue(name)
		t.Rows = append(t.Rows, paper.Row{Cells: []report.Message{paper.Plain(name.String()), value, paper.Plain(checkValue.String())}})
	}
	return t
}
