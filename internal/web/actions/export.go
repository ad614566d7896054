package actions

import (
	"bytes"
	"cmp"
	"context"
	"os"

	"github.com/tkpers/tkpers/internal/app/export"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/web/site"
)

const encryptedExtension = ".zip.gpg"

func proposePackage(f *form) {
	f.proposeOutput(report.Msg("manufacturer"), "")
	f.proposeStyle()
}

// exportOptions reads the fields that all kinds have.
func (f *form) exportOptions(kind string) (export.Options, error) {
	cards, cardsErr := f.cards("iccsn")
	masters, mastersErr := f.masters()
	o := export.Options{Batch: f.Batch.Dir, Kind: kind, Cards: cards}
	o.Keys.Masters = masters
	return o, cmp.Or(cardsErr, mastersErr)
}

func submitPackage(f *form) error {
	o, err := f.exportOptions("manufacturer")
	style, styleErr := f.style()
	if err := cmp.Or(err, styleErr); err != nil {
		return err
	}
	o.Style = style
	var name string
	var where report.Message
	if f.Checked("plain") {
		name, o.Dir, err = f.outputFolder()
		where = report.Msg("The folder %s gets each card's keys and PINs without encryption.", name)
	} else {
		name, where, err = f.encrypt(&o)
	}
	if err := cmp.Or(err, o.Check()); err != nil {
		return err
	}
	if !f.Confirmed() {
		return f.ask(report.Msg("Hand %s over to a manufacturer?", f.Name), report.Msg("%v\n\n%v", where, sealing), report.Msg("Seal and make the package"))
	}
	return f.startExport(report.Msg("Manufacturer's package of %s", f.Name), name, o)
}

// encrypt completes the options of an encrypted package, and tells who can open it.
func (f *form) encrypt(o *export.Options) (name string, where report.Message, err error) {
	if upload, err := f.Upload(uploadField("recipient")); err == nil { // a private key must not be stored
		if _, err := export.ReadRecipient(upload.Name, bytes.NewReader(upload.Data)); err != nil {
			return "", where, err
		}
	}
	if o.EncryptTo, err = f.chosen("recipient"); err != nil {
		return "", where, err
	}
	if o.EncryptTo == "" {
		return "", where, report.Msg("the manufacturer's public key is missing").Advise("choose or upload it, or ask for a package without encryption")
	}
	key, err := os.Open(o.EncryptTo)
	if err != nil {
		return "", where, err
	}
	defer key.Close()
	recipient, err := export.ReadRecipient(o.EncryptTo, key)
	if err != nil {
		return "", where, err
	}
	name, o.Dir, err = f.outputFile(encryptedExtension)
	if err == nil && f.isTaken(name) {
		err = report.Msg("%s exists, and an export replaces nothing", name).Advise("choose another name")
	}
	return name, report.Msg("The file %s is encrypted to:\n%v\nCompare the fingerprint with the one that the manufacturer has told you.", name, recipient), err
}

func proposeImages(f *form) {
	f.proposeOutput(report.Msg("images"), "")
	f.propose("kind", "cardimage")
}

func submitImages(f *form) error {
	o, err := f.exportOptions(f.Value("kind"))
	if err != nil {
		return err
	}
	o.After = f.Checked("after")
	switch o.Kind {
	case "cardimage", "xml", "files":
	case "card":
		o.Template, err = f.chosen("template")
	default:
		err = report.Errorf("choose one of the kinds of export")
	}
	name, dir, dirErr := f.outputFolder()
	o.Dir = dir
	if err := cmp.Or(err, dirErr, o.Check()); err != nil {
		return err
	}
	if f.Batch.Has(batch.PKIDir) && !f.Confirmed() {
		return f.ask(report.Msg("Give out the private keys of %s?", f.Name),
			report.Msg("The folder %s gets the cards' private keys. From then on no build replaces the batch, since that would revoke certificates in use.", name),
			report.Msg("Make the images"))
	}
	return f.startExport(report.Msg("Card images of %s", f.Name), name, o)
}

func (f *form) startExport(title report.Message, name string, o export.Options) error {
	offer := site.Button{Label: report.Msg("Download …"), Address: site.Link(downloadPath, "name", f.Name, outputField, name)}
	return f.start(title, func(ctx context.Context, ui report.UI) (site.Outcome, error) {
		result, err := export.Run(ctx, o, ui)
		if err != nil {
			return site.Outcome{}, err
		}
		if result.LeftOut > 0 {
			ui.Notice(report.Msg("left out: %v", report.Counted(result.LeftOut, "virtual card")))
		}
		if o.EncryptTo != "" {
			ui.Notice(report.Msg("encrypted to %v", result.Recipient))
		}
		summary := report.Msg("The export of %v is ready.", report.Counted(result.Cards, "card"))
		return site.Outcome{Summary: summary, Files: []string{name}, Next: []site.Button{offer}}, nil
	})
}
