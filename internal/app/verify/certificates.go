package verify

import (
	"errors"
	"slices"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/report"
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

// places lists the places that a generation has. A card of an unknown generation may have all.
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
		switch c, err := cert.Parse(file.Data); {
		case err == nil:
			all.held = append(all.held, certificate{p, c})
		case writer.Protected(file):
			all.protected = append(all.protected, p)
		case file.Err != nil:
			all.damaged.add(p, report.Of(file.Err))
		case file.Unreadable != "":
			all.damaged.add(p, report.Of(file.Cause()))
		case !errors.Is(err, cert.ErrNone):
			all.damaged.add(p, report.Of(err))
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
	says   report.Message
	places []place
}

func (rs *remarks) add(p place, messages ...report.Message) {
	for _, m := range messages {
		if i := slices.IndexFunc(*rs, func(r remark) bool { return same(r.says, m) }); i >= 0 {
			(*rs)[i].places = append((*rs)[i].places, p)
		} else {
			*rs = append(*rs, remark{m, []place{p}})
		}
	}
}

func (rs *remarks) lines() (lines []report.Message) {
	for _, r := range *rs {
		lines = append(lines, report.Msg("%s: %s", listed(r.places), r.says))
	}
	return lines
}

func listed(places []place) report.Message { return report.List(", ", places) }

// faultsOfEach returns what check says of the certificates.
func (all *certificates) faultsOfEach(check func(certificate) []report.Message) []report.Message {
	var found remarks
	for _, c := range all.held {
		found.add(c.place, check(c)...)
	}
	return found.lines()
}
