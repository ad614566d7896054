//go:build unix

package main

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv"
)

// startOCSP runs "tkpers ocsp" on a free port of loopback, and returns its URL.
func startOCSP(t *testing.T, pki string) (p *process, url string) {
	t.Helper()
	p = &process{t: t, cmd: exec.CommandContext(t.Context(), "tkpers", "ocsp", "--pki", pki, "--listen", "0", "--log")}
	p.cmd.Stderr, p.ended = &p.stderr, sync.OnceValue(p.cmd.Wait)
	stdout, err := p.cmd.StdoutPipe()
	if err == nil {
		err = p.cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = p.ended() })
	line, err := bufio.NewReader(stdout).ReadString('\n')
	if err != nil || !strings.HasPrefix(line, "http://127.0.0.1:") {
		t.Fatalf("the responder printed %q: %v", line, err)
	}
	return p, strings.TrimSpace(line)
}

// An ocspCard is a line of cards.jsonl.
type ocspCard struct {
	ICCSN, Category string
	Files           map[string]string
}

// buildOCSPCards builds an ordinary card and one each of 082 to 085.
func buildOCSPCards(t *testing.T, batch, pki, url string) (cards []ocspCard) {
	t.Helper()
	order := "Kategorie;Vorname;Nachname;Geburtsdatum;Geschlecht;Strasse;Hausnummer;PLZ;Ort;Land;Beginn;Versichertenart;WOP\n"
	for _, category := range []string{"", "082", "083", "084", "085"} {
		order += category + ";Anna;Probe;01.02.1980;W;Testweg;1;10117;Berlin;D;01.01.2020;1;72\n"
	}
	if err := os.WriteFile(batch+".csv", []byte(order), 0o600); err != nil {
		t.Fatal(err)
	}
	tkpers(t, exitOK, "build", batch+".csv", "-o", batch, "--no-pdf", "--pki", pki, "--ocsp-url", url, "--generation", "g2.1",
		"--issuer-id", "00123", "--ik", "109500969", "--issuer-name", "Testkasse", "--kvnr-prefix", "C0142")
	lines, err := os.ReadFile(filepath.Join(batch, "cards.jsonl"))
	for line := range bytes.Lines(lines) {
		var card ocspCard
		if err := json.Unmarshal(line, &card); err != nil {
			t.Fatal(err)
		}
		cards = append(cards, card)
	}
	if len(cards) != 5 {
		t.Fatalf("%d cards: %v", len(cards), err)
	}
	return cards
}

func TestOCSPWithOpenSSL(t *testing.T) {
	t.Parallel()
	openssl, dir := testenv.Program(t, "openssl"), t.TempDir()
	pki, batch, aut := filepath.Join(dir, "pki"), filepath.Join(dir, "batch"), filepath.Join(dir, "aut.der")
	tkpers(t, exitOK, "pki", "init", pki)
	responder, url := startOCSP(t, pki)
	cards := buildOCSPCards(t, batch, pki, url) // after the responder's start

	ask := func(family string, args ...string) string {
		t.Helper()
		args = append([]string{"ocsp", "-url", url + "/egk", "-no_proxy", "127.0.0.1", "-resp_text",
			"-CAfile", filepath.Join(batch, "pki", "ca.pem"), "-issuer", filepath.Join(pki, "egk-ca."+family+".pem")}, args...)
		out, err := exec.CommandContext(t.Context(), openssl, args...).CombinedOutput()
		if err != nil || !bytes.Contains(out, []byte("Response verify OK")) || bytes.Contains(out, []byte("WARNING")) {
			t.Errorf("openssl %s: %v\n%s", args, err, out)
		}
		wantText(t, string(out), "OCSP Nonce")
		return string(out)
	}
	expect := func(card ocspCard, status string) {
		t.Helper()
		for _, family := range []string{"R2048", "E256"} {
			der, err := hex.DecodeString(card.Files["EF.C.CH.AUT."+family])
			if err == nil {
				err = os.WriteFile(aut, der, 0o600)
			}
			if err != nil {
				t.Fatal(err)
			}
			for _, hash := range []string{"-sha1", "-sha256"} {
				wantText(t, ask(family, hash, "-cert", aut, "-respout", aut+".answer"), aut+": "+status)
				sum := sha256.Sum256(der)
				answer, err := os.ReadFile(aut + ".answer")
				if want := fmt.Sprintf("06052B2408030D04333031300D060960864801650304020105000420%X", sum); !strings.Contains(fmt.Sprintf("%X", answer), want) {
					t.Errorf("category %q, %s: the answer lacks certHash: %v", card.Category, family, err)
				}
			}
		}
	}
	for _, card := range cards[:4] {
		expect(card, "good")
	}
	expect(cards[4], "revoked")
	wantText(t, ask("R2048", "-serial", "0x1234"), "0x1234: unknown")
	wantText(t, ask("E256", "-serial", "0x1234"), "0x1234: unknown")
	tkpers(t, exitOK, "pki", "revoke", pki, "--iccsn", cards[0].ICCSN)
	expect(cards[0], "revoked")

	address := strings.TrimPrefix(url, "http://")
	_, stderr := tkpers(t, exitFault, "ocsp", "--pki", pki, "--listen", address)
	wantText(t, stderr, "choose another address")

	silent, err := new(net.Dialer).DialContext(t.Context(), "tcp", address) // must not hold up the end
	if err != nil {
		t.Fatal(err)
	}
	defer silent.Close()
	responder.interrupt()
	_, stderr = responder.wait(exitOK)
	wantText(t, stderr, "unknown: serial 1234 of ")
}
