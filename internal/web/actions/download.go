package actions

import (
	"net/http"
	"path"
	"strings"

	"github.com/tkpers/tkpers/internal/app/export"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/web/site"
)

const downloadPath = "/batch/download"

// download gives out an export, and nothing else. An export may hold keys, so a link leads only to the question.
func download(r *site.Request) error {
	name := r.Value(outputField)
	target, err := r.Site.Folder.Tree(name)
	if err != nil {
		return err
	}
	isFolder := export.IsExport(target)
	text := report.Msg("The zip file is not encrypted, and may hold the cards' keys and PINs. Pass it on only by a safe way.")
	if !isFolder {
		if !strings.EqualFold(path.Ext(name), path.Ext(encryptedExtension)) {
			return site.ErrNotFound
		}
		text = report.Msg("The file holds the cards' keys and PINs. Only the owner of the key to which it is encrypted can open it.")
	}
	switch {
	case !r.Confirmed():
		return r.Confirm(site.Confirmation{
			Title: report.Msg("Download %s?", name), Text: text, Action: report.Msg("Download"), Back: site.Link("/batch", "name", r.Value("name")),
		})
	case !isFolder:
		return r.HandOut(name)
	}
	r.Attach(path.Base(name) + ".zip")
	if export.Zip(r.Writer, target) != nil {
		panic(http.ErrAbortHandler) // the browser then shows a failed download, and keeps no half of it
	}
	return nil
}
