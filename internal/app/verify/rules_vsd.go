package verify

import (
	"errors"
	"fmt"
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

var noDocument = NotChecked.because("no document could be read")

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
		return Fail.because("%v", err)
	case status.Open:
		return Fail.because("the status byte shows an open transaction: a write was cut off, so write the card again")
	case status.Time.IsZero():
		return Fail.because("%s has never been written", layout.StatusVD)
	default:
		return Pass.because("consistent, written %s", status.Time.Format(time.RFC3339))
	}
}

func checkVSDVersion(s *subject) Outcome {
	switch status, err := s.status(); {
	case err != nil:
		return NotChecked.because("%s could not be read", layout.StatusVD)
	case status.Schema == vsd.SchemaVersion() && len(s.Schema51) > 0:
		return Fail.because("%s states schema %v, but %v follow schema %v", layout.StatusVD, status.Schema, s.Schema51, vsd.FormerSchemaVersion())
	case s.Card.Generation.Old() && (status.Schema == vsd.FormerSchemaVersion() || status.Schema == vsd.SchemaVersion()):
		return Pass.because("schema %v", status.Schema) // such a card states no storage structure
	case status.Schema == vsd.FormerSchemaVersion():
		return Note.because("schema %v, which %v has replaced", status.Schema, vsd.SchemaVersion())
	case status.Schema != vsd.SchemaVersion():
		return Fail.because("the schema version %v is unknown: it should be %v", status.Schema, vsd.SchemaVersion())
	case status.Storage != vsd.StorageVersion():
		return Note.because("schema %v, but storage structure %v where gematik's cards have %v", status.Schema, status.Storage, vsd.StorageVersion())
	default:
		return Pass.because("schema %v, storage structure %v", status.Schema, status.Storage)
	}
}

func checkContainers(s *subject) Outcome {
	found := slices.Clone(s.containerFaults)
	for _, name := range vsdFiles {
		row, ok := layout.Lookup(s.Card.Generation, name)
		if !ok {
			row, _ = layout.Lookup(layout.G21, name)
		}
		if size := len(s.Card.Files[name].Data); size > row.Size {
			found = append(found, fmt.Sprintf("%s has %d bytes, and room for %d", name, size, row.Size))
		}
	}
	return Fail.ifAny(found, passFor(s.unpacked, "lengths, offsets and gzip"))
}

func checkXML(s *subject) Outcome {
	return Fail.ifAny(s.xmlFaults, passFor(s.unpacked, "namespace and order of elements"))
}

// passFor names the documents that a rule has seen.
func passFor(files []layout.Name, what string) Outcome {
	if len(files) == 0 {
		return noDocument
	}
	var names []string
	for _, name := range files {
		names = append(names, strings.TrimPrefix(string(name), "EF."))
	}
	return Pass.because("%s of %s", what, strings.Join(names, ", "))
}

// ownRule lists the elements whose check digits have rules of their own.
var ownRule = []vsd.Element{vsd.KVNR, vsd.IK, vsd.AbrechnenderIK}

func checkValues(s *subject) Outcome {
	var found []string
	for _, v := range s.Check() {
		switch {
		case !slices.Contains(s.unpacked, v.Element.File()):
		case len(s.xmlFaults) > 0 && s.Data.Get(v.Element) == "": // perhaps only not reached
		case v.Schema || !slices.Contains(ownRule, v.Element):
			found = append(found, fmt.Sprintf("%s, %v", v.Element.File(), v))
		}
	}
	return Fail.ifAny(found, passFor(s.parsed, "values"))
}

func checkKVNR(s *subject) Outcome {
	switch _, err := kvnr.Parse(s.Data.KVNR); {
	case !s.knows(vsd.KVNR):
		return NotChecked.because("%s could not be read", layout.PD)
	case err != nil && !errors.Is(err, kvnr.ErrRepetition):
		return Fail.because("%v", err)
	}
	return Pass.because("%s", s.Data.KVNR)
}

func checkRepetition(s *subject) Outcome {
	switch _, err := kvnr.Parse(s.Data.KVNR); {
	case err == nil:
		return Pass.because("no four equal digits in a row")
	case !errors.Is(err, kvnr.ErrRepetition):
		return NotChecked.because("there is no valid KVNR")
	case inSet(s):
		return Fail.because("%s has four equal digits in a row", s.Data.KVNR)
	}
	return Note.because("%s has four equal digits in a row, as only gematik's Prüfkarten may", s.Data.KVNR)
}

func checkIK(s *subject) Outcome {
	if !s.knows(vsd.IK) {
		return NotChecked.because("%s could not be read", layout.VD)
	}
	var found []string
	for _, e := range []vsd.Element{vsd.IK, vsd.AbrechnenderIK} {
		if _, err := kvnr.ParseIK(s.Data.Get(e)); err != nil && (e.Required() || s.Data.Get(e) != "") {
			found = append(found, fmt.Sprintf("%v: %v", e, err))
		}
	}
	return Fail.ifAny(found, Pass.because("%s", s.Data.IK))
}

func checkGVDCopy(s *subject) Outcome {
	if !slices.Contains(s.unpacked, layout.VD) {
		return NotChecked.because("%s could not be read", layout.VD)
	}
	inVD := readDocuments(without(s.Card, layout.GVD))
	damage := except(inVD.xmlFaults, s.xmlFaults)
	switch _, err := s.Card.Data(layout.GVD); {
	case len(damage) > 0:
		return Fail.because("%s", strings.Join(damage, "; "))
	case !slices.Contains(inVD.unpacked, layout.GVD) && len(inVD.containerFaults) > 0:
		return NotChecked.because("no copy could be unpacked")
	case !slices.Contains(inVD.unpacked, layout.GVD):
		return Note.because("%s has no copy of the GVD, which some readers need", layout.VD)
	case writer.Protected(s.Card.Files[layout.GVD]) && s.accepts(kdf.VSD):
		return NotChecked.because("%s could not be read: that takes a reader with extended length, and no --max-apdu below 262", layout.GVD)
	case err != nil:
		return NotChecked.because("%s could not be read: that takes the card's keys", layout.GVD)
	case !s.knows(vsd.Zuzahlungsstatus):
		return NotChecked.because("%s is damaged", layout.GVD)
	}
	return Fail.ifAny(inVD.differences(&s.Data, "in the copy", "in "+string(layout.GVD)), Pass.because("the copy equals %s", layout.GVD))
}

// differences lists the elements of the known documents whose values are not those of other.
func (d *documents) differences(other *vsd.Data, here, there string) (found []string) {
	for _, e := range vsd.Elements() {
		if a, b := d.Data.Get(e), other.Get(e); d.knows(e) && a != b {
			found = append(found, fmt.Sprintf("%v is %s %s and %s %s", e, quoted(a), here, quoted(b), there))
		}
	}
	return found
}

func quoted(value string) string {
	if value == "" {
		return "absent"
	}
	return `"` + value + `"`
}
