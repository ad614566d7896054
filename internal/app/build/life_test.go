package build

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/tkpers/tkpers/internal/app/export"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/register"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// ownFiles are what the user has put into the batch "a".
var ownFiles = []string{"a/letter.txt", "a/notes.txt"}

// officeWithDraft has the batch "a" of two cards.
func officeWithDraft(t *testing.T) *office {
	o := newOffice(t)
	o.build("1:0001 2:0002", "a", "", "")
	for _, name := range ownFiles {
		o.do(os.WriteFile(o.path(name), []byte(name), 0o600))
	}
	return o
}

func (o *office) has(name string) bool { return register.Exists(o.path(name)) }

func (o *office) release() error {
	_, err := register.Release(o.Context(), o.flags.Register, o.path("a"))
	return err
}

func (o *office) export(kind, dir string) error {
	_, err := export.Run(o.Context(), export.Options{Batch: o.path("a"), Kind: kind, Dir: o.path(dir)}, report.UI{})
	return err
}

func (o *office) handOver() error { return o.export("manufacturer", "out") }

// rebuild gives the batch other numbers, so that the old ones become free.
func (o *office) rebuild() error {
	options := o.options("a", "")
	options.Settings.FirstSerial, options.Settings.KVNRPrefix = "7", "A0107"
	_, err := Run(o.Context(), options, report.UI{})
	return err
}

func (o *office) lockToWrite() error {
	b, err := batch.Open(o.path("a"))
	if err != nil {
		return err
	}
	lock, err := b.Lock()
	if err != nil {
		return err
	}
	return lock.Close()
}

// stepping runs a deed, and calls before with the number of each step. Steps that before takes do not count.
func (o *office) stepping(deed func(*office) error, before func(step int) error) (steps int, err error) {
	usual, inside := durable.BeforeStep, false
	defer func() { durable.BeforeStep = usual }()
	durable.BeforeStep = func() error {
		if inside {
			return nil
		}
		inside = true
		defer func() { inside = false }()
		steps++
		return before(steps)
	}
	err = deed(o)
	return steps, err
}

// wantSound holds what must be true after any failure, once a command has opened the batch.
func (o *office) wantSound() {
	o.Helper()
	b, err := batch.Open(o.path("a"))
	o.do(err)
	for _, name := range ownFiles {
		if data, err := os.ReadFile(o.path(name)); string(data) != name {
			o.Errorf("%s holds %q, %v", name, data, err)
		}
	}
	registered := must(register.List(o.Context(), o.flags.Register))
	for _, card := range must(b.Index()).Cards {
		taken := slices.ContainsFunc(registered, func(e register.Entry) bool { return e.ICCSN == card.ICCSN.String() })
		if !taken && b.CheckIssuable() == nil {
			o.Errorf("%v is free, and the batch still gives its card", card.ICCSN)
		}
	}
	exported := must(filepath.Glob(o.path("*out*/8027*")))
	if len(exported) > 0 && !b.Has("handed-over.txt") {
		o.Errorf("the batch is a draft beside %v", exported)
	}
}

var deeds = map[string]struct {
	do func(*office) error
	// finish repeats the deed after a failure, and checks the outcome.
	finish func(*office)
}{
	"release": {(*office).release, func(o *office) {
		o.do(o.release())
		o.wantRegistered("")
	}},
	"hand over": {(*office).handOver, func(o *office) {
		o.do(o.export("manufacturer", "again"))
		o.wantRegistered("1:0001 2:0002")
	}},
	"rebuild": {(*office).rebuild, func(o *office) {
		o.do(o.rebuild())
		// A disk that stayed full has kept the failed build's number taken too.
		if cards := must(register.List(o.Context(), o.flags.Register)); len(cards) > 2 || short(cards[0].ICCSN, cards[0].KVNR) != "7:0001" {
			o.Errorf("registered %v, want the new numbers only", cards)
		}
		if left := must(filepath.Glob(o.path(".a.*.old"))); len(left) > 0 {
			o.Errorf("%v is left", left)
		}
	}},
}

func TestKillAtEveryStep(t *testing.T) {
	for name, deed := range deeds {
		// A copy of the disk has what a kill leaves: nothing is tidied up, and no lock is held.
		o, disks := officeWithDraft(t), []string{}
		steps, err := o.stepping(deed.do, func(int) error {
			disks = append(disks, t.TempDir())
			return os.CopyFS(disks[len(disks)-1], os.DirFS(o.dir))
		})
		if err != nil || steps < 4 {
			t.Fatalf("%s took %d steps: %v", name, steps, err)
		}
		for i, disk := range disks {
			t.Run(fmt.Sprint(name, " ", i+1), func(t *testing.T) {
				t.Parallel()
				after := &office{t, disk, o.flags}
				after.flags.Register = after.path("r.db")
				after.wantSound()
				deed.finish(after)
				after.wantSound()
			})
		}
	}
}

