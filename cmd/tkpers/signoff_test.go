package main

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv"
)

// reportPages returns the text of each page, with single spaces. It fails if a key is among them.
func reportPages(t *testing.T, path string, most int) (pages []string) {
	t.Helper()
	text := string(testenv.Run(t, nil, "pdftotext", "-raw", path, "-"))
	for page := range strings.SplitSeq(strings.TrimSuffix(text, "\f"), "\f") {
		pages = append(pages, strings.Join(strings.Fields(page), " "))
	}
	if len(pages) > most {
		t.Errorf("%s has %d pages, want at most %d", path, len(pages), most)
	}
	if key := regexp.MustCompile(`[[:xdigit:]]{32}`).FindString(text); key != "" {
		t.Errorf("%s shows the key %s", path, key)
	}
	return pages
}

func wantInReport(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		wantText(t, text, part)
	}
}

func TestReportsToSign(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	const tester = "Dr. Jörg Prüfer & Söhne %d"
	tkpers(t, exitOK, "init", in("set.xlsx"), "--set", "provider", "--issuer-id", "00123", "--ik", "109500969", "--issuer-name", "Testkasse", "--kvnr-prefix", "A0101")
	tkpers(t, exitOK, "build", in("set.xlsx"), "-o", in("batch"), "--no-pdf", "--pki", in("pki"))
	tkpers(t, exitOK, "export", in("batch"), "--as", "cardimage", "-o", in("images"))

	tkpers(t, exitOK, "verify", "--set", "provider", "--image", in("images"), "--variant", "gematik", "-o", in("set.pdf"), "--tester", tester)
	pages := reportPages(t, in("set.pdf"), 2)
	wantInReport(t, pages[0], "Gesamtergebnis: bestanden", "Geprüft von "+tester, "Geprüft mit tkpers", "gematik", "Was nicht geprüft wurde", "Unterschrift")
	wantInReport(t, pages[1], "80276881230000000002")

	tkpers(t, exitFault, "verify", "--image", in("images/80276881230000000001.xml"), "--variant", "atos", "-o", in("card.pdf"), "--lang", "en")
	pages = reportPages(t, in("card.pdf"), 3)
	wantInReport(t, pages[0], "Overall result: fail", "ICCSN 80276881230000000001", "variant atos with the published test master keys", "the PIN (", "Signature")
	wantInReport(t, pages[1], "keys Card-G2-A_3533 fail")

	tkpers(t, exitOK, "keys", "check", in("batch/keys.csv"), "-o", in("keys.pdf"), "--tester", tester)
	pages = reportPages(t, in("keys.pdf"), 2)
	wantInReport(t, pages[0], "Prüfbericht zu Kartenschlüsseln", "Gesamtergebnis: bestanden", tester, "ob die Chips")
	wantInReport(t, pages[1], "80276881230000000001 8 0 bestanden")
}

func TestSetReportPrintsOnFewPages(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	images, pdf, workbook := filepath.Join(dir, "images"), filepath.Join(dir, "paper.pdf"), filepath.Join(dir, "report.xlsx")
	tkpers(t, exitOK, "export", buildSet(t, "tu"), "--as", "cardimage", "-o", images)
	tkpers(t, exitFault, "verify", "--set", "tu", "--image", images, "-o", pdf, "--lang", "en")
	text := strings.Join(reportPages(t, pdf, 4), " ")
	wantInReport(t, text, "Overall result: incomplete", "80276881230000000066")
	if n := strings.Count(text, "the card has no AUT certificate"); n != 1 {
		t.Errorf("the finding of all cards stands %d times, want once", n)
	}

	tkpers(t, exitFault, "verify", "--set", "tu", "--image", images, "-o", workbook, "--lang", "en", "--tester", "A & B")
	const firstRows = "import openpyxl, sys; print([(s.title, next(s.values)[0]) for s in openpyxl.load_workbook(sys.argv[1])])"
	wantText(t, string(testenv.Run(t, nil, "/usr/bin/python3", "-c", firstRows, workbook)), "[('Report', 'category'), ('Rules', 'category'), ('Cover sheet', ")
	profile := url.URL{Scheme: "file", Path: t.TempDir()}
	testenv.Run(t, nil, "soffice", "-env:UserInstallation="+profile.String(), "--headless", "--convert-to", "pdf", "--outdir", dir, workbook)
	pages := reportPages(t, filepath.Join(dir, "report.pdf"), 8)
	for _, page := range pages[:len(pages)-1] {
		wantInReport(t, page, "Overall result: incomplete", "A & B", "category iccsn kvnr rule requirement result detail")
	}
	wantInReport(t, pages[len(pages)-1], "Examined by A & B", "What was not checked", "Signature")
}

func TestKeyReportIsBounded(t *testing.T) {
	t.Parallel()
	list, pdf := filepath.Join(t.TempDir(), "keys.csv"), filepath.Join(t.TempDir(), "keys.pdf")
	rows := []byte("iccsn,SK.CMS.AES128.ENC\n")
	for i := range 1000 {
		rows = fmt.Appendf(rows, "8027688123%010d,ABCDEF%026X\n", i, i)
	}
	if err := os.WriteFile(list, rows, 0o600); err != nil {
		t.Fatal(err)
	}
	tkpers(t, exitFault, "keys", "check", list, "--variant", "atos", "-o", pdf, "--lang", "en")
	wantInReport(t, strings.Join(reportPages(t, pdf, 5), " "), "Overall result: fail", "Only the first 120 cards", "1000 SK.CMS.AES128.ENC", "and further cards")
}

func TestReportNameIsCheckedFirst(t *testing.T) {
	t.Parallel()
	taken := filepath.Join(t.TempDir(), "taken.pdf")
	if err := os.WriteFile(taken, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for _, command := range [][]string{{"verify", "--image", "none"}, {"verify", "--set", "ru", "--image", "none"}, {"keys", "check", "none"}} {
		_, stderr := tkpers(t, exitFault, append(command, "-o", taken)...)
		wantText(t, stderr, "is never replaced")
		_, stderr = tkpers(t, exitFault, append(command, "-o", filepath.Join(taken, "report.pdf"))...)
		wantText(t, stderr, "cannot be written")
		tkpers(t, exitUsage, append(command, "-o", "report.docx")...)
		tkpers(t, exitUsage, append(command, "--tester", "Ada")...)
	}
}
