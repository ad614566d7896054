package build

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/register"
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/layout"
)

// TestRebuild generates keys once, and gives each case a copy of that office.
func TestRebuild(t *testing.T) {
	first := newOffice(t)
	first.flags.Generation = "g2"
	first.flags.Time = time.Now().AddDate(0, 0, -1).Format(time.RFC3339)
	first.do(first.certified(func(*Options) {}))
	first.flags.Time = ""
	firstPKI = *must(pki.Open(first.path("ca")))
	for name, test := range map[string]func(*office){
		"keeps": rebuildKeeps, "refuses": rebuildRefuses, "kill": rebuildKilled, "full disk": rebuildOnFullDisk,
		"ledger fails": rebuildWithoutLedger, "export meanwhile": rebuildMeetsExport, "status": rebuildRestoresStatus,
		"delivered": rebuildSparesDelivered,
	} {
		t.Run(name, func(t *testing.T) { test(first.copy(t)) })
	}
}

// firstPKI has the CAs of every copy of the office, whose keys take long to load.
var firstPKI pki.PKI

func (o *office) pki() *pki.PKI {
	p := firstPKI
	p.Dir = o.path("ca")
	return &p
}

func (o *office) copy(t *testing.T) *office {
	c := &office{t, t.TempDir(), o.flags}
	c.flags.Register = c.path("r.db")
	c.do(os.CopyFS(c.dir, os.DirFS(o.dir)))
	return c
}

// certified builds the batch "a" of an ordinary and a revoked card, with the PKI "ca".
func (o *office) certified(change func(*Options)) error {
	options := o.options("a", "", "085")
	options.PKI = o.path("ca")
	change(&options)
	result, err := Run(o.Context(), options, report.UI{})
	if len(result.Faults) > 0 {
		o.Fatal(result.Faults)
	}
	return err
}

func (o *office) renaming(options *Options) {
	write(o, options.Order, strings.Replace(string(must(os.ReadFile(options.Order))), "Anna", "Berta", 1))
}

func (o *office) rename() error { return o.certified(o.renaming) }

// credentials returns the first card's and the second's certificates and keys, as "1 NAME".
func (o *office) credentials() (certificates, keys map[string][]byte) {
	b := must(batch.Open(o.path("a")))
	certificates, keys = map[string][]byte{}, map[string][]byte{}
	for i, r := range recordsOf(b) {
		for name, key := range must(b.PrivateKeysOf(&r)) {
			id := fmt.Sprint(i+1, " ", name)
			certificates[id], keys[id] = r.Files[name], key
			if name != layout.CVCard && !must(cert.Parse(r.Files[name])).Matches(must(cert.ParseKey(key))) {
				o.Errorf("%s has another key", id)
			}
		}
	}
	return certificates, keys
}

// wantStatus checks that the certificates of the batch in place have the status
// of their category and, once settled, that all others of old are revoked.
func (o *office) wantStatus(old map[string][]byte, settled bool) {
	o.Helper()
	p := o.pki()
	now, _ := o.credentials()
	isRevoked := func(der []byte) bool {
		return !must(p.Lookup(o.Context(), must(cert.Parse(der)).Serial)).Revoked.IsZero()
	}
	for id, der := range now {
		if !strings.Contains(id, "CVC") && isRevoked(der) != (id[0] == '2') {
			o.Errorf("%s of the batch has the wrong status", id)
		}
	}
	for id, der := range old {
		if settled && !strings.Contains(id, "CVC") && !bytes.Equal(der, now[id]) && !isRevoked(der) {
			o.Errorf("the dropped %s is good", id)
		}
	}
	if left := must(filepath.Glob(o.path("a/pki/to-revoke-*"))); settled && len(left) > 0 {
		o.Errorf("%v is left", left)
	}
}

