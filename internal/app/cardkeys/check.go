package cardkeys

import (
	"context"
	"errors"
	"io"
	"strconv"

	"github.com/tkpers/tkpers/internal/app/signoff"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/keys/check"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/vectors"
)

// IdentifyIt is the advice for an image that has no key to check.
const IdentifyIt = "identify its variant instead"

// CheckOptions name a key list or a card image, and what its keys should follow from.
type CheckOptions struct {
	File table.Source
	// Without a variant, Keys stand for the one that fits best.
	Keys keys.Options
	// Report says where the report to sign goes, if anywhere.
	Report signoff.Options
}

// Checked is the verdict on a list. Its findings read the list again, until it is closed.
type Checked struct {
	check.Result
	io.Closer
	// Unread names the parts of the list that could not be checked, or is nil.
	Unread error

	file    report.Message
	masters *keys.Masters
}

// Check derives each key of a list again, and explains those that differ.
func Check(ctx context.Context, o CheckOptions, _ report.UI) (Checked, error) {
	if err := o.Report.Check(); err != nil {
		return Checked{}, err
	}
	contents, err := keys.Read(ctx, o.File)
	if err != nil {
		return Checked{}, err
	}
	if contents.Named != nil {
		return Checked{}, report.Msg("%s holds no key to check, and only names the derivation %q", contents.File, contents.Named.Derivation).Advise(IdentifyIt)
	}
	c := Checked{Closer: contents, file: contents.File, masters: o.Keys.Masters}
	if err := contents.Faults(); err != nil {
		c.Unread = report.Errorf("parts of the list could not be checked:\n%w", err)
	}
	c.Result, err = check.Check(ctx, contents.Entries(ctx), o.Keys)
	if err == nil && o.Report.Path != "" {
		err = c.writeReport(o.Report)
	}
	if err != nil {
		return Checked{}, errors.Join(err, contents.Close())
	}
	return c, nil
}

// IdentifyOptions name either a key list or card image, or a chip.
type IdentifyOptions struct {
	File    table.Source
	Card    *reader.Source
	Masters *keys.Masters
}

// Check demands exactly one source of keys.
func (o IdentifyOptions) Check() error {
	if (o.Card != nil) == (o.File.Path != "") || o.Card != nil && o.Card.Image != "" {
		return report.Usagef("name either a file or a card with %s", option.Reader)
	}
	return nil
}

// Identify names the variants that fit the keys. It changes nothing on a card.
func Identify(ctx context.Context, o IdentifyOptions, ui report.UI) (id check.Identity, err error) {
	if err := o.Check(); err != nil {
		return id, err
	}
	if o.Card != nil {
		err = o.Card.Use(ctx, ui, func(card reader.Opened) (err error) {
			id, err = check.IdentifyCard(card.Transport, card.Options, o.Masters)
			return err
		})
		return id, err
	}
	contents, err := keys.Read(ctx, o.File)
	if err != nil {
		return id, err
	}
	defer contents.Close()
	return check.Identify(ctx, contents, o.Masters)
}

// A Sample is one key that gemSpec_TK_FD publishes, as this program derives it.
type Sample struct {
	Variant string `json:"variant"`
	ICCSN   string `json:"iccsn"`
	Key     string `json:"key"`
	OK      bool   `json:"ok"`
	Derived string `json:"derived"`
}

// SampleHeader names the cells of a [Sample].
var SampleHeader = []string{"variant", "iccsn", "key", "ok", "derived"}

// Cells returns the sample as a table's row.
func (s Sample) Cells() []string {
	return []string{s.Variant, s.ICCSN, s.Key, strconv.FormatBool(s.OK), s.Derived}
}

// Selftest derives every published key, and reports whether all agree.
func Selftest() (samples []Sample, summary report.Message, ok bool) {
	agree := 0
	for _, r := range vectors.Check(vectors.Published()) {
		samples = append(samples, Sample{r.Variant.String(), r.ICCSN.String(), r.Key.String(), r.OK(), keys.Digits(r.Derived)})
		if r.OK() {
			agree++
		}
	}
	summary = report.Msg("%d of %d published values agree.\nVariant 3 (gd, gd-mk128) has no published values, so this test says nothing about it.", agree, len(samples))
	return samples, summary, agree == len(samples)
}
