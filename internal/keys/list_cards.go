package keys

import (
	"context"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

// ReadCards reads one ICCSN a row from a text file, a CSV file or a workbook.
// The error names the wrong rows.
func ReadCards(ctx context.Context, source table.Source) ([]iccsn.ICCSN, error) {
	var cards []iccsn.ICCSN
	take := func(c sheet.Cell) error {
		card, err := parseCard(c)
		cards = append(cards, card)
		return err
	}
	if err := source.ReadList(ctx, take, table.ICCSNHeaders); err != nil {
		return nil, err
	}
	return cards, nil
}
