package export

import (
	"cmp"
	"os"
	"runtime"
	"sync"
	"time"

	"github.com/ProtonMail/go-crypto/openpgp"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/face"
	"github.com/tkpers/tkpers/layout/image"
)

// job is what the cards of one export have in common.
type job struct {
	Options
	kind        Kind
	batch       *batch.Batch
	index       *batch.Index
	keyring     *batch.Keyring
	authorities authorities
	// template is nil unless the options name one.
	template *image.Template
	// design is that of the fronts, if the kind has them.
	design face.Options
	// recipientKey is nil unless the export is encrypted.
	recipientKey *openpgp.Entity

	warnings []report.Message
	warnedOf map[string]bool
}

func newJob(b *batch.Batch, o Options) (j *job, err error) {
	j = &job{Options: o, batch: b, warnedOf: map[string]bool{}}
	j.kind, _ = lookupKind(o.Kind) // Check has found it.
	if o.EncryptTo != "" {
		if j.recipientKey, err = readPublicKey(o.EncryptTo, time.Now()); err != nil {
			return nil, err
		}
	}
	if j.index, err = b.Index(); err != nil {
		return nil, err
	}
	if j.keyring, err = b.Keyring(o.Keys); err != nil {
		return nil, err
	}
	if j.authorities, err = readAuthorities(b); err != nil {
		return nil, err
	}
	switch {
	case j.kind.handsOver:
		if o.Keys.List == nil {
			if err := b.CheckKeysFile(o.Keys); err != nil {
				return nil, err
			}
		}
		o.Style.Medium = new(face.Card)
		j.design, err = o.Style.Design(b)
	case o.Template != "":
		j.template, err = readTemplate(o.Template)
	}
	return j, err
}

func readTemplate(path string) (*image.Template, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	template, err := image.ReadTemplate(f)
	if err != nil {
		return nil, report.Errorf("%s: %w", path, err)
	}
	return template, nil
}

// cardsAtOnce is above 1 for fronts, whose pictures take most of an export's time.
func (j *job) cardsAtOnce() int {
	if j.kind.handsOver {
		return runtime.GOMAXPROCS(0)
	}
	return 1
}

// A card is a record, and what the export makes of it.
type card struct {
	batch.Record
	content  layout.Card
	files    []file
	warnings []warning
	// overview is the card's line in the manufacturer's list.
	overview []string
}

// A warning may hold for many cards. Only the first with each subject is given.
type warning struct {
	subject string
	message report.Message
}

func (c *card) warn(subject string, messages ...report.Message) {
	for _, m := range messages {
		c.warnings = append(c.warnings, warning{subject, m})
	}
}

func (j *job) collect(warnings []warning) {
	for _, w := range warnings {
		if !j.warnedOf[w.subject] {
			j.warnedOf[w.subject] = true
			j.warnings = append(j.warnings, w.message)
		}
	}
}

// makeAtOnce makes some cards side by side. Its error is that of the first card that has one.
func (j *job) makeAtOnce(numbers []iccsn.ICCSN) ([]card, error) {
	cards, errs := make([]card, len(numbers)), make([]error, len(numbers))
	var group sync.WaitGroup
	for i, n := range numbers {
		group.Go(func() { cards[i], errs[i] = j.makeCard(n) })
	}
	group.Wait()
	return cards, cmp.Or(errs...)
}

func (j *job) makeCard(n iccsn.ICCSN) (c card, err error) {
	if c.Record, err = j.index.Record(n); err != nil {
		return c, err
	}
	if err := j.batch.CheckRecord(&c.Record); err != nil {
		return c, err
	}
	if j.After {
		c.State = c.After()
	}
	c.content = c.Card(j.batch.Settings.Generation)
	c.files, err = j.kind.files(j, &c)
	return c, err
}
