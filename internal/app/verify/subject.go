package verify

import (
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/pki/ocsp"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer"
)

// Evidence is all that was learnt of one card.
type Evidence struct {
	// Card has the lock as it was found.
	Card layout.Card
	// Opened is true if the files were read in spite of the lock.
	Opened bool
	// Keys has the answer for each key object that was tried: nil, or an error
	// that may wrap channel.ErrNoKey.
	Keys map[kdf.Pair]error
	// NoKeys says why no key was tried although some were asked for.
	NoKeys *Outcome
	// Damage lists the files and keys of an image that cannot be decoded.
	Damage []error
	// PIN, Unlock and Role are nil unless they were asked for.
	PIN, Unlock, Role *Outcome
	// Answers are the responders', by the certificate's file, and nil unless they were asked for.
	Answers map[layout.Name]Answer
	// Anchor is the CVC root's key in an image that has one.
	Anchor *layout.TrustAnchor
	Trust  Trust
}

// An Answer is what a responder says of a certificate, or why it says nothing.
type Answer struct {
	Status ocsp.Status
	Err    error
}

func (e *Evidence) hidden() bool { return e.Card.Locked && !e.Opened }

// A subject is evidence, decoded once for all rules, with what it is held against.
type subject struct {
	Evidence
	documents
	certificates
	now time.Time

	number      iccsn.ICCSN
	numberFault error

	batch  *batch.Index
	record *batch.Record // nil for a card outside the batch

	set      *setting
	kvnr     string
	category *catalog.Category
}

func decode(e Evidence) *subject {
	s := &subject{Evidence: e, certificates: readCertificates(e.Card), now: time.Now()}
	s.number, s.numberFault = e.Card.ICCSN()
	if !e.hidden() {
		s.documents = readDocuments(e.Card)
	}
	return s
}

func (s *subject) lookUp(index *batch.Index) error {
	s.batch = index
	record, err := index.Record(s.number)
	if errors.Is(err, batch.ErrNotInBatch) {
		return nil
	}
	s.record = &record
	return err
}

// documents are the VSD as far as they could be read.
type documents struct {
	vsd.Content
	// unpacked are the files whose XML was found, and parsed those that gave values.
	unpacked, parsed           []layout.Name
	containerFaults, xmlFaults []string
}

var vsdFiles = layout.VSDFiles()

// readDocuments takes a file that is absent for no fault: checkApplication reports it.
func readDocuments(card layout.Card) (d documents) {
	if _, err := card.Data(layout.GVD); err != nil {
		if !errors.Is(err, layout.ErrAbsent) && !writer.Protected(card.Files[layout.GVD]) {
			d.containerFaults = []string{err.Error()}
		}
		card = without(card, layout.GVD)
	}
	xml, err := vsd.Documents(card)
	d.containerFaults = append(d.containerFaults, faults(err)...)
	_, err = vsd.Documents(without(card, layout.GVD)) // for the copy in EF.VD
	d.containerFaults = append(d.containerFaults, except(faults(err), d.containerFaults)...)
	d.Content, err = vsd.Read(card)
	d.xmlFaults = except(faults(err), d.containerFaults)
	for _, name := range vsdFiles {
		if _, ok := xml[name]; !ok {
			continue
		}
		d.unpacked = append(d.unpacked, name)
		if slices.ContainsFunc(vsd.Elements(), func(e vsd.Element) bool { return e.File() == name && d.Data.Get(e) != "" }) {
			d.parsed = append(d.parsed, name)
		}
	}
	return d
}

// knows reports whether the document that has the element could be read.
func (d *documents) knows(e vsd.Element) bool { return slices.Contains(d.parsed, e.File()) }

// faults returns the texts of joined errors, but for those of absent files.
func faults(err error) (texts []string) {
	var joined interface{ Unwrap() []error }
	if errors.As(err, &joined) {
		for _, err := range joined.Unwrap() {
			if !errors.Is(err, layout.ErrAbsent) {
				texts = append(texts, err.Error())
			}
		}
	}
	return texts
}

func except(all, known []string) []string {
	return slices.DeleteFunc(slices.Clone(all), func(s string) bool { return slices.Contains(known, s) })
}

func without(card layout.Card, name layout.Name) layout.Card {
	card.Files = maps.Clone(card.Files)
	delete(card.Files, name)
	return card
}