func TestFullDiskAtEveryStep(t *testing.T) {
	draft := officeWithDraft(t)
	for name, deed := range deeds {
		steps := must(draft.copy(t).stepping(deed.do, func(int) error { return nil }))
		for failing := 1; failing <= steps; failing++ {
			for _, lasting := range []bool{false, true} {
				t.Run(fmt.Sprint(name, " ", failing, " ", lasting), func(t *testing.T) {
					o := draft.copy(t)
					_, err := o.stepping(deed.do, func(step int) error {
						if step == failing || lasting && step > failing {
							return syscall.ENOSPC
						}
						return nil
					})
					t.Parallel() // only now, since stepping changes a global
					if err != nil && !errors.Is(err, syscall.ENOSPC) {
						t.Errorf("got %v, want the full disk", err)
					}
					if !lasting && !o.has("out") && o.has("a/handed-over.txt") {
						t.Error("the batch is handed over without an export")
					}
					o.wantSound()
					deed.finish(o)
					o.wantSound()
				})
			}
		}
	}
}

func TestOneDeedAtATime(t *testing.T) {
	replace := func(o *office) error {
		w, err := batch.Create(o.path("a"))
		if err == nil {
			w.Discard()
		}
		return err
	}
	rivals := map[string]func(*office) error{"release": (*office).release, "hand over": (*office).handOver, "write": (*office).lockToWrite, "rebuild": replace}
	for name, deed := range deeds {
		o := officeWithDraft(t)
		_, err := o.stepping(deed.do, func(step int) error {
			if o.has("a") && !o.has("a/.lock") {
				return nil // the new batch is in place
			}
			for rival, do := range rivals {
				if do(o) == nil {
					t.Errorf("%s succeeds before step %d of %s", rival, step, name)
				}
			}
			if o.has("a") && !o.has("a/released.txt") {
				o.do(o.export("cardimage", fmt.Sprint("images", step)))
			}
			return nil
		})
		o.do(err)
		o.wantSound()
	}
}

func TestLockLooksAgain(t *testing.T) {
	for want, meanwhile := range map[string]func(*office) error{"were released": (*office).release, "has changed": (*office).rebuild} {
		o := officeWithDraft(t)
		b := must(batch.Open(o.path("a")))
		o.do(meanwhile(o))
		if _, err := b.Lock(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestReleaseOfSharedNumbersMarksTheBatch(t *testing.T) {
	o := officeWithDraft(t)
	options := Options{Order: o.path("a/cards.xlsx"), Dir: o.path("b"), NoPDF: true}
	o.run("1:0001 2:0002", options)
	o.do(o.release())
	must(register.Release(o.Context(), o.flags.Register, options.Dir))
	o.wantRegistered("")
	o.wantSound()
}

func TestReleaseMarksABatchWhoseNumbersAreFreeAlready(t *testing.T) {
	o := officeWithDraft(t)
	o.do(o.release())
	o.do(os.Remove(o.path("a/released.txt")))
	if o.release() == nil {
		t.Error("the numbers are released twice")
	}
	o.wantSound()
}

func TestRecoveryFromTheNameOfAStage(t *testing.T) {
	o := officeWithDraft(t)
	o.do(os.Rename(o.path("a"), durable.Sibling(o.path("a"))))
	if _, err := register.ReleaseDeleted(o.Context(), o.flags.Register, o.path("a")); err == nil {
		t.Error("a hidden batch counts as deleted")
	}
	o.wantSound()
	o.build("1:0001 2:0002", "a", "", "")
}

func TestRecoveryOverwritesNothing(t *testing.T) {
	o := officeWithDraft(t)
	o.do(os.CopyFS(o.path(".a.AAAAAAAAAA.old"), os.DirFS(o.path("a"))))
	o.wantSound()
	if !o.has("a/recovered-notes.txt") || o.has(".a.AAAAAAAAAA.old") {
		t.Errorf("the batch has %v", must(os.ReadDir(o.path("a"))))
	}
}

func TestBatchWhoseSuccessorHasLeftComesBackReleased(t *testing.T) {
	o := officeWithDraft(t)
	o.do(os.Rename(o.path("a"), o.path(".a.AAAAAAAAAA.old")))
	o.wantSound()
	if o.handOver() == nil {
		t.Error("the replaced batch is handed over")
	}
}
