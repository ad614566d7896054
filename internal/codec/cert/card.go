package cert

import "github.com/tkpers/tkpers/layout"

// File returns the card's file for a certificate of one of the CardProfiles.
func (p *Profile) File(f Family) layout.Name {
	return layout.Name("EF.C.CH." + p.Name + "." + string(f))
}

// OnCard returns the certificate in a card's file, or ErrNone if the file is absent, unread or unused.
func OnCard(card layout.Card, file layout.Name) (*Certificate, error) {
	return Parse(card.Files[file].Data)
}
