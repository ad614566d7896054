package profile

import "github.com/tkpers/tkpers/layout/nfdm"

// Drop removes the profile's part of the kind k.
func (p *Profile) Drop(k nfdm.Kind) {
	if k == nfdm.NFD {
		p.NFD = nil
	} else {
		p.DPE = nil
	}
}
