package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/app/verify"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/virtual"
)

// An RU set goes through two readers, two cards a round, while cards are pulled
// and the program is killed. The journal must be true after each mishap.
func TestASetSurvivesPullsAndKills(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		p := newProduction(t, d)
		random := rand.New(rand.NewPCG(8, 57))
		mishaps := []mishap{
			{kill: true, changing: true}, {changing: true}, {kill: true}, {},
			{kill: true, changing: true}, {changing: true}, {kill: true, changing: true}, {changing: true},
		}
		p.start()
		for round, stack := 0, p.cards; len(stack) > 0; round++ {
			pair := stack[:min(2, len(stack))]
			plan := make([]mishap, len(pair))
			if round%3 == 1 && len(mishaps) > 0 {
				mishaps[0].at = 1 + random.IntN(7)
				plan[random.IntN(len(pair))], mishaps = mishaps[0], mishaps[1:]
			}
			stack = slices.Concat(stack[len(pair):], p.round(pair, plan))
			if round == 0 {
				_, stderr := tkpers(t, exitFault, "write", p.batch.Dir)
				wantText(t, stderr, "in use by another tkpers")
			}
		}
		if len(mishaps) > 0 {
			t.Errorf("%d mishaps never happened", len(mishaps))
		}
		if _, more := p.next(); more {
			t.Fatal("the run reported a card after the last one")
		}
		p.run.wait(exitFault) // for the pulled and the incomplete cards
		p.audit()
		p.accept()
	})
}

// A mishap comes when a card has run a number of commands, and not yet answered the last.
type mishap struct {
	at       int  // 0 is never
	changing bool // count from the first UPDATE BINARY
	kill     bool // the program is killed; otherwise the card is pulled
}

// A fedCard is a card during one stay in a reader.
type fedCard struct {
	*virtual.Card
	mishap
	ready <-chan struct{} // closed when both readers have a card, so that the writes overlap
	run   *process
	count int
}

func (c *fedCard) Transmit(command []byte) ([]byte, error) {
	const updateBinary = 0xD6
	<-c.ready
	response, err := c.Card.Transmit(command)
	if c.changing && c.count == 0 && command[1] != updateBinary {
		return response, err
	}
	switch c.count++; {
	case c.count != c.at:
	case c.kill:
		err = errors.Join(err, c.run.cmd.Process.Kill())
		_ = c.run.ended() // reports the kill
	default:
		err = errors.New("pulled")
	}
	return response, err
}

type stackedCard struct {
	chip      *virtual.Card
	record    batch.Record
	unwritten layout.Card
}

// A production is a batch, its cards, and the run of write that serves them.
type production struct {
	t      *testing.T
	daemon *pcscd.Daemon
	batch  *batch.Batch
	cards  []*stackedCard
	run    *process
	output *os.File
	events *json.Decoder
}

func newProduction(t *testing.T, d *pcscd.Daemon) *production {
	order, dir := filepath.Join(t.TempDir(), "ru.xlsx"), filepath.Join(t.TempDir(), "batch")
	tkpers(t, exitOK, "init", order, "--set", "ru",
		"--issuer-id", "00123", "--ik", "109500969", "--issuer-name", "Testkasse", "--kvnr-prefix", "A0101")
	tkpers(t, exitOK, "build", order, "-o", dir, "--no-pdf")
	p := &production{t: t, daemon: d}
	var err error
	p.batch, err = batch.Open(dir)
	p.must(err)
	for record, err := range p.batch.Records() {
		if p.must(err); !record.Virtual {
			chip, err := sim.Card(keyringOf(t, p.batch), record, sim.Options{Unwritten: true})
			p.must(err)
			p.cards = append(p.cards, &stackedCard{chip, record, chip.Content()})
		}
	}
	return p
}

func (p *production) must(err error) {
	if p.t.Helper(); err != nil {
		p.t.Fatal(err)
	}
}

// start runs the same command each time.
func (p *production) start() {
	output, input, err := os.Pipe()
	p.must(err)
	defer input.Close()
	run := &process{t: p.t, cmd: exec.CommandContext(p.t.Context(), "tkpers", "write", p.batch.Dir, "--format", "json")}
	run.cmd.Stdout, run.cmd.Stderr, run.ended = input, &run.stderr, sync.OnceValue(run.cmd.Wait)
	p.must(run.cmd.Start())
	p.t.Cleanup(func() {
		if err := errors.Join(run.ended(), output.Close()); p.t.Failed() {
			p.t.Logf("tkpers write: %v\n%s", err, &run.stderr)
		}
	})
	p.run, p.output, p.events = run, output, json.NewDecoder(output)
}

// A cardLine is what write or status prints about a card as JSON.
type cardLine struct {
	ICCSN                    iccsn.ICCSN
	Category, Reader, Reason string
	Result                   journal.Result
	State                    journal.State `json:"status"`
}

