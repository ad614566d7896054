package batches

import (
	"github.com/tkpers/tkpers/internal/app/browse"
	"github.com/tkpers/tkpers/internal/app/status"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/web/site"
)

// pageSize fills the last row with three cards in a row, and with four.
const pageSize = 24

type batchView struct {
	Name  string
	Batch *browse.Batch
	// Files are the batch's list and fronts, by their names within it.
	Files  []string
	Query  browse.Query
	Found  browse.Found
	Cards  status.Cards
	Paging site.Paging
	// Stations are those at work on the batch.
	Stations []site.Use
	// Released says that nothing can be made from the batch, or is nil.
	Released error
	// NoFronts says why the fronts cannot be drawn, or is nil.
	NoFronts error
}

func (p *part) showBatch(r *site.Request) (err error) {
	v := batchView{
		Name:  r.FormValue("name"),
		Query: browse.Query{Text: r.Value("q"), Category: r.Value("category"), State: journal.State(r.Value("state"))},
	}
	if v.Batch, err = p.open(v.Name); err != nil {
		return err
	}
	if v.Found, err = v.Batch.Search(v.Query); err != nil {
		return err
	}
	v.Paging = r.Paging(len(v.Found.Matches), pageSize)
	if v.Cards, err = v.Found.Cards(v.Paging.Start, v.Paging.End); err != nil {
		return err
	}
	for _, entry := range []string{batch.OrderFile, batch.FrontsFile} {
		if v.Batch.Has(entry) {
			v.Files = append(v.Files, entry)
		}
	}
	for _, station := range r.Site.Readers.Stations() {
		if station.Batch == batch.RealPath(v.Batch.Dir) {
			v.Stations = append(v.Stations, station)
		}
	}
	v.Released = v.Batch.CheckIssuable()
	_, v.NoFronts = v.Batch.Design()
	return r.Render(p.batchPage, v)
}
