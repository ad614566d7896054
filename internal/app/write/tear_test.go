package write_test

import (
	"bytes"
	"crypto/ecdsa"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/virtual"
)

// parts are the files under each status byte, the status file first.
var parts = [][]layout.Name{{layout.StatusVD, layout.PD, layout.VD, layout.GVD}, {layout.StatusNFD, layout.NFD}, {layout.StatusDPE, layout.DPE}}

// doctor is a physician whose certificate comes straight from a root of its own.
type doctor struct {
	chain  []writer.RoleCertificate
	key    *ecdsa.PrivateKey
	anchor layout.TrustAnchor
}

func (d doctor) Chain() []writer.RoleCertificate   { return d.chain }
func (d doctor) Sign(token []byte) ([]byte, error) { return cvc.Token(token).Sign(d.key) }

func newDoctor() doctor {
	root, rootKey, key := cvc.RootName([5]byte([]byte("DETST")), 1, 2025), must(cvc.GenerateKey()), must(cvc.GenerateKey())
	from, until := time.Now().AddDate(-1, 0, 0), time.Now().AddDate(1, 0, 0)
	name := cvc.CardName(cvc.RoleKeyID, [10]byte{0x80, 0x27, 0x68, 0x81})
	c := must(cvc.Issue(cvc.Template{Name: name, Public: &key.PublicKey, Flags: cvc.PhysicianFlags, NotBefore: from, NotAfter: until}, root, rootKey))
	return doctor{
		[]writer.RoleCertificate{{Authority: []byte(root), Holder: []byte(name), From: c.NotBefore, Flags: layout.Flags(c.Flags), Content: c.Content}}, key,
		layout.TrustAnchor{Name: [8]byte([]byte(root)), Point: cvc.Point(&rootKey.PublicKey), Flags: cvc.AnchorFlags, Expires: until},
	}
}

// benchOfRow has one card, of a category and with the value of the columns NFD and DPE.
func benchOfRow(t *testing.T, category, emergency string) bench {
	t.Helper()
	return newBench(t, orderOfRow(t, category, emergency), order.Options{})
}

func orderOfRow(t *testing.T, category, emergency string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "order.csv")
	text := fmt.Sprintf("Kategorie;Vorname;Nachname;Geburtsdatum;Geschlecht;Beginn;Versichertenart;WOP;Strasse;Hausnummer;PLZ;Ort;Land;NFD;DPE\n"+
		"%s;Rita;Riss-Probe;01.02.1980;W;01.01.2020;1;72;Prüfweg;1;10117;Berlin;D;%s;%[2]s\n", category, emergency)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// torn is a card that is pulled at a command, before or after it acts on it.
type torn struct {
	presented
	early  bool
	pulled func()
}

func (c *torn) Transmit(command []byte) (answer []byte, err error) {
	err = apdu.ErrRemoved
	if !c.early || c.pullAt != 1 {
		answer, err = c.presented.Transmit(command)
	}
	if err != nil {
		c.pulled()
	}
	return answer, err
}

func agreeOn(a, b layout.Card, names ...layout.Name) bool {
	return !slices.ContainsFunc(names, func(name layout.Name) bool { return !bytes.Equal(a.Files[name].Data, b.Files[name].Data) })
}

// tear is a way from one state of a bench's card to another.
type tear struct {
	bench
	options  write.Options
	from, to layout.Card
	doctor   doctor
}

func (c tear) present(t *testing.T, cards stack) write.Result {
	t.Helper()
	c.options.Batch = c.Dir
	return must(write.RunOn(t.Context(), c.options, report.UI{}, c.doctor, &cards))
}

// pull pulls a fresh card at a command and repairs it. It reports whether there is such a command.
func (c tear) pull(t *testing.T, at int, early bool) (reached bool) {
	t.Helper()
	for _, name := range []string{batch.BackupDir, batch.JournalFile} {
		if err := os.RemoveAll(c.Path(name)); err != nil {
			t.Fatal(err)
		}
	}
	n, where := c.records[0].ICCSN, fmt.Sprintf("pulled at command %d (before it acts: %v)", at, early)
	secrets := must(c.Secrets(n))
	secrets.TrustAnchor = &c.doctor.anchor
	card := must(virtual.New(c.from, secrets))
	// The journal at the moment of the pull is also that which a kill leaves.
	sum := c.present(t, stack{&torn{presented{card, at}, early, func() {
		reached = true
		if !holds(card, c.from) && c.last(n).Result != journal.Started {
			t.Errorf("%s: the card has changed, and the journal has %+v", where, c.last(n))
		}
	}}})
	now := card.Content()
	for _, part := range parts {
		open := bytes.HasPrefix(now.Files[part[0]].Data, []byte{layout.StatusOpen})
		if !open && !agreeOn(now, c.from, part...) && !agreeOn(now, c.to, part...) {
			t.Errorf("%s: %v are a mixture that looks whole", where, part)
		}
	}
	if done := c.last(n).Result == journal.Done; done == reached || done != (sum.Done == 1) {
		t.Errorf("%s: %+v, and the journal has %+v", where, sum, c.last(n))
	}
	want := write.Result{Done: 1 - sum.Done, Repeated: sum.Done}
	if sum := c.present(t, present(card)); sum != want || !holds(card, c.to) || c.last(n).Result != journal.Done {
		t.Fatalf("%s: not repaired: %+v, %+v", where, sum, c.last(n))
	}
	saved := must(c.FullBackup(n)).Card(layout.G21)
	for _, name := range slices.Concat(parts...) {
		unread := name == layout.GVD && c.options.MaxAPDU != 0
		if _, targeted := c.to.Files[name]; targeted && !unread && !agreeOn(saved, c.from, name) || saved.Locked != c.from.Locked {
			t.Errorf("%s: the backup lacks the original %s or lock", where, name)
		}
	}
	return reached
}

func TestAPullAtEveryCommand(t *testing.T) {
	for name, c := range map[string]struct {
		category, emergency string
		options             write.Options
		locks               string // before and after
	}{
		"write":                   {"", "", writing, "false false"},
		"write to a locked card":  {"", "", writing, "true false"},
		"update":                  {"017", "", update, "false false"},
		"lock":                    {"090", "", update, "false true"},
		"unlock":                  {"091", "", update, "true false"},
		"NFD, DPE and the lock":   {"091", "auto", writing, "false true"},
		"without extended length": {"", "", write.Options{Action: journal.Write, MaxAPDU: 261}, "false false"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			way := tear{bench: benchOfRow(t, c.category, c.emergency), options: c.options, doctor: newDoctor()}
			record := way.records[0]
			if c.options.Action == journal.Update {
				way.to = record.After().Card(layout.G21)
				way.from = must(virtual.New(record.Card(layout.G21), must(way.Secrets(record.ICCSN)))).Content()
			} else {
				model := sim.Model{Content: record.Card(layout.G21), Secrets: layout.Secrets{TrustAnchor: &way.doctor.anchor}}
				way.from, way.to = must(model.Card(sim.Options{Unwritten: true})).Content(), record.Card(layout.G21)
				way.from.Locked = strings.HasPrefix(c.locks, "true")
			}
			if locks := fmt.Sprint(way.from.Locked, way.to.Locked); locks != c.locks {
				t.Fatalf("the locks are %s", locks)
			}
			at := 1
			for way.pull(t, at, true) && way.pull(t, at, false) {
				at++
			}
			t.Logf("%d commands", at-1)
		})
	}
}
