package export

import (
	"os"
	"runtime"
	"sync"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/print"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/face"
	"github.com/tkpers/tkpers/layout/image"
)

// job is what the cards of one export have in common.
type job struct {
	Options
	batch       *batch.Batch
	keyring     *batch.Keyring
	authorities authorities
	// template is nil unless the kind is templated.
	template *image.Template
	// printing is nil unless the kind has fronts.
	printing *print.Job
}

func newJob(b *batch.Batch, o Options) (*job, error) {
	keyring, err := b.Keyring(o.Keys)
	if err != nil {
		return nil, err
	}
	authorities, err := readAuthorities(b)
	if err != nil {
		return nil, err
	}
	j := &job{Options: o, batch: b, keyring: keyring, authorities: authorities}
	if o.Kind.physicalOnly {
		oneCard := face.Card
		flags := print.Flags{Medium: &oneCard}
		design, err := flags.Options(b)
		if err != nil {
			return nil, err
		}
		j.printing = &print.Job{Batch: b, Options: design}
	}
	if !o.Kind.Templated {
		return j, nil
	}
	f, err := os.Open(o.Template)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if j.template, err = image.ReadTemplate(f); err != nil {
		return nil, report.Errorf("%s: %w", o.Template, err)
	}
	return j, nil
}

// cardsAtOnce is above 1 for fronts, whose pictures take most of an export's time.
func (j *job) cardsAtOnce() int {
	if j.printing == nil {
		return 1
	}
	return runtime.GOMAXPROCS(0)
}

// made is what became of one card.
type made struct {
	files    []file
	warnings []string
	err      error
}

func (j *job) makeAtOnce(index *batch.Index, numbers []iccsn.ICCSN) []made {
	cards := make([]made, len(numbers))
	var group sync.WaitGroup
	for i, n := range numbers {
		group.Go(func() {
			card := &cards[i]
			var r batch.Record
			if r, card.err = index.Record(n); card.err == nil {
				card.files, card.warnings, card.err = j.files(&r)
			}
		})
	}
	group.Wait()
	return cards
}

// files returns what is written for one card.
func (j *job) files(r *batch.Record) ([]file, []string, error) {
	if j.After {
		r.State = r.After()
	}
	g := j.batch.Settings.Generation
	for name := range r.Files {
		if _, ok := layout.Lookup(g, name); !ok {
			return nil, nil, report.Errorf("card %v in %s has the file %q, which no card of generation %v has: build the batch again",
				r.ICCSN, j.batch.Path(batch.CardsFile), name, g)
		}
	}
	return j.Kind.card(j, r)
}

func (j *job) card(r *batch.Record) layout.Card { return r.Card(j.batch.Settings.Generation) }
