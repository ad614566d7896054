package replace

import (
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/order/catalog"
)

// Dated returns the cards of a batch whose category puts dates of the year into their
// certificates. A chip keeps its certificates, so in a new year these need successors.
func Dated(b *batch.Batch) (cards []batch.Identity, err error) {
	index, err := b.Index()
	if err != nil {
		return nil, err
	}
	for _, card := range index.Cards {
		category, known := catalog.Lookup(card.Category)
		if !known || card.Virtual {
			continue
		}
		if rule := category.Certificates(b.Settings.Time.Year()); rule != nil && !rule.NotAfter.IsZero() {
			cards = append(cards, card.Identity)
		}
	}
	return cards, nil
}
