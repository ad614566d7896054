package batches

import (
	"bytes"
	"io"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/browse"
	"github.com/tkpers/tkpers/internal/app/print"
	"github.com/tkpers/tkpers/internal/app/read"
	"github.com/tkpers/tkpers/internal/web/site"
	"github.com/tkpers/tkpers/layout/nfdm"
)

type cardView struct {
	Batch string
	*browse.Card
	NFD, DPE []read.Entry
	// SuccessorsBatch is empty unless the card has a successor in the working folder.
	SuccessorsBatch string
	// NoFront says why the front cannot be drawn, or is nil.
	NoFront error
}

func (p *part) showCard(r *site.Request) error {
	v := cardView{Batch: r.FormValue("batch")}
	b, err := p.open(v.Batch)
	if err != nil {
		return err
	}
	n, err := iccsn.Parse(r.Value("iccsn"))
	if err != nil {
		return err
	}
	if v.Card, err = b.Card(n); err != nil {
		return err
	}
	for _, entry := range v.Entries {
		if entry.Kind == nfdm.NFD {
			v.NFD = append(v.NFD, entry)
		} else {
			v.DPE = append(v.DPE, entry)
		}
	}
	if v.Successor != nil {
		v.SuccessorsBatch, _ = p.folder.Name(b.Beyond(v.Successor.Batch)) // one outside gets no link
	}
	if !v.Virtual {
		v.NoFront = b.WriteFront(r.Context(), io.Discard, n)
	}
	return r.Render(p.cardPage, v)
}

// picturePolicy lets a front show the artwork and the photo that it holds, and nothing else.
const picturePolicy = "default-src 'none'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

func (p *part) showFront(r *site.Request) error {
	b, err := p.openForFronts(r.FormValue("batch"))
	if err != nil {
		return err
	}
	n, err := iccsn.Parse(r.Value("iccsn"))
	if err != nil {
		return err
	}
	var picture bytes.Buffer
	if err := b.WriteFront(r.Context(), &picture, n); err != nil {
		return err
	}
	r.Writer.Header().Set("Content-Type", print.PictureType)
	r.Writer.Header().Set("Content-Security-Policy", picturePolicy)
	_, _ = picture.WriteTo(r.Writer) // the browser may have gone on to another page
	return nil
}
