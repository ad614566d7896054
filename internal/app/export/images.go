package export

import (
	"fmt"
	"maps"
	"strings"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/image"
	"github.com/tkpers/tkpers/layout/vsd"
)

// cardFile returns the template, filled with one card.
func cardFile(j *job, r *batch.Record) (files []file, warnings []string, err error) {
	card := j.card(r)
	secrets, err := j.secrets(r)
	if err != nil {
		return nil, nil, err
	}
	img := image.Image{Card: card, Secrets: secrets, CAN: r.CAN}
	data, err := j.template.Fill(img)
	if err != nil {
		return nil, nil, report.Errorf("card %v does not fit %s: %w", r.ICCSN, j.Template, err)
	}
	if g := j.template.Card.Generation; g != card.Generation {
		warnings = append(warnings, fmt.Sprintf("the batch is for %v, but the images have the template's generation, %v", card.Generation, g))
	}
	if names := j.template.Omits(card); len(names) > 0 {
		warnings = append(warnings, fmt.Sprintf("%s has no place for %s, so the images lack them and their keys: --as cardimage has them", j.Template, strings.Join(names, ", ")))
	}
	if names := j.template.Leftovers(img); len(names) > 0 {
		warnings = append(warnings, fmt.Sprintf("these contents of %s still belong to another person or card: %s", j.Template, strings.Join(names, ", ")))
	}
	return []file{{imageName(r), data, durable.Secret}}, warnings, nil
}

// cardImageFile returns a <cardImage> with a card's files, and with those that
// a reader looks at first and that a manufacturer would have added.
func cardImageFile(j *job, r *batch.Record) (files []file, warnings []string, err error) {
	card := j.card(r)
	all := layout.VersionFiles(card.Generation)
	all[layout.ATR] = layout.File{Data: layout.DefaultBuffers(card.Generation).Bytes()}
	maps.Copy(all, card.Files)
	card.Files = all
	person, err := vsd.Parse(card)
	if err != nil {
		return nil, nil, report.Errorf("card %v in %s: %w", r.ICCSN, j.batch.Path(batch.CardsFile), err)
	}
	derivation, confirmed := image.KeyDerivation(j.batch.Settings.Variant)
	if !confirmed {
		warnings = append(warnings, fmt.Sprintf("gematik has published no name for the variant %v: the images say %s, which other programs may not know",
			j.batch.Settings.Variant, derivation))
	}
	if j.batch.MasterKeys != nil {
		warnings = append(warnings, "the batch has own master keys, and a <cardImage> names only the variant: whoever serves the images needs those keys too")
	}
	keys, err := j.privateKeys(r)
	if err != nil {
		return nil, nil, err
	}
	mode := durable.Public
	if keys != nil {
		mode = durable.Secret
	}
	img := image.Image{
		Card: card, Secrets: layout.Secrets{PIN: layout.TestPIN, PUK: layout.TestPUK, PrivateKeys: keys}, Root: j.authorities.cvRoot,
		KeyDerivation: derivation, CommonName: strings.TrimSpace(person.Vorname + " " + person.Nachname),
	}
	data, err := img.CardImage()
	return []file{{imageName(r), data, mode}}, warnings, err
}

func imageName(r *batch.Record) string { return r.ICCSN.String() + ".xml" }
