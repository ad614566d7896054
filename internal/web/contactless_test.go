package web

import (
	"testing"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
)

func TestARehearsalWithAContactlessCard(t *testing.T) {
	s := startServer(t)
	s.addBatch("batch", 2)
	b := s.newTab("de-DE")
	b.open("/rehearsal?batch=batch")
	b.click("#quick")
	b.follow("#start")
	b.awaitStep("#tile-0", "put-in")
	b.move("#tile-0", "contactless", "can")
	b.screenshot("rehearsal-can")
	b.waitUntil("document.activeElement.id === 'can'")
	b.press("271828\r")
	b.awaitStep("#tile-0", "put-aside")
	b.waitForText("#rejects", "Die Karte hat die CAN nicht angenommen")
	b.move("#tile-0", "pull", "put-in")
	b.move("#tile-0", "again", "can")
	b.click("#printed-can-0")
	b.awaitStep("#tile-0", "take-out")

	b.move("#tile-1", "contactless", "can")
	b.click("#end")
	b.waitFor("#ended")
	b.waitForText("#rejected", "1")
}

func TestStationAndLabAskForTheCAN(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		const can = "314159"
		s := startServer(t)
		order := s.write("order.csv", "Vorname;Nachname;Geburtsdatum;Geschlecht;Beginn;Versichertenart;WOP;CAN\n"+
			"Ada;Probe;01.02.1980;W;01.01.2020;1;72;"+can+"\nMax;Muster;03.04.1990;M;01.01.2020;1;72;auto\n")
		_, err := build.Run(t.Context(), build.Options{Order: order, Dir: s.path("batch"), NoPDF: true, Settings: testSettings}, report.UI{})
		check(t, err)
		built, err := batch.Open(s.path("batch"))
		check(t, err)
		keyring, err := built.Keyring(keys.Options{})
		check(t, err)
		var presentAgain func()
		for record, err := range built.Records() {
			check(t, err)
			if record.CAN == can {
				card, err := sim.Card(keyring, record, sim.Options{Unwritten: true})
				check(t, err)
				card.SetContactless(true)
				pull := d.Readers[0].Insert(card)
				presentAgain = func() {
					pull()
					d.Readers[0].Insert(card)
				}
			}
		}
		b := s.newTab("en")
		enterCAN := func() {
			t.Helper()
			b.awaitFocus("#can-form #can")
			b.press(can + "\r")
		}

		b.open(stationPage)
		b.fill("#count", "1")
		b.follow("#start")
		b.follow("#confirm")
		enterCAN()
		b.waitForText("#done", "1")
		b.waitFor("#ended")

		b.open("/lab/card")
		b.fill("#batch", "batch")
		b.follow("#start")
		b.waitFor("#can-form")
		b.screenshot("lab-can")
		enterCAN() // once, although the card is first read and then verified
		b.waitUntil(element("[data-rule=can][data-result=pass]"))
		b.waitUntil(element("[data-rule=state][data-result=pass]"))

		b.open("/lab/card")
		b.fill("#can", "271828")
		b.follow("#start")
		b.waitForText(".notice.error", "The CAN is wrong")

		b.open("/lab/set")
		b.follow("#start")
		enterCAN()
		b.waitFor(`#tally[data-read="1"]`)
		presentAgain()
		enterCAN() // a browser's own autofocus works only once on a page
		b.waitUntil("!" + element("#can-form"))
		b.follow("#finish")
		b.waitFor(".overall")
	})
}
