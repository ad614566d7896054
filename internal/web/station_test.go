package web

import (
	"bufio"
	"bytes"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/virtual"
)

const stationPage = "/station?batch=batch"

// A stationBench is a server with the batch "batch", and an unwritten card for each record.
type stationBench struct {
	*server
	batch   *batch.Batch
	records []batch.Record
	cards   []*virtual.Card
}

func newStationBench(t *testing.T) stationBench {
	t.Helper()
	s := stationBench{server: startServer(t)}
	order := s.write("order.csv", "Titel;Vorname;Nachname;Geburtsdatum;Geschlecht;Beginn;Versichertenart;WOP\n"+
		"Prof. Dr.;Maximiliane Friederike Wilhelmine;Überlang-Doppelname-Probeweise-Mustermann;01.02.1980;W;01.01.2020;1;72\n"+
		";Max;Muster;03.04.1990;M;01.01.2020;1;72\n")
	_, err := build.Run(t.Context(), build.Options{Order: order, Dir: s.path("batch"), NoPDF: true, Settings: testSettings}, report.UI{})
	check(t, err)
	s.batch, err = batch.Open(s.path("batch"))
	check(t, err)
	keyring, err := s.batch.Keyring(keys.Options{})
	check(t, err)
	for record, err := range s.batch.Records() {
		check(t, err)
		card, err := sim.Card(keyring, record, sim.Options{Unwritten: true})
		check(t, err)
		s.records, s.cards = append(s.records, record), append(s.cards, card)
	}
	return s
}

// expectCard holds a card's chip and its entry in the journal against a state.
func (s stationBench) expectCard(i int, want journal.State) {
	s.t.Helper()
	log, err := journal.Of(s.batch)
	check(s.t, err)
	got, _ := log.Card(s.records[i].ICCSN).State()
	written := bytes.HasPrefix(s.cards[i].Content().Files[layout.PD].Data, s.records[i].Files[layout.PD])
	if got != want || written != (want == journal.StateWritten) {
		s.t.Errorf("card %d: got %q in the journal and its data on the chip: %v, want %q", i, got, written, want)
	}
}

// A heldCard stops at its first write until it is let go.
type heldCard struct {
	*virtual.Card
	stopped func()
	goOn    <-chan struct{}
}

func (c heldCard) Transmit(command []byte) ([]byte, error) {
	if command[1] == apdu.InsUpdateBinary {
		c.stopped()
		<-c.goOn
	}
	return c.Card.Transmit(command)
}

func TestTheStationWritesCardsBehindPCSCD(t *testing.T) {
	testenv.Program(t, "chromium")
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		s := newStationBench(t)
		b := s.newTab("en")

		d.StartWithoutReaders()
		b.open(stationPage)
		b.waitFor("#doctor .advice")
		b.screenshot("station-doctor")
		d.Start()

		// A command has the batch.
		lock, err := s.batch.Lock()
		check(t, err)
		b.fill("#operator", "Erika Muster")
		b.click("#scan")
		b.follow("#start")
		b.follow("main button.danger, main button.primary")
		b.waitFor("#failure .error")
		b.screenshot("station-locked")
		check(t, lock.Close())

		b.follow("#start")
		b.follow("main button.danger, main button.primary")
		b.awaitStep("#tile-1", "put-in")
		if _, err := s.batch.Lock(); err == nil {
			t.Fatal("a command got the batch during the page's run")
		}
		pull := d.Readers[0].Insert(s.cards[0])
		b.awaitStep("#tile-0", "scan")
		d.Readers[1].Insert(s.cards[1])
		b.awaitStep("#tile-1", "wait")
		b.screenshot("station-scan")
		b.press(s.records[0].ICCSN.String() + "\r")
		b.awaitStep("#tile-0", "take-out")
		b.awaitStep("#tile-1", "scan")
		b.press(s.records[0].ICCSN.String() + "\r")
		b.awaitStep("#tile-1", "put-aside")
		b.waitForText("#rejects", "print the chip's front again")
		b.waitUntil(element("#tile-0 img") + "?.naturalWidth")
		b.screenshot("station-work")
		s.expectCard(0, journal.StateWritten)
		s.expectCard(1, journal.StateOpen)

		second := s.newTab("de")
		second.open(stationPage)
		second.waitForText("#tile-0", "Entnehmen")
		second.screenshot("station-work-de")
		pull()
		second.awaitStep("#tile-0", "put-in")
		second.follow("#rejects button")
		second.waitForText("a.file", batch.ReprintOf(s.records[1].ICCSN))
		second.open(stationPage)
		second.follow("#report")
		second.waitForText("a.file", "batch/shift-")
		second.open(stationPage)
		second.click("#end")
		b.follow("#clear")

		b.click("#scan")
		b.click("[value=restore]")
		b.follow("#start")
		d.Readers[0].Insert(s.cards[0])
		b.waitFor("#ended")
		s.expectCard(0, journal.StateOpen)
	})
}