func rebuildKeeps(first *office) {
	old, oldKeys := first.credentials()
	for name, c := range map[string]struct {
		change func(*office, *Options)
		// renewed has a part of the name of each certificate that changes; count is how many the batch has then.
		renewed []string
		count   int
	}{
		"a day later":   {func(*office, *Options) {}, nil, 10},
		"a given name":  {(*office).renaming, []string{"1 EF.C.CH.AUT.", "1 EF.C.CH.ENC."}, 10},
		"the responder": {func(_ *office, o *Options) { o.OCSPURL = "http://127.0.0.1:8081" }, []string{"R2048"}, 10},
		"another day":   {func(_ *office, o *Options) { o.Settings.Time = time.Now().Format(time.RFC3339) }, []string{"EF."}, 10},
		"QES":           {func(_ *office, o *Options) { o.QES = true }, nil, 12},
		"a card less":   {func(o *office, options *Options) { options.Order = o.options("a", "").Order }, nil, 5},
		"the PKI moved": {func(o *office, options *Options) {
			options.PKI = o.path("moved")
			o.do(os.CopyFS(options.PKI, os.DirFS(o.path("ca"))))
		}, nil, 10},
		"the delivery list": {func(o *office, options *Options) {
			o.do(o.certified(func(*Options) {}))
			*options = Options{Order: o.path("a/cards.xlsx"), Dir: options.Dir, PKI: options.PKI, NoPDF: true}
		}, nil, 10},
	} {
		first.Run(name, func(t *testing.T) {
			t.Parallel()
			o := first.copy(t)
			o.do(o.certified(func(options *Options) { c.change(o, options) }))
			now, keys := o.credentials()
			if len(now) != c.count {
				t.Errorf("the batch has %d certificates, want %d", len(now), c.count)
			}
			for id, der := range now {
				renewed := slices.ContainsFunc(c.renewed, func(part string) bool { return strings.Contains(id, part) })
				if old[id] != nil && (bytes.Equal(der, old[id]) == renewed || !bytes.Equal(keys[id], oldKeys[id])) {
					t.Errorf("%s: want the same key, and a new certificate: %v", id, renewed)
				}
				if aut := now[id[:2]+string(layout.AUTR2048)]; !strings.Contains(id, "CVC") && must(cert.Parse(der)).Validity != must(cert.Parse(aut)).Validity {
					t.Errorf("%s has other dates than AUT", id)
				}
			}
			o.wantStatus(old, true)
		})
	}
}

func rebuildSparesDelivered(first *office) {
	old, _ := first.credentials()
	for name, deliver := range map[string]func(*office) string{
		"added": func(o *office) string {
			must(register.Add(o.Context(), o.flags.Register, table.Source{Path: o.path("a")}))
			return o.path("a")
		},
		"copied": func(o *office) string {
			o.do(os.CopyFS(o.path("b"), os.DirFS(o.path("a"))))
			return o.path("b")
		},
	} {
		first.Run(name, func(t *testing.T) {
			o := first.copy(t)
			dir := deliver(o)
			o.do(o.certified(func(options *Options) { options.Order, options.Dir = o.options("a", "").Order, dir }))
			for id, der := range old {
				if id[0] == '1' && !strings.Contains(id, "CVC") && !must(o.pki().Lookup(o.Context(), must(cert.Parse(der)).Serial)).Revoked.IsZero() {
					t.Errorf("%s of a card that may have been delivered is revoked", id)
				}
			}
		})
	}
}

func rebuildRestoresStatus(o *office) {
	old, _ := o.credentials()
	must(o.pki().RevokeSerials(o.Context(), time.Now(), must(pki.Serials(recordsOf(must(batch.Open(o.path("a"))))[0].Files))))
	o.do(o.certified(func(*Options) {}))
	o.wantStatus(old, true)
}

func rebuildRefuses(first *office) {
	aKey := func(o *office) string { return must(filepath.Glob(o.path("a/pki/keys/*/*.pem")))[0] }
	exporting := func(kind string) func(*office, *Options) {
		return func(o *office, _ *Options) { o.do(o.export(kind, "out")) }
	}
	for i, c := range []struct {
		want    string
		prepare func(*office, *Options)
	}{
		{"without their PKI", func(_ *office, o *Options) { o.PKI = "" }},
		{"without their PKI", func(o *office, options *Options) { options.PKI = o.path("new") }},
		{"another PKI", func(o *office, options *Options) {
			options.PKI = o.path("other")
			o.do(must(pki.New(options.PKI, pki.Options{})).Save(o.Context()))
		}},
		{"format 1", func(o *office, _ *Options) {
			b := &batch.Batch{Dir: o.path("a"), Manifest: must(batch.Open(o.path("a"))).Manifest}
			b.Format, b.ID = 1, ""
			o.do(b.SaveManifest())
		}},
		{"keys-exported.txt", exporting("cardimage")},
		{"keys-exported.txt", exporting("files")},
		{"keys-exported.txt", exporting("xml")},
		{"keys-exported.txt", func(o *office, _ *Options) {
			served := sim.Options{Batch: o.path("a"), ICCSN: batch.NameOf(recordsOf(must(batch.Open(o.path("a"))))[0].ICCSN)}
			must(sim.Make(served, report.UI{}))
			if o.has("a/keys-exported.txt") {
				o.Error("a card that is kept nowhere counts as an export")
			}
			served.State = o.path("card.json")
			must(sim.Make(served, report.UI{}))
		}},
		{"handed-over.txt", exporting("manufacturer")},
		{"journal.jsonl", func(o *office, _ *Options) { write(o, o.path("a/journal.jsonl"), "{}\n") }},
		{"is damaged", func(o *office, _ *Options) { write(o, aKey(o), "a key") }},
		{"lacks its", func(o *office, _ *Options) { o.do(os.Remove(aKey(o))) }},
		{"is damaged", func(o *office, _ *Options) { write(o, o.path("a/pki/ca.pem"), "a CA") }},
		{"is damaged", func(o *office, _ *Options) { write(o, o.path("a/batch.json"), "{") }},
		{"is damaged", func(o *office, _ *Options) {
			path := o.path("a/cards.jsonl")
			write(o, path, strings.Replace(string(must(os.ReadFile(path))), "3082", "3083", 1))
		}},
	} {
		first.Run(fmt.Sprint(i, " ", c.want), func(t *testing.T) {
			t.Parallel()
			o := first.copy(t)
			err := o.certified(func(options *Options) {
				o.renaming(options)
				c.prepare(o, options)
				// Damage to a card or a key shows only when the build reads it.
				if err := CheckRebuild(*options); strings.Contains(c.want, "PKI") && (err == nil || !strings.Contains(err.Error(), c.want)) {
					t.Errorf("before the build: got %v, want %q", err, c.want)
				}
			})
			if err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v", err)
			}
			if totals := must(o.pki().Totals(t.Context())); totals != (pki.Totals{Cards: 2, Certificates: 8, Revoked: 4}) || o.has("new") {
				t.Errorf("the refused build has issued or revoked: %v", totals)
			}
		})
	}
}

