package actions

import (
	"context"
	"fmt"
	"maps"
	"path"
	"strings"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/internal/web/site"
)

// outputField names what an action makes. Every form has it.
const outputField = "output"

// A form is a request about one batch. It is the dot of the templates.
type form struct {
	*site.Request
	Name  string
	Batch *batch.Batch
	// Address is where the form is sent.
	Address string
	// Err is why the form was refused.
	Err error

	folder *site.Folder
	// found is nil until a field needs it.
	found *findings
}

// propose fills a field that the address has left empty.
func (f *form) propose(field, value string) {
	if f.Value(field) == "" {
		f.Form.Set(field, value)
	}
}

// proposeOutput proposes a free name beside the batch.
func (f *form) proposeOutput(what report.Message, extension string) {
	stem := f.Name
	if stem == "." {
		stem = f.Text(report.Msg("batch"))
	}
	f.propose(outputField, f.freeName(stem+"-"+f.Text(what), extension))
}

// freeName returns the name, with a number before its extension if it is taken.
func (f *form) freeName(stem, extension string) string {
	name := stem + extension
	for n := 2; f.isTaken(name) || f.isTaken(name+encryptedExtension); n++ {
		name = fmt.Sprintf("%s-%d%s", stem, n, extension)
	}
	return name
}

func (f *form) isTaken(name string) bool {
	target, err := f.folder.Path(name)
	return err == nil && exists(target)
}

// outputFile returns the name and the path of the file to make. The extension is added if it is missing.
func (f *form) outputFile(extension string) (name, target string, err error) {
	name = f.Value(outputField)
	if name != "" && !strings.EqualFold(path.Ext(name), path.Ext(extension)) {
		name += extension
	}
	target, err = f.folder.Path(name)
	return name, target, err
}

// outputFolder returns the name and the path of the folder to make, which must be missing or empty.
func (f *form) outputFolder() (name, target string, err error) {
	name = f.Value(outputField)
	if target, err = f.folder.Path(name); err != nil {
		return "", "", err
	}
	return name, target, durable.CheckVacant(target)
}

// cards returns the cards that a field names, each by its whole ICCSN.
func (f *form) cards(field string) ([]batch.CardName, error) {
	names, err := batch.ParseCardNames(f.Value(field))
	if err != nil || names == nil {
		return nil, err
	}
	index, err := f.Batch.Index()
	if err != nil {
		return nil, err
	}
	numbers, err := index.ResolveAll(names)
	whole := make([]batch.CardName, len(numbers))
	for i, n := range numbers {
		whole[i] = batch.NameOf(n)
	}
	return whole, err
}

// masters returns the master keys in the chosen file, or nil if none is chosen.
func (f *form) masters() (*keys.Masters, error) {
	file, err := f.chosen("masters")
	if err != nil || file == "" {
		return nil, err
	}
	return keys.LoadMasters(file, option.MasterKeys)
}

// again returns the address of the form as it was filled in.
func (f *form) again() string {
	values := maps.Clone(f.PostForm)
	values.Del("confirmed")
	return f.Address + "&" + values.Encode()
}

// ask puts the question before a step that cannot be undone. Declining leads back to the filled form.
func (f *form) ask(title, text, action report.Message) error {
	return f.Confirm(site.Confirmation{Title: title, Text: text, Action: action, Final: true, Back: f.again()})
}

// start runs a job on the batch. Its result, good or bad, also leads on to the batch.
func (f *form) start(title report.Message, run func(context.Context, report.UI) (site.Outcome, error)) error {
	return f.startWith(title, report.Msg("To the batch"), run)
}

// startBuild is [form.start] for a job that makes another batch.
func (f *form) startBuild(title report.Message, run func(context.Context, report.UI) (site.Outcome, error)) error {
	return f.startWith(title, report.Msg("To the old batch"), run)
}

func (f *form) startWith(title, toBatch report.Message, run func(context.Context, report.UI) (site.Outcome, error)) error {
	onward := site.Button{Label: toBatch, Address: site.Link("/batch", "name", f.Name)}
	return f.Start(site.Task{Title: title, Subject: f.Name, Back: f.again(), Run: func(ctx context.Context, ui report.UI) (site.Outcome, error) {
		outcome, err := run(ctx, ui)
		outcome.Next = append(outcome.Next, onward)
		return outcome, err
	}})
}

func toNewBatch(name string) site.Button {
	return site.Button{Label: report.Msg("To the new batch"), Address: site.Link("/batch", "name", name)}
}
