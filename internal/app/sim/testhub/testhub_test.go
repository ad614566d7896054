package testhub

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/listen"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout/image"
)

// bareImage is the least that makes a card.
const bareImage = `<cardImage><ehc><iccsn>80276881230000000001</iccsn><cardGeneration>G2_1</cardGeneration></ehc></cardImage>`

func emptyTerminal(t *testing.T) *server {
	t.Helper()
	supply, err := sim.NewSupply(sim.Options{}, report.UI{})
	if err != nil {
		t.Fatal(err)
	}
	return newServer(newTerminal(supply, nil), listen.Address{Host: "127.0.0.1"}, nil)
}

func ask(s *server, method, path, body string) (status int, text string) {
	recorder := httptest.NewRecorder()
	s.ServeHTTP(recorder, httptest.NewRequest(method, "http://127.0.0.1"+path, strings.NewReader(body)))
	return recorder.Code, recorder.Body.String()
}

func published(t *testing.T, name string) string {
	t.Helper()
	xml, err := os.ReadFile(testenv.Refdata(t, "images/"+name))
	if err != nil {
		t.Fatal(err)
	}
	return string(xml)
}

func TestGematiksImagesGoIn(t *testing.T) {
	s, hba := emptyTerminal(t), published(t, "HBA_80276883110000220885_gema5.xml")
	for slot, c := range []struct {
		xml, cardType string
		infoStatus    int
	}{
		{published(t, "EGK_80276883110000168583_gema5.xml"), "EGK", http.StatusOK},
		{published(t, "EGKG2_80276883110000017222_gema5.xml"), "EGK", http.StatusOK},
		{published(t, "ehc-tk-G21-ru.xml"), "EGK", http.StatusOK},
		{hba, "HBA", http.StatusNotFound},
		{strings.Replace(hba, "{d27600014601}", "{d27600014606}", 1), "SMCB", http.StatusNotFound},
	} {
		var info cardInfo
		status, text := ask(s, "PUT", fmt.Sprint("/slots/", slot), c.xml)
		if err := json.Unmarshal([]byte(text), &info); err != nil || status != http.StatusCreated || info.Type != c.cardType {
			t.Fatalf("slot %d: got %d %s, want a card of the type %s", slot, status, text, c.cardType)
		}
		if status, text := ask(s, "GET", "/cards/"+info.ID+"/egk-info", ""); status != c.infoStatus {
			t.Errorf("slot %d: egk-info gives %d %s, want %d", slot, status, text, c.infoStatus)
		}
	}
}

func TestInfoFollowsTheCertificate(t *testing.T) {
	img, err := image.Read(strings.NewReader(published(t, "EGK_80276883110000168583_gema5.xml")))
	if err != nil {
		t.Fatal(err)
	}
	for year, valid := range map[int]bool{2020: false, 2026: true, 2040: false} {
		if got := infoOf(img.Card, time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC)); got.Valid != valid {
			t.Errorf("in %d: got %+v, want valid to be %v", year, got, valid)
		}
	}
	delete(img.Card.Files, "EF.PD")
	if got := infoOf(img.Card, time.Now()); got.KVNR != "X110639491" || got.DateOfBirth != "" {
		t.Errorf("without EF.PD: got %+v, want the certificate's KVNR and no date of birth", got)
	}
}

func TestRequestsAreBounded(t *testing.T) {
	s := emptyTerminal(t)
	fits := bareImage + strings.Repeat(" ", maxBody-len(bareImage))
	for _, c := range []struct {
		method, path, body string
		want               int
	}{
		{"PUT", "/slots/1", fits + " ", http.StatusRequestEntityTooLarge},
		{"PUT", "/slots/1", fits, http.StatusCreated},
		{"POST", "/slots/1/transmit", `{"command":"00B0820000"}` + strings.Repeat(" ", maxBody), http.StatusRequestEntityTooLarge},
	} {
		if status, text := ask(s, c.method, c.path, c.body); status != c.want {
			t.Errorf("%s of %d bytes: got %d %s, want %d", c.method, len(c.body), status, text, c.want)
		}
	}
}

func TestPulledImagesAreBounded(t *testing.T) {
	s := emptyTerminal(t)
	for i := range maxPulledImages + 1 {
		ask(s, "PUT", "/slots/1", fmt.Sprintf("%s<!-- %d -->", bareImage, i))
		ask(s, "DELETE", "/slots/1", "")
	}
	if got := len(s.terminal.pulledImages); got != maxPulledImages {
		t.Errorf("the terminal keeps %d pulled cards, want %d", got, maxPulledImages)
	}
}

func TestClientsCompeteForOneSlot(t *testing.T) {
	s := emptyTerminal(t)
	var inside atomic.Int32
	var clients sync.WaitGroup
	for range 8 {
		clients.Add(1)
		go func() {
			defer clients.Done()
			for range 50 {
				ask(s, "GET", "/cards/", "")
				if status, _ := ask(s, "PUT", "/slots/1", bareImage); status == http.StatusConflict {
					ask(s, "POST", "/slots/1/transmit", `{"command":"00A4040C"}`)
					continue
				}
				if inside.Add(1) > 1 {
					t.Error("two cards went into one slot")
				}
				if _, text := ask(s, "POST", "/slots/1/transmit", `{"command":"00B0820000"}`); !strings.Contains(text, "5A0A802768812300000000019000") {
					t.Errorf("got %s, want the ICCSN", text)
				}
				inside.Add(-1)
				ask(s, "DELETE", "/slots/1", "")
			}
		}()
	}
	clients.Wait()
}

func FuzzBodies(f *testing.F) {
	f.Add(bareImage, `{"command":"00B0820000"}`)
	f.Add(`{"iccsn":"1"}`, `{"command":null}`)
	f.Add(`<card><objectSystem><attribute id="root"><child><attributes><attribute id="applicationIdentifier">{d27600014601}`+
		`</attribute></attributes><children><child objectType="PWD"/></children></child></attribute></objectSystem></card>`, `[]`)
	f.Fuzz(func(t *testing.T, card, command string) {
		s := emptyTerminal(t)
		for _, r := range [][3]string{{"PUT", "/slots/1", card}, {"POST", "/slots/1/transmit", command}, {"GET", "/cards/80276881230000000001/egk-info", ""}} {
			if status, text := ask(s, r[0], r[1], r[2]); status >= http.StatusInternalServerError || !json.Valid([]byte(text)) {
				t.Errorf("%s %s: got %d %s", r[0], r[1], status, text)
			}
		}
	})
}
