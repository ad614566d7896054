package verify

import (
	"errors"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/pki/ocsp"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/image"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer"
)

// evidence is all that was learnt of one card.
type evidence struct {
	// Card has the lock as it was found.
	Card layout.Card
	// Opened is true if the files were read in spite of the lock.
	Opened bool
	// Keys has the answer for each key object that was tried.
	Keys map[kdf.Pair]writer.KeyAnswer
	// NoKeys says why no key was tried although some were asked for.
	NoKeys Outcome
	// Damage lists the files and keys of an image that cannot be decoded.
	Damage []error
	// States are those of an image's objects that are not as on a new card.
	States []image.State
	// CAN is zero if there was none to check.
	CAN Outcome
	// PIN, PUK, Unlock and Role are zero unless they were asked for.
	PIN, PUK, Unlock, Role Outcome
	// Answers are the responders', by the certificate's file, and nil unless they were asked for.
	Answers map[layout.Name]Answer
	// Anchor is the CVC root's key in an image that has one.
	Anchor *layout.TrustAnchor
	Trust  trust
	// OnlyRecord is true for a batch's record, which lacks the files that come with the chip.
	OnlyRecord bool
}

// An Answer is what a responder says of a certificate, or why it says nothing.
type Answer struct {
	Status ocsp.Status
	Err    error
}

func (e *evidence) hidden() bool { return e.Card.Locked && !e.Opened }

// A subject is evidence, decoded once for all rules, with what it is held against.
type subject struct {
	evidence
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

func decode(e evidence) *subject {
	s := &subject{evidence: e, certificates: readCertificates(e.Card), now: time.Now()}
	s.number, s.numberFault = e.Card.ICCSN()
	if !e.hidden() {
		s.documents = readDocuments(e.Card)
	}
	return s
}

// documents are the VSD as far as they could be read.
type documents struct {
	vsd.Content
	// unpacked are the files whose XML was found, and parsed those that gave values.
	unpacked, parsed           []layout.Name
	containerFaults, xmlFaults []report.Message
}

// readDocuments does not count an absent file as a fault, since checkApplication reports it.
func readDocuments(card layout.Card) (d documents) {
	if _, err := card.Data(layout.GVD); err != nil {
		if !errors.Is(err, layout.ErrAbsent) && !writer.Protected(card.Files[layout.GVD]) {
			d.containerFaults = []report.Message{report.Of(err)}
		}
		card = without(card, layout.GVD)
	}
	xml, err := vsd.Documents(card)
	d.containerFaults = append(d.containerFaults, faults(err)...)
	_, err = vsd.Documents(without(card, layout.GVD)) // for the copy in EF.VD
	d.containerFaults = append(d.containerFaults, except(faults(err), d.containerFaults)...)
	d.Content, err = vsd.Read(card)
	d.xmlFaults = except(faults(err), d.containerFaults)
	for _, name := range layout.VSDFiles() {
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

// faults returns the messages of joined errors, except those about absent files.
func faults(err error) (found []report.Message) {
	var joined interface{ Unwrap() []error }
	if errors.As(err, &joined) {
		for _, err := range joined.Unwrap() {
			if !errors.Is(err, layout.ErrAbsent) {
				found = append(found, report.Of(err))
			}
		}
	}
	return found
}

// except returns the messages that are not among the known ones.
func except(all, known []report.Message) []report.Message {
	return slices.DeleteFunc(slices.Clone(all), func(m report.Message) bool {
		return slices.ContainsFunc(known, func(k report.Message) bool { return same(k, m) })
	})
}

// same reports whether two messages have the same phrases and arguments.
func same(a, b report.Message) bool { return reflect.DeepEqual(a, b) }

func without(card layout.Card, name layout.Name) layout.Card {
	card.Files = maps.Clone(card.Files)
	delete(card.Files, name)
	return card
}
