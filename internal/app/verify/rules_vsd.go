package verify

import (
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/kvnr"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer"
)

var noDocument = notChecked("no document could be read")

func (s *subject) status() (layout.Status, error) {
	data, err := s.Card.Data(layout.StatusVD)
	if err != nil {
		return layout.Status{}, err
	}
	status, err := layout.ParseStatus(data)
	if err != nil {
		return status, report.Errorf("%s: %w", layout.StatusVD, err)
	}
	return status, nil
}

func checkStatus(s *subject) Outcome {
	switch status, err := s.status(); {
	case err != nil:
		return fail("%v", err)
	case status.Open:
		return fail("the status byte shows an open transaction, so a write was cut off").advise("write the card again")
	case status.Time.IsZero():
		return fail("%s has never been written", layout.StatusVD)
	default:
		return pass("consistent, written %s", status.Time.Format(time.RFC3339))
	}
}

func checkVSDVersion(s *subject) Outcome {
	switch status, err := s.status(); {
	case err != nil:
		return notChecked("%s could not be read", layout.StatusVD)
	case status.Schema == vsd.SchemaVersion() && len(s.Schema51) > 0:
		return fail("%s states schema %v, but %v follow schema %v", layout.StatusVD, status.Schema, s.Schema51, vsd.FormerSchemaVersion())
	case s.Card.Generation.Old() && (status.Schema == vsd.FormerSchemaVersion() || status.Schema == vsd.SchemaVersion()):
		return pass("schema %v", status.Schema) // such a card states no storage structure
	case status.Schema == vsd.FormerSchemaVersion():
		return note("schema %v, which %v has replaced", status.Schema, vsd.SchemaVersion())
	case status.Schema != vsd.SchemaVersion():
		return fail("the schema version %v is unknown: it should be %v", status.Schema, vsd.SchemaVersion())
	case status.Storage != vsd.StorageVersion():
		return note("schema %v, but storage structure %v where gematik's cards have %v", status.Schema, status.Storage, vsd.StorageVersion())
	default:
		return pass("schema %v, storage structure %v", status.Schema, status.Storage)
	}
}

func checkContainers(s *subject) Outcome {
	found := slices.Clone(s.containerFaults)
	for _, name := range layout.VSDFiles() {
		row, ok := layout.Lookup(s.Card.Generation, name)
		if !ok {
			row, _ = layout.Lookup(layout.G21, name)
		}
		if size := len(s.Card.Files[name].Data); size > row.Size {
			found = append(found, report.Msg("%s has %d bytes, and room for %d", name, size, row.Size))
		}
	}
	return ifAny(report.Fail, found, passFor(s.unpacked, "lengths, offsets and gzip"))
}

func checkXML(s *subject) Outcome {
	return ifAny(report.Fail, s.xmlFaults, passFor(s.unpacked, "namespace and order of elements"))
}

// passFor names the documents that a rule has seen.
func passFor(files []layout.Name, what report.Phrase) Outcome {
	if len(files) == 0 {
		return noDocument
	}
	var names []string
	for _, name := range files {
		names = append(names, strings.TrimPrefix(string(name), "EF."))
	}
	return pass("%s of %s", what, report.List(", ", names))
}

// ownRule lists the elements whose check digits have rules of their own.
var ownRule = []vsd.Element{vsd.KVNR, vsd.IK, vsd.AbrechnenderIK}

func checkValues(s *subject) Outcome {
	var found []report.Message
	for _, v := range s.Faults() {
		switch {
		case !slices.Contains(s.unpacked, v.Element.File()):
		case len(s.xmlFaults) > 0 && s.Data.Get(v.Element) == "": // perhaps only not reached
		case v.Schema || !slices.Contains(ownRule, v.Element):
			found = append(found, report.Msg("%s, %v: %v", v.Element.File(), v.Element, v.Reason))
		}
	}
	return ifAny(report.Fail, found, passFor(s.parsed, "values"))
}

func checkKVNR(s *subject) Outcome {
	switch _, err := kvnr.Parse(s.Data.KVNR); {
	case !s.knows(vsd.KVNR):
		return notChecked("%s could not be read", layout.PD)
	case err != nil && !errors.Is(err, kvnr.ErrRepetition):
		return fail("%v", err)
	}
	return pass("%s", s.Data.KVNR)
}

func checkRepetition(s *subject) Outcome {
	switch _, err := kvnr.Parse(s.Data.KVNR); {
	case err == nil:
		return pass("no four equal digits in a row")
	case !errors.Is(err, kvnr.ErrRepetition):
		return notChecked("there is no valid KVNR")
	case inSet(s):
		return fail("%s has four equal digits in a row", s.Data.KVNR)
	}
	return note("%s has four equal digits in a row, as only gematik's Prüfkarten may", s.Data.KVNR)
}

func checkIK(s *subject) Outcome {
	if !s.knows(vsd.IK) {
		return notChecked("%s could not be read", layout.VD)
	}
	var found []report.Message
	for _, e := range []vsd.Element{vsd.IK, vsd.AbrechnenderIK} {
		if _, err := kvnr.ParseIK(s.Data.Get(e)); err != nil && (e.Required() || s.Data.Get(e) != "") {
			found = append(found, report.Msg("%v: %v", e, err))
		}
	}
	return ifAny(report.Fail, found, pass("%s", s.Data.IK))
}

func checkGVDCopy(s *subject) Outcome {
	if !slices.Contains(s.unpacked, layout.VD) {
		return notChecked("%s could not be read", layout.VD)
	}
	inVD := readDocuments(without(s.Card, layout.GVD))
	damage := except(inVD.xmlFaults, s.xmlFaults)
	switch _, err := s.Card.Data(layout.GVD); {
	case len(damage) > 0:
		return fail("%s", report.List("; ", damage))
	case !slices.Contains(inVD.unpacked, layout.GVD) && len(inVD.containerFaults) > 0:
		return notChecked("no copy could be unpacked")
	case !slices.Contains(inVD.unpacked, layout.GVD):
		return note("%s has no copy of the GVD, which some readers need", layout.VD)
	case writer.Protected(s.Card.Files[layout.GVD]) && s.accepts(kdf.VSD):
		return notChecked("%s could not be read", layout.GVD).advise(ExtendedLength)
	case err != nil:
		return notChecked("%s could not be read: that takes the card's keys", layout.GVD)
	case !s.knows(vsd.Zuzahlungsstatus):
		return notChecked("%s is damaged", layout.GVD)
	}
	return ifAny(report.Fail, inVD.differences(&s.Data, "in the copy", "in EF.GVD"), pass("the copy equals %s", layout.GVD))
}

// differences lists the elements of the known documents whose values are not those of other.
func (d *documents) differences(other *vsd.Data, here, there report.Phrase) (found []report.Message) {
	for _, e := range vsd.Elements() {
		if a, b := d.Data.Get(e), other.Get(e); d.knows(e) && a != b {
			found = append(found, report.Msg("%v is %s %s and %s %s", e, quoted(a), here, quoted(b), there))
		}
	}
	return found
}

func quoted(value string) report.Message {
	if value == "" {
		return report.Msg("absent")
	}
	return report.Msg(`"%s"`, value)
}
