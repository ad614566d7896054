package cert

import "github.com/tkpers/tkpers/internal/report"

// Check is [Profile.Faults] as text.
func (p *Profile) Check(c *Certificate, f Family) []string { return texts(p.Faults(c, f)) }

// CheckOIDs is [Profile.OIDFaults] as text.
func (p *Profile) CheckOIDs(c *Certificate) []string { return texts(p.OIDFaults(c)) }

// Days is [Validity.Describe] as text.
func (v Validity) Days() string { return v.Describe().String() }

func texts(messages []report.Message) (all []string) {
	for _, m := range messages {
		all = append(all, m.String())
	}
	return all
}
