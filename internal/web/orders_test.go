package web

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/register"
	"github.com/tkpers/tkpers/internal/order"
)

// editOrder saves a workbook with a cell changed, as Excel would, at the path to.
// The cell is given by its distance from the one that has a text.
func editOrder(t *testing.T, from, to, sheet, text string, right, down int, value string) (cell string) {
	t.Helper()
	book, err := excelize.OpenFile(from)
	check(t, err)
	defer book.Close()
	found, err := book.SearchSheet(sheet, text)
	if err != nil || len(found) == 0 {
		t.Fatalf("%s has no cell %q on %s: %v", from, text, sheet, err)
	}
	column, row, err := excelize.CellNameToCoordinates(found[0])
	check(t, err)
	cell, err = excelize.CoordinatesToCellName(column+right, row+down)
	check(t, err)
	check(t, book.SetCellStr(sheet, cell, value))
	check(t, book.SaveAs(to))
	return cell
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	check(t, err)
	return string(data)
}

func TestAnIssuerGoesFromTheFormToABatch(t *testing.T) {
	s, desk := startServer(t), t.TempDir()
	var logo bytes.Buffer
	check(t, png.Encode(&logo, image.NewGray(image.Rect(0, 0, 400, 200))))
	check(t, os.WriteFile(filepath.Join(desk, "logo.png"), logo.Bytes(), 0o666))

	b := s.newTab("de-DE")
	b.open("/orders/new")
	b.fill("#range-query", "aok bay")
	b.waitForText(".range", "Bayern")
	b.screenshot("orders-new-de")
	prefix := b.text(".range .mono")
	b.click(".range")
	b.click("[value=people]")
	b.choose("#logo-file", filepath.Join(desk, "logo.png"))
	for field, value := range map[string]string{"#count": "3", "#issuer-name": "Testkasse", "#issuer-id": "00123", "#ik": "123", "#pki": ""} {
		b.fill(field, value)
	}
	b.follow("#create")
	b.waitFor("#ik-notes .fault")
	b.screenshot("orders-new-refused-de")
	b.fill("#ik", "109500969")
	b.follow("#create")
	b.waitFor("#build")

	// A fault that is saved in the folder shows by itself, at its cell.
	path, mended := s.path("Auftrag.xlsx"), filepath.Join(desk, "Auftrag (1).xlsx")
	editOrder(t, path, mended, order.CardsSheet, "Nachname", 0, 1, "Berichtigt")
	cell := editOrder(t, path, path, order.CardsSheet, "Geburtsdatum", 0, 2, "<b>gestern</b>")
	b.waitForText("#faults .cell", cell)
	b.waitForText("#faults .value", "<b>gestern</b>")
	b.screenshot("orders-faults-de")
	marked, err := excelize.OpenReader(strings.NewReader(s.get(evaluate[string](b, element("#marked")+`.getAttribute("href")`)).body))
	check(t, err)
	defer marked.Close()
	if notes, err := marked.GetComments(order.CardsSheet); err != nil || len(notes) != 1 || notes[0].Cell != cell {
		t.Errorf("the marked workbook has the notes %v (%v), want one at %s", notes, err, cell)
	}

	b.choose("#edited", mended)
	b.waitFor("#replace")
	b.screenshot("orders-replace-de")
	b.follow("#replace")
	b.waitFor("#build")
	b.screenshot("orders-ready-de")
	b.follow("#build")
	b.waitUntil(`location.pathname === "/batch"`)
	built, err := batch.Open(s.path("Auftrag-batch"))
	check(t, err)
	holders, err := built.Holders()
	check(t, err)
	if len(holders) != 3 || !strings.Contains(holders[0].Name, "Berichtigt") || !strings.HasPrefix(string(holders[0].KVNR), prefix) || built.Print.Logo == "" {
		t.Errorf("got %v with the logo %q, want 3 cards in the range %s, the mended name first, and a logo", holders, built.Print.Logo, prefix)
	}

	b.open("/order?name=Auftrag.xlsx")
	b.follow("#build")
	b.waitFor("#confirm")
	b.screenshot("orders-rebuild-de")
	if got := len(s.site.Jobs()); got != 1 {
		t.Errorf("got %d builds before the confirmation, want 1", got)
	}

	// Once the batch has been handed over, the page explains that and leads to a new folder.
	s.write("Auftrag-batch/handed-over.txt", "")
	b.follow("#confirm")
	b.waitForText("#refused", "Auftrag-batch")
	b.screenshot("orders-kept-de")
	b.follow("#build")
	if job := s.awaitJobs(); job.Err != nil || job.Subject != "Auftrag-batch-2" {
		t.Errorf("got a build into %s with the error %v, want one into Auftrag-batch-2", job.Subject, job.Err)
	}
}

