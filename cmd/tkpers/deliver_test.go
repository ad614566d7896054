package main

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/vectors"
)

var deliveredPapers = []string{"delivery-note.pdf", "pin-letters.pdf", "key-declaration.pdf", "expected-updates.pdf"}

// buildToDeliver builds a set as the batch "set" in a new working folder.
func buildToDeliver(t *testing.T, set string, flags ...string) {
	t.Helper()
	t.Chdir(t.TempDir())
	tkpers(t, exitOK, append([]string{"init", "order.xlsx", "--set", set, "--issuer-id", "00123", "--ik", "109500969",
		"--issuer-name", "Testkasse", "--kvnr-prefix", "A0106"}, flags...)...)
	tkpers(t, exitOK, "build", "order.xlsx", "-o", "set")
}

func wantPhrases(t *testing.T, name, text string, phrases ...string) {
	t.Helper()
	text = strings.Join(strings.Fields(text), " ")
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%s lacks %q:\n%.3000s", name, phrase, text)
		}
	}
}

func TestDeliverASet(t *testing.T) {
	buildToDeliver(t, "tu", "--can", "654321", "--variant", "atos", "--sender", "Testkasse Süd", "--sender", "Weg 1", "--recipient", "Prüflabor")
	_, stderr := tkpers(t, exitOK, "deliver", "set", "-o", "out")
	wantPhrases(t, "stderr", stderr, "missing: the certificates", "missing: the logo", "missing: gematik's template", "missing: the release", "66 cards")
	if strings.Contains(stderr, "address") || strings.Contains(stderr, "the categories") {
		t.Errorf("something that is there is called missing:\n%s", stderr)
	}

	note, pins := pdfText(t, "out/delivery-note.pdf"), pdfText(t, "out/pin-letters.pdf")
	wantPhrases(t, "the note", note, "Testkasse Süd Weg 1 Prüflabor", "54 Karten und 12 virtuelle Karten", "Ort, Datum", "Unterschrift", "Seite 1 von")
	if pages, cards := strings.Count(note, "\f"), strings.Count(note, "8027688123"); pages < 2 || pages > 3 || cards != 66 {
		t.Errorf("the note has %d cards on %d pages, want 66 on two or three", cards, pages)
	}
	letters := strings.Split(strings.TrimSuffix(pins, "\f"), "\f")
	if len(letters) != 54 {
		t.Errorf("got %d PIN letters, want 54", len(letters))
	}
	for i, letter := range letters {
		wantPhrases(t, "a letter", letter, fmt.Sprintf("8027688123%010d", i+1), "PIN 123456 PUK 12345678 CAN 654321")
	}
	for _, example := range vectors.Cards() {
		keys := kdf.New(kdf.Atos).Derive(example)
		wantPhrases(t, "the declaration", pdfText(t, "out/key-declaration.pdf"), "Variante 2", example.String(), fmt.Sprintf("SK.VSD.AES256.MAC %X", keys.Get(kdf.VSD256.MAC())))
	}
	updates := pdfText(t, "out/expected-updates.pdf")
	wantPhrases(t, "the updates", updates, "DMP 3 4", "Umzug in andere Stadt")
	if english := regexp.MustCompile(`\b(none|another|unlocked|certificate|and)\b`).FindString(updates); english != "" {
		t.Errorf("the German updates say %q", english)
	}

	sums := string(pdfBytes(t, "out/SHA256SUMS"))
	for _, name := range append(deliveredPapers, "cards.xlsx") {
		wantPhrases(t, "the checksums", sums, fmt.Sprintf("%x %s", sha256.Sum256(pdfBytes(t, "out", name)), name))
	}
	if entries, _ := os.ReadDir("out"); len(entries) != len(deliveredPapers)+2 {
		t.Errorf("the delivery has %v", entries)
	}
	all := note + pins + updates + pdfText(t, "out/key-declaration.pdf")
	keys := regexp.MustCompile(`[0-9A-F]{32,}`).FindAllString(string(pdfBytes(t, "set/keys.csv")), -1)
	if len(keys) != 66*8 {
		t.Errorf("found %d keys in the batch", len(keys))
	}
	for _, key := range keys {
		if strings.Contains(all, key) {
			t.Fatal("a paper has a card's key")
		}
	}

	_, stderr = tkpers(t, exitFault, "build", "order.xlsx", "-o", "set")
	wantPhrases(t, "the rebuild", stderr, "handed-over.txt")
	tkpers(t, exitOK, "register", "add", "out/cards.xlsx", "--register", "other.db")

	tkpers(t, exitOK, "deliver", "set", "-o", "english", "--lang", "en")
	wantPhrases(t, "the note", pdfText(t, "english/delivery-note.pdf"), "Delivery note", "Page 1 of")
	wantPhrases(t, "the updates", pdfText(t, "english/expected-updates.pdf"), "Move to another town", "DF.HCA unlocked locked")
}

