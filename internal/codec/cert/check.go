package cert

import (
	"crypto/rsa"
	"crypto/x509"
	"crypto/x509/pkix"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tkpers/tkpers/internal/report"
)

// tolerated are the extensions that a card may have beyond its profile:
// SubjectDirectoryAttributes, SubjectAltName and CRLDistributionPoints.
var tolerated = []oid{{2, 5, 29, 9}, {2, 5, 29, 17}, {2, 5, 29, 31}}

// Faults lists how a certificate that should be of a family departs from the
// profile in key, subject and extensions. The order of attributes and
// extensions is free, as it is on gematik's cards. OIDFaults does the rest.
func (p *Profile) Faults(c *Certificate, f Family) (faults []report.Message) {
	if c.version != version {
		faults = append(faults, report.Msg("the version is %d, not %d", c.version, version))
	}
	if c.Family != f {
		faults = append(faults, report.Msg("the key is %s, not %s", c.Family, f))
	} else if key, ok := c.PublicKey.(*rsa.PublicKey); ok && key.N.BitLen() != rsaBits {
		faults = append(faults, report.Msg("the key has %d bits, not %d", key.N.BitLen(), rsaBits))
	}
	if !c.algorithm.Equal(f.SignatureOID()) {
		faults = append(faults, report.Msg("the signature algorithm is %s, not %s", c.algorithm, f.SignatureOID()))
	}
	if c.NotAfter.Before(c.NotBefore) {
		faults = append(faults, report.Msg("it ends before it starts"))
	}
	return slices.Concat(faults, p.checkSubject(c.Subject), p.checkExtensions(c), p.checkUse(c))
}

// checkSubject does not demand test markers, since gemSpec_PKI 4.10 exempts the eGK from them.
func (p *Profile) checkSubject(name Name) (faults []report.Message) {
	for _, part := range p.subject {
		if !part.optional && name.find(part.id, part.fits) == "" {
			faults = append(faults, report.Msg("the subject has no %s", part.label))
		}
	}
	for _, a := range name {
		if !slices.ContainsFunc(p.subject, func(part part) bool { return part.id.Equal(a.Type) && part.fits(a.Value) }) {
			faults = append(faults, report.Msg("the subject must not have %s", Name{a}))
		} else if utf8.RuneCountInString(a.Value) > maxAttribute {
			faults = append(faults, report.Msg("%s has more than %d characters", Name{a}, maxAttribute))
		}
	}
	return faults
}

func (p *Profile) checkExtensions(c *Certificate) (faults []report.Message) {
	for _, want := range extensions {
		i := slices.IndexFunc(c.extensions, func(e pkix.Extension) bool { return e.Id.Equal(want.id) })
		switch {
		case i < 0 && p.has(want):
			faults = append(faults, report.Msg("%s is missing", want.name))
		case i < 0:
		case want.critical && !c.extensions[i].Critical:
			faults = append(faults, report.Msg("%s must be critical", want.name))
		case !want.critical && c.extensions[i].Critical:
			faults = append(faults, report.Msg("%s must not be critical", want.name))
		case want == authorityInfoAccess && c.OCSP == "":
			faults = append(faults, report.Msg("%s names no OCSP responder", want.name))
		}
	}
	for _, e := range c.extensions {
		if extensionOf(e.Id) == nil && !slices.ContainsFunc(tolerated, e.Id.Equal) {
			faults = append(faults, report.Msg("the extension %s is not allowed", e.Id))
		}
	}
	return faults
}

func (p *Profile) checkUse(c *Certificate) (faults []report.Message) {
	if c.IsCA != (p.ca != endEntity) {
		faults = append(faults, report.Msg("BasicConstraints says CA: %t", c.IsCA))
	}
	want := p.usage(c.Family)
	if c.Usage != want && (c.Family != R2048 || c.Usage != want|p.mayUse) {
		faults = append(faults, report.Msg("KeyUsage is %s, not %s", usageText(c.Usage), usageText(want)))
	}
	return faults
}

func usageText(usage x509.KeyUsage) string {
	var names []string
	for i, name := range usageNames {
		if usage&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return "[" + strings.Join(names, " ") + "]"
}

// OIDFaults lists how a certificate's policies, profession, purposes and QC
// statements depart from the profile.
func (p *Profile) OIDFaults(c *Certificate) (faults []report.Message) {
	listExcept := func(format string, ids, except []oid) {
		for _, id := range ids {
			if !slices.ContainsFunc(except, id.Equal) {
				faults = append(faults, report.Msg(format, id))
			}
		}
	}
	listExcept("the policy %s is missing", p.policies, c.policies)
	// An issuer may add a policy of its own, but not the type of another certificate.
	for _, other := range CardProfiles {
		if kind := other.policies[1]; other != p && slices.ContainsFunc(c.policies, kind.Equal) {
			faults = append(faults, report.Msg("the policy %s is that of %s", kind, other.Name))
		}
	}
	if p.profession.id != nil {
		listExcept("the profession %s is missing", []oid{p.profession.id}, c.professions)
	}
	listExcept("the profession %s is not allowed", c.professions, []oid{p.profession.id})
	listExcept("the purpose %s is missing", p.purposes, c.purposes)
	listExcept("the purpose %s is not allowed", c.purposes, slices.Concat(p.purposes, p.mayServe))
	listExcept("the QC statement %s is missing", p.statements, c.statements)
	if p.statements == nil {
		listExcept("the QC statement %s is not allowed", c.statements, nil)
	}
	return faults
}
