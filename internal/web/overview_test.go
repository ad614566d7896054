package web

import (
	"os"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/batch"
)

func TestOverview(t *testing.T) {
	s := startServer(t)
	b := s.newTab("fr-FR,de-DE,en")
	if got, want := b.text("h1")+" at "+b.address(), "Übersicht at /"; got != want {
		t.Errorf("got %q, want %q: in German, and without the token", got, want)
	}
	if got := evaluate[string](b, "document.cookie"); got != "" {
		t.Errorf("a script can read the cookie %q", got)
	}
	b.screenshot("overview-empty-de")
	b.follow("#demo")
	b.waitForText("#batches", "tkpers-demo/batch")
	b.waitForText(".notice.success", "Der Demosatz ist fertig")
	for _, want := range []string{"Testkasse", "TU", "66 Karten", "schreibbereit"} {
		if got := b.text("#batches tbody"); !strings.Contains(got, want) {
			t.Errorf("the batch reads %q, want %q in it", got, want)
		}
	}

	// The page notices files, and keeps the focus while it does.
	evaluate[bool](b, `(window.focused = document.querySelector("#batches a")).focus(), true`)
	s.addBatch("damaged", 1)
	s.write("damaged/"+batch.ManifestFile, "{")
	s.write("torn.xlsx", "PK\x03\x04")
	name := "2027/Betriebskrankenkasse_der_Vereinigten_Maschinenbauunternehmen &amp; Söhne.xlsx"
	check(t, os.Mkdir(s.path("2027"), 0o777))
	s.addOrder(name, 2)
	b.waitForText("#orders", name)
	if got := b.count(".entries .notice"); got != 2 {
		t.Errorf("got %d entries with a fault, want the batch and the workbook", got)
	}
	if !evaluate[bool](b, "document.activeElement === window.focused") {
		t.Error("the focus was lost")
	}
	b.screenshot("overview-de")

	b.follow("#language")
	b.waitForText("#orders", "not built yet")
	b.screenshot("overview-en")
	b.open("/file?name=../secret.pdf")
	b.waitForText(".notice.error", "nothing outside its working folder")
	b.screenshot("error-en")

	b.follow("#quit")
	b.screenshot("confirm-en")
	b.follow("#confirm")
	b.waitFor("#ended")
	<-s.site.Ending()
}
