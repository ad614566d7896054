package export

import (
	"maps"
	"strings"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/image"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer/virtual"
)

// cardFile returns one card as a <card>.
func cardFile(j *job, c *card) ([]file, error) {
	secrets, err := j.secrets(c)
	if err != nil {
		return nil, err
	}
	img := image.Image{Card: c.content, Secrets: secrets, CAN: c.CAN}
	if err := j.addFaults(c, &img); err != nil {
		return nil, err
	}
	encode := j.fillTemplate
	if j.template == nil {
		encode = wholeCard
	}
	data, err := encode(c, img)
	return []file{{imageName(c), data, durable.Secret}}, err
}

// wholeCard gives the files that a batch lacks what they hold on a virtual card.
func wholeCard(c *card, img image.Image) ([]byte, error) {
	served, err := virtual.New(img.Card, layout.Secrets{})
	if err != nil {
		return nil, report.Errorf("card %v: %w", c.ICCSN, err)
	}
	img.Card = served.Content()
	data, err := img.WholeCard()
	if err != nil {
		return nil, report.Errorf("card %v: %w", c.ICCSN, err)
	}
	return data, nil
}

func (j *job) fillTemplate(c *card, img image.Image) ([]byte, error) {
	data, err := j.template.Fill(img)
	if err != nil {
		return nil, report.Errorf("card %v does not fit %s: %w", c.ICCSN, j.Template, err)
	}
	if g := j.template.Card.Generation; g != c.content.Generation {
		c.warn("generation", report.Msg("the batch is for %v, but the images have the template's generation, %v", c.content.Generation, g))
	}
	if names := strings.Join(j.template.Omits(c.content), ", "); names != "" {
		c.warn("omitted "+names, report.Msg("%s has no place for %s, so the images lack them and their keys", j.Template, names).
			Advise("%v cardimage has them", option.ExportKind))
	}
	if names := strings.Join(j.template.Leftovers(img), ", "); names != "" {
		c.warn("left over "+names, report.Msg("these contents of %s still belong to another person or card: %s", j.Template, names))
	}
	return data, nil
}

// cardImageFile returns a <cardImage> with a card's files, and with those that
// a reader looks at first and that a manufacturer would have added.
func cardImageFile(j *job, c *card) ([]file, error) {
	content := c.content
	all := layout.VersionFiles(content.Generation)
	all[layout.ATR] = layout.File{Data: layout.DefaultBuffers(content.Generation).Bytes()}
	maps.Copy(all, content.Files)
	content.Files = all
	person, err := vsd.Parse(content)
	if err != nil {
		return nil, report.Errorf("card %v in %s: %w", c.ICCSN, j.batch.Path(batch.CardsFile), err)
	}
	derivation, confirmed := image.KeyDerivation(j.batch.Settings.Variant)
	if !confirmed {
		c.warn("variant", report.Msg("gematik has published no name for the variant %v: the images say %s, which other programs may not know",
			j.batch.Settings.Variant, derivation))
	}
	if j.batch.MasterKeys != nil {
		c.warn("master keys", report.Msg("the batch has own master keys, and a <cardImage> names only the variant: whoever serves the images needs those keys too"))
	}
	keys, err := j.privateKeys(c)
	if err != nil {
		return nil, err
	}
	mode := durable.Public
	if keys != nil {
		mode = durable.Secret
	}
	img := image.Image{
		Card: content, Secrets: layout.Secrets{PIN: layout.TestPIN, PUK: layout.TestPUK, PrivateKeys: keys}, Root: j.authorities.cvRoot,
		KeyDerivation: derivation, CommonName: strings.TrimSpace(person.Vorname + " " + person.Nachname),
	}
	if err := j.addFaults(c, &img); err != nil {
		return nil, err
	}
	data, err := img.CardImage()
	return []file{{imageName(c), data, mode}}, err
}

// addFaults gives an image that is otherwise complete the faults of the export.
func (j *job) addFaults(c *card, img *image.Image) (err error) {
	if img.Card, img.Secrets, err = j.Faults.InImage(img.Card, img.Secrets); err != nil {
		return report.Errorf("card %v: %w", c.ICCSN, err)
	}
	return nil
}

func imageName(c *card) string { return c.ICCSN.String() + ".xml" }