// next returns the run's next event, or false at its end.
func (p *production) next() (e cardLine, ok bool) {
	p.must(p.output.SetReadDeadline(time.Now().Add(30 * time.Second)))
	err := p.events.Decode(&e)
	if errors.Is(err, io.EOF) {
		return e, false
	}
	p.must(err)
	return e, true
}

// round feeds a card to each reader, and returns those that must come again.
func (p *production) round(cards []*stackedCard, plan []mishap) (again []*stackedCard) {
	ready := make(chan struct{})
	release := sync.OnceFunc(func() { close(ready) })
	defer release()
	var pulls []func()
	for i, card := range cards {
		pulls = append(pulls, p.daemon.Readers[i].Insert(&fedCard{Card: card.chip, mishap: plan[i], ready: ready, run: p.run}))
	}
	release()
	if slices.ContainsFunc(plan, func(m mishap) bool { return m.kill }) {
		p.restart()
	}
	for range cards {
		e, ok := p.next()
		i := slices.IndexFunc(p.daemon.Readers[:len(cards)], func(r *pcscd.Reader) bool { return r.Name == e.Reader })
		if !ok || i < 0 {
			p.t.Fatalf("with the mishaps %+v, the run ended or reported %+v", plan, e)
		}
		pulled := plan[i].at > 0 && !plan[i].kill
		if pulled != (e.Result == journal.Failed) || !pulled && e.ICCSN != cards[i].record.ICCSN {
			p.t.Fatalf("card %v with the mishaps %+v: %v", cards[i].record.ICCSN, plan, e)
		}
		if pulled {
			again = append(again, cards[i])
		}
	}
	for _, pull := range pulls {
		pull()
	}
	if len(again) > 0 {
		rest := time.After(pcscd.Settle)
		p.audit()
		<-rest
	}
	return again
}

// restart waits for the kill, tears the journal's next line, and starts again with the cards in the readers.
func (p *production) restart() {
	for more := true; more; {
		_, more = p.next()
	}
	p.run.wait(-1)
	log, err := os.OpenFile(p.batch.Path(batch.JournalFile), os.O_WRONLY|os.O_APPEND, 0)
	p.must(err)
	_, err = log.WriteString(`{"format":1,"time":"20`)
	p.must(errors.Join(err, log.Close()))
	p.audit()
	p.start()
}

// states returns what the status command says about each physical card.
func (p *production) states() []cardLine {
	stdout, _ := tkpers(p.t, exitOK, "status", p.batch.Dir, "--format", "json")
	var cards []cardLine
	p.must(json.Unmarshal([]byte(stdout), &cards))
	return slices.DeleteFunc(cards, func(c cardLine) bool { return c.State == journal.StateVirtual })
}

// audit checks that an open card is untouched, and that a finished one holds its record.
func (p *production) audit() {
	for i, said := range p.states() {
		card := p.cards[i]
		held := card.chip.Content()
		whole := held.Locked == card.record.Locked
		for name, data := range card.record.Files {
			whole = whole && bytes.HasPrefix(held.Files[name].Data, data)
		}
		switch {
		case said.State == journal.StateOpen && !reflect.DeepEqual(held, card.unwritten):
			p.t.Errorf("card %v is open, and has been changed", said.ICCSN)
		case (said.State == journal.StateWritten || said.State == journal.StateIncomplete) && !whole:
			p.t.Errorf("card %v is %s, and does not hold its record", said.ICCSN, said.State)
		case said.State == journal.StateUnfinished || said.State == journal.StateFailed:
			p.t.Logf("card %v is %s: %s", said.ICCSN, said.State, said.Reason)
		}
	}
}

// accept verifies each card as "verify --batch --unlock" does, and wants it finished in the journal.
func (p *production) accept() {
	for i, said := range p.states() {
		card := p.cards[i]
		want := journal.StateWritten
		if "082" <= said.Category && said.Category <= "085" { // they need certificates, which these cards lack
			want = journal.StateIncomplete
		}
		if said.State != want {
			p.t.Errorf("card %v of category %s is %s, want %s: %s", said.ICCSN, said.Category, said.State, want, said.Reason)
		}
		card.chip.Reset()
		findings, err := verify.Card(p.t.Context(), verify.Options{Source: reader.Source{Transport: card.chip}, Batch: p.batch.Dir, Unlock: true}, report.UI{})
		p.must(err)
		if findings.Verdict() == report.Fail {
			p.t.Errorf("card %v does not verify: %v", said.ICCSN, findings)
		}
		// The backup is from before the first write, however often that was cut off.
		backup, err := p.batch.FullBackup(said.ICCSN)
		if p.must(err); !bytes.Equal(backup.Files[layout.PD], card.unwritten.Files[layout.PD].Data) {
			p.t.Errorf("the backup of card %v is not what it came with", said.ICCSN)
		}
	}
}