func TestDeliverChangesNothingUnlessItSucceeds(t *testing.T) {
	buildToDeliver(t, "provider")
	_, stderr := tkpers(t, exitOK, "deliver", "set", "--dry-run", "-o", "out")
	wantPhrases(t, "the dry run", stderr, "the sender's address", "the recipient's address")
	tkpers(t, exitUsage, "deliver", "set")
	tkpers(t, exitUsage, "deliver", "set", "-o", "out", "--lang", "fr")
	tkpers(t, exitFault, "deliver", "set", "-o", ".")

	tkpers(t, exitOK, "build", "order.xlsx", "-o", "other")
	if err := os.Rename("other/cards.xlsx", "set/cards.xlsx"); err != nil {
		t.Fatal(err)
	}
	_, stderr = tkpers(t, exitFault, "deliver", "set", "-o", "out")
	wantPhrases(t, "the refusal", stderr, "does not list the batch's cards", "80276881230000000001 is not on the list")
	if left, _ := filepath.Glob("*out*"); left != nil {
		t.Errorf("left behind: %v", left)
	}
	tkpers(t, exitOK, "build", "order.xlsx", "-o", "set")
}

func TestDeliverHoldsCertificatesAgainstThePKI(t *testing.T) {
	buildToDeliver(t, "provider", "--pki", "testpki")
	if _, stderr := tkpers(t, exitOK, "deliver", "set", "--dry-run"); strings.Contains(stderr, "certificates") {
		t.Errorf("the certificates are there, and were checked:\n%s", stderr)
	}
	tkpers(t, exitOK, "pki", "revoke", "testpki", "80276881230000000002")
	_, stderr := tkpers(t, exitFault, "deliver", "set", "-o", "out")
	wantPhrases(t, "the refusal", stderr, "a lab would fail set", "80276881230000000002: its AUT certificate is revoked")
}

func TestDeliverLeavesOutReplacedCards(t *testing.T) {
	const lost, kept = "80276881230000000001", "80276881230000000002"
	buildToDeliver(t, "provider")
	tkpers(t, exitOK, "replace", "set", "--iccsn", lost, "--why", "lost", "-o", "next")
	_, stderr := tkpers(t, exitOK, "deliver", "set", "-o", "out")
	wantPhrases(t, "stderr", stderr, "left out 1 replaced card")
	for _, name := range []string{"pin-letters.pdf", "expected-updates.pdf"} {
		if text := pdfText(t, "out", name); strings.Contains(text, lost) || !strings.Contains(text, kept) {
			t.Errorf("%s should have only %s:\n%s", name, kept, text)
		}
	}
	tkpers(t, exitOK, "register", "add", "out/cards.xlsx", "--register", "other.db")
	if listed, _ := tkpers(t, exitOK, "register", "list", "--register", "other.db"); strings.Contains(listed, lost) || !strings.Contains(listed, kept) {
		t.Errorf("the list should have only %s:\n%s", kept, listed)
	}

	if _, stderr := tkpers(t, exitOK, "deliver", "next", "-o", "out2"); strings.Contains(stderr, "categories") {
		t.Errorf("a follow-up batch is not a whole set:\n%s", stderr)
	}
	wantPhrases(t, "the note", pdfText(t, "out2/delivery-note.pdf"), "Karten, die diese Lieferung ersetzt", lost, "verloren")
}
