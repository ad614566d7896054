// Package deliver checks a batch as a lab would, and writes the papers that go with its cards.
package deliver

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"time"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/report/paper"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// The files of a delivery.
const (
	noteFile        = "delivery-note.pdf"
	pinFile         = "pin-letters.pdf"
	declarationFile = "key-declaration.pdf"
	updatesFile     = "expected-updates.pdf"
	listFile        = batch.OrderFile
	checksumsFile   = "SHA256SUMS"
)

// Files returns the names of a delivery's files.
func Files() []string {
	return []string{noteFile, pinFile, declarationFile, updatesFile, listFile, checksumsFile}
}

// Options say which batch is delivered, and where its papers go.
type Options struct {
	// Batch is the batch's folder.
	Batch string
	// Dir becomes the delivery. It must be missing or empty.
	Dir string
	// DryRun asks for the checks alone. Nothing is written, and the batch stays as it is.
	DryRun bool
	// Masters are those that the batch was built with, or nil for the published ones.
	Masters *keys.Masters
	// Date is that of the papers.
	Date time.Time
	// Wording is that of the papers.
	Wording *report.Wording
	// Within is empty, or a folder outside which the batch's PKI is not opened.
	Within string
}

// Check refuses options that are missing.
func (o Options) Check() error {
	if o.Dir == "" && !o.DryRun {
		return report.Usagef("name the delivery's folder with %s", option.Output)
	}
	return nil
}

// Result says what a delivery holds.
type Result struct {
	// Cards counts the virtual ones too, and not the Replaced ones, which are left out.
	Cards, Replaced int
	// Missing says what the batch still lacks. That does not stop a delivery.
	Missing []report.Message
}

// Run writes a delivery, whole or not at all, and hands the batch over. It
// refuses a batch that a lab would fail.
func Run(ctx context.Context, o Options, ui report.UI) (Result, error) {
	if err := o.Check(); err != nil {
		return Result{}, err
	}
	if o.Dir != "" {
		if err := durable.CheckVacant(o.Dir); err != nil {
			return Result{}, err
		}
	}
	d, err := read(ctx, o)
	if err != nil {
		return Result{}, err
	}
	if err := d.check(ctx, ui); err != nil {
		return Result{}, err
	}
	if !o.DryRun {
		if err := d.write(ctx); err != nil {
			return Result{}, err
		}
	}
	return Result{Cards: len(d.cards), Replaced: len(d.replaced), Missing: d.missing()}, nil
}

func (d *delivery) write(ctx context.Context) error {
	stage, err := durable.NewStage(d.Dir)
	if err != nil {
		return report.Errorf("%s cannot become a delivery: %w", d.Dir, err)
	}
	defer stage.Discard()
	if err := d.fill(ctx, stage); err != nil {
		return err
	}
	return d.batch.HandOver(stage, func() error {
		replaced, err := d.batch.Replacements()
		if err != nil {
			return err
		}
		if len(replaced) != len(d.replaced) {
			return report.Msg("cards of %s were replaced meanwhile", d.batch.Dir).Advise("try again")
		}
		return stage.Commit()
	})
}

func (d *delivery) fill(ctx context.Context, stage *durable.Stage) error {
	list, err := d.list()
	if err != nil {
		return err
	}
	if err := stage.WriteFile(listFile, list, durable.Public); err != nil {
		return err
	}
	checksums := appendChecksum(nil, listFile, list)
	for _, p := range []struct {
		name     string
		describe func() paper.Document
	}{{noteFile, d.note}, {updatesFile, d.updates}, {declarationFile, d.declaration}, {pinFile, d.pinLetters}} {
		var pdf bytes.Buffer
		if err := errors.Join(p.describe().Write(&pdf, d.Wording), ctx.Err()); err != nil {
			return err
		}
		mode := durable.Public
		if p.name == pinFile {
			mode = durable.Secret
		}
		if err := stage.WriteFile(p.name, pdf.Bytes(), mode); err != nil {
			return err
		}
		checksums = appendChecksum(checksums, p.name, pdf.Bytes())
	}
	return stage.WriteFile(checksumsFile, checksums, durable.Public)
}

// appendChecksum appends a line as sha256sum prints it.
func appendChecksum(lines []byte, name string, data []byte) []byte {
	return fmt.Appendf(lines, "%x  %s\n", sha256.Sum256(data), name)
}
