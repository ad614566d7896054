package web

import (
	"maps"
	"net/url"
	"strings"
	"testing"
)

// awaitStep waits until the tile of a reader says a step.
func (b *tab) awaitStep(tile, step string) {
	b.t.Helper()
	b.waitFor(tile + "[data-step=" + step + "]")
}

// move does something at a virtual reader, and waits for the step that follows.
func (b *tab) move(tile, move, step string) {
	b.t.Helper()
	b.click(tile + " button[value='" + move + "']:enabled")
	b.awaitStep(tile, step)
}

// countNotes has the page count the notes that it plays.
const countNotes = `window.notes = 0, OscillatorNode.prototype.start = () => window.notes++, OscillatorNode.prototype.stop = () => {}, true`

func TestARehearsalLeavesTheBatchAlone(t *testing.T) {
	s := startServer(t)
	s.addBatch("batch", 2)
	before := contentsOf(t, s.dir)
	b := s.newTab("de-DE")
	b.open("/rehearsal?batch=batch")
	b.screenshot("rehearsal-setup")
	b.click("#quick")
	b.follow("#start")
	b.awaitStep("#tile-1", "put-in")
	b.waitForText("#rehearsal", "PROBELAUF")
	b.press("\t") // a page that nobody has used stays silent
	evaluate[bool](b, countNotes)

	b.move("#tile-1", "foreign", "put-aside")
	b.waitForText("#rejects", "Legen Sie sie getrennt von der Charge ab")
	b.waitUntil("window.notes === 3")
	b.click("#sound")
	b.move("#tile-0", "hanging", "wait")
	b.waitFor("#tile-0 .hangs")
	b.waitUntil(element("#tile-0 img") + "?.naturalWidth")
	b.screenshot("rehearsal-work")
	b.move("#tile-0", "pull", "put-back")
	b.move("#tile-1", "pull", "put-in")
	b.waitForText("#rejected", "2")
	b.screenshot("rehearsal-pulled")
	b.move("#tile-0", "again", "take-out")
	b.move("#tile-1", "other-keys", "put-aside")
	b.screenshot("rehearsal-done")
	if got := evaluate[int](b, "window.notes"); got != 3 {
		t.Errorf("with the sound off: got %d notes in all, want the 3 from before", got)
	}

	b.open("/rehearsal?batch=batch")
	b.waitForText("#done", "1")
	b.waitUntil("!" + element("#sound") + ".checked")
	b.move("#tile-1", "pull", "put-in")
	b.move("#tile-1", "dead", "put-aside")
	b.move("#tile-0", "pull", "put-in")
	b.move("#tile-0", "next", "take-out")
	b.waitFor("#ended")
	b.waitForText("#done", "2")
	b.screenshot("rehearsal-ended")
	if after := contentsOf(t, s.dir); !maps.Equal(after, before) {
		t.Errorf("the folder has changed: got %d files, want the same %d", len(after), len(before))
	}
}

func TestARehearsalUpdatesAndReverts(t *testing.T) {
	s := startServer(t)
	s.addBatch("batch", 0)
	const query = "?batch=batch"
	for _, action := range []string{"update", "revert"} {
		s.post("/rehearsal/start"+query, url.Values{"action": {action}, "count": {"1"}, "quick": {"on"}})
		s.awaitLive("/rehearsal/live"+query, "tile-1")
		s.post("/rehearsal/move"+query, url.Values{"reader": {"0"}, "move": {"next"}})
		if got := s.awaitLive("/rehearsal/live"+query, "The rehearsal has ended"); !strings.Contains(got, "Take out") {
			t.Errorf("%s: want a card to take out in:\n%s", action, got)
		}
		s.post("/rehearsal/clear"+query, nil)
	}
	for _, form := range []url.Values{{"action": {"write"}, "keys": {"../keys.csv"}}, {"action": {"write"}, "role": {"pki"}, "pki": {"../pki"}}} {
		if got := s.post("/rehearsal/start"+query, form).body; !strings.Contains(got, "outside its working folder") {
			t.Errorf("%v: want it refused in:\n%s", form, got)
		}
	}
}

func TestTheStationTakesOwnMasterKeysByTheirFile(t *testing.T) {
	const key, query, field = "8F1E2D3C4B5A69788796A5B4C3D2E1F0", "?batch=batch", `name="masters"`
	s := startServer(t)
	s.addBatch("published", 1)
	s.write("own.txt", "MK = "+key+key)
	s.write("other.txt", "MK = "+key+strings.Repeat("A7", 16))
	s.post("/order/build", url.Values{"name": {"published.xlsx"}, "batch": {"batch"}, "masters": {"own.txt"}})
	check(t, s.awaitJobs().Err)
	for batch, want := range map[string]bool{"published": false, "batch": true} {
		if got := strings.Contains(s.get("/rehearsal?batch="+batch).body, field); got != want {
			t.Errorf("%s has the field: got %v, want %v", batch, got, want)
		}
	}

	// The key list that the form names does not exist, since the master keys take its place.
	start := func(masters string) string {
		return s.post("/rehearsal/start"+query, url.Values{"action": {"write"}, "quick": {"on"}, "keys": {"none.csv"}, "masters": {masters}}).body
	}
	for masters, want := range map[string]string{"missing.txt": "has nothing named", "../own.txt": "outside its working folder", key + key: "has nothing named"} {
		if got := start(masters); !strings.Contains(got, want) || strings.Contains(got, key) {
			t.Errorf("%s: want %q and no key in:\n%s", masters, want, got)
		}
	}
	start("other.txt")
	s.awaitLive("/rehearsal/live"+query, "was not built with")
	s.post("/rehearsal/clear"+query, nil)

	start("own.txt")
	s.awaitLive("/rehearsal/live"+query, "tile-1")
	s.post("/rehearsal/move"+query, url.Values{"reader": {"0"}, "move": {"next"}})
	if got := s.awaitLive("/rehearsal/live"+query, "The rehearsal has ended"); !strings.Contains(got, "Take out") {
		t.Errorf("want a card to take out in:\n%s", got)
	}
}
