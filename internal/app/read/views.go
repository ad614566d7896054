package read

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/xades"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/nfdm"
)

// text shows the values at the paths, with spaces between them.
func text(paths ...string) view {
	return func(e element) report.Message {
		var values []report.Message
		for _, path := range paths {
			values = append(values, verbatim(e.take(path)))
		}
		return list(" ", values)
	}
}

func joined(separator string, views ...view) view {
	return func(e element) report.Message {
		var values []report.Message
		for _, v := range views {
			values = append(values, v(e))
		}
		return list(separator, values)
	}
}

// each shows all elements at a path.
func each(path string, v view) view {
	return func(e element) report.Message {
		var values []report.Message
		for _, inner := range e.all(path) {
			values = append(values, v(inner))
		}
		return list("; ", values)
	}
}

func list(separator string, values []report.Message) report.Message {
	return report.List(separator, slices.DeleteFunc(values, report.Message.IsZero))
}

// worded puts a value, if there is one, into a format with one verb.
func worded(format report.Phrase, v view) view {
	return func(e element) report.Message {
		value := v(e)
		if value.IsZero() {
			return value
		}
		return report.Msg(string(format), value)
	}
}

// codes are the meanings of an element's values.
type codes map[string]report.Phrase

// coded shows a code with its meaning, or alone if that is not known.
func coded(path string, meanings codes) view {
	return func(e element) report.Message {
		code := e.take(path)
		if meaning, ok := meanings[code]; ok {
			return report.Msg("%s (%s)", meaning, code)
		}
		return verbatim(code)
	}
}

// terms are meanings that a German code system defines, and that no wording replaces.
type terms map[string]string

// termed is [coded] for terms.
func termed(path string, meanings terms) view {
	return func(e element) report.Message {
		code := e.take(path)
		if meaning, ok := meanings[code]; ok {
			return report.Msg("%s (%s)", meaning, code)
		}
		return verbatim(code)
	}
}

// spelled shows the meaning in the place of the code.
func spelled(path string, meanings codes) view {
	return func(e element) report.Message {
		code := e.take(path)
		if meaning, ok := meanings[code]; ok {
			return word(meaning)
		}
		return verbatim(code)
	}
}

var compactDate = regexp.MustCompile(`^(\d{4})(\d\d)(\d\d)$`)

// date sets off the parts of YYYYMMDD.
func date(path string) view {
	return func(e element) report.Message {
		return verbatim(compactDate.ReplaceAllString(e.take(path), "$1-$2-$3"))
	}
}

func address(path string) view {
	return each(path+"/Adresse", joined(", ",
		text("Strasse", "Hausnummer"), text("Anschriftenzusatz"), text("Postleitzahl", "Ort"), text("Wohnsitzlaendercode")))
}

func reach(phone, fax, mail string) view {
	return joined(", ", worded("phone %s", text(phone)), worded("fax %s", text(fax)), text(mail))
}

func communication(path string) view {
	return each(path, each("Kommunikationsdaten", reach("Telefonnummer", "Faxnummer", "E-Mail")))
}

// dailyDoses shows morning, noon, evening and night as a medication plan does: 1-0-1-0.
func dailyDoses(e element) report.Message {
	doses := []string{e.take("@m"), e.take("@d"), e.take("@v"), e.take("@h")}
	if cmp.Or(doses...) == "" {
		return report.Message{}
	}
	for i, dose := range doses {
		doses[i] = cmp.Or(dose, "0")
	}
	return verbatim(strings.Join(doses, "-"))
}

// unit shows a dose's unit in the KBV's words.
func unit(e element) report.Message {
	rule, _ := nfdm.Lookup(nfdm.NFD, "M/@du")
	meanings := terms{}
	for _, code := range rule.Codes {
		meanings[code.Value] = code.Meaning
	}
	return termed("@du", meanings)(e)
}

func describeSignature(xml []byte) report.Message {
	signature, err := xades.Verify(xml)
	if errors.Is(err, xades.ErrUnsigned) {
		return word("none")
	}
	var signer *cert.Certificate
	if err == nil {
		signer, err = cert.Parse(signature.Certificate)
	}
	if err != nil {
		return report.Msg("not confirmed: %v", err)
	}
	name := cardText(signer.Subject.CommonName())
	if signature.Time.IsZero() {
		return report.Msg("by %s, whose certificate is not checked", name)
	}
	return report.Msg("on %s by %s, whose certificate is not checked", signature.Time.Format(time.RFC3339), name)
}