func TestACSVOrderGetsItsSettingsOnThePage(t *testing.T) {
	const header, person = "Vorname;Nachname;Geburtsdatum;Geschlecht;Beginn;Versichertenart;WOP\n", "Anna;Probe;01.02.1980;W;01.01.2020;1;72\n"
	s := startServer(t)
	name := strings.Repeat("Betriebskrankenkasse_", 5) + "2027.csv"
	s.write(name, header+strings.Repeat("Anna;"+strings.Repeat("Lang", 30)+";gestern;W;01.01.2020;1;72\n", 1500))
	b := s.newTab("en")
	b.open("/order?name=" + name)
	b.waitForText("#verdict .bad", "faults")
	b.screenshot("orders-many-faults-en")
	if got := b.count("#faults tbody tr"); got == 0 || got > 200 {
		t.Errorf("got %d rows for 3000 faults, want from 1 to 200", got)
	}

	s.write(name, header+person)
	for field, value := range map[string]string{"#issuer-name": "Testkasse", "#issuer-id": "00123", "#ik": "109500969", "#kvnr-prefix": "X11"} {
		b.fill(field, value)
	}
	b.follow("#apply")
	b.fill("#batch", "cards")
	b.follow("#build")
	s.awaitJobs()
	built, err := batch.Open(s.path("cards"))
	check(t, err)
	if _, err := os.Stat(s.path("tkpers-register.db")); err != nil || built.Settings.KVNRPrefix != "X11" {
		t.Errorf("got the prefix %q and %v for the register, want X11 and a register", built.Settings.KVNRPrefix, err)
	}
	b.open("/orders/new")
	b.screenshot("orders-new-en")
}

func TestAnUploadedOrderReplacesNoFileUnasked(t *testing.T) {
	for reply, want := range map[string][2]string{"cancel": {"old", ""}, "both": {"old", "new"}, "replace": {"new", ""}} {
		s := startServer(t)
		path := s.write("order.csv", "old")
		question := s.upload("/orders/upload", nil, "file", "order.csv", []byte("new")).Request.URL.RequestURI()
		if got := contentOf(t, path); got != "old" {
			t.Errorf("got %q before the answer, want the old content", got)
		}
		s.post(question, url.Values{"answer": {reply}})
		s.post(question, url.Values{"answer": {"replace"}}) // a second answer finds nothing waiting
		second, _ := os.ReadFile(s.path("order-2.csv"))
		if got := [2]string{contentOf(t, path), string(second)}; got != want {
			t.Errorf("%s: got the files %q, want %q", reply, got, want)
		}
	}
}

func TestAnUploadedOrderStaysInTheFolder(t *testing.T) {
	s := startServer(t)
	s.addOrder("model.xlsx", 1)
	outside := filepath.Dir(s.dir)
	for _, setting := range []string{"register", "pki", "logo"} {
		draft := filepath.Join(t.TempDir(), setting+".xlsx")
		editOrder(t, s.path("model.xlsx"), draft, "Einstellungen", setting, 1, 0, "../beyond")
		s.upload("/orders/upload", nil, "file", setting+".xlsx", []byte(contentOf(t, draft)))
		s.post("/order/build", url.Values{"name": {setting + ".xlsx"}, "batch": {"batch"}})
		if got, want := fmt.Sprint(s.awaitJobs().Err), "leads out of the working folder"; !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %q in it", setting, got, want)
		}
	}
	s.post("/order/build", url.Values{"name": {"model.xlsx"}, "batch": {"../beyond"}})
	s.post("/order/build", url.Values{"name": {"model.xlsx"}, "batch": {"batch"}, "register": {"../beyond"}})
	s.post("/orders/new", url.Values{"name": {"../beyond"}, "kind": {"empty"}})
	s.awaitJobs()
	if entries, err := os.ReadDir(outside); err != nil || len(entries) != 1 {
		t.Errorf("got %v beside the working folder (%v), want nothing else", entries, err)
	}
}

