package batch

import (
	"bytes"
	"cmp"
	"errors"
	"maps"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
)

// CheckRecord refuses a built card whose files, before or after its update, do
// not parse, are left open, or name other numbers than its record. It needs no checksum.
func (b *Batch) CheckRecord(r *Record) error {
	g := b.Settings.Generation
	err := r.checkCard(r.Card(g))
	if err == nil && r.Update != nil {
		if err = r.checkCard(r.After().Card(g)); err != nil {
			err = report.Errorf("after its update: %w", err)
		}
	}
	if err != nil {
		return b.damagedAt(r.ICCSN, err)
	}
	return nil
}

// checkStamps stands in for a checksum of the status files, which have none of their
// own. In format 1 each has the batch's time, and the same versions on every card.
func (b *Batch) checkStamps(r *Record) error {
	document := layout.Status{Storage: layout.VersionNumber{Major: 1}}
	for _, built := range []struct {
		name   layout.Name
		status layout.Status
	}{
		{layout.StatusVD, layout.Status{Schema: layout.VersionNumber{Major: 5, Minor: 2}, Storage: layout.VersionNumber{Major: 3, Patch: 4}}},
		{layout.StatusNFD, document},
		{layout.StatusDPE, document},
	} {
		built.status.Time = b.Settings.Time
		if file, ok := r.Files[built.name]; ok && !bytes.Equal(file, built.status.Bytes()) {
			return b.damagedAt(r.ICCSN, report.Errorf("%s has another time than %s, or other versions than a build gives", built.name, ManifestFile))
		}
	}
	return nil
}

func (b *Batch) damagedAt(n iccsn.ICCSN, cause error) error {
	return report.Msg("%s is %w at card %v: %w", b.Path(CardsFile), ErrDamaged, n, cause).Advise(restoreOrBuild)
}

const restoreOrBuild = "take it from a good copy of this batch, or build the batch again"

func (id *Identity) checkCard(card layout.Card) error {
	for _, name := range slices.Sorted(maps.Keys(card.Files)) {
		if _, ok := layout.Lookup(card.Generation, name); !ok {
			return report.Errorf("it has the file %q, which no card of generation %v has", name, card.Generation)
		}
	}
	return cmp.Or(id.checkGDO(card), id.checkVSD(card), checkDocument(card, nfdm.NFD), checkDocument(card, nfdm.DPE), checkCertificates(card))
}

func (id *Identity) checkGDO(card layout.Card) error {
	n, err := card.ICCSN()
	if err != nil {
		return report.Errorf("%s gives no ICCSN: %w", layout.GDO, err)
	}
	if n != id.ICCSN {
		return report.Errorf("%s holds another ICCSN, %v", layout.GDO, n)
	}
	return nil
}

func (id *Identity) checkVSD(card layout.Card) error {
	person, err := vsd.Parse(card)
	if err != nil {
		return err
	}
	if person.KVNR != string(id.KVNR) {
		return report.Errorf("%s names the KVNR %s, and the record %s", layout.PD, person.KVNR, id.KVNR)
	}
	return checkStatus(card, layout.StatusVD)
}

func checkStatus(card layout.Card, name layout.Name) error {
	data, err := card.Data(name)
	if err != nil {
		return err
	}
	status, err := layout.ParseStatus(data)
	if err != nil {
		return report.Errorf("%s: %w", name, err)
	}
	if status.Open {
		return report.Errorf("%s shows an open transaction", name)
	}
	return nil
}

// checkDocument passes a document that names another person, since an order may ask for that.
func checkDocument(card layout.Card, kind nfdm.Kind) error {
	_, hasStatus := card.Files[kind.StatusFile()]
	xml, err := nfdm.Parse(kind, card)
	if errors.Is(err, layout.ErrAbsent) && !hasStatus {
		return nil
	}
	if err != nil {
		return err
	}
	if _, err := nfdm.Inspect(kind, xml); err != nil {
		return report.Errorf("%s: %w", kind.File(), err)
	}
	return checkStatus(card, kind.StatusFile())
}

func certificateFiles(g layout.Generation) []layout.Name {
	names := []layout.Name{layout.CVCA}
	for _, key := range layout.PrivateKeys(g) {
		names = append(names, key.Certificate)
	}
	return names
}

func checkCertificates(card layout.Card) error {
	for _, name := range certificateFiles(card.Generation) {
		var err error
		switch file, ok := card.Files[name]; {
		case !ok:
		case name == layout.CVCA || name == layout.CVCard:
			_, err = cvc.Parse(file.Data)
		default:
			_, err = cert.Parse(file.Data)
		}
		if err != nil {
			return report.Errorf("%s: %w", name, err)
		}
	}
	return nil
}