func TestTheStationKeepsThePINAndFinishesItsCard(t *testing.T) {
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		s := newStationBench(t)
		d.Readers[1].Insert(newHBA(t))
		got := s.post("/station/start?batch=batch", url.Values{
			"action": {"write"}, "reader": {d.Readers[0].Name}, "role": {"hba:" + d.Readers[1].Name}, "cross-cvc": {"TSL.xml"}, "confirmed": {"yes"},
		})
		if want := "“cross certificates”: the working folder has nothing named"; !strings.Contains(got.body, want) {
			t.Errorf("cross certificates that are missing: got status %d, want %q", got.StatusCode, want)
		}
		s.post("/station/start?batch=batch", url.Values{
			"action": {"write"}, "reader": {d.Readers[0].Name, d.Readers[1].Name}, "role": {"hba:" + d.Readers[1].Name}, "confirmed": {"yes"},
		})
		s.awaitLive("/station/live?batch=batch", "pin-form")
		if got := s.post("/station/number?batch=batch", url.Values{"number": {"654321"}}); !strings.Contains(got.body, "does not wait for this input") {
			t.Errorf("a number in place of the PIN: got status %d, want it refused", got.StatusCode)
		}
		seen := s.post("/station/pin?batch=batch", url.Values{"pin": {hbaPIN}}).body
		seen += s.awaitLive("/station/live?batch=batch", "put-in")

		for _, page := range []string{"/", "/batch?name=batch"} {
			if !strings.Contains(s.get(page).body, "Station for batch") {
				t.Errorf("%s does not show the station's run", page)
			}
		}
		for _, reader := range d.Readers {
			for _, form := range []string{"/lab/card", "/station/doctor?batch=batch"} {
				if got := s.post(form, url.Values{"from": {"reader"}, "reader": {reader.Name}}); !strings.Contains(got.body, "taken by other work") {
					t.Errorf("%s at %s: got status %d, want the reader refused", form, reader.Name, got.StatusCode)
				}
			}
		}

		stopped, goOn := make(chan struct{}), make(chan struct{})
		d.Readers[0].Insert(heldCard{s.cards[0], sync.OnceFunc(func() { close(stopped) }), goOn})
		<-stopped
		seen += s.get(stationPage).body
		go func() {
			<-s.site.Ending()
			close(goOn)
		}()
		s.stop()
		s.expectCard(0, journal.StateWritten)
		if seen += contentsOf(t, s.batch.Dir)[s.batch.Path(batch.JournalFile)]; strings.Contains(seen, hbaPIN) {
			t.Errorf("the PIN is on a page or in the journal:\n%s", seen)
		}
	})
}

// awaitLive follows a stream until it sends a text, and returns all that it has sent.
func (s *server) awaitLive(address, text string) (sent string) {
	s.t.Helper()
	client := *s.client
	client.Timeout = patience
	response, err := client.Do(s.request(http.MethodGet, address, nil))
	check(s.t, err)
	defer response.Body.Close()
	for lines := bufio.NewReader(response.Body); !strings.Contains(sent, text); {
		line, err := lines.ReadString('\n')
		if err != nil {
			s.t.Fatalf("waited in vain for %q (%v) in:\n%s", text, err, sent)
		}
		sent += line
	}
	return sent
}

const hbaPIN = "97538642"

// newHBA returns a physician's card that is its own CA's.
func newHBA(t *testing.T) *virtual.HBA {
	t.Helper()
	key, err := cvc.GenerateKey()
	check(t, err)
	name := cvc.CAName([5]byte([]byte("DETST")), 1, 2025)
	template := cvc.Template{Name: name, Public: &key.PublicKey, Flags: cvc.PhysicianCAFlags, NotBefore: time.Now().AddDate(0, -1, 0), NotAfter: time.Now().AddDate(1, 0, 0)}
	ca, err := cvc.Issue(template, name, key)
	check(t, err)
	template.Name, template.Flags = cvc.CardName(cvc.RoleKeyID, [10]byte{0x80, 0x27, 0x68, 0x81}), cvc.PhysicianFlags
	role, err := cvc.Issue(template, name, key)
	check(t, err)
	der, err := cert.MarshalKey(key)
	check(t, err)
	card, err := virtual.NewHBA(virtual.HBAContent{CA: ca.Raw, Role: role.Raw, Key: der, PIN: hbaPIN})
	check(t, err)
	return card
}
