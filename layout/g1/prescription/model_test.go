package prescription_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/tkpers/tkpers/layout/g1"
	"github.com/tkpers/tkpers/layout/g1/prescription"
)

// A trial runs random operations on files and on a model, which is a prescription for each slot in use.
type trial struct {
	*testing.T
	*rand.Rand
	source *rand.ChaCha8
	files  prescription.Files
	model  map[int]prescription.Prescription
	seen   map[string]int // how often each case came up
}

func TestAgainstModel(t *testing.T) {
	seen := map[string]int{}
	for seed := range byte(20) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			source := rand.NewChaCha8([32]byte{seed})
			r := trial{t, rand.New(source), source, prescription.New(), map[int]prescription.Prescription{}, seen}
			certificates := [][]byte{r.bytes(3500), r.bytes(3500), r.bytes(900)}
			longest := 500 + r.IntN(10000)
			for range 150 {
				switch r.IntN(6) {
				case 0, 1, 2:
					r.add(r.bytes(1+r.IntN(longest)), certificates[r.IntN(len(certificates))])
				case 3, 4:
					r.delete(1 + r.IntN(prescription.Slots))
				default:
					r.defragment()
				}
				r.check()
			}
		})
	}
	for _, name := range []string{"no slot", "no room, helps: true", "no room, helps: false", "add interrupted", "defragment interrupted", "defragment finished"} {
		if seen[name] < 10 {
			t.Errorf("%q came up only %d times", name, seen[name])
		}
	}
}

func (r trial) bytes(n int) []byte {
	b := make([]byte, n)
	_, _ = r.source.Read(b) // never fails
	return b
}

// check compares the files with the model, which counts each certificate once.
func (r trial) check() prescription.Room {
	r.Helper()
	entries, err := r.files.List()
	if err != nil || len(entries) != len(r.model) {
		r.Fatalf("%d prescriptions, want %d: %v", len(entries), len(r.model), err)
	}
	free := 30000 - 64
	for i, e := range entries {
		if !reflect.DeepEqual(e.Prescription, r.model[e.Slot]) {
			r.Fatalf("slot %d differs from the model", e.Slot)
		}
		free -= len(e.Data)
		if !slices.ContainsFunc(entries[:i], func(o prescription.Entry) bool { return bytes.Equal(o.Certificate, e.Certificate) }) {
			free -= len(e.Certificate)
		}
	}
	room, err := r.files.Room()
	if err != nil || room.Free != free {
		r.Fatalf("%v, want %d: %v", room, free, err)
	}
	return room
}

// send applies the writes, and half of the time stops early. Before each write the
// files must match the model, also with a block written in part and noise in the rest.
func (r trial) send(operation string, writes []prescription.Write) (finished bool) {
	r.Helper()
	stop := r.IntN(2*len(writes) + 1)
	for i, w := range writes {
		if w.Command == prescription.UpdateBinary && w.Offset >= 64 {
			torn, cut := w, r.IntN(len(w.Data))
			torn.Data = slices.Concat(w.Data[:cut], r.bytes(len(w.Data)-cut))
			r.files.Apply(torn)
		}
		r.check()
		if i == stop {
			r.seen[operation+" interrupted"]++
			return false
		}
		r.files.Apply(w)
	}
	r.seen[operation+" finished"]++
	return true
}

func (r trial) add(data, certificate []byte) {
	p := prescription.Prescription{Ticket: g1.Ticket{Issued: "2008-03-18", Key: r.bytes(32)}, Data: data, Certificate: certificate}
	slot, writes, err := r.files.Add(p)
	var full *prescription.NoRoomError
	switch {
	case len(r.model) == prescription.Slots:
		r.seen["no slot"]++
		if !errors.Is(err, prescription.ErrNoSlot) {
			r.Fatalf("a ninth prescription: %v", err)
		}
	case errors.As(err, &full):
		r.seen[fmt.Sprint("no room, helps: ", full.DefragmentHelps)]++
		if r.check().Largest >= len(data)+len(certificate) {
			r.Fatalf("it fits, but: %v", err)
		}
		joined := prescription.Files{Tickets: r.files.Tickets, Container: slices.Clone(r.files.Container)}
		joined.Apply(r.plan(joined)...)
		if _, _, again := joined.Add(p); (again == nil) != full.DefragmentHelps {
			r.Fatalf("%v\nand after defragmenting: %v", err, again)
		}
	case err != nil || r.model[slot].Data != nil:
		r.Fatalf("slot %d: %v", slot, err)
	case r.send("add", writes):
		r.model[slot] = p
	}
}

func (r trial) delete(slot int) {
	writes, err := r.files.Delete(slot)
	if _, used := r.model[slot]; used != (err == nil) {
		r.Fatalf("slot %d, in use: %t: %v", slot, used, err)
	}
	r.files.Apply(writes...)
	delete(r.model, slot)
}

func (r trial) plan(f prescription.Files) []prescription.Write {
	writes, err := f.Defragment()
	if err != nil {
		r.Fatal(err)
	}
	return writes
}

func (r trial) defragment() {
	before := r.check()
	if !r.send("defragment", r.plan(r.files)) {
		return
	}
	after, longest := r.check(), 0
	for _, p := range r.model {
		longest = max(longest, len(p.Data), len(p.Certificate))
	}
	// A gap that takes every block is enough to join all the free space.
	if after.Largest < before.Largest || before.Largest >= longest && after.Largest != after.Free {
		r.Fatalf("the room was %+v and is %+v, with blocks of up to %d bytes", before, after, longest)
	}
	if again := r.plan(r.files); len(again) > 0 {
		r.Fatalf("a second run makes %d writes", len(again))
	}
}