// finishRenaming checks what a failure has left, and that a second try leaves nothing to revoke.
func (o *office) finishRenaming(old map[string][]byte) {
	o.wantStatus(old, false)
	o.do(o.rename())
	o.wantStatus(old, true)
}

func rebuildKilled(o *office) {
	old, _ := o.credentials()
	var disks []*office
	must(o.stepping((*office).rename, func(int) error {
		disks = append(disks, o.copy(o.T))
		return nil
	}))
	for i, disk := range disks {
		o.Run(fmt.Sprint(i+1), func(t *testing.T) {
			t.Parallel()
			disk.T = t
			disk.finishRenaming(old)
		})
	}
}

// steps returns how many steps a rebuild takes.
func (o *office) steps() int {
	return must(o.copy(o.T).stepping((*office).rename, func(int) error { return nil }))
}

func rebuildOnFullDisk(first *office) {
	old, _ := first.credentials()
	for failing := range first.steps() {
		taken := 0
		for _, lasting := range []bool{false, true} {
			if lasting && taken == failing+1 {
				continue // no step follows the failure, so a lasting one would be the same
			}
			first.Run(fmt.Sprint(failing+1, " ", lasting), func(t *testing.T) {
				o := first.copy(t)
				var err error
				taken, err = o.stepping((*office).rename, func(step int) error {
					if step == failing+1 || lasting && step > failing {
						return syscall.ENOSPC
					}
					return nil
				})
				t.Parallel() // only now, since stepping changes a global
				if err == nil {
					o.wantStatus(old, true)
				} else if !errors.Is(err, syscall.ENOSPC) {
					t.Errorf("got %v, want the full disk", err)
				}
				o.finishRenaming(old)
			})
		}
	}
}

// The duty to revoke outlasts even the batch's hand-over.
func rebuildWithoutLedger(o *office) {
	old, _ := o.credentials()
	_, err := o.stepping((*office).rename, func(int) error {
		if len(must(filepath.Glob(o.path("a/pki/to-revoke-*")))) > 0 && !o.has("away") {
			return os.Rename(o.path("ca/issued.sqlite"), o.path("away"))
		}
		return nil
	})
	if err == nil || !strings.Contains(err.Error(), "not revoked yet") {
		o.Fatalf("got %v", err)
	}
	o.do(errors.Join(os.Rename(o.path("away"), o.path("ca/issued.sqlite")), o.handOver()))
	if o.rename() == nil {
		o.Error("a batch that was handed over is built again")
	}
	o.wantStatus(old, true)
}

// Whenever an export of the old batch succeeds, that batch stays.
func rebuildMeetsExport(first *office) {
	old, _ := first.credentials()
	outcomes := map[bool]int{}
	for at := range first.steps() {
		o := first.copy(first.T)
		b, noted := must(batch.Open(o.path("a"))), false
		must(b.Index())
		_, err := o.stepping((*office).rename, func(step int) error {
			noted = noted || step == at+1 && b.NoteKeysExported() == nil
			return nil
		})
		if stays := must(batch.Open(o.path("a"))).ID == b.ID; stays != noted || stays != (err != nil) {
			o.Errorf("step %d: the export may go on: %v; the batch stays: %v; the build: %v", at+1, noted, stays, err)
		}
		o.wantStatus(old, true)
		outcomes[noted]++
	}
	if len(outcomes) != 2 {
		first.Errorf("only one of the two ever wins: %v", outcomes)
	}
}