func TestACancelledBuildLeavesNoBatch(t *testing.T) {
	s := startServer(t)
	s.addOrder("order.xlsx", 1)
	held, err := register.Lock(t.Context(), s.path("numbers.db"), s.path("other")) // the build waits for it
	check(t, err)
	defer held.Close()
	page := s.post("/order/build", url.Values{"name": {"order.xlsx"}, "batch": {"batch"}, "register": {"numbers.db"}})
	s.post("/job/cancel?"+page.Request.URL.RawQuery, nil)
	job := s.awaitJobs()
	if _, err := os.Stat(s.path("batch")); !job.Cancelled || err == nil {
		t.Errorf("got the job %+v and %v for the batch, want a cancelled job and no batch", job, err)
	}
}

func TestOwnMasterKeysAreChosenByTheirFile(t *testing.T) {
	const key = "8F1E2D3C4B5A69788796A5B4C3D2E1F0"
	s := startServer(t)
	s.addOrder("order.xlsx", 1)
	s.write("notes.txt", "nothing")
	s.write("own.txt", "MK = "+key+key)
	page := s.get("/order?name=order.xlsx").body
	if !strings.Contains(page, `value="own.txt"`) || strings.Contains(page, "notes.txt") || strings.Contains(page, key) {
		t.Errorf("got %s, want only own.txt offered, and no key", page)
	}
	form := url.Values{"name": {"order.xlsx"}, "batch": {"batch"}, "masters": {"own.txt"}}
	s.post("/order/build", form)
	check(t, s.awaitJobs().Err)
	form.Del("masters")
	if got, want := s.post("/order/build", form).body, "It was built with own master keys"; !strings.Contains(got, want) {
		t.Errorf("got %s, want %q before a rebuild without them", got, want)
	}
}

func TestTheFilesOfABatchAreNotOrders(t *testing.T) {
	s := startServer(t)
	s.addBatch("batch", 1)
	for _, address := range []string{"/order/marked?name=batch/keys.csv", "/order?name=batch/cards.xlsx", "/orders/new?like=batch/cards.xlsx"} {
		if got := s.get(address); got.StatusCode != http.StatusUnprocessableEntity || !strings.Contains(got.body, "is part of a batch") {
			t.Errorf("%s: got %s, want a refusal that names the batch", address, got.Status)
		}
	}
}

func TestASetsFormProposesAPKI(t *testing.T) {
	s := startServer(t)
	if got := s.get("/orders/new").body; !strings.Contains(got, `<option value="testpki" selected>`) {
		t.Errorf("got %s, want the new PKI testpki chosen", got)
	}
	s.post("/orders/new", url.Values{"name": {"set"}, "kind": {"provider"}, "pki": {"testpki"}})
	if got := s.get("/orders/new?like=set.xlsx").body; !strings.Contains(got, `<option value="testpki" selected>`) {
		t.Errorf("got %s, want the PKI that the workbook has stored", got)
	}
}

func TestAnOrderThatIsGoneIsNamedAsSuch(t *testing.T) {
	s := startServer(t)
	const want = "gone.xlsx is no longer in the working folder"
	for _, address := range []string{"/order?name=gone.xlsx", "/orders/new?like=gone.xlsx"} {
		if got := s.get(address); got.StatusCode != http.StatusNotFound || !strings.Contains(got.body, want) {
			t.Errorf("%s: got status %d and %s, want 404 and %q", address, got.StatusCode, got.body, want)
		}
	}
}
