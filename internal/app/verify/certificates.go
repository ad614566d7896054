package verify

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
)

// A place is a file for an X.509 certificate.
type place struct {
	profile *cert.Profile
	family  cert.Family
}

func (p place) file() layout.Name { return layout.Name(p.profile.FileName(p.family)) }

// String returns the end of the file's name, such as AUT.R2048.
func (p place) String() string { return p.profile.Name + "." + string(p.family) }

// places lists those of a generation; a card of an unknown one may have all.
func places(g layout.Generation) (all []place) {
	for _, family := range cert.Families {
		for _, profile := range cert.CardProfiles {
			p := place{profile, family}
			if _, ok := layout.Lookup(g, p.file()); ok || layout.Files(g) == nil {
				all = append(all, p)
			}
		}
	}
	return all
}

// certificateFiles lists the files of the CV and X.509 certificates, folder by folder.
func certificateFiles(g layout.Generation) []layout.Name {
	esign, qes := []layout.Name{layout.CVCA, layout.CVCard}, []layout.Name{}
	for _, p := range places(g) {
		if p.profile == cert.QES {
			qes = append(qes, p.file())
		} else {
			esign = append(esign, p.file())
		}
	}
	return append(esign, qes...)
}

type certificate struct {
	place
	*cert.Certificate
}

// certificates are a card's X.509 certificates as far as they could be read.
type certificates struct {
	held []certificate
	// lacking are the places that every card must fill, and protected those that need rights.
	lacking, protected []place
	damaged            remarks
}

func readCertificates(card layout.Card) (all certificates) {
	for _, p := range places(card.Generation) {
		file := card.Files[p.file()]
		switch c, err := cert.Parse(card.Files[p.file()].Data); {
		case err == nil:
			all.held = append(all.held, certificate{p, c})
		case writer.Protected(file):
			all.protected = append(all.protected, p)
		case file.Unreadable != "":
			all.damaged.add(p, file.Unreadable)
		case !errors.Is(err, cert.ErrNone):
			all.damaged.add(p, err.Error())
		case p.profile != cert.QES:
			all.lacking = append(all.lacking, p)
		}
	}
	return all
}

func (all *certificates) aut() []certificate {
	return slices.DeleteFunc(slices.Clone(all.held), func(c certificate) bool { return c.profile != cert.AUT })
}

// remarks collects what is said of certificates, so that a report says each thing once.
type remarks []remark

type remark struct {
	text   string
	places []place
}

func (rs *remarks) add(p place, texts ...string) {
	for _, text := range texts {
		if i := slices.IndexFunc(*rs, func(r remark) bool { return r.text == text }); i >= 0 {
			(*rs)[i].places = append((*rs)[i].places, p)
		} else {
			*rs = append(*rs, remark{text, []place{p}})
		}
	}
}

func (rs *remarks) lines() (lines []string) {
	for _, r := range *rs {
		lines = append(lines, fmt.Sprintf("%s: %s", listed(r.places), r.text))
	}
	return lines
}

func listed(places []place) string {
	var names []string
	for _, p := range places {
		names = append(names, p.String())
	}
	return strings.Join(names, ", ")
}

// faultsOfEach returns what check says of the certificates.
func (all *certificates) faultsOfEach(check func(certificate) []string) []string {
	var found remarks
	for _, c := range all.held {
		found.add(c.place, check(c)...)
	}
	return found.lines()
}
