package write_test

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/channel"
	"github.com/tkpers/tkpers/writer/virtual"
)

// through is a card behind another transport.
type through struct {
	presented
	transmit func([]byte) ([]byte, error)
}

func (c *through) Transmit(command []byte) ([]byte, error) { return c.transmit(command) }

// worst returns a card with keys of one size, whose VSD files and AUT certificate fill their room.
func (b bench) worst(i, keySize int, locked bool) *virtual.Card {
	content, all := b.cards[i].Content(), must(b.Secrets(b.records[i].ICCSN))
	content.Locked, content.Files[layout.AUTR2048] = locked, b.certified("Jörg", "Fremd", "Z987654321").Content().Files[layout.AUTR2048]
	for _, name := range append(slices.Clone(parts[0]), layout.AUTR2048) {
		row, _ := layout.Lookup(layout.G21, name)
		data := content.Files[name].Data
		content.Files[name] = layout.File{Data: append(data, make([]byte, row.Size-len(data))...)}
	}
	var secrets layout.Secrets
	for _, p := range kdf.Pairs() {
		if enc, mac, _ := all.Keys.Pair(p); p.Size() == keySize {
			must(0, errors.Join(secrets.Keys.Set(p.ENC(), enc), secrets.Keys.Set(p.MAC(), mac)))
		}
	}
	return must(virtual.New(content, secrets))
}

// TestCommandCount has the figures of docs/limits.md.
func TestCommandCount(t *testing.T) {
	for _, c := range []struct {
		category string
		locked   bool
		want     [2]int // with AES-128 and with AES-256
	}{
		{"", false, [2]int{25, 26}},
		{"", true, [2]int{34, 35}},
		{"091", false, [2]int{34, 35}},
		{"091", true, [2]int{40, 41}},
	} {
		for i, keySize := range []int{16, 32} {
			b := benchOfRow(t, c.category, "")
			card := &presented{Card: b.worst(0, keySize, c.locked)}
			events, _ := b.run(t, writing, stack{card})
			e, name := events[0], fmt.Sprintf("%+v, keys of %d bytes: ", c, keySize)
			expect(t, name+"commands", -card.pullAt, c.want[i])
			expect(t, name+"result", e.Result, journal.Done)
			expect(t, name+"written files", len(e.Written), 4)
			expect(t, name+"warnings", len(e.Warnings), 1)
			expect(t, name+"has a backup", b.HasBackup(e.ICCSN), true)
		}
	}
}

func TestARunLearnsTheKeyLength(t *testing.T) {
	b := example(t, order.Options{})
	second := &presented{Card: b.worst(1, 32, false)}
	if _, sum := b.run(t, writing, append(present(b.worst(0, 32, false)), second, &presented{Card: b.worst(2, 16, false)})); sum.Done != 3 || -second.pullAt != 25 {
		t.Errorf("%+v, and %d commands for the second card", sum, -second.pullAt)
	}
}

func TestDryRunChangesNothing(t *testing.T) {
	b := example(t, order.Options{})
	dry := write.Options{Action: journal.Write, DryRun: true}
	for locked, want := range map[bool]string{false: `EF.PD: Ort would change from "Garmisch-Partenkirchen" to "Dresden"`, true: "would unlock DF.HCA"} {
		card := b.worst(0, 16, locked)
		before := card.Content()
		events, _ := b.run(t, dry, present(card))
		if e := events[0]; !strings.Contains(e.Reason.String()+text(e.Notes), want) || e.Written != nil || !holds(card, before) {
			t.Errorf("want %s, got %#v", want, e)
		}
	}
	if events, _ := b.run(t, dry, present(example(t, order.Options{Variant: "atos"}).cards[0])); events[0].Result != journal.Failed {
		t.Errorf("other keys: %#v", events[0])
	}
	for _, name := range []string{batch.JournalFile, batch.BackupDir} {
		if _, err := os.Stat(b.Path(name)); err == nil {
			t.Errorf("%s exists", name)
		}
	}
	b.run(t, writing, present(b.cards[0]))
	if events, _ := b.run(t, dry, present(b.cards[0])); !strings.HasSuffix(events[0].Reason.String(), "change nothing") || events[0].Notes != nil {
		t.Errorf("a finished card: %#v", events[0])
	}
}

func TestMaxAPDU(t *testing.T) {
	for _, limit := range []int{128, 255, 261, 262, 500} {
		b, short := benchOfRow(t, "091", ""), limit <= 261
		card := b.worst(0, 32, true)
		limited := &through{presented{Card: card}, func(command []byte) ([]byte, error) {
			answer, err := card.Transmit(command)
			if max(len(command), len(answer)) > limit || short && must(apdu.ParseCommand(command)).Extended() {
				t.Errorf("limit %d: %X gave %d bytes", limit, command, len(answer))
			}
			return answer, err
		}}
		events, _ := b.run(t, write.Options{Action: journal.Write, MaxAPDU: limit}, stack{limited})
		warnings := text(events[0].Warnings)
		name := fmt.Sprintf("limit %d: ", limit)
		expect(t, name+"result", events[0].Result, journal.Done)
		expect(t, name+"written", holds(card, b.records[0].Card(layout.G21)), true)
		expect(t, name+"warns of the backup", strings.Contains(warnings, "EF.GVD could not be read for the backup"), short)
		expect(t, name+"warns of reading back", strings.Contains(warnings, "EF.GVD was written and could not be read back"), short)
		events, _ = b.run(t, restore, present(card))
		expect(t, name+"refuses to restore", strings.Contains(events[0].Reason.String(), "backup lacks EF.GVD"), short)
	}
}

func TestPlain(t *testing.T) {
	b, plain := example(t, order.Options{}), write.Options{Action: journal.Write, Plain: true}
	card, n := b.cards[0], b.records[0].ICCSN
	before := card.Content()
	events, _ := b.run(t, plain, present(card))
	expect(t, "advice", events[0].Reason.Advice(), "leave out "+string(option.Plain))
	expect(t, "untouched", holds(card, before), true)
	expect(t, "has a backup", b.HasBackup(n), false)
	// Seen through a channel that is open already, a card has no rules for its VSD.
	keys := must(b.Secrets(n)).Keys
	enc, mac, _ := keys.Pair(kdf.VSD128)
	opened := must(channel.Open(card, n, kdf.VSD128, enc, mac, rand.Reader))
	open := &through{presented{Card: card}, func(command []byte) ([]byte, error) {
		if command[0]&0x0C != 0 || command[1] == apdu.InsManageSecurity {
			t.Errorf("%X is not plain", command)
		}
		return opened.Transmit(command)
	}}
	if events, _ := b.run(t, plain, stack{open}); events[0].Result != journal.Done || !holds(card, b.records[0].Card(layout.G21)) {
		t.Errorf("a card without: %#v", events[0])
	}
}
